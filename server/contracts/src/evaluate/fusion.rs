//! A loop over `map f xs` runs over `xs` instead. The term for a list of unknown length keeps
//! neither the code nor the identity of the variables in it, and `f x` has both.

use std::rc::Rc;

use super::expr::Use;
use super::{Call, Evaluated, Machine, Thunk, Value};

impl Machine<'_> {
    /// The result of a summarised call, marked if it is such a list.
    pub(super) fn as_image(&mut self, call: &Call, mut result: Evaluated) -> Evaluated {
        let contents = self.types.contents(call.result);
        if let (true, Value::Symbolic(list), [_, source]) = (
            call.code.def == self.known.map && (contents.code || contents.variables),
            &mut result.value,
            &call.arguments[..],
        ) {
            Rc::make_mut(list).image_of = Some(Rc::new(call.clone()));
            // What making the elements does stays with the list's parts.
            result.status = self.force(source).status;
        }
        result
    }

    /// The call of a library loop, whose first argument takes an element last, with `f` moved
    /// from its list into that argument.
    pub(super) fn fused(&mut self, call: &Call, used: &Use) -> Option<Evaluated> {
        let position = match call.code.def {
            def if def == self.known.each || def == self.known.collect => 1,
            def if def == self.known.fold_each => 2,
            _ => return None,
        };
        let list = self.force(call.arguments.get(position)?);
        let Value::Symbolic(symbolic) = &list.value else { return None };
        let image = symbolic.image_of.clone()?;

        let (mut taken, action) = self.types.split_exactly(call.parameters[0], position);
        taken[position - 1] = self.types.last_argument(image.parameters[1]);
        let (mut arguments, mut parameters) = (call.arguments.clone(), call.parameters.clone());
        (parameters[0], parameters[position]) =
            (self.types.function(&taken, action), image.parameters[1]);
        let (step, change) = (call.arguments[0].clone(), image.arguments[0].clone());
        let composed =
            self.native_at(position, parameters[0], call.site, move |it, given, site| {
                let mut given = given.to_vec();
                given[position - 1] = it.call_later(&change, &given[position - 1..], site);
                it.call(&step, &given, site)
            });
        (arguments[0], arguments[position]) = (Thunk::ready(composed), image.arguments[1].clone());

        // A monad that is a function has parameters of its own, which the type must not spell out.
        let result = self.types.split_exactly(call.code.ty, position + 1).1;
        let ty = self.types.function(&parameters[..=position], result);
        let fused = self.call_global(call.code.def, &arguments, &used.at(ty));
        Some(self.after(&list.status, fused))
    }
}
