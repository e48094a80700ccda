//! Search that lets some symbols differ.

use alloc::{vec, vec::Vec};
use core::{fmt, iter::FusedIterator, ops::Range};

use super::walk::Allowance;
use crate::navigate::Locus;
use crate::{Navigate, NodeId, Occurrence};

/// About how much more of a tree is searched for each further mismatch.
const BRANCHING: usize = 16;

/// Every place where the text differs from `pattern` in at most `max_mismatches` symbols, each
/// once, lazily and in no particular order. Symbols are replaced, never inserted or dropped.
///
/// With `k` mismatches, one of `k + 1` pieces of the pattern must occur exactly. If the pieces are
/// rare, only their places are checked. Otherwise the tree is searched along every path that stays
/// within `k` mismatches, in `O(m^(k+1) σ^k + occ)` for an alphabet of `σ` symbols, and never in
/// more than `O(mn)`.
///
/// # Example
/// ```
/// use mccreight::{SuffixTree, analysis};
///
/// let tree = SuffixTree::new("cat cot dog")?;
/// let mut found: Vec<_> = analysis::locate_with_mismatches(&tree, "cog", 1)
///     .map(|hit| (hit.occurrence.offset, hit.mismatches))
///     .collect();
/// found.sort();
/// assert_eq!(found, [(4, 1), (8, 1)]);
/// # Ok::<(), mccreight::Error>(())
/// ```
pub fn locate_with_mismatches<T: Navigate>(
    tree: &T,
    pattern: impl AsRef<[T::Symbol]>,
    max_mismatches: usize,
) -> NearOccurrences<'_, T> {
    let pattern = pattern.as_ref().to_vec();
    let candidates = candidates(tree, &pattern, max_mismatches);
    let search_tree = candidates.is_none() && tree.document_count() > 0;
    NearOccurrences {
        tree,
        pattern,
        max_mismatches,
        candidates: candidates.unwrap_or_default(),
        branches: if search_tree { vec![(Locus::ROOT, 0)] } else { Vec::new() },
        found: (tree.locate_at(None), 0),
        nodes: Allowance::new(tree),
        leaves: Allowance::new(tree),
    }
}

/// The starts that put some piece of `pattern` on an exact occurrence, unless there are so many
/// that searching the tree is likely to be faster.
fn candidates<T: Navigate>(
    tree: &T,
    pattern: &[T::Symbol],
    max_mismatches: usize,
) -> Option<Vec<Occurrence>> {
    if max_mismatches == 0 || max_mismatches >= pattern.len() {
        return None;
    }
    let pieces = max_mismatches + 1;
    let tree_cost = BRANCHING.saturating_pow(pieces.try_into().unwrap_or(u32::MAX));
    let mut room = tree_cost.min(tree.len() / pattern.len());
    let mut starts = Vec::new();
    for piece in split_evenly(pattern.len(), pieces) {
        for place in tree.locate(&pattern[piece.clone()]) {
            room = room.checked_sub(1)?;
            let start = place.offset.checked_sub(piece.start);
            starts.extend(start.map(|start| Occurrence::new(place.document, start)));
        }
    }
    starts.sort_unstable();
    starts.dedup();
    Some(starts)
}

fn split_evenly(len: usize, pieces: usize) -> impl Iterator<Item = Range<usize>> {
    let start = move |piece: usize| piece * (len / pieces) + piece.min(len % pieces);
    (0..pieces).map(move |piece| start(piece)..start(piece + 1))
}

/// A result of [`locate_with_mismatches`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub struct NearOccurrence {
    /// Where the similar string starts.
    pub occurrence: Occurrence,
    /// In how many symbols it differs from the pattern.
    pub mismatches: usize,
}

/// The iterator of [`locate_with_mismatches`].
#[must_use = "iterators are lazy"]
pub struct NearOccurrences<'a, T: Navigate> {
    tree: &'a T,
    pattern: Vec<T::Symbol>,
    max_mismatches: usize,
    candidates: Vec<Occurrence>,
    /// Points of the tree from which to go on, each with the mismatches above it.
    branches: Vec<(Locus, usize)>,
    /// The places of the similar string that was reached last, and its mismatches.
    found: (T::Occurrences<'a>, usize),
    nodes: Allowance,
    leaves: Allowance,
}

impl<T: Navigate> NearOccurrences<'_, T> {
    /// Lays `symbols` against the pattern from `depth` on. Returns the depth and the mismatches at
    /// their end, unless those become too many.
    fn compare(
        &self,
        symbols: T::Symbols<'_>,
        mut depth: usize,
        mut mismatches: usize,
    ) -> Option<(usize, usize)> {
        for (symbol, &wanted) in symbols.zip(&self.pattern[depth..]) {
            depth += 1;
            mismatches += usize::from(symbol != wanted);
            if mismatches > self.max_mismatches {
                return None;
            }
        }
        Some((depth, mismatches))
    }

    fn check(&self, occurrence: Occurrence) -> Option<NearOccurrence> {
        let symbols = self.tree.text(occurrence.document, occurrence.offset..usize::MAX);
        let (len, mismatches) = self.compare(symbols, 0, 0)?;
        (len == self.pattern.len()).then_some(NearOccurrence { occurrence, mismatches })
    }

    fn follow(&mut self, Locus { node, depth }: Locus, mismatches: usize) {
        let arc = self.tree.path(node, depth..self.pattern.len());
        let Some((depth, mismatches)) = self.compare(arc, depth, mismatches) else { return };
        let branch = |node: NodeId| (Locus { node, depth }, mismatches);
        match self.pattern.get(depth) {
            None => self.found = (self.tree.locate_at(Some(Locus { node, depth })), mismatches),
            Some(_) if node.is_leaf() => {}
            Some(&wanted) if mismatches == self.max_mismatches => {
                let child = self.tree.child(node, wanted).filter(|_| self.nodes.spend(1));
                self.branches.extend(child.map(branch));
            }
            Some(_) => self.branches.extend(self.nodes.children(self.tree, node).map(branch)),
        }
    }
}

impl<T: Navigate> Iterator for NearOccurrences<'_, T> {
    type Item = NearOccurrence;

    fn next(&mut self) -> Option<NearOccurrence> {
        while let Some(candidate) = self.candidates.pop() {
            if let Some(near) = self.check(candidate) {
                return Some(near);
            }
        }
        loop {
            if let Some(occurrence) = self.found.0.next() {
                let near = NearOccurrence { occurrence, mismatches: self.found.1 };
                return self.leaves.spend(1).then_some(near);
            }
            let (locus, mismatches) = self.branches.pop()?;
            self.follow(locus, mismatches);
        }
    }
}

impl<T: Navigate> FusedIterator for NearOccurrences<'_, T> {}

impl<T: Navigate> fmt::Debug for NearOccurrences<'_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("NearOccurrences")
            .field("pattern", &self.pattern)
            .field("max_mismatches", &self.max_mismatches)
            .finish_non_exhaustive()
    }
}
