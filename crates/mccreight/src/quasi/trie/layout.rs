//! Puts the leaves in an order in which those below any node are consecutive.
//!
//! Counting is then a subtraction and locating a slice, and the arc store never has to list
//! children. The passes go by depth, so that their cache misses do not wait for each other.

use core::ops::Range;

use bitvec::vec::BitVec;

use super::QuasiSuffixes;
use super::build::Parents;
use super::graph::Graph;
use crate::bits::{PackedVec, bit_width};
use crate::{Error, NodeId};

/// A leaf's *rank* is its place in the order.
#[derive(Clone, Debug)]
pub(super) struct Layout {
    /// By rank, the strings.
    pub(super) strings: PackedVec,
    /// By string, the ranks.
    ranks: PackedVec,
    /// By node, the bounds of the ranks below it.
    starts: PackedVec,
    ends: PackedVec,
    /// The nodes that have one child, and so are not part of the compacted trie.
    unary: BitVec,
}

impl Layout {
    /// Calls `on_pair` with each rank but the first, and the length of the prefix that its string
    /// shares with the one before.
    pub(super) fn new<C: QuasiSuffixes>(
        graph: &Graph<C>,
        parents: Parents,
        mut on_pair: impl FnMut(usize, usize),
    ) -> Result<Self, Error> {
        let (nodes, leaves) = (graph.node_count(), graph.string_count);
        let width = bit_width(leaves as u64);
        let by_depth = nodes_by_depth(graph)?;

        // Each entry of these two turns from a parent into a rank once it has been used.
        let Parents { of_nodes: mut starts, of_leaves: mut ranks } = parents;
        let mut ends = PackedVec::zeroed(width, nodes)?;
        // At first `ends` holds sizes.
        for leaf in 0..leaves {
            add(&mut ends, ranks.get(leaf), 1);
        }
        for node in (1..nodes).rev().map(|at| by_depth.get(at) as usize) {
            let size = ends.get(node);
            add(&mut ends, starts.get(node), size);
        }
        let mut unary = BitVec::repeat(false, nodes);
        for node in 1..nodes {
            let parent = starts.get(node) as usize;
            if parent != 0 && ends.get(parent) == ends.get(node) {
                unary.set(parent, true);
            }
        }

        // Then it holds each node's first free rank, which ends up past its last leaf.
        ends.set(0, 0);
        let mut take = |starts: &PackedVec, ends: &mut PackedVec, parent: u64, size: u64| {
            let rank = add(ends, parent, size);
            if rank != starts.get(parent as usize) && size > 0 {
                on_pair(rank as usize, graph.depth(NodeId::internal(parent as usize)));
            }
            rank
        };
        for node in (1..nodes).map(|at| by_depth.get(at) as usize) {
            let size = ends.get(node);
            let start = take(&starts, &mut ends, starts.get(node), size);
            starts.set(node, start);
            ends.set(node, start);
        }
        drop(by_depth);
        let mut strings = PackedVec::zeroed(width, leaves)?;
        for leaf in 0..leaves {
            let rank = take(&starts, &mut ends, ranks.get(leaf), 1);
            ranks.set(leaf, rank);
            strings.set(rank as usize, leaf as u64);
        }
        Ok(Self { strings, ranks, starts, ends, unary })
    }

    /// The ranks of the leaves at or below `node`.
    #[inline]
    pub(super) fn below(&self, node: NodeId) -> Range<usize> {
        if node.is_leaf() {
            let rank = self.ranks.get(node.index()) as usize;
            return rank..rank + 1;
        }
        self.starts.get(node.index()) as usize..self.ends.get(node.index()) as usize
    }

    pub(super) fn is_unary(&self, node: NodeId) -> bool {
        !node.is_leaf() && self.unary[node.index()]
    }

    pub(super) fn parts(&self) -> [(&'static str, usize); 2] {
        let ranges = self.starts.memory_usage() + self.ends.memory_usage();
        let leaves = self.strings.memory_usage() + self.ranks.memory_usage();
        [("ranges", ranges + self.unary.capacity() / 8), ("leaves", leaves)]
    }
}

/// Adds to a field, and returns what it was.
#[inline]
fn add(fields: &mut PackedVec, index: u64, more: u64) -> u64 {
    let old = fields.get(index as usize);
    fields.set(index as usize, old + more);
    old
}

/// The internal nodes, shallowest first, by counting sort.
fn nodes_by_depth<C: QuasiSuffixes>(graph: &Graph<C>) -> Result<PackedVec, Error> {
    let nodes = graph.node_count();
    let width = bit_width(nodes as u64);
    let depths = || (0..nodes).map(|node| graph.depth(NodeId::internal(node)) as u64);
    let mut places = PackedVec::zeroed(width, depths().max().unwrap_or(0) as usize + 2)?;
    for depth in depths() {
        add(&mut places, depth + 1, 1);
    }
    for depth in 1..places.len() {
        let before = places.get(depth - 1);
        add(&mut places, depth as u64, before);
    }
    let mut order = PackedVec::zeroed(width, nodes)?;
    for (node, depth) in depths().enumerate() {
        order.set(add(&mut places, depth, 1) as usize, node as u64);
    }
    Ok(order)
}
