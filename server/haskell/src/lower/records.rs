//! Records: construction, update, selection and patterns, with puns and wildcards.

use haskell_syntax::ast::{self, QualifiedName};
use haskell_syntax::{AstNode, Extension};

use super::patterns::Head;
use super::{Local, Lowerer};
use crate::ir::*;
use crate::items::Form;
use crate::names::{Entity, Resolution, Space};

impl Lowerer<'_> {
    pub(super) fn select(&mut self, record: ExprId, field: Option<ast::Name>) -> ExprId {
        let Some(field) = field else { return self.missing() };
        if self.has(Extension::RebindableSyntax) {
            return self.unsupported("rebindable syntax", vec![record]);
        }
        let selector = self.at_node(&field, |this| this.add(Expr::Field(field.text())));
        self.apply(selector, vec![record])
    }

    pub(super) fn record(&mut self, record: &ast::RecordExpr) -> ExprId {
        match record.base() {
            Some(ast::Expr::ConExpr(it)) if let Some(name) = it.name() => {
                self.construction(&name, record)
            }
            _ if self.has(Extension::OverloadedRecordUpdate) => {
                self.opaque("an overloaded update", record.syntax())
            }
            base => {
                let base = self.expr(base);
                self.update(base, record)
            }
        }
    }

    fn field_values(&mut self, record: &ast::RecordExpr) -> Vec<(Name, ExprId)> {
        let value = |field: ast::FieldBind| {
            let label = field.name()?.text();
            let value = match field.value() {
                None => self.at_node(&field, |this| this.variable(&unqualified(&label))),
                value => self.expr(value),
            };
            Some((label, value))
        };
        record.fields().filter_map(value).collect()
    }

    fn construction(&mut self, name: &ast::Name, record: &ast::RecordExpr) -> ExprId {
        let head = self.head(name);
        let mut given = self.field_values(record);
        let has_wildcard = record.dot_dot_token().is_some();
        let fits =
            |labels: &Vec<_>| given.iter().all(|(label, _)| labels.contains(&Some(label.clone())));
        let Some(labels) = self.labels(&head).filter(fits) else {
            let mut parts: Vec<_> = given.into_iter().map(|(_, value)| value).collect();
            if has_wildcard {
                // Any local may be one of its fields.
                let locals = self.locals.iter().filter_map(|local| match local {
                    Local::Named(_, binding) => Some(*binding),
                    Local::Wildcard => None,
                });
                parts.extend(locals.collect::<Vec<_>>().into_iter().map(|it| self.local(it)));
            }
            return self.unsupported(
                format!("the record `{}`, which has no source", name.qualified()),
                parts,
            );
        };
        let mut fields = Vec::new();
        for label in labels {
            let written = given.iter().position(|(it, _)| Some(it) == label.as_ref());
            let implied =
                label.as_ref().filter(|label| has_wildcard && self.sees_field(&head, label));
            fields.push(match (written, implied) {
                (Some(index), _) => given.swap_remove(index).1,
                (None, Some(label)) if self.binding_named(label).is_some() => {
                    self.variable(&unqualified(label))
                }
                (None, Some(label)) if self.is_under_unknown_wildcard() => self.unsupported(
                    format!("`{label}`, which a record wildcard may bind"),
                    Vec::new(),
                ),
                (None, _) => {
                    let field =
                        label.map_or("a field".to_owned(), |it| format!("the field `{it}`"));
                    self.add(Expr::Crash { reason: format!("{field} was left out").into() })
                }
            });
        }
        let function = self.name(Some(name.clone()));
        self.apply(function, fields)
    }

    /// A wildcard covers only the fields that are in scope.
    fn sees_field(&self, head: &Head, label: &str) -> bool {
        match head {
            Head::Constructor(constructor) => self.resolver().sees_label(constructor.data, label),
            _ => true,
        }
    }

    /// If the labels are those of a pattern synonym: `case base of P old kept -> P new kept`.
    fn synonym_update(&mut self, base: ExprId, record: &ast::RecordExpr) -> Option<ExprId> {
        let first = record.fields().next()?.name()?;
        let Resolution::Found(Entity::Value(field)) =
            self.resolver().resolve(Space::Value, &first.qualified())
        else {
            return None;
        };
        let Form::SynonymField(synonym) = self.program.def_item(field)?.form else { return None };
        let (labels, given) = (self.labels(&Head::Synonym(synonym))?, self.field_values(record));
        let (mut patterns, mut fields) = (Vec::new(), Vec::new());
        for label in labels {
            let binding = self.temporary();
            patterns.push(self.patterns.alloc(Pattern::Bind { binding, inner: None }));
            let new = given.iter().find(|it| Some(&it.0) == label.as_ref());
            fields.push(new.map_or_else(|| self.local(binding), |it| it.1));
        }
        let pattern = self.headed_pattern(&first, Head::Synonym(synonym), patterns);
        let builder = self.add(Expr::Global(synonym));
        let built = self.apply(builder, fields);
        Some(self.matching(base, vec![(pattern, built)]))
    }

    fn update(&mut self, base: ExprId, record: &ast::RecordExpr) -> ExprId {
        if let Some(update) = self.synonym_update(base, record) {
            return update;
        }
        let labels = record.fields().filter_map(|field| field.name());
        let candidates = labels.map(|label| self.resolver().types_with_label(&label.qualified()));
        let common = candidates.reduce(|mut common, types| {
            common.retain(|it| types.contains(it));
            common
        });
        let fields = self.field_values(record);
        let update = self.add(Expr::Update { record: base, fields });
        if let Some(&[only]) = common.as_deref() {
            self.notes.updated.insert(update, only);
        }
        update
    }

    pub(super) fn record_pattern(&mut self, record: &ast::RecordPat) -> Option<PatternId> {
        let name = record.name()?;
        let head = self.head(&name);
        let mut given = Vec::new();
        for field in record.fields() {
            let label = field.name()?.text();
            let pattern = match field.pat() {
                None => self.variable_pattern(label.clone()),
                pattern => self.pattern(pattern),
            };
            given.push((Some(label), pattern));
        }
        let has_wildcard = record.dot_dot_token().is_some();
        let fits = |labels: &Vec<_>| given.iter().all(|(label, _)| labels.contains(label));
        let Some(labels) = self.labels(&head).filter(fits) else {
            if has_wildcard {
                self.bind_unknown_names(format_args!("{} {{..}}", name.qualified()));
            }
            if let Head::External(constructor) = head {
                return Some(self.patterns.alloc(Pattern::External { constructor, fields: given }));
            }
            if self.annotation.is_some() && matches!(head, Head::Constructor(_)) {
                self.fault(format!("`{}` has no such field", name.qualified()));
            }
            let parts = given.into_iter().map(|(_, pattern)| pattern).collect();
            return Some(
                self.unsupported_pattern(format!("the pattern `{}`", name.qualified()), parts),
            );
        };
        let mut fields = Vec::new();
        for label in &labels {
            fields.push(match (given.iter().find(|(it, _)| it == label), label) {
                (Some(&(_, pattern)), _) => pattern,
                (None, Some(label)) if has_wildcard && self.sees_field(&head, label) => {
                    self.variable_pattern(label.clone())
                }
                (None, _) => self.patterns.alloc(Pattern::Wildcard),
            });
        }
        // Fields are matched in the order written, which matters if two of them force a value.
        let order: Vec<_> = given
            .iter()
            .filter_map(|(label, _)| labels.iter().position(|it| it == label))
            .collect();
        Some(match order.iter().filter(|&&index| !self.is_inert(fields[index])).is_sorted() {
            true => self.headed_pattern(&name, head, fields),
            false => self.reordered_pattern(&name, head, fields, &order),
        })
    }

    fn is_inert(&self, pattern: PatternId) -> bool {
        matches!(self.patterns[pattern], Pattern::Wildcard | Pattern::Bind { inner: None, .. })
    }

    /// A view that gives the fields at `first`, then the others, for `fields` to match.
    fn reordered_pattern(
        &mut self,
        name: &ast::Name,
        head: Head,
        fields: Vec<PatternId>,
        first: &[usize],
    ) -> PatternId {
        let is_wanted =
            |it: &usize| !first.contains(it) && self.patterns[fields[*it]] != Pattern::Wildcard;
        let order: Vec<_> =
            first.iter().copied().chain((0..fields.len()).filter(is_wanted)).collect();
        let is_total = matches!(head, Head::Constructor(it) if self.is_only_constructor(it));
        let bindings: Vec<_> = fields.iter().map(|_| self.temporary()).collect();
        let plain = bindings
            .iter()
            .map(|&binding| self.patterns.alloc(Pattern::Bind { binding, inner: None }));
        let plain = plain.collect();
        let whole = self.headed_pattern(name, head, plain);
        let values: Vec<_> = order.iter().map(|&index| self.local(bindings[index])).collect();
        let wanted: Vec<_> = order.iter().map(|&index| fields[index]).collect();
        let (packed, mut result) = (self.pack(&values), self.pack_pattern(&wanted));
        let mut arms = vec![(whole, packed)];
        if !is_total {
            arms[0].1 = self.construct(self.builtins.just(), vec![packed]);
            let otherwise = self.construct(self.builtins.nothing(), Vec::new());
            arms.push((self.patterns.alloc(Pattern::Wildcard), otherwise));
            result = self.built_pattern(self.builtins.just(), vec![result]);
        }
        let parameter = self.temporary();
        let value = self.local(parameter);
        let body = self.matching(value, arms);
        let function = self.lambda(vec![parameter], body);
        self.patterns.alloc(Pattern::View { function, result })
    }
}

pub(super) fn unqualified(name: &Name) -> QualifiedName {
    QualifiedName { qualifier: None, base: name.clone() }
}
