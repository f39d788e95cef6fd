//! Arbitrary values: arguments, the contents of variables, and the results of IO.
//!
//! In a proof, each is one term. In a search, each is a small tree of choices, named by [`Key`]s
//! that are the same in every run, so that a replay can make the choices that the solver found.

use std::hash::{DefaultHasher, Hash, Hasher};

use haskell::ir::{ConstructorId, DefId, Name, Site};
use num_bigint::BigInt;
use rustc_hash::FxHashMap;
use solver::{Sort, Term, TermMap};

use super::expr::Use;
use super::shapes::{Layout, Range};
use super::{Evaluated, Identity, Machine, Mode, Origin, Shape, Status, Thunk, Ty, Value};

pub(crate) type Assignment = FxHashMap<Key, BigInt>;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Key(u64);

impl Key {
    pub(crate) const ROOT: Key = Key(0);

    pub(crate) fn with(self, step: impl Hash) -> Key {
        let mut hasher = DefaultHasher::new();
        (self.0, step).hash(&mut hasher);
        Key(hasher.finish())
    }

    pub(crate) fn number(self) -> u64 {
        self.0 >> 8
    }
}

/// A counterexample is small in its shape first, and then in its numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Decides {
    Shape,
    Number,
}

#[derive(Default)]
pub(crate) struct Inputs {
    pub(crate) choices: Vec<(Key, Term, Decides)>,
    chosen: FxHashMap<Key, Term>,
    /// The records with invariants that a search has drawn on, which inputs may share.
    pub(crate) records: Vec<(Key, Thunk, Ty)>,
    /// The first input that was drawn from the records of each type and generation.
    first_draws: FxHashMap<(Ty, u32), Key>,
    /// Top-level variables that an argument may be, with their contents' types.
    pub(crate) aliases: Vec<(Term, Ty)>,
    /// Two arguments are different records unless the fault needs them to be one.
    pub(crate) preferences: FxHashMap<Key, u32>,
    /// The top-level variables that have been named.
    pub(super) globals: TermMap<DefId>,
    pub(super) variable_names: TermMap<Name>,
    pub(super) functions: Vec<MadeUp>,
}

/// A function that a search made up: its results at a few arguments, and elsewhere.
#[derive(Clone)]
pub(super) struct MadeUp {
    pub(super) function: Value,
    pub(super) cases: Vec<(Thunk, Thunk)>,
    pub(super) otherwise: Thunk,
}

impl Inputs {
    pub(crate) fn name_variable(&mut self, variable: Term, name: &Name) {
        self.variable_names.entry(variable).or_insert_with(|| name.clone());
    }
}

/// How much of a search's depth is left here.
#[derive(Clone, Copy)]
struct Room {
    depth: u32,
    /// How many records of a recursive type enclose this value.
    generation: u32,
    /// The program has made this value, in a way that is not followed, so nothing in it is chosen.
    is_given: bool,
}

