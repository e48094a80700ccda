//! Maximal exact matches between queries and an index.

mod plot;
mod round;
mod threads;

use alloc::vec::Vec;

use super::error::{IndexError, Result};
use super::{Index, Phrase, Strand};
use crate::DocumentId;
use crate::analysis::Uniqueness;
pub use plot::DotPlot;
use round::Round;

/// Which maximal matches [`Index::matches`] finds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[must_use]
pub struct Matching {
    min_len: usize,
    uniqueness: Uniqueness,
    strands: &'static [Strand],
    acgt_only: bool,
    threads: usize,
}

impl Matching {
    /// All matches of at least `min_len` symbols, of each query as it is given, on one thread.
    pub fn new(min_len: usize) -> Self {
        let (min_len, uniqueness) = (min_len.max(1), Uniqueness::Any);
        Self { min_len, uniqueness, strands: &[Strand::Forward], acgt_only: false, threads: 1 }
    }

    /// Keeps only matches whose string is unique: in all documents together, and perhaps within one
    /// strand of one query too.
    pub fn uniqueness(self, uniqueness: Uniqueness) -> Self {
        Self { uniqueness, ..self }
    }

    /// Matches these strands of each query, in this order.
    pub fn strands(self, strands: &'static [Strand]) -> Self {
        Self { strands, ..self }
    }

    /// Lets only the capitals A, C, G and T match, so that runs of N do not.
    pub fn acgt_only(self, acgt_only: bool) -> Self {
        Self { acgt_only, ..self }
    }

    /// Searches this many strands at once; 0 counts as 1. The results and their order stay the same.
    pub fn threads(self, threads: usize) -> Self {
        Self { threads, ..self }
    }
}

/// A result of [`Index::matches`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
#[non_exhaustive]
pub struct MaximalMatch {
    /// How many queries came before this match's.
    pub query: usize,
    /// Whether the query matches as it is, or its reverse complement does.
    pub strand: Strand,
    /// The leftmost symbol in the query as it is, on either strand.
    pub query_offset: usize,
    /// The document of the index.
    pub document: DocumentId,
    /// Where the match starts in that.
    pub offset: usize,
    /// Its length, which is never 0.
    pub length: usize,
}

impl Index {
    /// The *maximal exact matches* between each of `queries` and the documents: the pairs of equal
    /// stretches that cannot grow at either end.
    ///
    /// They come by query, then by strand, then by where they start along that strand, longest
    /// first. With [`Uniqueness::InBoth`], those of one strand are in the order of the documents.
    /// The time is about linear in the queries and the matches, for each shard.
    ///
    /// # Errors
    /// [`IndexError::File`] if the index is search-only. [`IndexError::Refused`] if it ignores
    /// case or punctuation, or has no bases for an option that is about them.
    ///
    /// # Example
    /// ```
    /// use mccreight::index::{Index, Matching, Strand};
    ///
    /// let index = Index::from_documents(["TTGACCGTAGCA"])?;
    /// let matching = Matching::new(5).strands(&[Strand::Forward, Strand::Reverse]);
    /// let found = index.matches(matching, ["GACCGATGCTAC"])?;
    /// let places = found.iter().map(|it| (it.strand, it.offset, it.query_offset, it.length));
    /// assert!(places.eq([(Strand::Forward, 2, 0, 5), (Strand::Reverse, 6, 6, 6)]));
    /// # Ok::<(), mccreight::index::IndexError>(())
    /// ```
    pub fn matches<'q>(
        &self,
        matching: Matching,
        queries: impl IntoIterator<Item: Into<Phrase<'q>>>,
    ) -> Result<Vec<MaximalMatch>> {
        let mut matches = Vec::new();
        let keep = |found| {
            matches.push(found);
            Ok(())
        };
        self.for_each_match(matching, queries, keep).map(|()| matches)
    }

    /// Calls `take` with each of [`matches`](Self::matches), until it fails.
    ///
    /// One tree gives all matches as they are found. Unique matches, and any from several shards, are
    /// held until all `queries` have been searched, at 32 bytes each.
    pub fn for_each_match<'q, E: From<IndexError>>(
        &self,
        matching: Matching,
        queries: impl IntoIterator<Item: Into<Phrase<'q>>>,
        mut take: impl FnMut(MaximalMatch) -> Result<(), E>,
    ) -> Result<(), E> {
        let queries: Vec<Phrase<'q>> = queries.into_iter().map(Into::into).collect();
        let round = Round::new(self, matching, &queries)?;
        let mut failure = None;
        let outcome = round.search(|job, found| {
            let taken = round
                .report(job, found)
                .map_err(E::from)
                .and_then(|it| it.map_or(Ok(()), &mut take));
            taken.map_err(|error| failure = Some(error)).map_err(|()| crate::Error::Cancelled)
        });
        failure.map_or(outcome.map_err(E::from), Err)
    }
}
