//! One search of an index for some queries. A *job* is one strand of one query.

use alloc::{borrow::Cow, vec, vec::Vec};

use super::threads::{self, Sink};
use super::{Matching, MaximalMatch};
use crate::analysis::{self, Match, Uniqueness};
use crate::budget::Budget;
use crate::index::error::{IndexError, Result};
use crate::index::phrase::Batch;
use crate::index::query::parts::Part;
use crate::index::reading::Kind;
use crate::index::{Index, Phrase, Strand};
use crate::sparse::{self, Keep, Piece, Search};
use crate::{Error, Occurrence, Symbol};

pub(super) struct Round<'a> {
    index: &'a Index,
    matching: Matching,
    /// The queries are in one of these, so that a genome is not widened to four bytes per base.
    bytes: Vec<Cow<'a, [u8]>>,
    tokens: Batch,
    /// Where the characters of each query start, if offsets count those.
    characters: Vec<Vec<usize>>,
}

impl<'a> Round<'a> {
    pub(super) fn new(
        index: &'a Index,
        matching: Matching,
        queries: &'a [Phrase<'_>],
    ) -> Result<Self> {
        let (reading, holds_bytes) = (index.reading(), index.kind() == Kind::Bytes);
        if !reading.folding.is_none() {
            return Err(IndexError::refused(
                "maximal matches need an index that ignores neither case nor punctuation",
            ));
        }
        let needs_bases = matching.acgt_only || matching.strands.contains(&Strand::Reverse);
        if needs_bases && (!holds_bytes || index.is_in_characters()) {
            return Err(IndexError::refused("only bases have strands, and the index holds none"));
        }
        let (mut bytes, mut tokens) = (Vec::new(), Batch::default());
        for query in queries {
            match query {
                Phrase::Text(text) if holds_bytes => bytes.push(reading.bytes(text)),
                _ => tokens.push(query, reading)?,
            }
        }
        let starts =
            |text: &Cow<'_, [u8]>| (0..text.len()).filter(|&at| text[at] & 0xC0 != 0x80).collect();
        let characters = bytes.iter().filter(|_| index.is_in_characters()).map(starts).collect();
        Ok(Self { index, matching, bytes, tokens, characters })
    }

    fn jobs(&self) -> usize {
        (self.bytes.len() + self.tokens.len()) * self.matching.strands.len()
    }

    fn query_and_strand(&self, job: usize) -> (usize, Strand) {
        let strands = self.matching.strands;
        (job / strands.len(), strands[job % strands.len()])
    }

    /// Calls `take` with each job's matches, in order.
    pub(super) fn search(&self, mut take: impl FnMut(usize, Match) -> Result<(), Error>) -> Result {
        let Matching { min_len, uniqueness, strands, threads, .. } = self.matching;
        let keep = if uniqueness == Uniqueness::Any { Keep::All } else { Keep::Longest };
        let symbols =
            self.bytes.iter().map(|it| it.len()).sum::<usize>() + self.tokens.symbols.len();
        let is_cancelled = || self.index.monitor.is_cancelled();
        let budget = Budget::new(None, Some(&is_cancelled));
        let search = Search { min_len, keep, query_len: symbols * strands.len(), budget };
        let mut held = vec![Vec::new(); self.jobs()];
        // Uniqueness is over the whole index, even if other queries keep to a share of it.
        self.index.clone().share(0, 1).for_each_part(search.reach(), |part| -> Result {
            let (tree, tokens) = (&part.tree.suffix, part.tree.encode(&self.tokens));
            if !tree.has_suffix_links() {
                return Err(IndexError::file(&part.tree.name, Error::NoSuffixLinks));
            }
            let searched = Piece::for_each(&tree.tables, search, |piece| {
                let is_final =
                    keep == Keep::All && self.index.shard_count() == 1 && piece.is_whole();
                let work = |job, send: Sink<'_, Match>| {
                    let (query, strand) = self.query_and_strand(job);
                    match self.bytes.get(query) {
                        Some(bytes) => self.search_strand(part, piece, (bytes, strand), send),
                        None => self.search_strand(
                            part,
                            piece,
                            (&tokens[self.tokens.span(query)], strand),
                            send,
                        ),
                    }
                };
                threads::in_order(self.jobs(), threads, work, |job, found| {
                    if is_final { take(job, found) } else { { budget }.push(&mut held[job], found) }
                })
            });
            Ok(searched?)
        })?;
        for (job, mut matches) in held.into_iter().enumerate() {
            sparse::join(&mut matches);
            if keep == Keep::Longest {
                sparse::keep_unique_in_text(&mut matches);
            }
            if uniqueness == Uniqueness::InBoth {
                analysis::keep_unique_in_query(&mut matches);
            }
            matches.into_iter().try_for_each(|found| take(job, found))?;
        }
        Ok(())
    }

    /// Sends the fragments that `piece` has of the matches of one strand of `query`.
    fn search_strand<S: Symbol>(
        &self,
        part: &Part<'_>,
        piece: &Piece<'_>,
        (query, strand): (&[S], Strand),
        send: Sink<'_, Match>,
    ) -> Result<(), Error> {
        let complement = |base: &S| S::from_u32(analysis::complement(base.to_u32() as u8).into());
        let symbols = match strand {
            Strand::Forward => Cow::Borrowed(query),
            Strand::Reverse => query.iter().rev().map(complement).collect(),
        };
        let acgt_only = self.matching.acgt_only;
        let is_barrier =
            |base: S| acgt_only && !matches!(base.to_u32() as u8, b'A' | b'C' | b'G' | b'T');
        let is_kept = |document| part.global(Occurrence::new(document, 0)).is_some();
        piece.search(&symbols, is_barrier, &is_kept, |found| {
            part.global(found.occurrence)
                .map_or(Ok(()), |occurrence| send(Match { occurrence, ..found }))
        })
    }

    /// A match as the caller sees it. One within a single character is none.
    pub(super) fn report(&self, job: usize, found: Match) -> Result<Option<MaximalMatch>> {
        let (query, strand) = self.query_and_strand(job);
        let Match { occurrence: Occurrence { document, offset }, mut query_offset, len } = found;
        let mut span = offset..offset.saturating_add(len);
        if strand == Strand::Reverse {
            query_offset = self.bytes[query].len() - query_offset - len;
        }
        if let Some(starts) = self.characters.get(query) {
            query_offset = starts.partition_point(|&start| start < query_offset);
            span = self.index.whole_characters(document, span)?;
            if span.is_empty() {
                return Ok(None);
            }
            span = self.index.measure(document, span)?;
        }
        Ok(Some(MaximalMatch {
            query,
            strand,
            query_offset,
            document,
            offset: span.start,
            length: span.len(),
        }))
    }
}
