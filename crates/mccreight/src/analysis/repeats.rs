//! Strings that occur several times, or in several documents.

use alloc::vec::{self, Vec};
use core::{cmp::Ordering, cmp::Reverse, iter::FusedIterator};

use hashbrown::HashSet;
use rustc_hash::FxBuildHasher;

use super::best::Best;
use super::boundaries::Boundaries;
use super::census::{Census, Scope, Tally};
use super::deep::{Deepening, Part};
use crate::Occurrence;
use crate::budget::Budget;
use crate::navigate::{Complete, Locus};

/// One pass of [`LongestFirst`] holds a repeat for this many symbols of text, about 1 byte each.
const SYMBOLS_PER_HELD_REPEAT: usize = 40;
const MIN_HELD_REPEATS: usize = 32;

/// A search for the *maximal repeats* of a text: the strings that occur at least twice, and lose
/// an occurrence if they grow by a symbol at either end.
///
/// Narrow the search, then ask for its [`longest`](Repeats::longest) results, for all of them
/// [`longest_first`](Repeats::longest_first), or iterate over it in no particular order.
///
/// # Example
/// ```
/// use mccreight::{Navigate, SuffixTree, analysis};
///
/// let tree = SuffixTree::new("mississippi")?;
/// let longest = analysis::repeats(&tree).longest();
/// assert_eq!(longest[0].symbols(&tree).collect::<Vec<_>>(), b"issi");
/// assert_eq!(tree.locate_at(Some(longest[0].locus)).count(), 2);
///
/// // "i" and "s" tie as the longest strings that occur four times.
/// assert_eq!(analysis::repeats(&tree).min_count(4).longest().len(), 2);
/// # Ok::<(), mccreight::Error>(())
/// ```
pub fn repeats<T: Complete>(tree: &T) -> Repeats<'_, T> {
    let filter = Filter { min_count: 2, min_documents: 1, supermaximal: false };
    Repeats { tree, boundaries: Boundaries::new(), min_len: 1, filter, budget: Budget::UNLIMITED }
}

/// A search for the passages that at least `min_documents` documents share: the maximal
/// [`repeats`] that occur in so many.
///
/// Its [`longest`](Repeats::longest) results are the longest common substrings. With
/// `min_documents` below 2, a whole document is a passage too.
///
/// # Example
/// ```
/// use mccreight::{SuffixTree, analysis};
///
/// let tree = SuffixTree::from_documents(["a stitch in time", "just in time", "twine"])?;
/// let in_all = analysis::common(&tree, 3).longest();
/// assert_eq!(in_all[0].symbols(&tree).collect::<Vec<_>>(), b"in");
///
/// let passages: Vec<_> = analysis::common(&tree, 2).min_len(5).into_iter().collect();
/// assert_eq!(passages.len(), 1);
/// assert_eq!(passages[0].symbols(&tree).collect::<Vec<_>>(), b" in time");
/// assert_eq!(analysis::documents_at(&tree, Some(passages[0].locus)).count(), 2);
/// # Ok::<(), mccreight::Error>(())
/// ```
pub fn common<T: Complete>(tree: &T, min_documents: usize) -> Repeats<'_, T> {
    let filter = Filter { min_count: min_documents, min_documents, supermaximal: false };
    Repeats { filter, ..repeats(tree) }
}

/// A result of [`repeats`] or [`common`].
///
/// Repeats order from best to worst: longer first, then commoner, then earlier.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Repeat {
    /// Where the string ends in the tree. Its `depth` is the string's length.
    pub locus: Locus,
    /// How often the string occurs.
    pub count: usize,
    /// Its earliest occurrence.
    pub first: Occurrence,
}

impl Repeat {
    /// The string, read from the `tree` in which it was found. Constant time per symbol.
    pub fn symbols<'a, T: Complete>(&self, tree: &'a T) -> T::Symbols<'a> {
        tree.path(self.locus.node, 0..self.locus.depth)
    }
}

impl Ord for Repeat {
    fn cmp(&self, other: &Self) -> Ordering {
        let rank = |r: &Self| (Reverse((r.locus.depth, r.count)), r.first, r.locus.node);
        rank(self).cmp(&rank(other))
    }
}

