//! The suffix tree with its equal subtrees merged.

use alloc::{collections::VecDeque, vec::Vec};
use core::{fmt, marker::PhantomData};

use super::classes::Classes;
use crate::{
    Error, MemoryUsage, Navigate, NodeId, SuffixTree, Symbol,
    bits::{PackedVec, bit_width},
    search::ChildNodes,
    tables::PackedText,
};

/// The target of an arc to a leaf. No arc leads to the root, so its number is free.
const SINK: u64 = 0;
/// How many nodes have their children fetched at one time.
const LOOKAHEAD: usize = 8;

/// The minimal suffix tree, also known as the compact suffix automaton: a graph in which each set
/// of equal subtrees of a [`SuffixTree`] appears once.
///
/// It has a node for each maximal repeat, so it is smaller than the tree when the text is mostly
/// copies, and larger otherwise. It counts in time that does not depend on the count.
///
/// # Example
/// ```
/// use mccreight::{SuffixTree, automaton::MinimalTree};
///
/// let tree = SuffixTree::new("mississippi")?;
/// let minimal = MinimalTree::from_packed(&tree)?;
/// assert_eq!(minimal.count("ssi"), 2);
/// assert!(!minimal.contains("spi"));
/// // The subtrees below "issi", "ssi" and "si" are one.
/// assert_eq!((tree.internal_node_count(), minimal.internal_node_count()), (7, 5));
/// # Ok::<(), mccreight::Error>(())
/// ```
#[derive(Clone)]
pub struct MinimalTree<S = u8> {
    text: PackedText,
    /// For each node, the number of leaves below it.
    counts: PackedVec,
    /// For each node, one position at which all its paths end.
    ends: PackedVec,
    /// For each node and one more, its first arc. A node's arcs are sorted by code. Those that hold
    /// only an end mark are left out, since no pattern follows them.
    first_arcs: PackedVec,
    /// For each arc, the code of its first symbol.
    codes: PackedVec,
    targets: PackedVec,
    /// For an arc to a leaf, the position of its label. For any other, its length.
    extents: PackedVec,
    symbol: PhantomData<S>,
}

impl<S: Symbol> MinimalTree<S> {
    /// Merges the equal subtrees of `tree`. The result has its own copy of the text, and outlives
    /// the tree. `O(n)`, besides sorting the children of each node.
    ///
    /// # Errors
    /// [`Error::NoSuffixLinks`] on a search-only tree, or [`Error::OutOfMemory`]. A tree that is
    /// mapped from a damaged file may give [`Error::Damaged`].
    pub fn from_packed(tree: &SuffixTree<S>) -> Result<Self, Error> {
        tree.suffix_link(NodeId::ROOT)?;
        let (classes, counts) = Classes::of(tree)?;
        let mut text = tree.tables.text.clone();
        text.shrink_to_fit();
        let position_bits = bit_width(tree.step_count() as u64);
        let mut minimal = Self {
            ends: PackedVec::new(position_bits),
            first_arcs: PackedVec::default(),
            codes: PackedVec::new(text.codes.width()),
            targets: PackedVec::new(bit_width(counts.len() as u64 - 1)),
            extents: PackedVec::new(position_bits),
            text,
            counts,
            symbol: PhantomData,
        };
        minimal.first_arcs.push(0)?;
        // Nodes are listed some way ahead of their turn, so that their children can be fetched.
        let (mut nodes, mut arcs, mut sorted) = (VecDeque::new(), VecDeque::new(), Vec::new());
        let mut unlisted = classes.is_shortest.iter_ones().map(NodeId::internal);
        loop {
            for node in unlisted.by_ref().take(LOOKAHEAD - nodes.len()) {
                let before = arcs.len();
                for (label, child) in ChildNodes::new(&tree.tables, node) {
                    classes.numbers.prefetch(child.index());
                    arcs.extend(label.code().map(|code| (code, child)));
                }
                nodes.push_back((node, arcs.len() - before));
            }
            let Some((node, arc_count)) = nodes.pop_front() else { break };
            sorted.extend(arcs.drain(..arc_count));
            sorted.sort_unstable_by_key(|&(code, _)| code);
            minimal.push_node(tree, &classes, node, sorted.drain(..))?;
        }
        let Self { counts, ends, first_arcs, codes, targets, extents, .. } = &mut minimal;
        for fields in [counts, ends, first_arcs, codes, targets, extents] {
            fields.shrink_to_fit();
        }
        Ok(minimal)
    }

