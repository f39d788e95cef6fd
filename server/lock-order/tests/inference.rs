//! Compares inference with trying every order, on scopes that mix written and inferred binders.

use std::sync::LazyLock;

use interlock_lock_order::LockId;
use interlock_lock_order::inference::{
    Binder, Bounds, Constraint, Effort, Instance, Owner, Role, Scope, ScopeId, solve,
};
use proptest::prelude::*;

const LOCKS: usize = 5;
/// A second scope passes its locks for the first three.
const PARAMETERS: usize = 3;

/// For each lock, the set of those that come after it.
type Order = [u8; LOCKS];

fn precedes(order: &Order, before: usize, after: usize) -> bool {
    order[before] >> after & 1 == 1
}

static ALL_ORDERS: LazyLock<Vec<Order>> = LazyLock::new(|| {
    let pairs: Vec<_> = (0..LOCKS).flat_map(|a| (0..a).map(move |b| (a, b))).collect();
    let relation = |mut digits: usize| {
        let mut order = Order::default();
        for &(a, b) in &pairs {
            match digits % 3 {
                1 => order[a] |= 1 << b,
                2 => order[b] |= 1 << a,
                _ => {}
            }
            digits /= 3;
        }
        order
    };
    let is_transitive = |order: &Order| {
        (0..LOCKS).all(|a| (0..LOCKS).all(|b| !precedes(order, a, b) || order[b] & !order[a] == 0))
    };
    (0..3_usize.pow(pairs.len() as u32)).map(relation).filter(is_transitive).collect()
});

#[derive(Clone, Debug)]
struct Case {
    binders: Vec<Binder>,
    acquisitions: Vec<(usize, usize)>,
}

impl Case {
    fn allows(&self, order: &Order) -> bool {
        let agrees = |lock: usize, Bounds { below, above }: &Bounds| {
            let reaches = |a, b| a == b || precedes(order, a, b);
            (0..lock).all(|it| {
                precedes(order, it, lock) == below.iter().any(|bound| reaches(it, bound.index()))
                    && precedes(order, lock, it)
                        == above.iter().any(|bound| reaches(bound.index(), it))
            })
        };
        self.acquisitions.iter().all(|&(held, taken)| precedes(order, held, taken))
            && self
                .binders
                .iter()
                .enumerate()
                .all(|(lock, it)| it.written.iter().all(|it| agrees(lock, it)))
    }

    fn constraints(&self) -> Vec<Constraint> {
        let acquire = |&(held, taken)| Constraint::Acquire {
            held: LockId::new(held),
            taken: LockId::new(taken),
        };
        self.acquisitions.iter().map(acquire).collect()
    }
}

fn cases() -> impl Strategy<Value = Case> {
    let binder = |lock: usize| {
        let role = if lock < PARAMETERS { Role::Parameter } else { Role::Local };
        let sides =
            prop::collection::vec(prop_oneof![2 => Just(0), 2 => Just(1), 1 => Just(2)], lock);
        prop::option::weighted(0.35, sides).prop_map(move |sides| {
            let on = |sides: &[u8], side| {
                (0..lock).filter(|&it| sides[it] == side).map(LockId::new).collect()
            };
            Binder {
                role,
                written: sides.map(|it| Bounds { below: on(&it, 1), above: on(&it, 2) }),
            }
        })
    };
    let pair = (0..LOCKS, 1..LOCKS).prop_map(|(held, distance)| (held, (held + distance) % LOCKS));
    (Vec::from_iter((0..LOCKS).map(binder)), prop::collection::vec(pair, 0..4))
        .prop_map(|(binders, acquisitions)| Case { binders, acquisitions })
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 1500, failure_persistence: None, ..Default::default() })]

    #[test]
    fn there_is_a_solution_exactly_if_some_orders_fit(
        callee in cases(),
        caller in cases(),
        arguments in Just(Vec::from_iter(0..LOCKS)).prop_shuffle(),
    ) {
        let pairs = || (0..PARAMETERS).flat_map(|a| (0..PARAMETERS).map(move |b| (a, b)));
        let mut needs: Vec<Vec<_>> = (ALL_ORDERS.iter().filter(|it| callee.allows(it)))
            .map(|order| pairs().filter(|&(a, b)| precedes(order, a, b)).collect())
            .collect();
        needs.sort_unstable();
        needs.dedup();
        let serves = |order: &Order, needs: &[(usize, usize)]| {
            needs.iter().all(|&(a, b)| precedes(order, arguments[a], arguments[b]))
        };
        let mut caller_orders = ALL_ORDERS.iter().filter(|it| caller.allows(it));
        let is_possible = caller_orders.any(|order| needs.iter().any(|it| serves(order, it)));

        let given = (0..PARAMETERS).map(|it| (LockId::new(it), LockId::new(arguments[it]))).collect();
        let instance = Instance { owner: Owner::Link(0), arguments: given };
        let (inner, mut outer) = (callee.constraints(), caller.constraints());
        outer.push(Constraint::Apply { instance, count: PARAMETERS });
        let scopes = [
            Scope { binders: &callee.binders, constraints: &inner, links: &[] },
            Scope { binders: &caller.binders, constraints: &outer, links: &[ScopeId::new(0)] },
        ];
        let solution = solve(&scopes, &|| ());
        prop_assert_eq!(solution.effort, Effort::Complete);
        prop_assert_eq!(solution.is_order(), is_possible, "{:?}", solution.failures);

        for (scope, case) in [&callee, &caller].into_iter().enumerate().filter(|_| is_possible) {
            let graph = solution.graph(ScopeId::new(scope));
            let after = |a| graph.locks().filter(|&b| graph.path(a, b).is_some()).map(|b| 1 << b.index()).sum();
            let order: Order = std::array::from_fn(|lock| after(LockId::new(lock)));
            prop_assert!(case.allows(&order));

            let bounds = solution.bounds(ScopeId::new(scope)).unwrap();
            let write = |(old, bounds): (&Binder, _)| Binder { role: old.role, written: Some(bounds) };
            let binders = case.binders.iter().zip(bounds).map(write).collect();
            let written = Case { binders, ..case.clone() };
            prop_assert!(written.allows(&order));
        }
    }
}
