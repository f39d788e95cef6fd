//! What the values of a type look like, once newtypes are erased.

use std::rc::Rc;

use haskell::ir::{ConstructorId, DataForm, TypeHead, TypeId};
use num_bigint::BigInt;
use rustc_hash::FxHashSet;

use super::{Ty, Types};

/// A newtype may be defined as itself, and a function type may be as long as it likes.
const MOST_LAYERS: usize = 32;
const MOST_PARTS: usize = 300;

#[derive(Clone, Debug)]
pub(crate) enum Shape {
    Bool,
    Whole(Range),
    Floating,
    /// A `TVar` with this content.
    Variable(Ty),
    Function(Ty, Ty),
    /// `STM` with this result.
    Transaction(Ty),
    /// `IO`, or a monad of which nothing is known, with this result.
    Action(Ty),
    Data(Rc<Layout>),
    Opaque,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Range {
    Unbounded,
    Natural,
    Char,
    Signed(u32),
    Unsigned(u32),
}

impl Range {
    pub(crate) fn bounds(self) -> (Option<BigInt>, Option<BigInt>) {
        let power = |bits: u32| BigInt::from(1) << bits;
        match self {
            Range::Unbounded => (None, None),
            Range::Natural => (Some(0.into()), None),
            Range::Char => (Some(0.into()), Some(u32::from(char::MAX).into())),
            Range::Signed(bits) => (Some(-power(bits - 1)), Some(power(bits - 1) - 1)),
            Range::Unsigned(bits) => (Some(0.into()), Some(power(bits) - 1)),
        }
    }
}

#[derive(Debug)]
pub(crate) struct Layout {
    pub(crate) id: TypeId,
    /// The types of each constructor's fields.
    pub(crate) constructors: Vec<Vec<Ty>>,
}

/// What a value of a type may hold, at any depth.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Contents {
    pub(crate) variables: bool,
    /// Records whose invariants guard variables.
    pub(crate) guarded_records: bool,
    /// Functions and actions.
    pub(crate) code: bool,
    /// Parts whose type was not inferred, or is hidden by a constructor.
    pub(crate) unknowns: bool,
}

impl Contents {
    pub(crate) fn is_inert(self) -> bool {
        !(self.variables || self.guarded_records || self.code || self.unknowns)
    }
}

