//! The derived instances that can build or open a record without naming its constructor.

use base::SourceFile;
use haskell::ir::{ConstructorId, Methods, Type, TypeHead, TypeId};
use haskell::{Program, Project};

use super::calls::concerned_modules;
use super::{annotations, known};
use crate::evaluate::Types;

/// Each record with invariants, with a class whose derived instance gets round them.
#[salsa::tracked]
pub(crate) fn unchecked_derivations(
    db: &dyn salsa::Database,
    project: Project,
) -> Vec<(ConstructorId, TypeId)> {
    let modules = concerned_modules(db, project).iter();
    modules.flat_map(|&file| unchecked_in(db, project, file)).copied().collect()
}

#[salsa::tracked]
fn unchecked_in(
    db: &dyn salsa::Database,
    project: Project,
    file: SourceFile,
) -> Vec<(ConstructorId, TypeId)> {
    let (program, records) = (Program { db, project }, &annotations(db, project).records);
    let (mut types, mut found) = (Types::new(program), Vec::new());
    for (class, instance) in program.derived_instances(file) {
        let Some(subject) = instance.head.last() else { continue };
        let is_users = !program.is_library(class.file(db));
        let gives = gives_new_values(program, class);
        let is_via = matches!(instance.methods, Methods::Via(_));
        for own in records.iter().filter(|it| subject.head == TypeHead::Data(it.constructor.data)) {
            let opens = is_via && is_users && !own.guarded.is_empty();
            found.extend((opens || gives).then_some((own.constructor, class)));
        }
        // Such an instance coerces both ways, and a record may lie within either type.
        if let Methods::Via(other) = &instance.methods
            && (is_users || gives)
        {
            let (own, other) = (types.rigid(subject), types.rigid(other));
            let inner = types.record_made_by_coercion(other, own);
            let inner = inner.filter(|it| subject.head != TypeHead::Data(it.data));
            let coerced = inner.into_iter().chain(types.record_made_by_coercion(own, other));
            found.extend(coerced.map(|record| (record, class)));
        }
    }
    found
}

/// Whether a method has the class's type anywhere but as one of its parameters.
fn gives_new_values(program: Program<'_>, class: TypeId) -> bool {
    let Some(subject) = program.class(class).and_then(|it| it.parameters.last()) else {
        return false;
    };
    let is_subject = |head: &TypeHead| matches!(head, TypeHead::Variable(it) if it == subject);
    let gives = |mut ty: &Type| {
        while let (TypeHead::Function, [parameter, result]) = (&ty.head, &*ty.arguments) {
            if parameter.head == TypeHead::Function && parameter.has_head(&is_subject) {
                return true;
            }
            ty = result;
        }
        ty.has_head(&is_subject)
    };
    // `max` and `min` give one of their arguments.
    class != known(program.db, program.project).ord
        && program.methods(class).iter().any(|&it| gives(program.signature(it)))
}
