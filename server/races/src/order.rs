//! The project's lock order, and its cycles.

use base::SourceFile;
use haskell::ir::{DefId, Name};
use haskell::{Program, Project};
use lock_order::{Diagram, Graph, LockId};
use rustc_hash::{FxHashMap, FxHashSet};
use salsa::Database;

use crate::relevance::reach;
use crate::summary::{Class, Halves, Lock, Nesting, summary};
use crate::trace::Polarity;
use crate::verdicts::{files_that_see, nestings, witnesses};
use crate::vocabulary::Effect;

/// How many ways of making up one cycle are tried.
const MAX_ATTEMPTS: u32 = 2_000;

/// `inner` is taken while `outer` is held.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Step {
    pub(crate) halves: Halves,
    pub(crate) outer: Name,
    pub(crate) inner: Name,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum Node {
    Class(Class),
    /// One lock of one function's summary.
    Instance(DefId, u32),
}

/// A nesting, and the function whose summary has it.
type Witness<'db> = (DefId, &'db Nesting);

#[derive(Default)]
struct Order<'db> {
    graph: Graph<()>,
    ids: FxHashMap<(Node, Polarity), LockId>,
    names: Vec<Name>,
    witnesses: FxHashMap<(LockId, LockId), Vec<Witness<'db>>>,
}

