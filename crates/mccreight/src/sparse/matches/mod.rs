//! Maximal matches between a query and a text.
//!
//! | module | job |
//! |---|---|
//! | `pieces` | the trees to search: the index, or denser ones over parts of its text |
//! | `seeding` | which strings of the query are looked up |
//! | `sweep` | the search of one query in one tree |
//! | `crowd` | the occurrences of a frequent string |
//! | `extension` | how far a match goes |
//!
//! A text may be searched in overlapping parts, which give *fragments* of the matches. If each
//! stretch of [`Search::reach`] symbols lies whole in some part, [`join`] makes the matches of them.

mod crowd;
mod extension;
mod pieces;
mod seeding;
mod sweep;

use alloc::vec::Vec;
use core::cmp::Reverse;

use crate::analysis::{Match, keep_uncovered};
use crate::budget::Budget;
use crate::tables::MAX_STRIDE;
pub(crate) use pieces::Piece;
use seeding::MAX_SEED;

/// Which maximal matches are wanted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Keep {
    All,
    /// Those that no longer one covers in the query, and a few others: enough to tell which are
    /// unique.
    Longest,
}

/// What to search for.
#[derive(Clone, Copy)]
pub(crate) struct Search<'a> {
    /// At least 1.
    pub(crate) min_len: usize,
    pub(crate) keep: Keep,
    /// The symbols of all queries, which decides how much preparing pays.
    pub(crate) query_len: usize,
    /// Only asked whether to go on.
    pub(crate) budget: Budget<'a>,
}

impl Search<'_> {
    /// A fragment this long is found even if another match covers it.
    pub(crate) fn reach(&self) -> usize {
        match self.keep {
            Keep::All => self.min_len,
            Keep::Longest => self.min_len.max(MAX_SEED + MAX_STRIDE),
        }
    }
}

/// The order of results: by start in the query, then longest first, then by place in the text.
fn order(found: &Match) -> impl Ord + use<> {
    (found.query_offset, Reverse(found.len), found.occurrence)
}

/// Merges the fragments of each match, and puts the matches in order.
pub(crate) fn join(fragments: &mut Vec<Match>) {
    let diagonal = |found: &Match| {
        (found.occurrence.document, found.occurrence.offset.wrapping_sub(found.query_offset))
    };
    fragments.sort_unstable_by_key(|found| (diagonal(found), found.query_offset));
    fragments.dedup_by(|next, whole| {
        let is_same = diagonal(next) == diagonal(whole)
            && next.query_offset <= whole.query_offset + whole.len;
        if is_same {
            whole.len = whole.len.max(next.query_offset + next.len - whole.query_offset);
        }
        is_same
    });
    fragments.sort_unstable_by_key(order);
}

/// Of `matches`, which are in order, keeps those whose string occurs once in the text.
///
/// Another occurrence would grow into a match that covers this one in the query.
pub(crate) fn keep_unique_in_text(matches: &mut Vec<Match>) {
    keep_uncovered(matches, |found| ((), found.query_offset));
}
