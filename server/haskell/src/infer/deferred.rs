//! Questions that wait for a type: what a field, an update or a variable's content is.

use super::Context;
use super::table::{Table, Ty};
use crate::ir::*;
use crate::library::Container;

#[derive(Clone)]
pub(super) enum Deferred {
    Field {
        at: ExprId,
        label: Name,
        record: Ty,
        field: Ty,
    },
    Update {
        data: Option<TypeId>,
        before: Ty,
        after: Ty,
        fields: Vec<(Name, Ty)>,
    },
    /// What a variable stands for in an annotation.
    Content {
        at: Option<ExprId>,
        variable: Ty,
        content: Ty,
    },
}

impl Deferred {
    pub(super) fn types(&self) -> Vec<Ty> {
        match self {
            Deferred::Field { record, field, .. } => vec![*record, *field],
            Deferred::Update { before, after, fields, .. } => {
                fields.iter().map(|it| it.1).chain([*before, *after]).collect()
            }
            Deferred::Content { variable, content, .. } => vec![*variable, *content],
        }
    }
}

impl Context<'_> {
    pub(super) fn defer(&mut self, question: Deferred) {
        if !self.answer(&question) {
            self.deferred.push(question);
        }
    }

    pub(super) fn answer(&mut self, question: &Deferred) -> bool {
        match *question {
            Deferred::Field { at, ref label, record, field } => {
                let (Some(head), arguments) = self.table.spine(record) else { return false };
                let data =
                    if let TypeHead::Data(id) = head { self.program.data_type(id) } else { None };
                let found = data.and_then(|data| Some((data, data.field(label)?)));
                let ty = match found.filter(|(data, _)| data.parameters.len() == arguments.len()) {
                    Some((data, declared)) => {
                        self.table.import(&declared.ty, &data.parameters, &arguments)
                    }
                    None => Table::UNKNOWN,
                };
                self.expect(Some(at), ty, field);
            }
            Deferred::Update { data, before, after, ref fields } => {
                let head = data.map(TypeHead::Data).or_else(|| self.table.spine(before).0);
                let Some(head) = head.or_else(|| self.table.spine(after).0) else { return false };
                if self.update(&head, before, after, fields).is_none() {
                    question.types().into_iter().for_each(|it| self.table.make_opaque(it));
                }
            }
            Deferred::Content { at, variable, content } => {
                let (Some(head), arguments) = self.table.spine(variable) else { return false };
                let container =
                    if let TypeHead::Data(id) = head { self.program.container(id) } else { None };
                let ty = match (container, &arguments[..]) {
                    (Some(Container::TVar), &[element]) => element,
                    (Some(Container::TMVar), &[element]) => {
                        self.data(self.builtins.maybe, &[element])
                    }
                    (Some(Container::Queue), &[element]) => {
                        self.data(self.builtins.list, &[element])
                    }
                    _ => variable,
                };
                self.expect(at, ty, content);
            }
        }
        true
    }

    /// An update may change the parameters that no other field mentions.
    fn update(
        &mut self,
        head: &TypeHead,
        before: Ty,
        after: Ty,
        fields: &[(Name, Ty)],
    ) -> Option<()> {
        let TypeHead::Data(id) = *head else { return None };
        let data = self.program.data_type(id)?;
        let is_kept =
            |field: &&Field| fields.iter().all(|(label, _)| field.label.as_ref() != Some(label));
        let has_all = |it: &&Constructor| {
            it.fields.len() - it.fields.iter().filter(is_kept).count() == fields.len()
        };
        let kept: Vec<_> = data
            .constructors
            .iter()
            .filter(has_all)
            .flat_map(|it| &it.fields)
            .filter(is_kept)
            .collect();
        let old = self.arguments_for(data.parameters.len(), &[]);
        let mut new = old.clone();
        for (parameter, ty) in data.parameters.iter().zip(&mut new) {
            let is_it = |head: &TypeHead| matches!(head, TypeHead::Variable(it) if it == parameter);
            if !kept.iter().any(|field| field.ty.has_head(&is_it)) {
                *ty = self.table.fresh();
            }
        }
        for (arguments, ty) in [(&old, before), (&new, after)] {
            let record = self.data(id, arguments);
            self.expect(None, ty, record);
        }
        for (label, ty) in fields {
            let declared = self.table.import(&data.field(label)?.ty, &data.parameters, &new);
            self.expect(None, *ty, declared);
        }
        Some(())
    }
}
