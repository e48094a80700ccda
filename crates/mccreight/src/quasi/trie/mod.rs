//! The compacted trie of a quasi-suffix collection.

mod arcs;
mod build;
mod collection;
mod graph;
mod iter;
mod layout;
mod packed_arcs;
#[cfg(test)]
mod tests;

use alloc::vec::Vec;
use core::ops::Range;

use bitvec::vec::BitVec;

use super::QuasiError;
use crate::budget::Budget;
use crate::{MemoryUsage, NodeId};
use build::Build;
use graph::Graph;
use layout::Layout;

pub use arcs::ArcStore;
pub use build::Work;
pub use collection::QuasiSuffixes;
pub use iter::{Children, Strings};

/// The most strings in a trie: its tokens plus its documents, or its cells.
pub const MAX_STRINGS: usize = 1 << 30;

/// The compacted trie of a single or multiple quasi-suffix collection, built in linear time.
///
/// Each string has a leaf, and each internal node but the root has two children or more. A string
/// that is also the path of a node hangs from it on an arc with an empty label. Costs count a call
/// of the oracle as constant.
///
/// # Example
/// ```
/// use mccreight::quasi::{QuasiSuffixes, QuasiTrie};
///
/// /// The suffixes of a melody, each transposed to start on note 100.
/// struct Transposed(Vec<u64>);
///
/// impl QuasiSuffixes for Transposed {
///     fn string_count(&self) -> usize {
///         self.0.len()
///     }
///
///     fn symbol(&self, string: usize, offset: usize) -> Option<u64> {
///         Some(100 + self.0.get(string + offset)? - self.0[string])
///     }
/// }
///
/// let trie = QuasiTrie::new(Transposed(vec![60, 62, 64, 60, 67, 69, 71]))?;
/// let mut starts: Vec<usize> = trie.locate([100, 102, 104]).collect();
/// starts.sort();
/// assert_eq!(starts, [0, 4]);
/// # Ok::<(), mccreight::quasi::QuasiError>(())
/// ```
#[derive(Clone, Debug)]
pub struct QuasiTrie<C> {
    graph: Graph<C>,
    layout: Layout,
    work: Work,
}

impl<C: QuasiSuffixes> QuasiTrie<C> {
    /// Builds the trie in expected time linear in the number of strings.
    ///
    /// # Errors
    /// [`QuasiError::BrokenCollection`] if the oracle is caught breaking the conditions, and
    /// [`QuasiError::Tree`] for more than 2^30 strings or if memory runs out.
    pub fn new(collection: C) -> Result<Self, QuasiError> {
        Self::with_store(collection, ArcStore::default())
    }

    /// Builds the trie with its arcs in `store`.
    ///
    /// # Errors
    /// As for [`new`](Self::new).
    pub fn with_store(collection: C, store: ArcStore) -> Result<Self, QuasiError> {
        Self::build(collection, store, Budget::UNLIMITED, |_, _| {})
    }

    /// `on_pair` is as for [`Layout::new`].
    pub(super) fn build(
        collection: C,
        store: ArcStore,
        budget: Budget<'_>,
        on_pair: impl FnMut(usize, usize),
    ) -> Result<Self, QuasiError> {
        let string_count = collection.string_count();
        QuasiError::check_len(string_count, MAX_STRINGS)?;
        let mut graph = Graph::new(collection, string_count, store)?;
        let (parents, work) = Build::run(&mut graph, true, budget)?;
        graph.shrink_to_fit();
        let layout = Layout::new(&graph, parents, on_pair)?;
        Ok(Self { graph, layout, work })
    }

    /// The collection that the trie was built from.
    pub fn collection(&self) -> &C {
        &self.graph.collection
    }

    /// The number of strings. Constant time.
    pub fn len(&self) -> usize {
        self.graph.string_count
    }

    /// Whether there are no strings. Constant time.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// Whether a string starts with `pattern`. `O(m)`.
    pub fn contains(&self, pattern: impl AsRef<[u64]>) -> bool {
        self.count(pattern) > 0
    }

    /// How many strings start with `pattern`. `O(m)`.
    pub fn count(&self, pattern: impl AsRef<[u64]>) -> usize {
        self.locate(pattern).len()
    }

