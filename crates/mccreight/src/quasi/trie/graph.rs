//! The nodes and arcs of a trie, imaginary and back-propagated ones included.

use super::QuasiSuffixes;
use super::arcs::{ArcStore, Arcs};
use super::packed_arcs::Progress;
use crate::bits::{PackedVec, bit_width};
use crate::budget::Budget;
use crate::{Error, NodeId};

/// With the leaf flag, a node's id fits a `u32`.
const MAX_NODES: usize = 1 << 31;

/// What an internal node stores, side by side so that it costs one cache miss.
#[derive(Clone, Copy)]
enum Field {
    Depth,
    Witness,
    /// One more than the target's index, or 0 if there is none.
    Link,
}

const FIELDS: usize = 3;

/// Leaf `i` is string `i`. An internal node's path is a prefix of its *witness*, the string that
/// made it. As in the packed tree, the arc to that string's leaf is not stored until it is split.
#[derive(Clone, Debug)]
pub(super) struct Graph<C> {
    pub(super) collection: C,
    pub(super) string_count: usize,
    nodes: PackedVec,
    arcs: Arcs,
}

impl<C: QuasiSuffixes> Graph<C> {
    /// The trie of string 0 alone.
    pub(super) fn new(collection: C, string_count: usize, store: ArcStore) -> Result<Self, Error> {
        let arcs = Arcs::new(store, string_count, collection.symbol_bits());
        let nodes = PackedVec::zeroed(bit_width(string_count as u64 + 1), FIELDS)?;
        let mut graph = Self { collection, string_count, nodes, arcs };
        graph.set_link(NodeId::ROOT, NodeId::ROOT);
        Ok(graph)
    }

    /// Asks the oracle. No string can be longer than the number of strings from it on, and holding
    /// the oracle to that ends every scan.
    #[inline]
    pub(super) fn symbol(&self, string: usize, offset: usize) -> Option<u64> {
        read(&self.collection, self.string_count, string, offset)
    }

    #[inline]
    pub(super) fn node_count(&self) -> usize {
        self.nodes.len() / FIELDS
    }

    /// A leaf is deeper than any node, because of its end mark.
    #[inline]
    pub(super) fn depth(&self, node: NodeId) -> usize {
        if node.is_leaf() { usize::MAX } else { field(&self.nodes, node, Field::Depth) }
    }

    #[inline]
    pub(super) fn witness(&self, node: NodeId) -> usize {
        witness(&self.nodes, node)
    }

    #[inline]
    pub(super) fn link(&self, node: NodeId) -> Option<NodeId> {
        field(&self.nodes, node, Field::Link).checked_sub(1).map(NodeId::internal)
    }

    #[inline]
    pub(super) fn set_link(&mut self, node: NodeId, target: NodeId) {
        self.nodes.set(node.index() * FIELDS + Field::Link as usize, target.index() as u64 + 1);
    }

    #[inline]
    pub(super) fn child(&self, node: NodeId, symbol: u64) -> Option<NodeId> {
        let leads_to = |child| self.symbol(self.witness(child), self.depth(node)) == Some(symbol);
        let stored = self.arcs.get(node, symbol);
        stored
            .filter(|&child| !self.arcs.is_wide(symbol) || leads_to(child))
            .or_else(|| Some(NodeId::leaf(self.witness(node))).filter(|&leaf| leads_to(leaf)))
    }

    /// Adds a node without arcs or link.
    #[inline]
    pub(super) fn push(&mut self, depth: usize, witness: usize) -> Result<NodeId, Error> {
        let index = self.node_count();
        if index == MAX_NODES {
            return Err(Error::TooLong { len: index as u64 + 1, limit: MAX_NODES as u64 });
        }
        // Fields must be wide enough for a link to this node.
        self.nodes.reserve(FIELDS, index as u64 + 1)?;
        for value in [depth, witness, 0] {
            self.nodes.push(value as u64)?;
        }
        Ok(NodeId::internal(index))
    }

    /// Makes `child` the child of `node` for `symbol`, while `string` is being inserted.
    #[inline]
    pub(super) fn set_arc(
        &mut self,
        (node, symbol): (NodeId, u64),
        child: NodeId,
        string: usize,
        budget: &Budget<'_>,
    ) -> Result<(), Error> {
        let progress = Progress { strings: string, nodes: self.node_count(), budget };
        let Self { collection, string_count, nodes, arcs } = self;
        arcs.set((node, symbol), child, progress, |holder| {
            let depth = field(nodes, node, Field::Depth);
            read(collection, *string_count, witness(nodes, holder), depth) == Some(symbol)
        })
    }

    pub(super) fn shrink_to_fit(&mut self) {
        self.nodes.shrink_to_fit();
    }

    pub(super) fn arc_bytes(&self) -> usize {
        self.arcs.bytes()
    }

    pub(super) fn parts(&self) -> [(&'static str, usize); 2] {
        [("arcs", self.arcs.bytes()), ("nodes", self.nodes.memory_usage())]
    }
}

#[inline]
fn read(strings: &impl QuasiSuffixes, count: usize, string: usize, offset: usize) -> Option<u64> {
    if offset < count.saturating_sub(string) { strings.symbol(string, offset) } else { None }
}

#[inline]
fn field(nodes: &PackedVec, node: NodeId, field: Field) -> usize {
    nodes.get(node.index() * FIELDS + field as usize) as usize
}

#[inline]
fn witness(nodes: &PackedVec, node: NodeId) -> usize {
    if node.is_leaf() { node.index() } else { field(nodes, node, Field::Witness) }
}
