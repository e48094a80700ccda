//! The arcs form a tree, and its nodes are numbered as Algorithm M numbers them.
//!
//! Of the oldest leaves below the children of a node, all but the very oldest parted from the
//! earlier suffixes at that node. So their heads are as long as it is deep, and the first of them
//! made it.

use super::ensure;
use crate::Error;
use crate::bits::PackedVec;
use crate::budget::Budget;
use crate::ids::Node;
use crate::search::fold::{Fold, fold};
use crate::tables::Tables;

/// A set of steps.
pub(super) struct Steps {
    flags: PackedVec,
    len: usize,
}

impl Steps {
    fn new(steps: usize) -> Result<Self, Error> {
        Ok(Self { flags: PackedVec::zeroed(1, steps)?, len: 0 })
    }

    #[inline(always)]
    pub(super) fn contains(&self, step: usize) -> bool {
        step < self.flags.len() && self.flags.get(step) == 1
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = usize> {
        (0..self.flags.len()).filter(|&step| self.contains(step))
    }

    #[inline(always)]
    fn insert_new(&mut self, step: usize) -> Result<(), Error> {
        ensure(!self.contains(step), "arcs")?;
        self.flags.set(step, 1);
        self.len += 1;
        Ok(())
    }
}

/// The steps that have an internal node.
pub(super) fn find_nodes(tree: &Tables, budget: Budget<'_>) -> Result<Steps, Error> {
    let steps = tree.steps_done();
    let mut oldest = Oldest { tree, nodes: Steps::new(steps.max(1))?, leaves: Steps::new(steps)? };
    fold(tree, &mut oldest, budget.less(steps / 4)?)?;
    ensure(oldest.leaves.len == steps, "arcs")?;
    ensure(oldest.nodes.len == tree.internal_nodes, "node count")?;
    Ok(oldest.nodes)
}

/// Finds the oldest leaf below each node.
struct Oldest<'a> {
    tree: &'a Tables,
    nodes: Steps,
    leaves: Steps,
}

impl Fold for Oldest<'_> {
    /// Later than any leaf.
    #[inline(always)]
    fn empty(&self) -> usize {
        self.tree.steps_done()
    }

    #[inline(always)]
    fn prefetch(&self, node: Node) {
        self.nodes.flags.prefetch(node.step());
        self.leaves.flags.prefetch(node.step());
    }

    #[inline(always)]
    fn leaf(&mut self, step: usize) -> Result<usize, Error> {
        self.leaves.insert_new(step).map(|()| step)
    }

    #[inline(always)]
    fn merge(&mut self, node: Node, so_far: usize, child: usize) -> Result<usize, Error> {
        let (node, younger, depths) = (node.step(), so_far.max(child), &self.tree.depths);
        let fits = younger == self.empty()
            || younger == node
            || younger > node && depths.get(younger) == depths.get(node);
        ensure(fits, "node numbers").map(|()| so_far.min(child))
    }

    #[inline(always)]
    fn finish(&mut self, node: Node, _: usize, _: &mut Budget<'_>) -> Result<(), Error> {
        self.nodes.insert_new(node.step())
    }
}
