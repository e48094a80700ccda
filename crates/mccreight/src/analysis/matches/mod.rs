//! Maximal exact matches between a query and the text.

mod diagonals;
mod every_offset;
mod seeds;
#[cfg(test)]
mod tests;
mod unique;

use alloc::vec::Vec;
use core::{fmt, iter::FusedIterator, ops::Range};

use super::boundaries::Boundaries;
use crate::navigate::Complete;
use crate::{Error, NodeId, Occurrence};
use diagonals::Diagonals;
use every_offset::EveryOffset;
use seeds::{Region, Sampling, Seeds};
#[cfg(feature = "input")]
pub(crate) use unique::keep_uncovered;
pub(crate) use unique::keep_unique_in_query;

/// The *maximal exact matches* (MEMs) of at least `min_len` symbols between `query` and the text:
/// the pairs of equal stretches that cannot grow at either end. They come lazily and in no
/// particular order.
///
/// With [`Uniqueness::Any`], `z` matches take `O(m + n + z)`, however repetitive the text is.
/// Otherwise they take `O(m)`, and [`Uniqueness::InBoth`] holds and sorts the candidates before it
/// yields the first. The longer `min_len` is, the fewer offsets of the query are searched. For the
/// other strand of DNA, match the query's [`reverse_complement`](super::reverse_complement).
///
/// # Example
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
    let (query, min_len) = (query.as_ref(), min_len.max(1));
    let sampling = Sampling::choose(tree.len(), query, min_len);
    Ok(Matches {
        question: Question { tree, query, min_len, uniqueness },
        boundaries: Boundaries::new(),
        unread: 0,
        seeds: sampling.map(|sampling| Seeds::new(sampling, min_len)),
        every_offset: None,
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

/// The arguments of [`matches()`].
struct Question<'a, T: Complete> {
    tree: &'a T,
    query: &'a [T::Symbol],
    min_len: usize,
    uniqueness: Uniqueness,
}

/// The iterator of [`matches()`].
#[must_use = "iterators are lazy"]
pub struct Matches<'a, T: Complete> {
    question: Question<'a, T>,
    boundaries: Boundaries<'a, T::Symbol>,
    /// Where the query goes on after the current *stretch*, a part between two barriers.
    unread: usize,
    seeds: Option<Seeds>,
    every_offset: Option<EveryOffset<'a>>,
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

    /// The next stretch that is long enough to hold a match.
    fn next_stretch(&mut self) -> Option<Range<usize>> {
        loop {
            let (start, rest) = (self.unread, self.question.query.get(self.unread..)?);
            let len = self.boundaries.clear_len(rest);
            self.unread += len + 1;
            if len >= self.question.min_len {
                return Some(start..start + len);
            }
        }
    }

    /// Does a little of the work, with `ready` empty, and says whether any was left.
    fn advance(&mut self) -> bool {
        let question = &self.question;
        if let Some(search) = &mut self.every_offset {
            search.advance(question, &mut self.diagonals, &mut self.ready);
            self.every_offset.take_if(|_| self.ready.is_empty());
        } else if let Some(seeds) = self.seeds.as_mut().filter(|seeds| !seeds.is_done()) {
            if let Some(Region { part, wanted_from }) = seeds.advance(question, &mut self.ready) {
                self.every_offset = EveryOffset::new(question, part, wanted_from);
            }
        } else {
            let Some(stretch) = self.next_stretch() else { return false };
            match &mut self.seeds {
                Some(seeds) => seeds.start(stretch),
                None => self.every_offset = EveryOffset::new(&self.question, stretch, 0),
            }
        }
        true
    }
}

impl<T: Complete> Iterator for Matches<'_, T> {
    type Item = Match;

    fn next(&mut self) -> Option<Match> {
        if self.ready.is_empty() && self.question.uniqueness == Uniqueness::InBoth {
            let mut candidates = Vec::new();
            while self.advance() {
                candidates.append(&mut self.ready);
            }
            keep_unique_in_query(&mut candidates);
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
            .field("min_len", &self.question.min_len)
            .field("uniqueness", &self.question.uniqueness)
            .finish_non_exhaustive()
    }
}
