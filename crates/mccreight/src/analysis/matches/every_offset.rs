//! Matches from the longest match at every offset of a query: linear time, whatever the input.

use alloc::vec::Vec;
use core::{mem, ops::Range};

use super::diagonals::{Diagonals, Window};
use super::{Match, Question, Uniqueness};
use crate::navigate::{Complete, Loci};

/// A search of one part of the query, which it takes for the whole.
pub(super) struct EveryOffset<'a> {
    part: Range<usize>,
    /// Matches that start before this offset are not wanted.
    wanted_from: usize,
    /// The query offset of the next of `loci`.
    offset: usize,
    loci: Loci<'a>,
    /// The length of the longest match at the offset before.
    previous_len: usize,
}

impl<'a> EveryOffset<'a> {
    pub(super) fn new<T: Complete>(
        question: &Question<'a, T>,
        part: Range<usize>,
        wanted_from: usize,
    ) -> Option<Self> {
        let Question { tree, query, min_len, uniqueness } = *question;
        let max_len = if uniqueness == Uniqueness::Any { min_len } else { usize::MAX };
        let loci = tree.longest_matches(&query[part.clone()], max_len).ok()?;
        Some(Self { offset: part.start, part, wanted_from, loci, previous_len: 0 })
    }

    /// Reads on until some match is in `ready`, which starts empty, or to the end of the part.
    pub(super) fn advance<T: Complete>(
        &mut self,
        question: &Question<'a, T>,
        diagonals: &mut Diagonals<T::Symbol>,
        ready: &mut Vec<Match>,
    ) {
        let Question { tree, query, min_len, uniqueness } = *question;
        while ready.is_empty()
            && let Some(locus) = self.loci.next()
        {
            let query_offset = self.offset;
            let previous_len = mem::replace(&mut self.previous_len, locus.depth);
            self.offset += 1;
            if locus.depth < min_len {
                continue;
            }
            if uniqueness == Uniqueness::Any {
                let around = |offset| self.part.contains(&offset).then(|| query[offset]);
                let before = query_offset.checked_sub(1).and_then(around);
                let after = around(query_offset + min_len);
                diagonals.slide(tree, Window { locus, query_offset, before, after }, ready);
            } else if locus.node.is_leaf() && previous_len <= locus.depth {
                // Had its only occurrence matched one symbol further left, the match at the offset
                // before would have been longer. So the text need not be read.
                let occurrence = tree.occurrence(locus.node);
                ready.push(Match { occurrence, query_offset, len: locus.depth });
            }
            ready.retain(|found| found.query_offset >= self.wanted_from);
        }
    }
}
