//! The leaves below a node, from the arc table alone.
//!
//! Node `k` lies on the path of leaf `k`, so its number already names a leaf below it. Reporting
//! each internal node's number finds all own leaves without reading a depth or the text. What
//! remains is not to report one twice when its arc has been split and so has an entry. The node of
//! such a leaf is among its ancestors, and mostly among the last few.

use alloc::{collections::VecDeque, vec::Vec};

use super::ChildNodes;
use crate::NodeId;
use crate::bits::Instructions;
use crate::ids::Node;
use crate::tables::{Bucket, GATHERED, Kind, Label, Tables, Target};

/// A node whose arcs are yet to be listed.
#[derive(Clone, Copy, Debug)]
struct Unopened {
    node: Node,
    /// The steps of its nearest ancestors within the subtree, each plus one, and 0 for none.
    above: [usize; 3],
    /// The greatest such number among its other ancestors.
    further: usize,
}

/// A leaf that takes a look-up of its own.
#[derive(Clone, Copy, Debug)]
enum Errand {
    /// Report this leaf unless its step made a node, which has reported it.
    Check(usize),
    /// Report this leaf and go on along its chain.
    Follow(Target),
}

/// Yields the step of each leaf in a subtree, in no particular order.
#[derive(Clone, Debug)]
pub(crate) struct LeafSteps<'a> {
    tree: &'a Tables,
    top: usize,
    /// The subtree's top until the first call, so that a single leaf costs no allocation.
    unopened: Option<NodeId>,
    found: Vec<usize>,
    /// Taken newest first, which keeps it about as short as the tree is deep.
    backlog: Vec<Unopened>,
    /// What is being fetched for the next turn.
    fetched: Vec<(Unopened, Bucket)>,
    errands: Vec<Errand>,
    /// Entries yet to see before the tree must be a damaged one.
    entries_left: usize,
}

impl<'a> LeafSteps<'a> {
    #[inline]
    pub(crate) fn new(tree: &'a Tables, top: Option<NodeId>) -> Self {
        Self {
            tree,
            top: top.map_or(0, NodeId::index),
            unopened: top.filter(|top| top.index() < tree.steps_done()),
            found: Vec::new(),
            backlog: Vec::new(),
            fetched: Vec::new(),
            errands: Vec::new(),
            entries_left: 2 * tree.steps_done(),
        }
    }

    fn has_work(&self) -> bool {
        self.backlog.len() + self.fetched.len() + self.errands.len() > 0 && self.entries_left > 0
    }

    /// Works until some leaves are found or none is left.
    fn refill(&mut self) {
        Instructions::detect().run(
            #[inline(always)]
            || {
                while self.found.len() < 8 * GATHERED && self.has_work() {
                    self.take_turn();
                }
            },
        );
    }

    /// Starts to fetch more nodes, and opens those of the turn before.
    #[inline(always)]
    fn take_turn(&mut self) {
        let (arcs, ready, errands) = (&self.tree.arcs, self.fetched.len(), self.errands.len());
        let more = GATHERED.saturating_sub(errands).min(self.backlog.len());
        for unopened in self.backlog.drain(self.backlog.len() - more..) {
            let home = arcs.home(unopened.node);
            arcs.prefetch_both(home);
            self.found.push(unopened.node.step());
            self.fetched.push((unopened, home));
        }
        let mut fetched = core::mem::take(&mut self.fetched);
        arcs.gather(
            &fetched[..ready],
            #[inline(always)]
            |(unopened, home)| (unopened.node, *home),
            #[inline(always)]
            |(parent, _), label, value| self.meet(parent, label, Target(value)),
        );
        fetched.drain(..ready);
        self.fetched = fetched;
        for index in 0..errands {
            self.run(self.errands[index]);
        }
        self.errands.drain(..errands);
    }

    /// Each outcome is pushed, and taken back unless it holds: a branch would be mispredicted.
    #[inline(always)]
    fn meet(&mut self, parent: &Unopened, label: Label, target: Target) {
        let Some(left) = self.entries_left.checked_sub(1) else { return };
        self.entries_left = left;
        let (step, is_leaf) = (target.step(), target.kind_number() == Kind::Leaf as usize);
        let Unopened { node, above: [first, second, third], further } = *parent;
        let is_reported = (step + 1 == first) | (step + 1 == second) | (step + 1 == third);
        // A leaf younger than its parent was put there by a step that made no node.
        let is_doubtful = is_leaf & !is_reported & (step < node.step().min(further));
        if is_doubtful | (!is_leaf & (label == Label::END)) {
            return self.put_off(target);
        }
        let (found, backlog) = (self.found.len(), self.backlog.len());
        self.found.push(step);
        self.found.truncate(found + usize::from(is_leaf & !is_reported));
        let (above, further) = ([node.step() + 1, first, second], further.max(third));
        self.backlog.push(Unopened { node: target.internal(), above, further });
        self.backlog.truncate(backlog + usize::from(!is_leaf));
    }

    /// Makes an errand of a leaf that may have been reported, or that has another chained to it.
    #[inline(always)]
    fn put_off(&mut self, leaf: Target) {
        self.tree.arcs.prefetch_node(leaf.internal());
        let is_chained = leaf.kind() != Kind::Leaf;
        self.errands.push(if is_chained {
            Errand::Follow(leaf)
        } else {
            Errand::Check(leaf.step())
        });
    }

    #[inline(always)]
    fn run(&mut self, errand: Errand) {
        let tree = self.tree;
        match errand {
            Errand::Check(leaf) => {
                if self.is_first(leaf) || !tree.arcs.has_entries(Node::new(leaf)) {
                    self.found.push(leaf);
                }
            }
            Errand::Follow(link) => {
                self.found.push(link.step());
                self.entries_left = self.entries_left.saturating_sub(1);
                // The chain's oldest leaf may be older than its node.
                tree.next_in_chain(link).into_iter().for_each(|next| self.put_off(next));
            }
        }
    }

    /// Whether `leaf` is the oldest in the subtree. That one's head ends above the top, so no node
    /// within the subtree has its number.
    #[inline(always)]
    fn is_first(&self, leaf: usize) -> bool {
        let depths = &self.tree.depths;
        leaf < self.top && depths.get(leaf) < depths.get(self.top)
    }
}

impl Iterator for LeafSteps<'_> {
    type Item = usize;

    #[inline]
    fn next(&mut self) -> Option<usize> {
        if let Some(top) = self.unopened.take() {
            if top.is_leaf() {
                return Some(top.index());
            }
            self.backlog.push(Unopened { node: Node::of(top), above: [0; 3], further: 0 });
        }
        if self.found.is_empty() && self.has_work() {
            self.refill();
        }
        self.found.pop()
    }
}

/// The step of the earliest leaf below `top`.
///
/// All that is older than a node lies below the one arc that the node split. So the search goes
/// breadth first, and starts afresh from any node that is older than the best so far.
pub(crate) fn first_leaf(tree: &Tables, top: NodeId) -> usize {
    let mut first = top.index();
    if top.is_leaf() || first == 0 {
        return first;
    }
    let mut open = VecDeque::from([top]);
    let mut nodes_left = 2 * tree.steps_done();
    while let Some(node) = open.pop_front() {
        for (_, child) in ChildNodes::new(tree, node).take(nodes_left) {
            nodes_left -= 1;
            if child.index() < first {
                first = child.index();
                open.clear();
                open.push_back(child);
                break;
            }
            if !child.is_leaf() {
                open.push_back(child);
            }
        }
    }
    first
}
