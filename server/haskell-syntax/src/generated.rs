#[rustfmt::skip]
pub(crate) mod kind;
#[rustfmt::skip]
pub(crate) mod nodes;
