//! Parents and lowest common ancestors, in constant time.
//!
//! Leaves are ranked in depth-first order, children by id. The *fork* at a rank is where the paths
//! to that leaf and to the one before part, and two leaves part at the shallowest fork between
//! them. Node `k` is on the path of leaf `k`, so internal nodes need no ranks of their own.

use alloc::vec::Vec;
use core::ops::Range;

use super::LeafCounts;
use crate::bits::{Bytes, Instructions, PackedVec, bit_width, padded_len};
use crate::budget::Budget;
use crate::ids::Node;
use crate::search::ChildNodes;
use crate::search::fold::{BATCH, NOT_A_TREE, pass_arc, prefetch_node};
use crate::storage::{Malformed, PartsReader, PartsWriter};
use crate::tables::Tables;
use crate::{Error, NodeId};

/// The forks in a block, and the blocks in a group.
const FAN: usize = 16;

/// All fields are step numbers or ranks, of one width.
#[derive(Clone, Debug)]
pub(crate) struct Ancestors {
    /// By step, the parent of its node.
    parents: PackedVec,
    /// By step, the rank of its leaf.
    ranks: PackedVec,
    /// By rank. The root stands before the first leaf and after the last.
    forks: PackedVec,
    /// The shallowest fork of each whole block.
    blocks: PackedVec,
    /// A row for each `j`: from each whole group on, the shallowest fork of `2^j` groups.
    spans: PackedVec,
}

/// The width of the fields, and how many each vector has.
fn shape(steps: usize) -> (u32, [usize; 5]) {
    let groups = steps / FAN / FAN;
    let spans = groups * bit_width(groups as u64) as usize;
    (bit_width(steps as u64).max(1), [steps, steps, steps + 1, steps / FAN, spans])
}

impl Ancestors {
    pub(crate) fn new(
        tree: &Tables,
        counts: &LeafCounts,
        budget: Budget<'_>,
    ) -> Result<Self, Error> {
        let budget = budget.less(Self::peak(tree.steps_done() as u64) as usize)?;
        let mut table = Self::of(tree.steps_done(), PackedVec::zeroed)?;
        Instructions::detect().run(
            #[inline(always)]
            || {
                table.rank_leaves(tree, counts, budget)?;
                table.summarise_forks(tree, budget)?;
                Ok(table)
            },
        )
    }

    fn of<E>(
        steps: usize,
        mut make: impl FnMut(u32, usize) -> Result<PackedVec, E>,
    ) -> Result<Self, E> {
        let (width, lens) = shape(steps);
        let [parents, ranks, forks, blocks, spans] = lens.map(|len| make(width, len));
        Ok(Self { parents: parents?, ranks: ranks?, forks: forks?, blocks: blocks?, spans: spans? })
    }

    /// The bytes of the table, erring high.
    pub(super) fn peak(steps: u64) -> u64 {
        let (width, lens) = shape(steps as usize);
        let bytes = |len| Bytes::exact_usage(padded_len(len as u64 * u64::from(width))) as u64;
        lens.into_iter().map(bytes).sum()
    }

    /// Goes down from the root in batches. A node's leaf count says where its siblings' ranks
    /// start, so no subtree has to wait for another.
    #[inline(always)]
    fn rank_leaves(
        &mut self,
        tree: &Tables,
        counts: &LeafCounts,
        mut budget: Budget<'_>,
    ) -> Result<(), Error> {
        // Nodes with the rank of their first leaf.
        let mut backlog = alloc::vec![(Node::ROOT, 0)];
        let (mut batch, mut children) = (Vec::with_capacity(BATCH), Vec::new());
        let mut arcs_left = 2 * tree.steps_done();
        while !backlog.is_empty() {
            let taken = backlog.len().saturating_sub(BATCH);
            backlog[taken..].iter().for_each(|&(node, _)| prefetch_node(tree, node));
            children.clear();
            for (node, rank) in backlog.drain(taken..) {
                let first = children.len();
                for (_, child) in ChildNodes::new(tree, node.id()) {
                    pass_arc(tree, child, &mut arcs_left)?;
                    budget.poll(arcs_left)?;
                    budget.push(&mut children, child)?;
                    if child.is_leaf() {
                        self.ranks.prefetch(child.index());
                    } else {
                        self.parents.prefetch(child.index());
                        counts.prefetch(Node::of(child));
                    }
                }
                batch.push((node, rank, first..children.len()));
            }
            for (node, first_rank, range) in batch.drain(..) {
                let (children, mut rank) = (&mut children[range], first_rank);
                children.sort_unstable();
                for &mut child in children {
                    if rank >= tree.steps_done() {
                        return Err(NOT_A_TREE.into());
                    }
                    if rank > first_rank {
                        self.forks.set(rank, node.step() as u64);
                    }
                    if child.is_leaf() {
                        self.ranks.set(child.index(), rank as u64);
                    } else {
                        self.parents.set(child.index(), node.step() as u64);
                        budget.push(&mut backlog, (Node::of(child), rank))?;
                    }
                    rank += counts.get(child);
                }
            }
        }
        Ok(())
    }

