//! The trees in which matches are searched for.
//!
//! A match shorter than the stride may hold no sample, and one that is little longer holds only a
//! seed so short that it occurs everywhere. The text is then indexed again at a smaller stride, in
//! pieces that each have about as many steps as the index.

use alloc::vec::Vec;

use super::Search;
use super::seeding::{Seeding, chance_agreement, chance_hits};
use super::sweep::Sweep;
use crate::analysis::Match;
use crate::tables::{PackedText, Tables};
use crate::{Builder, DocumentId, Error, Occurrence, Symbol, Text};

/// A piece may have this many steps, however few the index has.
const MIN_PIECE_STEPS: usize = if cfg!(test) { 4 } else { 1 << 18 };
/// Symbols are copied this many at a time.
const CHUNK: usize = 1 << 14;

// Rough times, in units of visiting one occurrence of a seed.
const STEP_COST: f64 = 5.0;
const OFFSET_COST: f64 = 0.3;

/// A tree over all or part of a text, ready to be searched.
pub(crate) struct Piece<'a> {
    pub(super) tree: &'a Tables,
    pub(super) search: Search<'a>,
    pub(super) seeding: Seeding,
    /// The whole text, and where in it the piece starts.
    whole: &'a PackedText,
    first: usize,
}

impl Piece<'_> {
    /// Calls `visit` with pieces that hold each stretch of [`Search::reach`] symbols of the text of
    /// `index`. Mostly there is one, the index itself.
    pub(crate) fn for_each(
        index: &Tables,
        search: Search<'_>,
        mut visit: impl FnMut(&Piece<'_>) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let (whole, agreement) = (&index.text, chance_agreement(&index.text));
        let mut visit = |tree: &Tables, first| {
            let seeding = Seeding::new(tree, agreement, search.min_len, search.query_len);
            visit(&Piece { tree, search, seeding, whole, first })
        };
        let stride = best_stride(index, agreement, search);
        if stride == index.stride() {
            return visit(index, 0);
        }
        let spacing = piece_len(index, stride);
        for first in (0..whole.len()).step_by(spacing) {
            search.budget.go_on()?;
            let end = whole.len().min((first + spacing).saturating_add(search.reach() - 1));
            let builder = Builder::new().stride(stride).suffix_links(false);
            visit(&builder.build(copy(whole, first, end)?)?.tables, first)?;
            if end == whole.len() {
                break;
            }
        }
        Ok(())
    }

    /// Whether there is no other piece.
    pub(crate) fn is_whole(&self) -> bool {
        self.first == 0 && self.tree.text.symbol_count() == self.whole.symbol_count()
    }

    /// Calls `take` with each match of `query` in a document that `is_wanted`, in order of start in
    /// the query, then longest first, then by place. No symbol matches that `is_barrier`.
    pub(crate) fn search<S: Symbol>(
        &self,
        query: &[S],
        is_barrier: impl Fn(S) -> bool,
        is_wanted: &dyn Fn(DocumentId) -> bool,
        take: impl FnMut(Match) -> Result<(), Error>,
    ) -> Result<(), Error> {
        if query.len() < self.search.min_len {
            return Ok(());
        }
        let packed = self.tree.text.encode_except(query, is_barrier)?;
        Sweep::new(self, (query, &packed), is_wanted).run(take)
    }

    /// The place in the whole text of one of the piece's positions.
    pub(super) fn occurrence(&self, position: usize) -> Occurrence {
        self.whole.occurrence(self.first + position)
    }
}

fn piece_len(index: &Tables, stride: usize) -> usize {
    index.steps_done().max(MIN_PIECE_STEPS) * stride
}

fn best_stride(index: &Tables, agreement: f64, search: Search<'_>) -> usize {
    let cost = |stride: usize| {
        let (len, seed_len) = (index.text.len(), search.min_len - stride + 1);
        let hits = chance_hits(len / stride, agreement).take(seed_len).last().unwrap_or(0.0);
        let steps = if stride == index.stride() { 0 } else { len / stride };
        let passes = len.div_ceil(piece_len(index, stride));
        steps as f64 * STEP_COST + search.query_len as f64 * (passes as f64 * OFFSET_COST + hits)
    };
    let strides = (1..=index.stride().min(search.min_len)).rev();
    strides
        .map(|stride| (cost(stride), stride))
        .min_by(|a, b| a.0.total_cmp(&b.0))
        .map_or(1, |best| best.1)
}

/// The symbols and end marks of `whole` from `start` up to `end`.
fn copy(whole: &PackedText, mut start: usize, end: usize) -> Result<Text<u32>, Error> {
    let (mut text, mut chunk) = (Text::new(), Vec::new());
    while start < end {
        let len = whole.suffix_len(start).min(end - start).min(CHUNK);
        chunk.clear();
        chunk.extend((start..start + len).map(|at| whole.alphabet.value(whole.codes.get(at))));
        if len == 0 { text.end_document() } else { text.push(&chunk) }?;
        start += len.max(1);
    }
    Ok(text)
}