    /// The number of symbols in all documents. Constant time.
    pub fn len(&self) -> usize {
        self.text.symbol_count()
    }

    /// Whether no document holds a symbol. Constant time.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The number of documents. Constant time.
    pub fn document_count(&self) -> usize {
        self.text.document_count()
    }

    /// The number of internal nodes that are left, the root included. Constant time.
    pub fn internal_node_count(&self) -> usize {
        self.counts.len()
    }

    /// Whether `pattern` occurs. Takes the time of [`count`](Self::count).
    pub fn contains(&self, pattern: impl AsRef<[S]>) -> bool {
        self.count(pattern) > 0
    }

    /// How often `pattern` occurs, as [`Navigate::count`] counts. `O(m log σ)` for an alphabet of
    /// `σ` symbols.
    pub fn count(&self, pattern: impl AsRef<[S]>) -> usize {
        let pattern = pattern.as_ref();
        let found = self.descend(pattern).filter(|&(start, _)| self.occurs_at(start, pattern));
        found.map_or(0, |(_, count)| count as usize)
    }

    /// The memory held, part by part. Constant time.
    pub fn memory_usage(&self) -> MemoryUsage {
        let sum = |fields: [&PackedVec; 3]| fields.map(PackedVec::memory_usage).iter().sum();
        MemoryUsage::new([
            ("arcs", sum([&self.codes, &self.targets, &self.extents])),
            ("nodes", sum([&self.counts, &self.ends, &self.first_arcs])),
            ("text", self.text.codes.memory_usage()),
            ("alphabet", self.text.alphabet.memory_usage()),
            ("documents", self.text.documents.memory_usage()),
        ])
    }

    /// Adds the class of `node`, given the first code and the child of each of its arcs.
    fn push_node(
        &mut self,
        tree: &SuffixTree<S>,
        classes: &Classes,
        node: NodeId,
        arcs: impl Iterator<Item = (u64, NodeId)>,
    ) -> Result<(), Error> {
        // The path of node `k` or of leaf `k` is at position `k`.
        let depth = tree.depth(node);
        for (code, child) in arcs {
            let (target, extent) = if child.is_leaf() {
                (SINK, child.index() + depth)
            } else {
                (classes.number(child), tree.depth(child).saturating_sub(depth))
            };
            self.codes.push(code)?;
            self.targets.push(target)?;
            self.extents.push(extent as u64)?;
        }
        self.ends.push((node.index() + depth) as u64)?;
        self.first_arcs.push(self.codes.len() as u64)
    }

    /// Follows `pattern` by the first symbol of each arc alone. If it occurs at all, it occurs at
    /// the position that this returns, and as often as this says.
    fn descend(&self, pattern: &[S]) -> Option<(usize, u64)> {
        let (mut node, mut depth) = (0, 0);
        while let Some(&symbol) = pattern.get(depth) {
            let arc = self.arc(node, self.code(symbol)?)?;
            let (target, extent) = (self.targets.get(arc), self.extents.get(arc) as usize);
            if target == SINK {
                return Some((extent.checked_sub(depth)?, 1));
            }
            // Only a damaged tree has an arc of no length, and it must not trap the search.
            (node, depth) = (target as usize, depth + extent.max(1));
        }
        Some(((self.ends.get(node) as usize).checked_sub(depth)?, self.counts.get(node)))
    }

    fn arc(&self, node: usize, code: u64) -> Option<usize> {
        let mut arcs = self.first_arcs.get(node) as usize..self.first_arcs.get(node + 1) as usize;
        while !arcs.is_empty() {
            let middle = arcs.start.midpoint(arcs.end);
            match self.codes.get(middle).cmp(&code) {
                core::cmp::Ordering::Less => arcs.start = middle + 1,
                core::cmp::Ordering::Equal => return Some(middle),
                core::cmp::Ordering::Greater => arcs.end = middle,
            }
        }
        None
    }

    fn occurs_at(&self, start: usize, pattern: &[S]) -> bool {
        let agrees = |(&symbol, at)| self.code(symbol) == Some(self.text.codes.get(at));
        self.text.suffix_len(start) >= pattern.len() && pattern.iter().zip(start..).all(agrees)
    }

    fn code(&self, symbol: S) -> Option<u64> {
        self.text.alphabet.code(symbol.to_u32())
    }
}

impl<S: Symbol> fmt::Debug for MinimalTree<S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        (f.debug_struct("MinimalTree").field("len", &self.len()))
            .field("internal_node_count", &self.internal_node_count())
            .finish_non_exhaustive()
    }
}
