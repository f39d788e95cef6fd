//! The library's entities that the evaluator must recognise or call.

use haskell::ir::{DefId, TypeId};
use haskell::{Program, Project};

macro_rules! known {
    (types { $($ty:ident: $type_module:literal $type_name:literal,)* }
     values { $($value:ident: $value_module:literal $value_name:literal,)* }) => {
        #[derive(Clone, Debug, PartialEq, Eq)]
        pub(crate) struct Known {
            $(pub(crate) $ty: TypeId,)*
            $(pub(crate) $value: DefId,)*
        }

        #[salsa::tracked]
        pub(crate) fn known(db: &dyn salsa::Database, project: Project) -> Known {
            let program = Program { db, project };
            Known {
                $($ty: program
                    .library_type(concat!("Interlock.", $type_module), $type_name)
                    .expect(concat!("the library declares ", $type_name)),)*
                $($value: program
                    .library_value(concat!("Interlock.", $value_module), $value_name)
                    .expect(concat!("the library defines ", $value_name)),)*
            }
        }
    };
}

known! {
    types {
        bool: "Base" "Bool",
        char: "Base" "Char",
        int: "Base" "Int",
        integer: "Base" "Integer",
        io: "Base" "IO",
        list: "Base" "List",
        maybe: "Base" "Maybe",
        ordering: "Base" "Ordering",
        pair: "Base" "Tuple2",
        unit: "Base" "Unit",
        eq: "Base" "Eq",
        ord: "Base" "Ord",
        stm: "STM" "STM",
        tvar: "STM" "TVar",
    }
    values {
        all_list: "List" "allList",
        always: "STM" "always",
        always_succeeds: "STM" "alwaysSucceeds",
        atomically: "STM" "atomically",
        coerce: "Base" "coerce",
        collect: "Foldable" "collect",
        compare: "Base" "compare",
        count_from: "Base" "countFrom",
        derived_compare: "Base" "derivedCompare",
        derived_equal: "Base" "derivedEqual",
        each: "Foldable" "each",
        enum_to_last: "Base" "enumToLast",
        equal: "Base" "==",
        fold_each: "Foldable" "foldEach",
        from_integer: "Base" "fromInteger",
        from_string: "Base" "fromString",
        map: "Base" "map",
        map_from_list: "Map" "fromList",
        range: "Base" "range",
        unsafe_perform_io: "IO" "unsafePerformIO",
    }
}

impl Known {
    /// The functions by which old versions of stm declare an invariant.
    pub(crate) fn ways_to_declare(&self) -> [DefId; 2] {
        [self.always, self.always_succeeds]
    }
}