    #[inline(always)]
    fn summarise_forks(&mut self, tree: &Tables, budget: Budget<'_>) -> Result<(), Error> {
        let of_block = |nodes: &PackedVec, block: usize| {
            let ahead = (block + 2) * FAN..(block + 3) * FAN;
            ahead.for_each(|at| tree.depths.prefetch(nodes.get(at) as usize));
            shallowest(tree, fields(nodes, block * FAN..(block + 1) * FAN)) as u64
        };
        for block in 0..self.blocks.len() {
            budget.poll(block)?;
            self.blocks.set(block, of_block(&self.forks, block));
        }
        let groups = self.blocks.len() / FAN;
        for group in 0..groups {
            self.spans.set(group, of_block(&self.blocks, group));
        }
        for row in 1..bit_width(groups as u64) as usize {
            for group in 0..=groups - (1 << row) {
                budget.poll(group)?;
                let left = (row - 1) * groups + group;
                let halves = [left, left + (1 << (row - 1))].map(|at| self.spans.get(at) as usize);
                self.spans.set(row * groups + group, shallowest(tree, halves) as u64);
            }
        }
        Ok(())
    }

    /// The parent of `node`, which is not the root.
    #[inline]
    pub(crate) fn parent(&self, tree: &Tables, node: NodeId) -> NodeId {
        if !node.is_leaf() {
            return NodeId::internal(self.parents.get(node.index()) as usize);
        }
        let rank = self.ranks.get(node.index()) as usize;
        let [left, right] = [rank, rank + 1].map(|rank| self.forks.get(rank) as usize);
        NodeId::internal(if tree.depths.get(left) > tree.depths.get(right) { left } else { right })
    }

    pub(crate) fn lowest_common(&self, tree: &Tables, a: NodeId, b: NodeId) -> NodeId {
        if a == b {
            return a;
        }
        let ranks = [a, b].map(|node| self.ranks.get(node.index()) as usize);
        let between = ranks[0].min(ranks[1]) + 1..ranks[0].max(ranks[1]) + 1;
        let ([fork_head, fork_tail], blocks) = split(between);
        let ([block_head, block_tail], groups) = split(blocks);
        let spans = groups.len().checked_ilog2().map(|row| {
            let row_start = row as usize * (self.blocks.len() / FAN);
            [groups.start, groups.end - (1 << row)]
                .map(|at| self.spans.get(row_start + at) as usize)
        });
        // One of the two may be above the other, and so above where their leaves part.
        let candidates = [a, b].into_iter().filter(|node| !node.is_leaf()).map(NodeId::index);
        let candidates = candidates
            .chain(fields(&self.forks, fork_head))
            .chain(fields(&self.forks, fork_tail))
            .chain(fields(&self.blocks, block_head))
            .chain(fields(&self.blocks, block_tail))
            .chain(spans.into_iter().flatten());
        candidates.clone().for_each(|node| tree.depths.prefetch(node));
        NodeId::internal(shallowest(tree, candidates))
    }

    fn vectors(&self) -> [&PackedVec; 5] {
        [&self.parents, &self.ranks, &self.forks, &self.blocks, &self.spans]
    }

    pub(super) fn memory_usage(&self) -> usize {
        self.vectors().iter().map(|fields| fields.memory_usage()).sum()
    }

    pub(crate) fn store<'a>(&'a self, parts: &mut PartsWriter<'a>) {
        self.vectors().into_iter().for_each(|fields| parts.vector(fields));
    }

    pub(super) fn restore(parts: &mut PartsReader, steps: usize) -> Result<Self, Malformed> {
        const FAULT: Malformed = Malformed("ancestors");
        Self::of(steps, |width, len| {
            let fields = parts.vector(FAULT.0)?;
            (fields.width() == width && fields.len() == len).then_some(fields).ok_or(FAULT)
        })
    }
}

/// The two ends of `range` that fill no block, and the whole blocks between them.
fn split(range: Range<usize>) -> ([Range<usize>; 2], Range<usize>) {
    let whole = range.start.div_ceil(FAN)..range.end / FAN;
    if whole.is_empty() {
        return ([range, 0..0], 0..0);
    }
    ([range.start..whole.start * FAN, whole.end * FAN..range.end], whole)
}

#[inline(always)]
fn fields(nodes: &PackedVec, range: Range<usize>) -> impl Iterator<Item = usize> + Clone {
    range.map(|at| nodes.get(at) as usize)
}

/// The first of `nodes` with the least depth.
#[inline(always)]
fn shallowest(tree: &Tables, nodes: impl IntoIterator<Item = usize>) -> usize {
    nodes.into_iter().min_by_key(|&node| tree.depths.get(node)).unwrap_or(0)
}
