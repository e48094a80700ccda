//! The suffixes in lexicographic order.

use alloc::{vec, vec::Vec};
use core::iter::FusedIterator;

use super::walk::Allowance;
use crate::navigate::Complete;
use crate::{NodeId, Occurrence};

/// The suffix array and the LCP array: every non-empty suffix in lexicographic order, lazily.
///
/// A suffix comes before those that it is a prefix of, and equal suffixes come in the order of
/// their documents. `O(n)`, and the time to sort each node's children.
///
/// # Example
/// ```
/// use mccreight::{SuffixTree, analysis};
///
/// let tree = SuffixTree::new("banana")?;
/// let (starts, lcp): (Vec<_>, Vec<_>) =
///     analysis::suffix_array(&tree).map(|suffix| (suffix.start.offset, suffix.lcp)).unzip();
/// assert_eq!(starts, [5, 3, 1, 0, 4, 2]);
/// assert_eq!(lcp, [0, 1, 3, 0, 0, 2]);
/// # Ok::<(), mccreight::Error>(())
/// ```
pub fn suffix_array<T: Complete>(tree: &T) -> SortedSuffixes<'_, T> {
    let (pending, allowance) = (vec![(NodeId::ROOT, 0)], Allowance::new(tree));
    SortedSuffixes { tree, pending, children: Vec::new(), allowance }
}

/// A row of [`suffix_array`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct SortedSuffix {
    /// Where the suffix starts.
    pub start: Occurrence,
    /// The length of the prefix that it shares with the suffix before it; 0 for the first.
    pub lcp: usize,
}

/// What children are sorted by.
#[derive(Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Key<S> {
    Ends(Occurrence),
    GoesOn(S),
}

/// The iterator of [`suffix_array`].
#[derive(Debug)]
#[must_use = "iterators are lazy"]
pub struct SortedSuffixes<'a, T: Complete> {
    tree: &'a T,
    /// Subtrees, the least on top, each with the `lcp` of its first leaf.
    pending: Vec<(NodeId, usize)>,
    children: Vec<(Key<T::Symbol>, NodeId)>,
    allowance: Allowance,
}

impl<T: Complete> SortedSuffixes<'_, T> {
    fn open(&mut self, node: NodeId, lcp: usize) {
        let (tree, depth) = (self.tree, self.tree.depth(node));
        for child in self.allowance.children(tree, node) {
            match tree.path(child, depth..usize::MAX).next() {
                Some(symbol) => self.children.push((Key::GoesOn(symbol), child)),
                None if depth == 0 => {}
                None => self.children.push((Key::Ends(tree.occurrence(child)), child)),
            }
        }
        self.children.sort_unstable();
        let ranked = self.children.drain(..).enumerate().rev();
        self.pending
            .extend(ranked.map(|(rank, (_, child))| (child, if rank == 0 { lcp } else { depth })));
    }
}

impl<T: Complete> Iterator for SortedSuffixes<'_, T> {
    type Item = SortedSuffix;

    fn next(&mut self) -> Option<SortedSuffix> {
        loop {
            let (node, lcp) = self.pending.pop()?;
            if node.is_leaf() {
                return Some(SortedSuffix { start: self.tree.occurrence(node), lcp });
            }
            self.open(node, lcp);
        }
    }
}

impl<T: Complete> FusedIterator for SortedSuffixes<'_, T> {}
