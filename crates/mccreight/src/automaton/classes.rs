//! Which subtrees of a suffix tree are equal.
//!
//! Two subtrees are equal when the paths above them end at the same places. One path is then a
//! suffix of the other, so a node merges with its suffix link exactly when both have as many
//! leaves.

use bitvec::vec::BitVec;

use crate::{
    Error, Navigate, NodeId, SuffixTree, Symbol,
    bits::{PackedVec, bit_width},
    budget::Budget,
    ids::Node,
    search::fold::{Fold, fold},
};

/// The internal nodes of a tree, sorted into classes of equal subtrees.
pub(super) struct Classes {
    /// By step, one more than the number of the node's class.
    pub(super) numbers: PackedVec,
    /// By step, whether the node has the shortest path in its class. Classes count in this order.
    pub(super) is_shortest: BitVec,
}

impl Classes {
    /// The classes, and the number of leaves of each.
    pub(super) fn of<S: Symbol>(tree: &SuffixTree<S>) -> Result<(Self, PackedVec), Error> {
        let limit = tree.step_count().max(1);
        let link = |step| {
            let link = tree.suffix_link(NodeId::internal(step)).ok().flatten();
            link.map_or(0, NodeId::index).min(limit - 1)
        };
        let mut leaves = Leaves(PackedVec::zeroed(bit_width(limit as u64), limit)?);
        fold(&tree.tables, &mut leaves, Budget::UNLIMITED)?;
        let Leaves(leaves) = leaves;
        let mut is_shortest = BitVec::repeat(false, limit);
        let mut counts = PackedVec::default();
        for step in (0..limit).filter(|&step| step == 0 || leaves.get(step) > 0) {
            if step == 0 || leaves.get(link(step)) != leaves.get(step) {
                is_shortest.set(step, true);
                counts.push(leaves.get(step))?;
            }
        }

        // The leaf counts have been used, and their place serves to mark the nodes without a class.
        let (mut numbers, mut class) = (leaves, 0);
        let mut is_pending: BitVec = BitVec::repeat(false, limit);
        for step in 0..limit {
            if is_shortest[step] {
                class += 1;
                numbers.set(step, class);
            } else {
                is_pending.set(step, numbers.get(step) > 0);
            }
        }
        for first in 0..limit {
            let (mut step, mut merged) = (first, 0);
            while is_pending.replace(step, false) {
                (step, merged) = (link(step), merged + 1);
            }
            let (number, mut step) = (numbers.get(step).min(class), first);
            for _ in 0..merged {
                numbers.set(step, number);
                step = link(step);
            }
        }
        Ok((Self { numbers, is_shortest }, counts))
    }

    /// The number of the class of an internal node. The root's is 0.
    pub(super) fn number(&self, node: NodeId) -> u64 {
        self.numbers.get(node.index()).saturating_sub(1)
    }
}

/// By step, the number of leaves below the node that it made; zero if it made none.
struct Leaves(PackedVec);

impl Fold for Leaves {
    #[inline(always)]
    fn empty(&self) -> usize {
        0
    }

    #[inline(always)]
    fn prefetch(&self, node: Node) {
        self.0.prefetch(node.step());
    }

    #[inline(always)]
    fn leaf(&mut self, _: usize) -> Result<usize, Error> {
        Ok(1)
    }

    #[inline(always)]
    fn merge(&mut self, _: Node, so_far: usize, child: usize) -> Result<usize, Error> {
        Ok(so_far + child)
    }

    #[inline(always)]
    fn finish(&mut self, node: Node, count: usize, _: &mut Budget<'_>) -> Result<(), Error> {
        // Only a damaged tree has more leaves than steps.
        self.0.set(node.step(), count.min(self.0.len()) as u64);
        Ok(())
    }
}
