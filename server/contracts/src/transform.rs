pub struct Transformed;
pub fn hover() {}
pub fn transform() {}
