//! Queries that overlap the cache misses of many searches.

use alloc::vec::{self, Vec};
use core::iter::{Fuse, FusedIterator};

use super::iter::impl_opaque_debug;
use super::{Occurrences, SuffixTree};
use crate::ids::Node;
use crate::navigate::Locus;
use crate::search::{Matcher, find_loci};
use crate::{Error, Navigate, Symbol};

/// The patterns that are searched for together.
const GROUP: usize = 64;

impl<S: Symbol> SuffixTree<S> {
    /// [`count`](Navigate::count) for each pattern, in order, and several times faster than one
    /// call each. Patterns are taken a few dozen ahead of the results.
    ///
    /// # Example
    /// ```
    /// let tree = mccreight::SuffixTree::new("banana")?;
    /// assert!(tree.count_many(["a", "nan", "x"]).eq([3, 1, 0]));
    /// # Ok::<(), mccreight::Error>(())
    /// ```
    pub fn count_many<I>(&self, patterns: I) -> CountMany<'_, S, I::IntoIter>
    where
        I: IntoIterator<Item: AsRef<[S]>>,
    {
        CountMany(Loci::new(self, patterns.into_iter()))
    }

    /// [`locate`](Navigate::locate) for each pattern, in order, searching as
    /// [`count_many`](Self::count_many) does.
    pub fn locate_many<I>(&self, patterns: I) -> LocateMany<'_, S, I::IntoIter>
    where
        I: IntoIterator<Item: AsRef<[S]>>,
    {
        LocateMany(Loci::new(self, patterns.into_iter()))
    }

    /// For each offset of `query` in order, the locus of the longest prefix from there on that
    /// occurs in the text. Linear time in the length of `query`.
    ///
    /// # Errors
    /// [`Error::NoSuffixLinks`] on a search-only tree, or [`Error::OutOfMemory`] if there is no
    /// room for a packed copy of `query`.
    ///
    /// # Example
    /// ```
    /// let tree = mccreight::SuffixTree::new("banana")?;
    /// let lengths = tree.matching_statistics("nab")?.map(|locus| locus.depth);
    /// assert!(lengths.eq([2, 1, 1]));
    /// # Ok::<(), mccreight::Error>(())
    /// ```
    pub fn matching_statistics(
        &self,
        query: impl AsRef<[S]>,
    ) -> Result<MatchingStatistics<'_>, Error> {
        self.matching_statistics_up_to(query.as_ref(), usize::MAX)
    }

    /// Matching statistics in which no match is followed past `max_len` symbols.
    pub(super) fn matching_statistics_up_to(
        &self,
        query: &[S],
        max_len: usize,
    ) -> Result<MatchingStatistics<'_>, Error> {
        if !self.tables.has_links {
            return Err(Error::NoSuffixLinks);
        }
        let query = self.tables.text.encode(query)?;
        Ok(MatchingStatistics(Matcher::new(&self.tables, query, max_len, self.batching)))
    }
}

/// The locus of each of some patterns.
struct Loci<'a, S, I> {
    tree: &'a SuffixTree<S>,
    patterns: Fuse<I>,
    found: vec::IntoIter<Option<Locus>>,
}

impl<'a, S: Symbol, I: Iterator<Item: AsRef<[S]>>> Loci<'a, S, I> {
    fn new(tree: &'a SuffixTree<S>, patterns: I) -> Self {
        Self { tree, patterns: patterns.fuse(), found: Vec::new().into_iter() }
    }
}

impl<S: Symbol, I: Iterator<Item: AsRef<[S]>>> Iterator for Loci<'_, S, I> {
    type Item = Option<Locus>;

    #[inline]
    fn next(&mut self) -> Option<Option<Locus>> {
        if self.found.len() == 0 {
            let group: Vec<_> = self.patterns.by_ref().take(GROUP).collect();
            let slices: Vec<_> = group.iter().map(AsRef::as_ref).collect();
            self.found = find_loci(&self.tree.tables, &slices).into_iter();
        }
        self.found.next()
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        let ((least, most), found) = (self.patterns.size_hint(), self.found.len());
        (least.saturating_add(found), most.and_then(|most| most.checked_add(found)))
    }
}

/// The iterator of [`SuffixTree::count_many`].
pub struct CountMany<'a, S, I>(Loci<'a, S, I>);

impl<S: Symbol, I: Iterator<Item: AsRef<[S]>>> Iterator for CountMany<'_, S, I> {
    type Item = usize;

    #[inline]
    fn next(&mut self) -> Option<usize> {
        let (tree, starts_group) = (self.0.tree, self.0.found.len() == 0);
        let locus = self.0.next()?;
        if starts_group && let Some(counts) = &tree.side.leaf_counts {
            let nodes = self.0.found.as_slice().iter().flatten().map(|locus| locus.node);
            nodes.filter(|node| !node.is_leaf()).for_each(|node| counts.prefetch(Node::of(node)));
        }
        Some(locus.map_or(0, |locus| tree.count_at(locus)))
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.0.size_hint()
    }
}

impl<S: Symbol, I: Iterator<Item: AsRef<[S]>>> FusedIterator for CountMany<'_, S, I> {}
impl_opaque_debug!(CountMany, S, I);

/// The iterator of [`SuffixTree::locate_many`].
pub struct LocateMany<'a, S, I>(Loci<'a, S, I>);

impl<'a, S: Symbol, I: Iterator<Item: AsRef<[S]>>> Iterator for LocateMany<'a, S, I> {
    type Item = Occurrences<'a>;

    #[inline]
    fn next(&mut self) -> Option<Occurrences<'a>> {
        let locus = self.0.next()?;
        Some(self.0.tree.locate_at(locus))
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.0.size_hint()
    }
}

impl<S: Symbol, I: Iterator<Item: AsRef<[S]>>> FusedIterator for LocateMany<'_, S, I> {}
impl_opaque_debug!(LocateMany, S, I);

/// The iterator of [`SuffixTree::matching_statistics`].
#[derive(Clone)]
pub struct MatchingStatistics<'a>(Matcher<'a>);

impl Iterator for MatchingStatistics<'_> {
    type Item = Locus;

    #[inline]
    fn next(&mut self) -> Option<Locus> {
        self.0.next()
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        (self.0.remaining(), Some(self.0.remaining()))
    }
}

impl ExactSizeIterator for MatchingStatistics<'_> {}
impl FusedIterator for MatchingStatistics<'_> {}
impl_opaque_debug!(MatchingStatistics);