impl PartialOrd for Repeat {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

#[derive(Clone, Copy, Debug)]
struct Filter {
    min_count: usize,
    min_documents: usize,
    supermaximal: bool,
}

/// The search of [`repeats`] and [`common`].
///
/// It takes `O(n)` time, and memory for the path down to the deepest node. Counting documents adds
/// a word for each, and a binary search along that path for each leaf.
#[derive(Debug)]
#[must_use = "a search does nothing until it is asked for results"]
pub struct Repeats<'a, T: Complete> {
    tree: &'a T,
    boundaries: Boundaries<'a, T::Symbol>,
    min_len: usize,
    filter: Filter,
    budget: Budget<'a>,
}

impl<'a, T: Complete> Repeats<'a, T> {
    /// Cuts every walk short once `budget` is cancelled. The results then mean nothing.
    #[cfg(feature = "input")]
    pub(crate) fn within(self, budget: Budget<'a>) -> Self {
        Self { budget, ..self }
    }

    /// Keeps the strings of at least `min_len` symbols. The empty string is never reported.
    pub fn min_len(mut self, min_len: usize) -> Self {
        self.min_len = min_len.max(1);
        self
    }

    /// Keeps the strings that occur at least `min_count` times. Below 2, a whole document counts
    /// as a repeat.
    pub fn min_count(mut self, min_count: usize) -> Self {
        self.filter.min_count = min_count;
        self
    }

    /// Keeps the *supermaximal* repeats: those that are part of no longer repeat.
    ///
    /// # Example
    /// ```
    /// # use mccreight::{SuffixTree, analysis};
    /// let tree = SuffixTree::new("mississippi")?;
    /// let found = analysis::repeats(&tree).supermaximal().longest_first(usize::MAX);
    /// let found: Vec<Vec<u8>> = found.map(|repeat| repeat.symbols(&tree).collect()).collect();
    /// assert_eq!(found, [&b"issi"[..], b"p"]);
    /// # Ok::<(), mccreight::Error>(())
    /// ```
    pub fn supermaximal(mut self) -> Self {
        self.filter.supermaximal = true;
        self
    }

    /// Treats each symbol for which `is_barrier` holds as the end of a document: no result holds
    /// one. Adds a pass over the text, and a binary search among the barriers for each node.
    ///
    /// # Example
    /// ```
    /// # use mccreight::{SuffixTree, analysis};
    /// let tree = SuffixTree::new("GATNNNNNNGATNC")?;
    /// let longest = analysis::repeats(&tree).barriers(|base| base == b'N').longest();
    /// assert_eq!(longest[0].symbols(&tree).collect::<Vec<_>>(), b"GAT");
    /// # Ok::<(), mccreight::Error>(())
    /// ```
    pub fn barriers(mut self, is_barrier: impl Fn(T::Symbol) -> bool + Send + Sync + 'a) -> Self {
        self.boundaries.set_barriers(is_barrier);
        self
    }

    /// The longest results, all ties, in the order of [`Repeat`].
    pub fn longest(self) -> Vec<Repeat> {
        let min_len = self.min_len;
        self.into_iter().deepest_first(min_len, 1, |found| {
            let mut ties = Vec::new();
            while let Some(repeat) = found.next() {
                if repeat.locus.depth > found.census.scope.min_len {
                    found.census.scope.min_len = repeat.locus.depth;
                    ties.clear();
                }
                ties.push(repeat);
            }
            ties.sort_unstable();
            ties
        })
    }

    /// The best `limit` results, in the order of [`Repeat`]. Ask for one more than you show to
    /// learn whether more exist, or for `usize::MAX` to get all.
    ///
    /// The results held at once take at most about a byte for each symbol of text. If more are
    /// wanted the tree is walked again, 40 times at worst.
    pub fn longest_first(self, limit: usize) -> LongestFirst<'a, T> {
        let (min_len, page) = (self.min_len, Vec::new().into_iter());
        LongestFirst { found: self.into_iter(), min_len, page, last: None, unranked: limit }
    }
}

impl<T: Complete<Symbol = u8>> Repeats<'_, T> {
    /// Reads the text as UTF-8, and finds the repeats of its characters instead of its bytes.
    /// Lengths and offsets still count bytes. Where the text is not valid UTF-8, every result is
    /// still a true repeat, but some may be missed.
    ///
    /// # Example
    /// ```
    /// # use mccreight::{SuffixTree, analysis};
    /// // The last letters of these words share their first byte.
    /// let tree = SuffixTree::new("кота котб")?;
    /// let longest = analysis::repeats(&tree).whole_characters().longest();
    /// assert_eq!(longest[0].symbols(&tree).collect::<Vec<_>>(), "кот".as_bytes());
    /// # Ok::<(), mccreight::Error>(())
    /// ```
    pub fn whole_characters(mut self) -> Self {
        self.boundaries.keep_characters_whole();
        self
    }
}