impl Types<'_> {
    pub(crate) fn shape(&mut self, ty: Ty) -> Shape {
        self.erase(ty).1
    }

    pub(crate) fn representation(&mut self, ty: Ty) -> Ty {
        self.erase(ty).0
    }

    /// A newtype with an invariant is kept, so that its constructions can be checked.
    pub(crate) fn is_erased(&self, id: TypeId) -> bool {
        self.program.data_type(id).is_some_and(|data| data.form == DataForm::Newtype)
            && self.annotations.record(ConstructorId { data: id, index: 0 }).is_none()
    }

    /// A newtype with an invariant that `to` has where `from` has something else.
    pub(crate) fn record_made_by_coercion(&mut self, from: Ty, to: Ty) -> Option<ConstructorId> {
        let (mut pending, mut seen) = (vec![(from, to)], FxHashSet::default());
        while let Some((from, to)) = pending.pop() {
            let [from, to] = [from, to].map(|it| self.representation(it));
            if from == to || !seen.insert((from, to)) {
                continue;
            }
            let (old, new) = (self.arguments(from), self.arguments(to));
            if self.head(from) == self.head(to) {
                let pairs = old.iter().copied().zip(new.iter().copied());
                let is_code = self.is_code(to);
                pending.extend(pairs.clone().filter(|_| is_code).map(|(old, new)| (new, old)));
                pending.extend(pairs);
            } else if let Some(record) = self.newtype_with_invariant(to) {
                return Some(record);
            } else if let Some(record) = self.newtype_with_invariant(from) {
                pending.extend(self.field_types(record, from).into_iter().map(|it| (it, to)));
            } else {
                pending.extend(new.iter().map(|&it| (Ty::UNKNOWN, it)));
            }
        }
        None
    }

    pub(crate) fn newtype_with_invariant(&self, ty: Ty) -> Option<ConstructorId> {
        let data = self.data_id(ty)?;
        let is_newtype = self.program.data_type(data)?.form == DataForm::Newtype;
        (is_newtype && !self.is_erased(data)).then_some(ConstructorId { data, index: 0 })
    }

    /// What a newtype wraps, if it is erased.
    fn unwrapped(&mut self, ty: Ty) -> Option<Ty> {
        let data = self.data_id(ty).filter(|&id| self.is_erased(id))?;
        Some(self.field_types(ConstructorId { data, index: 0 }, ty).pop().unwrap_or(Ty::UNKNOWN))
    }

    fn erase(&mut self, ty: Ty) -> (Ty, Shape) {
        if let Some(found) = self.shapes.get(&ty) {
            return found.clone();
        }
        let mut inner = ty;
        for _ in 0..MOST_LAYERS {
            let Some(wrapped) = self.unwrapped(inner) else { break };
            inner = wrapped;
        }
        // A field that is only laid out need not matter to any proof.
        let oversize = self.oversize;
        let found = (inner, self.classify(inner));
        self.oversize = oversize;
        self.shapes.insert(ty, found.clone());
        found
    }

    fn classify(&mut self, ty: Ty) -> Shape {
        let arguments = self.arguments(ty);
        let last = self.last_argument(ty);
        let id = match (self.head(ty), &arguments[..]) {
            (TypeHead::Data(id), _) => *id,
            (TypeHead::Function, &[parameter, result]) => {
                return Shape::Function(parameter, result);
            }
            (TypeHead::Function, _) | (_, []) => return Shape::Opaque,
            _ => return Shape::Action(last),
        };
        let bits = |digits: &str| digits.parse().unwrap_or(64);
        match self.library_name(ty).unwrap_or_default() {
            "Bool" => Shape::Bool,
            "Int" | "Integer" => Shape::Whole(Range::Unbounded),
            "Natural" => Shape::Whole(Range::Natural),
            "Char" => Shape::Whole(Range::Char),
            name @ ("Int8" | "Int16" | "Int32" | "Int64") => {
                Shape::Whole(Range::Signed(bits(&name[3..])))
            }
            name @ ("Word" | "Word8" | "Word16" | "Word32" | "Word64") => {
                Shape::Whole(Range::Unsigned(bits(&name[4..])))
            }
            "Double" | "Float" => Shape::Floating,
            "TVar" => Shape::Variable(last),
            "STM" => Shape::Transaction(last),
            "IO" => Shape::Action(last),
            _ => match self.program.data_type(id) {
                Some(data)
                    if data.form != DataForm::Generalised
                        && !data.constructors.is_empty()
                        && !self.is_erased(id) =>
                {
                    let indices = 0..data.constructors.len() as u32;
                    let constructors = indices
                        .map(|index| self.field_types(ConstructorId { data: id, index }, ty));
                    Shape::Data(Rc::new(Layout { id, constructors: constructors.collect() }))
                }
                _ => Shape::Opaque,
            },
        }
    }

    /// The types of a constructor's fields, in a value of type `ty`.
    pub(crate) fn field_types(&mut self, constructor: ConstructorId, ty: Ty) -> Vec<Ty> {
        let Some(data) = self.program.data_type(constructor.data) else { return Vec::new() };
        let is_regular =
            data.form != DataForm::Generalised && self.data_id(ty) == Some(constructor.data);
        let arguments = if is_regular { self.arguments(ty) } else { Rc::default() };
        let substitution: Vec<_> =
            data.parameters.iter().map(|it| it.index).zip(arguments.iter().copied()).collect();
        let fields = &data.constructors[constructor.index as usize].fields;
        fields.iter().map(|field| self.substitute(&field.ty, &substitution)).collect()
    }

    /// Every parameter that a value of this type takes, and what it then gives.
    pub(crate) fn signature(&mut self, ty: Ty) -> (Vec<Ty>, Ty) {
        self.split(ty, MOST_LAYERS)
    }

    pub(crate) fn final_result(&mut self, ty: Ty) -> Ty {
        self.signature(ty).1
    }

    /// Up to `count` parameters, and the rest.
    pub(crate) fn split(&mut self, mut ty: Ty, count: usize) -> (Vec<Ty>, Ty) {
        let mut parameters = Vec::new();
        while parameters.len() < count
            && let Shape::Function(parameter, result) = self.shape(ty)
        {
            parameters.push(parameter);
            ty = result;
        }
        (parameters, ty)
    }

    /// Exactly `count` parameters, unknown where the type has too few.
    pub(crate) fn split_exactly(&mut self, ty: Ty, count: usize) -> (Vec<Ty>, Ty) {
        let (mut parameters, result) = self.split(ty, count);
        let result = if parameters.len() == count { result } else { Ty::UNKNOWN };
        parameters.resize(count, Ty::UNKNOWN);
        (parameters, result)
    }

    pub(crate) fn is_code(&mut self, ty: Ty) -> bool {
        matches!(self.shape(ty), Shape::Function(..) | Shape::Transaction(_) | Shape::Action(_))
    }

    /// Whether a value's outermost constructor is all of it.
    pub(crate) fn is_flat(&mut self, ty: Ty) -> bool {
        match self.shape(ty) {
            Shape::Bool | Shape::Whole(_) | Shape::Floating | Shape::Variable(_) => true,
            Shape::Data(layout) => layout.constructors.iter().all(Vec::is_empty),
            _ => false,
        }
    }

    /// The type, its arguments and its fields, at any depth. The arguments of a data type are
    /// walked each time, so its fields need be only once.
    pub(crate) fn parts(&mut self, whole: Ty) -> Vec<Ty> {
        let (mut pending, mut parts) = (vec![whole], Vec::new());
        let (mut seen, mut opened) = (FxHashSet::default(), FxHashSet::default());
        let oversize = self.oversize;
        while let Some(part) = pending.pop() {
            if !seen.insert(part) {
                continue;
            }
            parts.push(part);
            if let Some(wrapped) = self.unwrapped(part) {
                pending.push(wrapped);
                continue;
            }
            pending.extend(self.arguments(part).iter());
            if let Shape::Data(layout) = self.shape(part)
                && opened.insert(layout.id)
            {
                pending.extend(layout.constructors.iter().flatten());
            }
        }
        self.oversize = oversize;
        parts
    }

    pub(crate) fn contents(&mut self, ty: Ty) -> Contents {
        if let Some(&found) = self.contents.get(&ty) {
            return found;
        }
        let mut contents = Contents::default();
        for part in self.parts(ty) {
            match self.erase(part) {
                (_, Shape::Variable(_)) => contents.variables = true,
                (_, Shape::Function(..) | Shape::Transaction(_) | Shape::Action(_)) => {
                    contents.code = true
                }
                (_, Shape::Data(layout)) => {
                    let mut records = self.annotations.records.iter();
                    contents.guarded_records |= records
                        .any(|it| it.constructor.data == layout.id && !it.guarded.is_empty());
                }
                (part, Shape::Opaque) => {
                    let is_hidden =
                        self.data_id(part).is_some() && self.library_name(part).is_none();
                    contents.unknowns |= is_hidden || part == Ty::UNKNOWN;
                }
                (_, Shape::Bool | Shape::Whole(_) | Shape::Floating) => {}
            }
        }
        self.contents.insert(ty, contents);
        contents
    }

    /// Whether a type that is wanted is `whole`, or is among its fields at any depth, with its own arguments. A type with
    /// too many parts is taken to hold anything.
    pub(crate) fn reaches(&mut self, whole: Ty, is_wanted: impl Fn(Ty, &Shape) -> bool) -> bool {
        let (mut pending, mut seen) = (vec![whole], FxHashSet::default());
        while let Some(next) = pending.pop() {
            let (part, shape) = self.erase(next);
            if is_wanted(part, &shape) || seen.len() > MOST_PARTS {
                return true;
            }
            if let Shape::Data(layout) = shape
                && seen.insert(part)
            {
                pending.extend(layout.constructors.iter().flatten());
            }
        }
        false
    }
}
