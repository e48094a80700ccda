//! Maximal exact matches between a query and the text.

mod diagonals;
mod unique;

use alloc::vec::Vec;
use core::{fmt, iter::FusedIterator, ops::Range};

use super::boundaries::Boundaries;
use crate::navigate::{Complete, Loci};
use crate::{Error, NodeId, Occurrence};
use diagonals::Diagonals;

/// The *maximal exact matches* (MEMs) of at least `min_len` symbols between `query` and the text:
/// the pairs of equal stretches that cannot grow at either end. They come lazily and in no
/// particular order.
///
/// With [`Uniqueness::Any`], `z` matches take `O(m + n + z)`, however repetitive the text is.
/// Otherwise they take `O(m)`, and [`Uniqueness::InBoth`] holds and sorts the candidates before it
/// yields the first. For the other strand of DNA, match the query's [`reverse_complement`].
///
/// ```
/// use mccreight::SuffixTree;
/// use mccreight::analysis::{Uniqueness, matches, reverse_complement};
///
/// let tree = SuffixTree::new("TTGACCGTAGCA")?;
/// let query = "GACCGATGCTAC";
/// let forward: Vec<_> = matches(&tree, query, 5, Uniqueness::InBoth)?.collect();
/// assert_eq!((forward[0].occurrence.offset, forward[0].query_offset, forward[0].len), (2, 0, 5));
///
/// let other_strand = reverse_complement(query);
/// let reverse: Vec<_> = matches(&tree, &other_strand, 5, Uniqueness::InBoth)?.collect();
/// assert_eq!((reverse[0].occurrence.offset, reverse[0].query_offset, reverse[0].len), (6, 0, 6));
/// # Ok::<(), mccreight::Error>(())
/// ```
///
/// # Errors
/// [`Error::NoSuffixLinks`] on a search-only tree.
pub fn matches<'a, T: Complete>(
    tree: &'a T,
    query: &'a (impl AsRef<[T::Symbol]> + ?Sized),
    min_len: usize,
    uniqueness: Uniqueness,
) -> Result<Matches<'a, T>, Error> {
    tree.suffix_link(NodeId::ROOT)?;
    Ok(Matches {
        tree,
        query: query.as_ref(),
        min_len: min_len.max(1),
        uniqueness,
        boundaries: Boundaries::new(),
        stretch: 0..0,
        offset: 0,
        loci: None,
        previous_len: 0,
        diagonals: Diagonals::new(tree),
        ready: Vec::new(),
    })
}

/// Which maximal matches [`matches()`] keeps.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Uniqueness {
    /// All of them.
    Any,
    /// Those whose string occurs once in the text.
    InText,
    /// Those whose string occurs once in the text and once in the query: the *maximal unique
    /// matches* (MUMs).
    InBoth,
}

/// A result of [`matches()`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub struct Match {
    /// Where the match starts in the text.
    pub occurrence: Occurrence,
    /// Where it starts in the query.
    pub query_offset: usize,
    /// Its length, which is never 0.
    pub len: usize,
}

/// The iterator of [`matches()`].
#[must_use = "iterators are lazy"]
pub struct Matches<'a, T: Complete> {
    tree: &'a T,
    query: &'a [T::Symbol],
    min_len: usize,
    uniqueness: Uniqueness,
    boundaries: Boundaries<'a, T::Symbol>,
    /// The part of the query, between two barriers, that is being matched.
    stretch: Range<usize>,
    /// The query offset of the next of `loci`.
    offset: usize,
    loci: Option<Loci<'a>>,
    /// The length of the longest match at the offset before.
    previous_len: usize,
    diagonals: Diagonals<T::Symbol>,
    ready: Vec<Match>,
}

impl<'a, T: Complete> Matches<'a, T> {
    /// Lets no symbol match for which `is_barrier` holds, not even itself. Set it before taking a
    /// result.
    pub fn barriers(mut self, is_barrier: impl Fn(T::Symbol) -> bool + Send + Sync + 'a) -> Self {
        self.boundaries.set_barriers(is_barrier);
        self
    }

    /// Moves on to the next stretch that is long enough to hold a match.
    fn next_stretch(&mut self) -> Option<Loci<'a>> {
        let mut start = self.stretch.end;
        self.stretch.end = self.query.len();
        let stretch =
            self.query[start..].split(|&s| self.boundaries.is_barrier(s)).find(|part| {
                let too_short = part.len() < self.min_len;
                start += if too_short { part.len() + 1 } else { 0 };
                !too_short
            })?;
        (self.stretch, self.offset, self.previous_len) = (start..start + stretch.len(), start, 0);
        let max_len = if self.uniqueness == Uniqueness::Any { self.min_len } else { usize::MAX };
        self.tree.longest_matches(stretch, max_len).ok()
    }

    /// Reads on until some match is ready, and says whether there was more to read.
    fn advance(&mut self) -> bool {
        let Some(mut loci) = self.loci.take().or_else(|| self.next_stretch()) else { return false };
        for locus in &mut loci {
            let query_offset = self.offset;
            let previous_len = core::mem::replace(&mut self.previous_len, locus.depth);
            self.offset += 1;
            if locus.depth < self.min_len {
                continue;
            }
            if self.uniqueness == Uniqueness::Any {
                let around = |offset| self.stretch.contains(&offset).then(|| self.query[offset]);
                let window = diagonals::Window {
                    locus,
                    query_offset,
                    before: query_offset.checked_sub(1).and_then(around),
                    after: around(query_offset + self.min_len),
                };
                self.diagonals.slide(self.tree, window, &mut self.ready);
            } else if locus.node.is_leaf() && previous_len <= locus.depth {
                // Had its only occurrence matched one symbol further left, the match at the offset
                // before would have been longer. So the text need not be read.
                let occurrence = self.tree.occurrence(locus.node);
                self.ready.push(Match { occurrence, query_offset, len: locus.depth });
            }
            if !self.ready.is_empty() {
                self.loci = Some(loci);
                break;
            }
        }
        true
    }
}

impl<T: Complete> Iterator for Matches<'_, T> {
    type Item = Match;

    fn next(&mut self) -> Option<Match> {
        if self.ready.is_empty() && self.uniqueness == Uniqueness::InBoth {
            let mut candidates = Vec::new();
            while self.advance() {
                candidates.append(&mut self.ready);
            }
            unique::keep_unique_in_query(&mut candidates);
            candidates.reverse();
            self.ready = candidates;
        }
        while self.ready.is_empty() && self.advance() {}
        self.ready.pop()
    }
}

impl<T: Complete> FusedIterator for Matches<'_, T> {}

impl<T: Complete> fmt::Debug for Matches<'_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Matches")
            .field("min_len", &self.min_len)
            .field("uniqueness", &self.uniqueness)
            .field("query_offset", &self.offset)
            .finish_non_exhaustive()
    }
}
