//! Repeats and common passages, in the terms of the documents as they were read.

use alloc::boxed::Box;
use core::fmt;

use super::sorted::Sorted;
use crate::analysis::{self, Repeats};
use crate::index::error::{IndexError, Result};
use crate::index::reading::Kind;
use crate::index::tree::Tree;
use crate::index::{Index, Phrase, Stage};
use crate::{Navigate, Occurrence, SuffixTree, Symbol};

/// Which repeats [`Index::repeats`] gives. By default, all maximal ones.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[must_use]
pub struct RepeatSearch {
    min_len: usize,
    min_count: usize,
    min_documents: Option<usize>,
    acgt_only: bool,
    longest_only: bool,
    limit: usize,
}

impl Default for RepeatSearch {
    fn default() -> Self {
        Self {
            min_len: 1,
            min_count: 2,
            min_documents: None,
            acgt_only: false,
            longest_only: false,
            limit: usize::MAX,
        }
    }
}

impl RepeatSearch {
    /// The strings that occur at least twice, and lose an occurrence if they grow at either end.
    pub fn new() -> Self {
        Self::default()
    }

    /// The maximal passages that at least `min_documents` documents share.
    pub fn common(min_documents: usize) -> Self {
        Self { min_count: min_documents, min_documents: Some(min_documents), ..Self::default() }
    }

    /// Keeps those of at least `min_len` symbols.
    pub fn min_len(self, min_len: usize) -> Self {
        Self { min_len, ..self }
    }

    /// Keeps those that occur at least `min_count` times.
    pub fn min_count(self, min_count: usize) -> Self {
        Self { min_count, ..self }
    }

    /// Lets any symbol but A, C, G and T end a repeat, which leaves out runs of N.
    pub fn acgt_only(self, acgt_only: bool) -> Self {
        Self { acgt_only, ..self }
    }

    /// Keeps only the longest, with all ties.
    pub fn longest_only(self, longest_only: bool) -> Self {
        Self { longest_only, ..self }
    }

    /// Keeps the first `limit`, which takes less time and memory than stopping early.
    pub fn limit(self, limit: usize) -> Self {
        Self { limit, ..self }
    }

    fn start<S: Symbol>(self, tree: &SuffixTree<S>) -> Repeats<'_, SuffixTree<S>> {
        let search = self
            .min_documents
            .map_or_else(|| analysis::repeats(tree), |it| analysis::common(tree, it));
        search.min_len(self.min_len).min_count(self.min_count)
    }

    fn finish<'a, S: Symbol>(
        self,
        search: Repeats<'a, SuffixTree<S>>,
    ) -> Box<dyn Iterator<Item = analysis::Repeat> + 'a> {
        if self.longest_only {
            return Box::new(search.longest().into_iter().take(self.limit));
        }
        Box::new(search.longest_first(self.limit))
    }
}

/// A result of [`Index::repeats`].
#[derive(Clone, Copy)]
#[non_exhaustive]
pub struct Repeat<'a> {
    /// The length of its first occurrence. Only folding can give another a different one.
    pub length: usize,
    /// How often it occurs.
    pub count: usize,
    /// Where it first occurs.
    pub first: Occurrence,
    index: &'a Index,
    tree: &'a Tree,
    found: analysis::Repeat,
}

impl<'a> Repeat<'a> {
    /// Where it occurs, in order. `O(occ log occ)`.
    pub fn places(&self) -> impl Iterator<Item = Occurrence> + use<'a> {
        let (index, locus) = (self.index, self.found.locus);
        Sorted::new(self.tree, self.tree.suffix.locate_at(Some(locus))).filter_map(move |place| {
            // Only a damaged tree names a document that it does not have.
            Some(Occurrence::new(place.document, index.report(place, locus.depth).ok()?.start))
        })
    }

    /// Up to `max_len` of its symbols, as its first occurrence has them.
    pub fn text(&self, max_len: usize) -> Result<Phrase<'static>> {
        let Occurrence { document, offset } = self.first;
        self.index.text(document, offset..offset + self.length.min(max_len))
    }
}

impl fmt::Debug for Repeat<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { length, count, first, .. } = self;
        f.debug_struct("Repeat")
            .field("length", length)
            .field("count", count)
            .field("first", first)
            .finish()
    }
}

impl Index {
    /// Repeats or common passages: longer first, then commoner, then earlier. None cuts a character.
    /// `O(n)`; see [`analysis::repeats`].
    ///
    /// # Errors
    /// As for [`tree`](Self::tree): this needs every suffix in one tree.
    ///
    /// # Example
    /// ```
    /// use mccreight::index::{Index, RepeatSearch};
    ///
    /// let index = Index::from_documents(["a stitch in time", "just in time"])?;
    /// let longest = index.repeats(RepeatSearch::common(2))?.next().unwrap()?;
    /// assert_eq!(longest.text(usize::MAX)?, " in time".into());
    /// # Ok::<(), mccreight::index::IndexError>(())
    /// ```
    pub fn repeats(
        &self,
        search: RepeatSearch,
    ) -> Result<impl Iterator<Item = Result<Repeat<'_>>>> {
        let tree = self.full_tree()?;
        if search.acgt_only && self.kind() != Kind::Bytes {
            return Err(IndexError::refused("only DNA has A, C, G and T, not words or tokens"));
        }
        self.verify_checksums()?;
        let mut found = self.monitor.during(Stage::Searching, || {
            let mut found = if self.kind() == Kind::Bytes {
                let mut bytes =
                    search.start(tree.suffix.as_type::<u8>()).within(self.monitor.budget());
                if self.is_utf8() {
                    bytes = bytes.whole_characters();
                }
                if search.acgt_only {
                    bytes = bytes.barriers(|base| !b"ACGT".contains(&base.to_ascii_uppercase()));
                }
                search.finish(bytes)
            } else {
                search.finish(search.start(&tree.suffix).within(self.monitor.budget()))
            }
            .peekable();
            found.peek();
            found
        });
        // A walk that was stopped has ranked only a part of the repeats.
        let mut has_failed = false;
        Ok(core::iter::from_fn(move || {
            let next = (!has_failed).then(|| found.next())?;
            let present = |found: analysis::Repeat| {
                let range = self.report(found.first, found.locus.depth)?;
                let first = Occurrence::new(found.first.document, range.start);
                Ok(Repeat {
                    length: range.len(),
                    count: found.count,
                    first,
                    index: self,
                    tree,
                    found,
                })
            };
            let next = self.monitor.check().and_then(|()| next.map(present).transpose());
            has_failed = next.is_err();
            next.transpose()
        }))
    }
}