impl<'db> Order<'db> {
    fn of(nestings: impl Iterator<Item = Witness<'db>>) -> Order<'db> {
        let mut order = Order::default();
        for witness @ (def, Nesting { outer, inner, .. }) in nestings {
            let [before, after] = match (&outer.class, &inner.class) {
                (Some(first), Some(second)) if first != second => [(outer, first), (inner, second)]
                    .map(|(lock, class)| {
                        order.id(Node::Class(class.clone()), lock.polarity, &lock.name)
                    }),
                // Two of one field conflict only where one caller has both orders.
                _ => [outer, inner].map(|it| {
                    order.id(Node::Instance(def, it.instance), it.polarity, &it.full_name)
                }),
            };
            order.graph.require(before, after, ());
            order.witnesses.entry((before, after)).or_default().push(witness);
        }
        order
    }

    fn id(&mut self, node: Node, polarity: Polarity, name: &Name) -> LockId {
        *self.ids.entry((node, polarity)).or_insert_with(|| {
            self.names.push(name.clone());
            self.graph.add_lock()
        })
    }

    fn places(&self, pair: (LockId, LockId)) -> usize {
        self.witnesses[&pair].iter().map(|it| it.1.halves).collect::<FxHashSet<_>>().len()
    }

    /// One witness for each pair, such that all can be under way at once.
    fn choose(&self, pairs: &[(LockId, LockId)]) -> Option<Vec<Witness<'db>>> {
        let mut chosen: Vec<(usize, Witness<'db>)> = Vec::new();
        let mut next = 0;
        for _ in 0..MAX_ATTEMPTS + pairs.len() as u32 {
            let Some(pair) = pairs.get(chosen.len()) else {
                return Some(chosen.into_iter().map(|it| it.1).collect());
            };
            let mut candidates = self.witnesses[pair].iter().copied().enumerate().skip(next);
            match candidates.find(|it| chosen.iter().all(|other| can_overlap(it.1, other.1))) {
                Some(found) => {
                    chosen.push(found);
                    next = 0;
                }
                None => next = chosen.pop()?.0 + 1,
            }
        }
        None
    }
}

fn can_overlap((our_def, ours): Witness<'_>, (their_def, theirs): Witness<'_>) -> bool {
    let is_same = |a: &Lock, b: &Lock| {
        (our_def == their_def && a.instance == b.instance)
            || (a.class.is_some() && a.class == b.class)
    };
    let is_one_thread = our_def == their_def
        && ours.only_thread.is_some()
        && ours.only_thread == theirs.only_thread;
    !is_one_thread && !ours.gates.iter().any(|a| theirs.gates.iter().any(|b| is_same(a, b)))
}

fn whole_order(program: Program<'_>) -> Order<'_> {
    let Program { db, project } = program;
    let locks = |file| reach(db, project, file).effects.values().any(|&it| it == Effect::Locks);
    let files = program.modules().iter().filter(|&&it| locks(it));
    Order::of(files.flat_map(|&it| nestings(db, project, it)).map(|(def, it)| (*def, it)))
}

/// For each class of locks, those that the file's functions take while they hold one.
#[salsa::tracked]
fn taken_under(
    db: &dyn Database,
    project: Project,
    file: SourceFile,
) -> FxHashMap<Class, FxHashSet<Class>> {
    let reach = reach(db, project, file);
    let locking = reach.functions.iter().filter(|it| reach.effects[it] >= Effect::Locks);
    let mut taken = FxHashMap::<_, FxHashSet<_>>::default();
    for nesting in locking.flat_map(|&def| &summary(db, project, def).nestings) {
        if let (Some(outer), Some(inner)) = (&nesting.outer.class, &nesting.inner.class) {
            taken.entry(outer.clone()).or_default().insert(inner.clone());
        }
    }
    taken
}

/// Whether the project leads from the inner class of any of these steps back to its outer one.
fn leads_back<'db>(program: Program<'db>, steps: &[(&'db Class, &'db Class)]) -> bool {
    let (mut graph, mut ids, mut pending) =
        (Graph::default(), FxHashMap::default(), steps.to_vec());
    let mut followed = FxHashSet::default();
    while let Some((outer, inner)) = pending.pop() {
        let [before, after] =
            [outer, inner].map(|it| *ids.entry(it).or_insert_with(|| graph.add_lock()));
        graph.require(before, after, ());
        if followed.insert(inner) {
            let files = files_that_see(program, inner).iter();
            let next =
                files.filter_map(|&file| taken_under(program.db, program.project, file).get(inner));
            pending.extend(next.flatten().filter(|&it| it != inner).map(|it| (inner, it)));
        }
    }
    let mut tangles = FxHashMap::default();
    for (number, cycle) in graph.cycles().into_iter().enumerate() {
        tangles.extend(cycle.entangled.into_iter().map(|lock| (lock, number)));
    }
    let tangle = |class: &Class| tangles.get(&ids[class]);
    steps.iter().any(|(outer, inner)| tangle(outer).is_some() && tangle(outer) == tangle(inner))
}

/// Whether a step in `file` may lie on a cycle. Only then does the file need the whole order.
#[salsa::tracked(returns(copy))]
pub(crate) fn may_close_cycle(db: &dyn Database, project: Project, file: SourceFile) -> bool {
    let mut steps = Vec::new();
    for &def in witnesses(db, project, file) {
        let own = &summary(db, project, def).nestings;
        let mut here = own.iter().filter(|it| it.halves.home().file(db) == file).peekable();
        let is_tangled = || !Order::of(own.iter().map(|it| (def, it))).graph.cycles().is_empty();
        if here.peek().is_some() && is_tangled() {
            return true;
        }
        let classes = here.filter_map(|it| it.outer.class.as_ref().zip(it.inner.class.as_ref()));
        steps.extend(classes.filter(|(outer, inner)| outer != inner));
    }
    leads_back(Program { db, project }, &steps)
}

/// Each cycle starts with its rarest step, which is likeliest to be the mistake.
#[salsa::tracked]
pub(crate) fn cycles(db: &dyn Database, project: Project) -> Vec<Vec<Step>> {
    let order = whole_order(Program { db, project });
    let tangled: FxHashSet<_> =
        order.graph.cycles().into_iter().flat_map(|it| it.entangled).collect();
    let edges = order.graph.edges().iter().filter(|it| tangled.contains(&it.before));
    let mut candidates: Vec<Vec<_>> = edges
        .filter_map(|edge| {
            let back = order.graph.path(edge.after, edge.before)?;
            Some(back.into_iter().chain([edge]).map(|it| (it.before, it.after)).collect())
        })
        .collect();
    candidates.sort_by_key(Vec::len);
    let (mut cycles, mut blamed_pairs, mut blamed_sites) =
        (Vec::new(), FxHashSet::default(), FxHashSet::default());
    for mut pairs in candidates {
        let rarest = (0..pairs.len()).min_by_key(|&it| order.places(pairs[it])).unwrap_or(0);
        pairs.rotate_left(rarest);
        if pairs.iter().any(|it| blamed_pairs.contains(it)) {
            continue;
        }
        let Some(witnesses) = order.choose(&pairs) else { continue };
        let steps = witnesses.iter().zip(&pairs).map(|(witness, (before, after))| Step {
            halves: witness.1.halves,
            outer: order.names[before.index()].clone(),
            inner: order.names[after.index()].clone(),
        });
        let steps: Vec<_> = steps.collect();
        blamed_pairs.extend(pairs);
        if !steps.iter().any(|it| blamed_sites.contains(&it.halves.second.call)) {
            blamed_sites.extend(steps.iter().map(|it| it.halves.second.call));
            cycles.push(steps);
        }
    }
    cycles
}

/// The part of the project's order that has to do with the locks that `file` takes.
pub fn diagrams(program: Program<'_>, file: SourceFile) -> Vec<Diagram> {
    let Program { db, project } = program;
    let whole = whole_order(program);
    let is_here = |witness: &Witness<'_>| witness.1.halves.home().file(db) == file;
    // A cycle is drawn whole in each file that has a step of it.
    let tangles = whole.graph.cycles();
    let mut shown = FxHashSet::default();
    for (pair, witnesses) in &whole.witnesses {
        if witnesses.iter().any(is_here) {
            let around = tangles
                .iter()
                .filter(|it| it.entangled.contains(&pair.0) && it.entangled.contains(&pair.1));
            shown.extend(
                around.flat_map(|it| &it.edges).map(|it| (it.before, it.after)).chain([*pair]),
            );
        }
    }
    let edges =
        whole.graph.edges().iter().map(|it| (it.before, it.after)).filter(|it| shown.contains(it));
    let mut order = Order::of(edges.map(|it| whole.witnesses[&it][0]));
    for &def in &reach(db, project, file).functions {
        for lock in &summary(db, project, def).locks {
            if let Some(class) = &lock.class
                && !order.names.contains(&lock.name)
            {
                order.id(Node::Class(class.clone()), lock.polarity, &lock.name);
            }
        }
    }
    if order.names.is_empty() {
        return Vec::new();
    }
    vec![Diagram::new("locks", &order.graph, |lock| order.names[lock.index()].to_string())]
}