impl Machine<'_> {
    /// Any crash-free, finite value of the type, no younger than the clock.
    pub(crate) fn input(&mut self, ty: Ty, key: Key) -> Thunk {
        self.input_from(ty, key, Origin { age: self.clock, ..Origin::default() })
    }

    pub(crate) fn input_from(&mut self, ty: Ty, key: Key, origin: Origin) -> Thunk {
        match self.mode {
            Mode::Prove(_) => {
                let sort = self.sort(ty);
                let term = self.fresh(sort);
                Thunk::ready(self.reflect(term, ty, origin, Status::CLEAN))
            }
            Mode::Search { depth } | Mode::Replay { depth, .. } => {
                self.small(ty, key, Room { depth, generation: 0, is_given: false })
            }
        }
    }

    /// What a top-level `unsafePerformIO` gave. A search knows only its records and its variables.
    pub(super) fn made_once(&mut self, ty: Ty, key: Key) -> Thunk {
        match self.mode {
            Mode::Prove(_) => self.input(ty, key),
            Mode::Search { depth } | Mode::Replay { depth, .. } => {
                self.small(ty, key, Room { depth, generation: 0, is_given: true })
            }
        }
    }

    /// A condition that may go either way. A search takes it as false if it can.
    pub(crate) fn coin(&mut self, key: Key) -> Term {
        if self.is_proving() {
            return self.fresh(Sort::Bool);
        }
        let choice = self.choice(key, Decides::Shape);
        let rest = self.terms().offset(choice, -1);
        self.terms().non_negative(rest)
    }

    fn choice(&mut self, key: Key, decides: Decides) -> Term {
        if let Mode::Replay { assignment, .. } = &self.mode {
            return self.theory.terms.number(assignment.get(&key).cloned().unwrap_or_default());
        }
        *self.inputs.chosen.entry(key).or_insert_with(|| {
            let variable = self.theory.terms.new_variable(Sort::Int);
            self.inputs.choices.push((key, variable, decides));
            variable
        })
    }

    /// One of `count` values; the first if it makes no difference.
    fn one_of(
        &mut self,
        key: Key,
        count: usize,
        option: &mut dyn FnMut(&mut Machine<'_>, usize) -> Evaluated,
    ) -> Evaluated {
        fn from(
            machine: &mut Machine<'_>,
            choice: Term,
            index: usize,
            count: usize,
            option: &mut dyn FnMut(&mut Machine<'_>, usize) -> Evaluated,
        ) -> Evaluated {
            let limit = machine.terms().number(index);
            let is_it = if index + 1 == count {
                Term::TRUE
            } else {
                machine.terms().at_most(choice, limit)
            };
            let own =
                if is_it == Term::FALSE { Evaluated::abandoned() } else { option(machine, index) };
            if is_it == Term::TRUE {
                return own;
            }
            let rest = from(machine, choice, index + 1, count, option);
            machine.choose(is_it, own, rest)
        }
        match count {
            0 => Evaluated::abandoned(),
            1 => option(self, 0),
            _ => {
                let choice = self.choice(key, Decides::Shape);
                from(self, choice, 0, count, option)
            }
        }
    }

    fn small(&mut self, ty: Ty, key: Key, room: Room) -> Thunk {
        self.delay(move |machine| {
            let preference = machine.inputs.preferences.get(&key).copied().unwrap_or(0);
            let ty = machine.types.representation(ty);
            let key = key.with(machine.types.fingerprint(ty));
            match machine.types.shape(ty) {
                Shape::Variable(_) if room.is_given => machine.variable_at(0, key, ty).into(),
                _ if room.is_given && !machine.has_one_form(ty) => machine.anything(ty).into(),
                Shape::Bool => {
                    let coin = machine.coin(key);
                    machine.boolean(coin).into()
                }
                Shape::Whole(range) => machine.small_number(ty, range, key),
                Shape::Variable(content) => machine.small_variable(ty, content, key, preference),
                Shape::Data(_) if machine.is_map(ty) => machine.small_map(ty, key, room),
                Shape::Data(layout)
                    if machine
                        .annotations
                        .records
                        .iter()
                        .any(|it| it.constructor.data == layout.id) =>
                {
                    machine.small_record(ty, &layout, key, room, preference)
                }
                Shape::Data(layout) => machine.small_data(ty, &layout, key, room),
                Shape::Function(parameter, result) => {
                    machine.small_function(ty, parameter, result, key, room)
                }
                Shape::Floating => machine.anything(ty).into(),
                Shape::Transaction(_) | Shape::Action(_) | Shape::Opaque => {
                    let placeholder = machine.choice(key, Decides::Number);
                    machine.plain(placeholder, ty).into()
                }
            }
        })
    }

    fn has_one_form(&mut self, ty: Ty) -> bool {
        let Shape::Data(layout) = self.types.shape(ty) else { return false };
        let [fields] = &layout.constructors[..] else { return false };
        !self.is_map(ty) && !fields.iter().any(|&it| self.types.reaches(it, |part, _| part == ty))
    }

    fn variable_at(&mut self, kind: usize, key: Key, ty: Ty) -> Value {
        let [kind, birth, key] = [kind as u64, 0, key.number()].map(|it| self.terms().number(it));
        let variable = self.variable(Identity { kind, birth, key });
        self.plain(variable, ty)
    }

    fn small_number(&mut self, ty: Ty, range: Range, key: Key) -> Evaluated {
        let choice = self.choice(key, Decides::Number);
        let shifted =
            self.terms().offset(choice, if range == Range::Char { u32::from('a') } else { 0 });
        let term = self.clamped(shifted, range);
        self.plain(term, ty).into()
    }

    /// How many different variables, or records, of one type the inputs may have.
    fn population(&mut self) -> u32 {
        let (Mode::Search { depth } | Mode::Replay { depth, .. }) = self.mode else { return 1 };
        self.was_cut_off |= depth < 2;
        (depth + 1).min(3)
    }

    fn small_variable(&mut self, ty: Ty, content: Ty, key: Key, preference: u32) -> Evaluated {
        let (population, zero) = (self.population(), self.terms().number(0));
        let mut options = Vec::new();
        for index in 0..population {
            let own = Key::ROOT
                .with((self.types.fingerprint(content), (index + preference) % population));
            let key = self.terms().number(own.number());
            options.push(self.variable(Identity { kind: zero, birth: zero, key }));
        }
        options.extend(
            self.inputs.aliases.iter().filter(|&&(_, it)| it == content).map(|&(alias, _)| alias),
        );
        self.one_of(key, options.len(), &mut |machine, index| {
            machine.plain(options[index], ty).into()
        })
    }

    fn small_record(
        &mut self,
        ty: Ty,
        layout: &Layout,
        key: Key,
        room: Room,
        preference: u32,
    ) -> Evaluated {
        let is_recursive = layout.constructors.iter().flatten().any(|&it| {
            self.types
                .reaches(it, |_, part| matches!(part, Shape::Data(own) if own.id == layout.id))
        });
        let has_variables = self
            .annotations
            .records
            .iter()
            .any(|it| it.constructor.data == layout.id && !it.guarded.is_empty());
        let is_shared = has_variables && !room.is_given;
        let population = if is_shared { self.population() } else { 1 };
        let (Mode::Search { depth } | Mode::Replay { depth, .. }) = self.mode else {
            return Evaluated::abandoned();
        };
        // The records are alike until one is drawn, so the first draw needs no choice.
        let is_first = is_shared
            && matches!(self.mode, Mode::Search { .. })
            && *self.inputs.first_draws.entry((ty, room.generation)).or_insert(key) == key;
        self.one_of(key, if is_first { 1 } else { population as usize }, &mut |machine, index| {
            let shared = Key::ROOT.with((
                machine.types.fingerprint(ty),
                room.generation,
                (index as u32 + preference) % population,
            ));
            let own = if is_shared { shared } else { key };
            let known = machine
                .inputs
                .records
                .iter()
                .find(|(it, ..)| *it == own)
                .map(|(_, it, _)| it.clone());
            let record = known.unwrap_or_else(|| {
                let generation = room.generation + u32::from(is_recursive);
                let room =
                    Room { depth: depth.saturating_sub(room.generation), generation, ..room };
                let record = machine.delay(move |machine| match machine.types.shape(ty) {
                    Shape::Data(layout) => machine.small_data(ty, &layout, own, room),
                    _ => Evaluated::abandoned(),
                });
                machine.inputs.records.push((own, record.clone(), ty));
                record
            });
            machine.force(&record)
        })
    }

    fn small_data(&mut self, ty: Ty, layout: &Layout, key: Key, room: Room) -> Evaluated {
        let mut options = Vec::new();
        for (index, fields) in layout.constructors.iter().enumerate() {
            let recurs: Vec<_> =
                fields.iter().map(|&it| self.types.reaches(it, |part, _| part == ty)).collect();
            let needs_itself = fields.iter().any(|&it| !self.has_finite_value(it, &mut vec![ty]));
            if room.depth == 0 && needs_itself {
                self.was_cut_off = true;
            } else {
                options.push((index as u32, recurs));
            }
        }
        self.one_of(key, options.len(), &mut |machine, option| {
            let (index, recurs) = &options[option];
            let branching = recurs.iter().filter(|&&it| it).count().max(1) as u32;
            let constructor = ConstructorId { data: layout.id, index: *index };
            let fields = layout.constructors[*index as usize].iter().zip(recurs).zip(0..).map(
                |((&field, &recurs), position)| {
                    let depth = match recurs {
                        true => room.depth.saturating_sub(1).div_ceil(branching),
                        false if machine.types.data_id(ty) == Some(machine.known.list) => {
                            room.depth.clamp(1, 2)
                        }
                        false => room.depth,
                    };
                    match machine.annotations.kind_of_field(constructor, position) {
                        0 => machine.small(
                            field,
                            key.with((index, position)),
                            Room { depth, ..room },
                        ),
                        kind => Thunk::ready(machine.variable_at(kind, key, field)),
                    }
                },
            );
            let fields = fields.collect();
            machine.data(ty, *index, fields).into()
        })
    }

    /// Built by `fromList`, so that no key is there twice.
    fn small_map(&mut self, ty: Ty, key: Key, room: Room) -> Evaluated {
        let entry = self.types.data(self.known.pair, &self.types.arguments(ty));
        let list = self.types.data(self.known.list, &[entry]);
        let entries = self.small(list, key, Room { depth: room.depth.min(3), ..room });
        let builder = self.known.map_from_list;
        let used = Use {
            ty: self.types.function(&[list], ty),
            site: Site::Definition(builder),
            env: self.env_with(builder, Vec::new()),
        };
        let map = self.call_global(builder, &[entries], &used);
        Evaluated { value: map.value, status: Status::passing(map.status.passes()) }
    }

    /// A constant, except at a few arguments.
    fn small_function(
        &mut self,
        ty: Ty,
        parameter: Ty,
        result: Ty,
        key: Key,
        room: Room,
    ) -> Evaluated {
        let is_comparable = self.is_structural(parameter, self.known.eq, &mut Vec::new());
        self.was_cut_off |= is_comparable;
        let count = if is_comparable { room.depth.saturating_sub(1).min(3) } else { 0 };
        let mut case = |index: u32| {
            (
                self.small(parameter, key.with((index, 0)), room),
                self.small(result, key.with((index, 1)), room),
            )
        };
        let cases: Vec<_> = (0..count).map(&mut case).collect();
        let otherwise = case(count).1;
        let (own_cases, own_otherwise) = (cases.clone(), otherwise.clone());
        let function = self.native_at(
            1,
            ty,
            Site::Definition(self.known.equal),
            move |machine, arguments, _| {
                let last = machine.force(&own_otherwise);
                own_cases.iter().rfold(last, |rest, (at, value)| {
                    let is_it = machine.same(&arguments[0], at, parameter);
                    let test = machine.as_test(is_it);
                    let result = machine.branch(test.succeeds, |it| it.force(value), |_| rest);
                    machine.after(&test.status, result)
                })
            },
        );
        self.inputs.functions.push(MadeUp { function: function.value.clone(), cases, otherwise });
        function
    }
}