impl<'a, T: Complete> IntoIterator for Repeats<'a, T> {
    type Item = Repeat;
    type IntoIter = RepeatsIter<'a, T>;

    fn into_iter(self) -> RepeatsIter<'a, T> {
        let Self { tree, boundaries, min_len, filter, budget } = self;
        let scope =
            Scope { min_len, singles: filter.min_count < 2, documents: filter.min_documents > 1 };
        RepeatsIter { census: Census::new(tree, boundaries, scope, budget), filter }
    }
}

/// The results of a [`Repeats`] search, lazily and in no particular order.
#[derive(Debug)]
pub struct RepeatsIter<'a, T: Complete> {
    census: Census<'a, T>,
    filter: Filter,
}

impl<T: Complete> RepeatsIter<'_, T> {
    /// Lets `rank` pick from ever larger parts of the tree, until it has `wanted` results or has
    /// seen all of at least `min_len` symbols.
    fn deepest_first(
        &mut self,
        min_len: usize,
        wanted: usize,
        rank: impl Fn(&mut Self) -> Vec<Repeat>,
    ) -> Vec<Repeat> {
        let mut parts = Deepening::new(self.census.tree, min_len, wanted);
        loop {
            // A string that occurs once is the prefix of no head.
            let part = match self.census.scope.singles {
                true => Part::whole(min_len),
                false => parts.next_part(&self.census.boundaries),
            };
            let (is_last, leaves_before) = (part.min_len == min_len, self.census.leaves_seen());
            self.census.restart(part);
            let ranked = rank(self);
            if is_last || ranked.len() >= wanted {
                return ranked;
            }
            parts.allowance.spend(self.census.leaves_seen() - leaves_before);
        }
    }

    /// Strings that start no longer repeat have no leaf in common, so this is linear in all.
    fn is_supermaximal(&self, tally: &Tally) -> bool {
        let Census { tree, boundaries, .. } = &self.census;
        let mut seen = HashSet::with_hasher(FxBuildHasher);
        !tally.starts_longer_repeat
            && (tree.locate_at(Some(tally.locus)).take(tally.count))
                .filter_map(|place| boundaries.character_before(*tree, place))
                .all(|character| seen.insert(character))
    }
}

impl<T: Complete> Iterator for RepeatsIter<'_, T> {
    type Item = Repeat;

    fn next(&mut self) -> Option<Repeat> {
        let Filter { min_count, min_documents, supermaximal } = self.filter;
        loop {
            let tally = self.census.next()?;
            if tally.count >= min_count
                && tally.documents >= min_documents
                && (!supermaximal || self.is_supermaximal(&tally))
            {
                return Some(Repeat { locus: tally.locus, count: tally.count, first: tally.first });
            }
        }
    }
}

impl<T: Complete> FusedIterator for RepeatsIter<'_, T> {}

/// The iterator of [`Repeats::longest_first`].
#[derive(Debug)]
pub struct LongestFirst<'a, T: Complete> {
    found: RepeatsIter<'a, T>,
    min_len: usize,
    page: vec::IntoIter<Repeat>,
    /// The worst repeat of the pages so far.
    last: Option<Repeat>,
    /// How many repeats are wanted beyond the pages so far.
    unranked: usize,
}

impl<T: Complete> LongestFirst<'_, T> {
    fn rank_next_page(&mut self) {
        let room = (self.found.census.tree.len() / SYMBOLS_PER_HELD_REPEAT).max(MIN_HELD_REPEATS);
        let wanted = self.unranked.min(room);
        let page = self.found.deepest_first(self.min_len, wanted, |found| {
            let mut best = Best::new(wanted);
            while let Some(repeat) = found.next() {
                if self.last.is_none_or(|last| last < repeat) {
                    best.offer(repeat);
                }
                if let Some(bar) = best.bar() {
                    found.census.scope.min_len = bar.locus.depth;
                }
            }
            best.into_sorted()
        });
        self.unranked = if page.len() < wanted { 0 } else { self.unranked - wanted };
        self.last = page.last().copied();
        self.page = page.into_iter();
    }
}

impl<T: Complete> Iterator for LongestFirst<'_, T> {
    type Item = Repeat;

    fn next(&mut self) -> Option<Repeat> {
        if self.page.len() == 0 && self.unranked > 0 {
            self.page = vec::IntoIter::default();
            self.rank_next_page();
        }
        self.page.next()
    }
}

impl<T: Complete> FusedIterator for LongestFirst<'_, T> {}
