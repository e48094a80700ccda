//! The leaves below a node, from the arc table alone.
//!
//! Node `k` lies on the path of leaf `k`, so its number already names a leaf below it. Reporting
//! each internal node's number finds all own leaves without reading a depth or the text. What
//! remains is not to report one twice when its arc has been split and so has an entry.

use alloc::{collections::VecDeque, vec::Vec};

use super::ChildNodes;
use crate::NodeId;
use crate::bits::Instructions;
use crate::ids::Node;
use crate::tables::{Kind, Label, Tables, Target};

/// The buckets that are being fetched at one time.
const IN_FLIGHT: usize = 16;

#[derive(Clone, Copy, Debug)]
enum Task {
    /// Report this internal node and list its arcs.
    Open(usize),
    /// Report this leaf unless its step made a node, which has reported it.
    Check(usize),
    /// Report this leaf and go on along its chain.
    Follow(Target),
}

impl Task {
    #[inline(always)]
    fn step(self) -> usize {
        match self {
            Self::Open(step) | Self::Check(step) => step,
            Self::Follow(link) => link.step(),
        }
    }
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
    backlog: Vec<Task>,
    in_flight: VecDeque<Task>,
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
            in_flight: VecDeque::new(),
            entries_left: 2 * tree.steps_done(),
        }
    }

    /// Works until a few leaves are found or none is left.
    fn refill(&mut self) {
        Instructions::detect().run(
            #[inline(always)]
            || {
                while self.found.len() < 4 * IN_FLIGHT {
                    while self.in_flight.len() < IN_FLIGHT
                        && let Some(task) = self.backlog.pop()
                    {
                        self.tree.arcs.prefetch_node(Node::new(task.step()));
                        self.in_flight.push_back(task);
                    }
                    let Some(task) = self.in_flight.pop_front() else { break };
                    self.perform(task);
                }
            },
        );
    }

    #[inline(always)]
    fn perform(&mut self, task: Task) {
        let tree = self.tree;
        match task {
            Task::Open(node) => {
                self.found.push(node);
                for (label, value) in tree.arcs.entries(Node::new(node)).take(self.entries_left) {
                    self.meet(node, label, Target(value));
                }
            }
            Task::Check(leaf) if tree.arcs.has_entries(Node::new(leaf)) => {}
            Task::Check(leaf) => self.found.push(leaf),
            Task::Follow(link) => {
                self.found.push(link.step());
                if let Some(next) = tree.next_in_chain(link) {
                    // The chain's oldest leaf may be older than its node, which is not known here.
                    self.meet(usize::MAX, Label::END, next);
                }
            }
        }
    }

    /// Whether `leaf`, which is older than its `parent`, is the oldest in the subtree. That one's
    /// head ends above the top, so no node within the subtree has its number.
    #[inline(always)]
    fn is_first(&self, leaf: usize, parent: usize) -> bool {
        let depths = &self.tree.depths;
        leaf < self.top && (parent == self.top || depths.get(leaf) < depths.get(self.top))
    }

    #[inline(always)]
    fn meet(&mut self, parent: usize, label: Label, target: Target) {
        let Some(left) = self.entries_left.checked_sub(1) else { return };
        self.entries_left = left;
        let step = target.step();
        match target.kind() {
            // A leaf younger than its parent was put there by a step that made no node.
            Kind::Leaf if step > parent || self.is_first(step, parent) => self.found.push(step),
            Kind::Leaf => self.backlog.push(Task::Check(step)),
            _ if label == Label::END => self.backlog.push(Task::Follow(target)),
            _ => self.backlog.push(Task::Open(step)),
        }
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
            self.backlog.push(Task::Open(top.index()));
        }
        if self.found.is_empty() && self.backlog.len() + self.in_flight.len() > 0 {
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
