//! Counting substrings, and finding those that occur once.

use alloc::vec::Vec;
use core::iter::FusedIterator;

use super::documents::document_ids;
use super::walk::Arcs;
use crate::Occurrence;
use crate::navigate::Complete;

/// The number of different non-empty strings that occur in the documents. `O(n)`.
///
/// # Example
/// ```
/// use mccreight::{SuffixTree, analysis};
///
/// // a, b, ab, ba, aba
/// assert_eq!(analysis::distinct_substrings(&SuffixTree::new("aba")?), 5);
/// # Ok::<(), mccreight::Error>(())
/// ```
pub fn distinct_substrings(tree: &impl Complete) -> u128 {
    let Some(heads) = tree.heads() else {
        let arc_len = |(above, child)| tree.depth(child).saturating_sub(above) as u128;
        return Arcs::new(tree).map(arc_len).sum();
    };
    // The prefixes of a suffix that have occurred before are those of its head.
    let lens = document_ids(tree).filter_map(|document| tree.document_len(document));
    let prefixes: u128 = lens.map(|len| len as u128 * (len as u128 + 1) / 2).sum();
    prefixes.saturating_sub(heads.map(|head| head as u128).sum())
}

/// For each place in the text, the shortest string that starts there and occurs nowhere else,
/// lazily and in no particular order. A place has none if the rest of its document occurs again.
/// `O(n)` in all.
///
/// # Example
/// ```
/// use mccreight::{SuffixTree, analysis};
///
/// let tree = SuffixTree::new("abaabb")?;
/// let shortest = analysis::unique_substrings(&tree).shortest();
/// let shortest: Vec<_> = shortest.iter().map(|s| (s.occurrence.offset, s.len)).collect();
/// assert_eq!(shortest, [(1, 2), (2, 2), (4, 2)]); // ba, aa, bb
/// # Ok::<(), mccreight::Error>(())
/// ```
pub fn unique_substrings<T: Complete>(tree: &T) -> UniqueSubstrings<'_, T> {
    UniqueSubstrings { tree, arcs: Arcs::new(tree) }
}

/// A result of [`unique_substrings`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub struct UniqueSubstring {
    /// The only place where the string occurs.
    pub occurrence: Occurrence,
    /// Its length.
    pub len: usize,
}

/// The iterator of [`unique_substrings`].
#[derive(Debug)]
#[must_use = "iterators are lazy"]
pub struct UniqueSubstrings<'a, T> {
    tree: &'a T,
    arcs: Arcs<'a, T>,
}

impl<T: Complete> UniqueSubstrings<'_, T> {
    /// The shortest of them, all ties, in the order of the text.
    pub fn shortest(mut self) -> Vec<UniqueSubstring> {
        let mut ties = Vec::new();
        while let Some(unique) = self.next() {
            let parent_depth = unique.len - 1;
            if parent_depth < self.arcs.max_depth {
                self.arcs.max_depth = parent_depth;
                ties.clear();
            }
            if parent_depth == self.arcs.max_depth {
                ties.push(unique);
            }
        }
        ties.sort_unstable();
        ties
    }
}

impl<T: Complete> Iterator for UniqueSubstrings<'_, T> {
    type Item = UniqueSubstring;

    fn next(&mut self) -> Option<UniqueSubstring> {
        let tree = self.tree;
        let (above, leaf) =
            self.arcs.find(|&(above, child)| child.is_leaf() && tree.depth(child) > above)?;
        Some(UniqueSubstring { occurrence: tree.occurrence(leaf), len: above + 1 })
    }
}

impl<T: Complete> FusedIterator for UniqueSubstrings<'_, T> {}