    /// The strings that start with `pattern`, lazily and in no particular order. `O(m)`, then
    /// constant time per string.
    pub fn locate(&self, pattern: impl AsRef<[u64]>) -> Strings<'_> {
        self.strings_in(self.search(pattern.as_ref().iter().copied()))
    }

    /// The child of `node` whose arc starts with `symbol`. Constant time, plus one step for each
    /// imaginary or back-propagated node that is hidden on the arc.
    pub fn child(&self, node: NodeId, symbol: u64) -> Option<NodeId> {
        self.depth(node)?;
        let mut child = self.graph.child(node, symbol)?;
        while self.layout.is_unary(child) {
            let symbol = self.graph.symbol(self.graph.witness(child), self.graph.depth(child))?;
            child = self.graph.child(child, symbol)?;
        }
        Some(child)
    }

    /// The children of `node`, in no particular order, each at the cost of [`child`](Self::child).
    pub fn children(&self, node: NodeId) -> Children<'_, C> {
        let ranks = if node.is_leaf() { 0..0 } else { self.ranks(node) };
        Children { trie: self, parent: node, ranks }
    }

    /// The length of the path of an internal node. `None` for a leaf, whose path is its whole
    /// string. Constant time.
    pub fn depth(&self, node: NodeId) -> Option<usize> {
        (!node.is_leaf()).then(|| self.graph.depth(node))
    }

    /// The strings whose leaves are at or below `node`, in no particular order. Constant time per
    /// string.
    pub fn strings(&self, node: NodeId) -> Strings<'_> {
        self.strings_in(self.ranks(node))
    }

    /// The nodes and steps that the build took.
    pub fn work(&self) -> Work {
        self.work
    }

    /// The bytes that the trie holds, without the collection.
    pub fn memory_usage(&self) -> MemoryUsage {
        MemoryUsage::new(self.graph.parts().into_iter().chain(self.layout.parts()))
    }

    /// The ranks of the strings that start with `pattern`.
    pub(super) fn search(&self, pattern: impl Iterator<Item = u64>) -> Range<usize> {
        let (graph, mut node) = (&self.graph, NodeId::ROOT);
        for (offset, symbol) in pattern.enumerate() {
            let next = if offset == graph.depth(node) {
                graph.child(node, symbol)
            } else {
                (graph.symbol(graph.witness(node), offset) == Some(symbol)).then_some(node)
            };
            let Some(next) = next else { return 0..0 };
            node = next;
        }
        self.ranks(node)
    }

    /// The ranks of the leaves at or below `node`.
    #[inline]
    pub(super) fn ranks(&self, node: NodeId) -> Range<usize> {
        self.layout.below(node)
    }

    pub(super) fn strings_in(&self, ranks: Range<usize>) -> Strings<'_> {
        Strings { by_rank: &self.layout.strings, ranks }
    }

    /// The nodes below the root, `min_depth` deep or more, whose strings can be told apart by their
    /// next symbol and also by the strings before them. Deepest first.
    pub(super) fn maximal_nodes(&self, min_depth: usize) -> Vec<u32> {
        let (graph, nodes) = (&self.graph, self.graph.node_count());
        let deep = || (1..nodes).map(NodeId::internal).filter(|&n| graph.depth(n) >= min_depth);
        // If the strings before those of a node all share one symbol more, they have a node too.
        // It has as many leaves, and links to this one.
        let mut extends_left: BitVec = BitVec::repeat(false, nodes);
        for node in deep() {
            if let Some(link) = graph.link(node)
                && self.ranks(link).len() == self.ranks(node).len()
            {
                extends_left.set(link.index(), true);
            }
        }
        let is_maximal =
            |&node: &NodeId| !extends_left[node.index()] && !self.layout.is_unary(node);
        let mut maximal: Vec<u32> = deep().filter(is_maximal).map(|n| n.index() as u32).collect();
        maximal.sort_unstable_by_key(|&index| {
            (core::cmp::Reverse(graph.depth(NodeId::internal(index as usize))), index)
        });
        maximal
    }
}
