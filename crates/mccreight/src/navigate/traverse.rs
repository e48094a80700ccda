//! The walk over a subtree. A tree can be as deep as its text is long, so it does not recurse.

use alloc::{vec, vec::Vec};
use core::iter::FusedIterator;

use super::Navigate;
use crate::{NodeId, Occurrence};

/// One event of a depth-first walk.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Visit {
    /// The walk reaches an internal node; its children follow.
    Enter(NodeId),
    /// The walk reaches a leaf.
    Leaf(NodeId),
    /// The walk is done with the children of an internal node.
    Leave(NodeId),
}

/// The iterator of [`Navigate::traverse`]. Every `Enter` is matched by a `Leave`.
#[derive(Debug)]
pub struct Traverse<'a, T> {
    tree: &'a T,
    /// Nodes yet to reach, and open nodes marked with [`OPEN`].
    stack: Vec<u64>,
    nodes_left: usize,
}

/// Ids never use the top bit, so a deep walk costs one word a level.
const OPEN: u64 = 1 << 63;

impl<'a, T: Navigate> Traverse<'a, T> {
    pub(super) fn new(tree: &'a T, node: NodeId) -> Self {
        Self { tree, stack: vec![node.to_bits()], nodes_left: tree.node_limit() }
    }

    /// Called right after an `Enter`, passes over that node's children: its `Leave` comes next.
    pub fn skip_children(&mut self) {
        while self.stack.pop_if(|top| *top & OPEN == 0).is_some() {}
    }

    /// Walks on to the next leaf, and gives the start of its suffix.
    pub(crate) fn next_occurrence(&mut self) -> Option<Occurrence> {
        let tree = self.tree;
        self.find_map(|visit| match visit {
            Visit::Leaf(leaf) => Some(tree.occurrence(leaf)),
            Visit::Enter(_) | Visit::Leave(_) => None,
        })
    }
}

impl<T> Clone for Traverse<'_, T> {
    fn clone(&self) -> Self {
        Self { stack: self.stack.clone(), ..*self }
    }
}

impl<T: Navigate> Iterator for Traverse<'_, T> {
    type Item = Visit;

    fn next(&mut self) -> Option<Visit> {
        let top = self.stack.pop()?;
        let node = NodeId::from_bits(top & !OPEN);
        if top & OPEN != 0 {
            return Some(Visit::Leave(node));
        }
        if node.is_leaf() {
            return Some(Visit::Leaf(node));
        }
        self.stack.push(top | OPEN);
        for child in self.tree.children(node).take(self.nodes_left) {
            self.nodes_left -= 1;
            self.stack.push(child.to_bits());
        }
        Some(Visit::Enter(node))
    }
}

impl<T: Navigate> FusedIterator for Traverse<'_, T> {}
