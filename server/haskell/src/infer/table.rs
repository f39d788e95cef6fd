//! Types under inference, and their unification.

use ena::unify::{InPlaceUnificationTable, NoError, UnifyKey, UnifyValue};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::ir::{Type, TypeHead, TypeVariable};
use crate::with_stack;

/// Types can double with each `let`. Past this many steps, every type in the body is too large.
const MAX_STEPS: usize = 10_000_000;
const MAX_NODES: usize = 4_000_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Ty(u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Meta(u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Node {
    Meta(Meta),
    /// An index among the table's heads.
    Head(u32),
    Apply(Ty, Ty),
    /// Equal to anything, and to something else each time.
    Unknown,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum State {
    Open { level: u32, opaque: bool },
    Bound(Ty),
}

impl UnifyKey for Meta {
    type Value = State;

    fn index(&self) -> u32 {
        self.0
    }

    fn from_index(index: u32) -> Meta {
        Meta(index)
    }

    fn tag() -> &'static str {
        "Meta"
    }
}

impl UnifyValue for State {
    type Error = NoError;

    /// A new binding replaces an old one: that is how a mismatch takes a type back.
    fn unify_values(old: &State, new: &State) -> Result<State, NoError> {
        Ok(match (*old, *new) {
            (State::Open { level, opaque }, State::Open { level: other, opaque: too }) => {
                State::Open { level: level.min(other), opaque: opaque || too }
            }
            (bound @ State::Bound(_), State::Open { .. }) | (_, bound) => bound,
        })
    }
}

pub(super) type Snapshot = ena::unify::Snapshot<ena::unify::InPlace<Meta>>;

pub(super) struct Table {
    nodes: Vec<Node>,
    heads: Vec<TypeHead>,
    head_nodes: FxHashMap<TypeHead, Ty>,
    metas: InPlaceUnificationTable<Meta>,
    /// How many bindings enclose what is being inferred.
    pub(super) level: u32,
    steps: usize,
    exported: Exported,
}

impl Table {
    pub(super) const UNKNOWN: Ty = Ty(0);

    pub(super) fn new() -> Table {
        Table {
            nodes: vec![Node::Unknown],
            heads: Vec::new(),
            head_nodes: FxHashMap::default(),
            metas: InPlaceUnificationTable::new(),
            level: 0,
            steps: 0,
            exported: Exported::default(),
        }
    }

    fn is_exhausted(&self) -> bool {
        self.steps > MAX_STEPS || self.nodes.len() > MAX_NODES
    }

    /// Counts a step, and tells whether it may be taken.
    pub(super) fn step(&mut self) -> bool {
        self.steps += 1;
        !self.is_exhausted()
    }

    fn add(&mut self, node: Node) -> Ty {
        self.nodes.push(node);
        Ty(self.nodes.len() as u32 - 1)
    }

    pub(super) fn fresh(&mut self) -> Ty {
        let meta = self.metas.new_key(State::Open { level: self.level, opaque: false });
        self.add(Node::Meta(meta))
    }

    pub(super) fn fresh_opaque(&mut self) -> Ty {
        let meta = self.metas.new_key(State::Open { level: self.level, opaque: true });
        self.add(Node::Meta(meta))
    }

    pub(super) fn applied(&mut self, head: TypeHead, arguments: &[Ty]) -> Ty {
        let head = self.head(&head);
        self.apply(head, arguments)
    }

    fn head(&mut self, head: &TypeHead) -> Ty {
        if *head == TypeHead::Unknown {
            return Table::UNKNOWN;
        }
        if let Some(&ty) = self.head_nodes.get(head) {
            return ty;
        }
        let ty = self.add(Node::Head(self.heads.len() as u32));
        self.heads.push(head.clone());
        self.head_nodes.insert(head.clone(), ty);
        ty
    }

    pub(super) fn apply(&mut self, head: Ty, arguments: &[Ty]) -> Ty {
        arguments.iter().fold(head, |function, &argument| self.add(Node::Apply(function, argument)))
    }

    pub(super) fn function(&mut self, parameter: Ty, result: Ty) -> Ty {
        self.applied(TypeHead::Function, &[parameter, result])
    }

    /// Copies a type in, with `types` for `variables`. Other variables are rigid.
    pub(super) fn import(&mut self, ty: &Type, variables: &[TypeVariable], types: &[Ty]) -> Ty {
        let mut result = match &ty.head {
            TypeHead::Variable(it)
                if let Some(index) = variables.iter().position(|v| v.index == it.index) =>
            {
                types[index]
            }
            head => self.head(head),
        };
        for argument in ty.arguments.iter() {
            let argument = with_stack(|| self.import(argument, variables, types));
            result = self.add(Node::Apply(result, argument));
        }
        result
    }

    /// From now on the variable is imported as this type.
    pub(super) fn equate(&mut self, variable: TypeVariable, ty: &Type) {
        let ty = self.import(ty, &[], &[]);
        self.head_nodes.insert(TypeHead::Variable(variable), ty);
    }

    /// Another body's variables may have the same names and numbers.
    pub(super) fn forget_variables(&mut self) {
        self.head_nodes.retain(|head, _| !matches!(head, TypeHead::Variable(_)));
    }

    pub(super) fn import_all(
        &mut self,
        all: &[Type],
        variables: &[TypeVariable],
        types: &[Ty],
    ) -> Vec<Ty> {
        all.iter().map(|ty| self.import(ty, variables, types)).collect()
    }

    /// Follows bindings. An open meta is given by its root.
    pub(super) fn resolve(&mut self, mut ty: Ty) -> (Ty, Node) {
        loop {
            match self.nodes[ty.0 as usize] {
                Node::Meta(meta) => match self.metas.probe_value(meta) {
                    State::Bound(bound) => ty = bound,
                    State::Open { .. } => return (ty, Node::Meta(self.metas.find(meta))),
                },
                node => return (ty, node),
            }
        }
    }

    fn head_node(&mut self, mut ty: Ty) -> Node {
        loop {
            match self.resolve(ty).1 {
                Node::Apply(function, _) => ty = function,
                node => return node,
            }
        }
    }

    /// The head, or `None` while it is an open meta, and the arguments.
    pub(super) fn spine(&mut self, mut ty: Ty) -> (Option<TypeHead>, Vec<Ty>) {
        let mut arguments = Vec::new();
        let head = loop {
            match self.resolve(ty).1 {
                Node::Apply(function, argument) => {
                    arguments.push(argument);
                    ty = function;
                }
                Node::Meta(_) => break None,
                Node::Head(index) => break Some(self.heads[index as usize].clone()),
                Node::Unknown => break Some(TypeHead::Unknown),
            }
        };
        arguments.reverse();
        (head, arguments)
    }

    /// The parameter and the result, if it is known to be a function.
    pub(super) fn as_function(&mut self, ty: Ty) -> Option<(Ty, Ty)> {
        let Node::Apply(partial, result) = self.resolve(ty).1 else { return None };
        let Node::Apply(head, parameter) = self.resolve(partial).1 else { return None };
        let Node::Head(index) = self.resolve(head).1 else { return None };
        (self.heads[index as usize] == TypeHead::Function).then_some((parameter, result))
    }

    pub(super) fn is_unknown(&mut self, ty: Ty) -> bool {
        self.resolve(ty).1 == Node::Unknown
    }

    /// Whether the two can be equal. If not, the metas that led to them become unknown, since
    /// there is no telling which side was wrong.
    pub(super) fn unify(&mut self, left: Ty, right: Ty) -> bool {
        if !self.step() {
            return true;
        }
        let ((a, first), (b, second)) = (self.resolve(left), self.resolve(right));
        if first == second {
            return true;
        }
        let equal = match (first, second) {
            (Node::Meta(one), Node::Meta(other)) => {
                self.metas.union(one, other);
                true
            }
            (Node::Unknown, _) | (_, Node::Unknown) => self.give_up(a, b),
            (Node::Meta(meta), _) => self.bind(meta, b),
            (_, Node::Meta(meta)) => self.bind(meta, a),
            _ => self.unify_structures(a, b),
        };
        if !equal {
            self.give_up(a, b);
            for ty in [left, right] {
                if let Node::Meta(meta) = self.nodes[ty.0 as usize] {
                    self.metas.union_value(meta, State::Bound(Table::UNKNOWN));
                }
            }
        }
        equal
    }

    fn unify_structures(&mut self, a: Ty, b: Ty) -> bool {
        let heads = [self.head_node(a), self.head_node(b)];
        let externals = heads.map(|head| match head {
            Node::Head(index) if let TypeHead::External(it) = &self.heads[index as usize] => {
                Some(it.name.clone())
            }
            _ => None,
        });
        let is_external = externals.iter().any(Option::is_some);
        let is_flexible = heads.iter().any(|it| matches!(it, Node::Meta(_)));
        let may_agree =
            is_flexible || heads[0] == heads[1] || (is_external && externals[0] == externals[1]);
        match (self.resolve(a).1, self.resolve(b).1) {
            _ if heads.contains(&Node::Unknown) => self.give_up(a, b),
            (Node::Apply(f, x), Node::Apply(g, y)) if may_agree => {
                with_stack(|| self.unify(f, g) & self.unify(x, y)) || is_external
            }
            // A type with no source may be a synonym for the other.
            _ => is_external && self.give_up(a, b),
        }
    }

    fn give_up(&mut self, a: Ty, b: Ty) -> bool {
        self.make_opaque(a);
        self.make_opaque(b);
        true
    }

    fn bind(&mut self, meta: Meta, ty: Ty) -> bool {
        let state = self.metas.probe_value(meta);
        let mut occurs = false;
        self.visit(ty, &mut |metas, inner| {
            occurs |= inner == meta;
            metas.union_value(inner, state);
        });
        if !occurs && !self.is_exhausted() {
            self.metas.union_value(meta, State::Bound(ty));
        }
        !occurs
    }

    fn visit(
        &mut self,
        mut ty: Ty,
        action: &mut dyn FnMut(&mut InPlaceUnificationTable<Meta>, Meta),
    ) {
        while self.step() {
            match self.resolve(ty).1 {
                Node::Meta(meta) => return action(&mut self.metas, meta),
                Node::Apply(function, argument) => {
                    with_stack(|| self.visit(function, action));
                    ty = argument;
                }
                Node::Head(_) | Node::Unknown => return,
            }
        }
    }

    pub(super) fn make_opaque(&mut self, ty: Ty) {
        let state = State::Open { level: u32::MAX, opaque: true };
        self.visit(ty, &mut |metas, meta| metas.union_value(meta, state));
    }

    /// Keeps the metas within a type from being generalised at any deeper level than this one.
    pub(super) fn keep_at_this_level(&mut self, ty: Ty) {
        let state = State::Open { level: self.level, opaque: false };
        self.visit(ty, &mut |metas, meta| metas.union_value(meta, state));
    }

    /// The open metas within a type, from left to right.
    pub(super) fn open_metas(&mut self, ty: Ty) -> Vec<Meta> {
        let (mut found, mut seen) = (Vec::new(), FxHashSet::default());
        self.visit(ty, &mut |_, meta| found.extend(seen.insert(meta).then_some(meta)));
        found
    }

    /// Whether an open meta belongs to a binding that has just been left.
    pub(super) fn is_inner(&mut self, meta: Meta) -> bool {
        matches!(self.metas.probe_value(meta), State::Open { level, .. } if level > self.level)
    }

    pub(super) fn is_opaque(&mut self, meta: Meta) -> bool {
        matches!(self.metas.probe_value(meta), State::Open { opaque: true, .. })
    }

    /// All that are open and that no unseen code could decide.
    pub(super) fn transparent_metas(&mut self) -> Vec<Meta> {
        let all = (0..self.metas.len() as u32).map(Meta);
        let is_transparent = |&meta: &Meta| {
            self.metas.find(meta) == meta
                && matches!(self.metas.probe_value(meta), State::Open { opaque: false, .. })
        };
        all.filter(is_transparent).collect()
    }

    pub(super) fn make_rigid(&mut self, meta: Meta, variable: TypeVariable) -> Ty {
        let ty = self.head(&TypeHead::Variable(variable));
        self.metas.union_value(meta, State::Bound(ty));
        ty
    }

    /// Copies a type, with `types` for `variables`. What has none of them is shared.
    pub(super) fn instantiate(&mut self, ty: Ty, variables: &[TypeVariable], types: &[Ty]) -> Ty {
        if !self.step() {
            return Table::UNKNOWN;
        }
        match self.resolve(ty).1 {
            Node::Head(index) if let TypeHead::Variable(it) = &self.heads[index as usize] => {
                variables
                    .iter()
                    .position(|variable| variable == it)
                    .map_or(ty, |index| types[index])
            }
            Node::Apply(function, argument) => {
                let parts = with_stack(|| {
                    [function, argument].map(|it| self.instantiate(it, variables, types))
                });
                if parts == [function, argument] {
                    ty
                } else {
                    self.add(Node::Apply(parts[0], parts[1]))
                }
            }
            _ => ty,
        }
    }

    pub(super) fn snapshot(&mut self) -> Snapshot {
        self.metas.snapshot()
    }

    pub(super) fn commit(&mut self, snapshot: Snapshot) {
        self.metas.commit(snapshot);
    }

    /// Types made since the snapshot must not be used again.
    pub(super) fn roll_back(&mut self, snapshot: Snapshot) {
        self.metas.rollback_to(snapshot);
    }

    /// As [`Table::export`], while unification may still go on.
    pub(super) fn export_now(&mut self, ty: Ty) -> Type {
        let exported = self.export(ty);
        self.exported.of_node.clear();
        exported
    }

    /// The finished type, in which open metas are unknown.
    pub(super) fn export(&mut self, ty: Ty) -> Type {
        if self.is_exhausted() {
            return Type::too_large();
        }
        let index = self.intern(ty);
        self.exported.types[index].0.clone()
    }

    fn intern(&mut self, ty: Ty) -> usize {
        let (ty, _) = self.resolve(ty);
        if let Some(&index) = self.exported.of_node.get(&ty) {
            return index;
        }
        let index = match (self.head_node(ty), self.spine(ty)) {
            (Node::Head(number), (Some(head), arguments)) => {
                let arguments =
                    with_stack(|| arguments.into_iter().map(|it| self.intern(it)).collect());
                self.exported.intern(number, head, arguments)
            }
            _ => self.exported.intern(u32::MAX, TypeHead::Unknown, Vec::new()),
        };
        self.exported.of_node.insert(ty, index);
        index
    }
}

/// Finished types. Equal ones share their memory.
#[derive(Default)]
struct Exported {
    /// Each with its size.
    types: Vec<(Type, usize)>,
    of_node: FxHashMap<Ty, usize>,
    of_parts: FxHashMap<(u32, Vec<usize>), usize>,
}

impl Exported {
    fn intern(&mut self, head_number: u32, head: TypeHead, arguments: Vec<usize>) -> usize {
        *self.of_parts.entry((head_number, arguments)).or_insert_with_key(|(_, arguments)| {
            let size = 1 + arguments.iter().map(|&it| self.types[it].1).sum::<usize>();
            let whole = Type::new(head, arguments.iter().map(|&it| self.types[it].0.clone()));
            self.types.push(if size > Type::MOST_PARTS {
                (Type::too_large(), 1)
            } else {
                (whole, size)
            });
            self.types.len() - 1
        })
    }
}
