//! What the walks of this module share.

use alloc::{vec, vec::Vec};

use crate::{Navigate, NodeId};

/// How many nodes an unordered walk opens together, so that their cache misses overlap.
pub(super) const BATCH: usize = 32;

/// Lists children until as many nodes were seen as an honest tree can have, and then no more.
/// Every walk of this module goes through one, so a cycle in a damaged index cannot trap it.
#[derive(Debug)]
pub(super) struct Allowance(usize);

impl Allowance {
    pub(super) fn new(tree: &impl Navigate) -> Self {
        Self(tree.node_limit())
    }

    pub(super) fn of(nodes: usize) -> Self {
        Self(nodes)
    }

    pub(super) fn children<'a>(
        &'a mut self,
        tree: &'a impl Navigate,
        node: NodeId,
    ) -> impl Iterator<Item = NodeId> {
        tree.children(node).take_while(|_| self.spend(1))
    }

    /// Accounts for `nodes` more, and says whether an honest tree could have them.
    pub(super) fn spend(&mut self, nodes: usize) -> bool {
        let left = self.0.checked_sub(nodes);
        self.0 = left.unwrap_or(0);
        left.is_some()
    }
}

/// Every arc of a tree, as its parent's depth and its child, in no particular order.
#[derive(Debug)]
pub(super) struct Arcs<'a, T> {
    tree: &'a T,
    /// Nodes deeper than this are not opened.
    pub(super) max_depth: usize,
    unopened: Vec<NodeId>,
    ready: Vec<(usize, NodeId)>,
    allowance: Allowance,
}

impl<'a, T: Navigate> Arcs<'a, T> {
    pub(super) fn new(tree: &'a T) -> Self {
        let (unopened, allowance) = (vec![NodeId::ROOT], Allowance::new(tree));
        Self { tree, max_depth: usize::MAX, unopened, ready: Vec::new(), allowance }
    }
}

impl<T: Navigate> Iterator for Arcs<'_, T> {
    type Item = (usize, NodeId);

    fn next(&mut self) -> Option<Self::Item> {
        while self.ready.is_empty() && !self.unopened.is_empty() {
            for node in self.unopened.drain(self.unopened.len().saturating_sub(BATCH)..) {
                let depth = self.tree.depth(node);
                if depth <= self.max_depth {
                    let children = self.allowance.children(self.tree, node);
                    self.ready.extend(children.map(|child| (depth, child)));
                }
            }
            let children = self.ready.iter().map(|&(_, child)| child);
            self.unopened.extend(children.filter(|child| !child.is_leaf()));
        }
        self.ready.pop()
    }
}
