//! Constructors, selectors and updates, and the invariants of what they build.

use std::rc::Rc;

use haskell::ir::{Annotation, Claim, ConstructorId, DefId, ExprId, Name, Root, Site};
use solver::Term;

use super::expr::Use;
use super::value::{Data, Symbolic};
use super::{Env, Escaped, Evaluated, Event, Machine, Scope, Shape, Status, Thunk, Ty, Value};

/// A record with guarded variables was built. Whoever runs the code must check it.
#[derive(Clone)]
pub(crate) struct Construction {
    pub(crate) site: Site,
    pub(crate) record: Rc<Data>,
    pub(crate) scope: Scope,
}

/// What evaluating a predicate shows.
#[derive(Clone)]
pub(crate) struct Truth {
    /// Follows from its being true, and so may be assumed then.
    pub(crate) assumed: Term,
    /// Follows from its being false, crashing or diverging.
    pub(crate) fails: Term,
    /// The informative events on the way.
    pub(crate) status: Status,
}

/// Takes a constructor, the positions of some labels in it, and all of its fields.
type OnParts<'f> = &'f dyn Fn(&mut Machine<'_>, ConstructorId, &[usize], Vec<Thunk>) -> Evaluated;

impl Machine<'_> {
    pub(super) fn constructor(&mut self, constructor: ConstructorId, used: &Use) -> Evaluated {
        if constructor.data == self.known.bool {
            return self.boolean(Term::from_bool(constructor.index == 1)).into();
        }
        let arity = self.program.constructor(constructor).map_or(0, |it| it.fields.len());
        let mut ty = used.ty;
        for _ in 0..arity {
            ty = self.types.last_argument(ty);
        }
        let site = used.site;
        self.native(arity, used, move |machine, fields, _| {
            machine.construct(constructor, ty, fields.to_vec(), site)
        })
    }

    pub(crate) fn constructor_name(&self, constructor: ConstructorId) -> Name {
        self.program.constructor(constructor).map(|it| it.name.clone()).unwrap_or_default()
    }

    fn construct(
        &mut self,
        constructor: ConstructorId,
        ty: Ty,
        fields: Vec<Thunk>,
        site: Site,
    ) -> Evaluated {
        if self.types.is_erased(constructor.data) {
            return self.force(&fields[0]);
        }
        let Some(declaration) = self.program.data_type(constructor.data) else {
            return Evaluated::abandoned();
        };
        let mut status = Status::CLEAN;
        for (field, declared) in
            fields.iter().zip(&declaration.constructors[constructor.index as usize].fields)
        {
            if declared.strict || declaration.form == haskell::ir::DataForm::Newtype {
                let forced = self.force(field);
                status = self.then(&status, &forced.status);
            }
        }
        let ty = match self.types.data_id(ty) == Some(constructor.data) {
            true => ty,
            false => {
                self.types.data(constructor.data, &vec![Ty::UNKNOWN; declaration.parameters.len()])
            }
        };
        let record = Rc::new(Data { constructor, ty, fields });
        let checks = self.construction_checks(&record, site);
        Evaluated { value: Value::Data(record), status: self.then(&status, &checks) }
    }

    fn construction_checks(&mut self, record: &Rc<Data>, site: Site) -> Status {
        let Some(invariants) = self.annotations.record(record.constructor) else {
            return Status::CLEAN;
        };
        // A predicate may build the very record that it is about.
        if self.contracts.is_in_invariant {
            return Status::CLEAN;
        }
        if !invariants.guarded.is_empty() {
            self.events.constructions.push(Construction {
                site,
                record: record.clone(),
                scope: self.scope,
            });
            return self
                .happening(Event::Construction(self.events.constructions.len() - 1), Term::TRUE);
        }
        let name = self.constructor_name(record.constructor);
        let mut status = self.happening(Event::Builds { site, record: name.clone() }, Term::TRUE);
        // What building the fields does must not be mistaken for the predicate's doing.
        self.reify_value(&Value::Data(record.clone()), record.ty);
        for &invariant in &invariants.invariants {
            let truth = self.record_invariant(invariant, record.ty, &record.fields);
            let event = Event::BadConstruction {
                site,
                record: name.clone(),
                invariant: Site::Definition(invariant),
            };
            let broken = self.happening(event, truth.fails);
            let checked = self.both(&truth.status, &broken);
            status = self.both(&status, &checked);
        }
        status
    }

    /// An invariant of a record of type `ty`, where each field stands for what `contents` has.
    pub(crate) fn record_invariant(
        &mut self,
        invariant: DefId,
        ty: Ty,
        contents: &[Thunk],
    ) -> Truth {
        let Root::Annotation(Annotation::RecordInvariant { constructor, fields, claim }) =
            &self.program.body(invariant).root
        else {
            unreachable!("only the invariants of records are listed with them");
        };
        let (types, inference) =
            (self.types.field_types(*constructor, ty), self.program.inference(invariant));
        let mut substitution = Vec::new();
        for &(position, binding) in fields {
            let ty = types[position as usize];
            let is_guarded = self.annotations.kind_of_field(*constructor, position) != 0;
            let ty = match self.types.shape(ty) {
                Shape::Variable(content) if is_guarded => content,
                _ => ty,
            };
            inference.bindings.get(binding).map(|own| self.types.bind(own, ty, &mut substitution));
        }
        let mut env = self.env_with(invariant, substitution);
        fields.iter().for_each(|&(position, binding)| {
            env.bind(binding, contents[position as usize].clone())
        });
        self.invariant(claim, &env)
    }

    pub(crate) fn invariant(&mut self, claim: &Claim, env: &Env) -> Truth {
        let outer = std::mem::replace(&mut self.contracts.is_in_invariant, true);
        let evaluated = self.predicate(claim, env);
        self.contracts.is_in_invariant = outer;
        self.truth(evaluated)
    }

    /// An invariant never holds by diverging. A search cannot tell that from being cut off.
    pub(crate) fn truth(&mut self, predicate: Evaluated) -> Truth {
        let test = self.as_test(predicate);
        let crashes = self.when(&test.status, Event::spoils_value);
        let loops = if self.is_proving() { test.status.loops() } else { Term::FALSE };
        let is_false = self.terms().and_not(test.status.passes(), test.succeeds);
        Truth {
            assumed: self.terms().and(test.status.passes(), test.succeeds),
            fails: self.terms().any([crashes, loops, is_false]),
            status: self.informative(&test.status),
        }
    }

    pub(crate) fn informative(&self, status: &Status) -> Status {
        self.keeping(status, Event::is_informative).events_only()
    }

    pub(super) fn opening(
        &mut self,
        record: &Rc<Symbolic>,
        constructor: ConstructorId,
        condition: Term,
    ) -> Status {
        if self.annotations.record(constructor).is_none() {
            return Status::CLEAN;
        }
        let opened = &mut self.events.opened;
        let index =
            opened.iter().position(|it| it.term == record.term && it.origin == record.origin);
        let index = index.unwrap_or_else(|| {
            opened.push(record.clone());
            opened.len() - 1
        });
        self.happening(Event::Opened(index), condition)
    }

    /// The constructors of the value's type that have all of these labels, with their positions.
    fn labelled(
        &mut self,
        value: &Value,
        ty: Ty,
        labels: &[&Name],
    ) -> Vec<(ConstructorId, Vec<usize>)> {
        let own = match value {
            Value::Data(data) => Some(data.constructor.data),
            Value::Symbolic(symbolic) => self.types.data_id(symbolic.ty),
            _ => None,
        };
        let Some(data) = self.types.data_id(ty).or(own) else { return Vec::new() };
        let constructors = self.program.data_type(data).map_or(&[][..], |it| &it.constructors);
        let with_labels = constructors.iter().zip(0..).filter_map(|(constructor, index)| {
            let position = |label: &&Name| {
                constructor.fields.iter().position(|it| it.label.as_ref() == Some(label))
            };
            Some((
                ConstructorId { data, index },
                labels.iter().map(position).collect::<Option<_>>()?,
            ))
        });
        with_labels.collect()
    }

    /// What `on_parts` makes of the record's fields, for whichever of `cases` it is built with.
    fn by_constructor(
        &mut self,
        record: &Value,
        ty: Ty,
        cases: &[(ConstructorId, Vec<usize>)],
        site: Site,
        on_parts: OnParts<'_>,
    ) -> Evaluated {
        let [(constructor, positions), rest @ ..] = cases else {
            return self.crash(site, "the record has no such field");
        };
        if self.types.is_erased(constructor.data) {
            return on_parts(self, *constructor, positions, vec![Thunk::ready(record.clone())]);
        }
        let parts = self.take_apart(record, *constructor, ty);
        let result = self.branch(
            parts.condition,
            |machine| on_parts(machine, *constructor, positions, parts.fields),
            |machine| machine.by_constructor(record, ty, rest, site, on_parts),
        );
        self.after(&parts.status, result)
    }

    pub(super) fn selector(&mut self, label: &Name, used: &Use) -> Evaluated {
        let (parameters, result) = self.types.split_exactly(used.ty, 1);
        let (label, ty, site) = (label.clone(), parameters[0], used.site);
        self.native(1, used, move |machine, arguments, _| {
            machine.with_forced(&arguments[0], |machine, record| {
                let cases = machine.labelled(&record, ty, &[&label]);
                if cases.is_empty() {
                    return machine.unseen_field(&label, (arguments[0].clone(), ty), result, site);
                }
                machine.by_constructor(&record, ty, &cases, site, &|it, _, at, fields| {
                    it.force(&fields[at[0]])
                })
            })
        })
    }

    /// A record of an unknown type may be one of the project's, whose field is guarded.
    fn unseen_field(
        &mut self,
        label: &Name,
        record: (Thunk, Ty),
        result: Ty,
        site: Site,
    ) -> Evaluated {
        if matches!(self.types.head(record.1), haskell::ir::TypeHead::External(_)) {
            return self.uninterpreted_call(label, &[record], result);
        }
        let reason = format!("the type of the record that has `{label}` is unknown");
        let field = self.unsupported(&reason, &[record], result, site);
        let is_guarded = self.annotations.records.iter().any(|record| {
            let fields =
                self.program.constructor(record.constructor).map_or(&[][..], |it| &it.fields);
            record.guarded.iter().any(|&at| fields[at as usize].label.as_ref() == Some(label))
        });
        let escape =
            self.lost_to_unsupported(Escaped::Record, &reason, site, Term::from_bool(is_guarded));
        self.after(&escape, field)
    }

    pub(super) fn update(
        &mut self,
        record: ExprId,
        changes: &[(Name, ExprId)],
        used: &Use,
    ) -> Evaluated {
        let (old_type, record) = (self.type_of(&used.env, record), self.suspend(record, &used.env));
        let labels: Vec<_> = changes.iter().map(|(label, _)| label).collect();
        let mut values: Vec<_> = changes
            .iter()
            .map(|&(_, it)| (self.suspend(it, &used.env), self.type_of(&used.env, it)))
            .collect();
        self.with_forced(&record, |machine, old| {
            let cases = machine.labelled(&old, old_type, &labels);
            if cases.is_empty() {
                values.push((record.clone(), old_type));
                return machine.unsupported(
                    "the type of an updated record is unknown",
                    &values,
                    used.ty,
                    used.site,
                );
            }
            machine.by_constructor(
                &old,
                old_type,
                &cases,
                used.site,
                &|it, constructor, positions, mut fields| {
                    positions
                        .iter()
                        .zip(&values)
                        .for_each(|(&at, (value, _))| fields[at] = value.clone());
                    it.construct(constructor, used.ty, fields, used.site)
                },
            )
        })
    }
}
