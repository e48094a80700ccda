//! From matches that are unique in the text to those that are unique in the query too.

use alloc::vec::Vec;
use core::cmp::Reverse;

use super::Match;

/// Keeps the MUMs among all maximal matches that are unique in the text, in the text's order.
///
/// If a candidate's string occurs again in the query, that copy grows into another candidate,
/// which covers the first in the text. So the MUMs are the candidates that no other covers.
pub(crate) fn keep_unique_in_query(candidates: &mut Vec<Match>) {
    candidates.sort_unstable_by_key(|candidate| (candidate.occurrence, Reverse(candidate.len)));
    keep_uncovered(candidates, |found| (found.occurrence.document, found.occurrence.offset));
}

/// Keeps the matches that no other covers on one side, where `start` gives a sequence and an offset
/// in it. They must be in that order, and then longest first.
pub(crate) fn keep_uncovered<T: Ord>(
    matches: &mut Vec<Match>,
    start: impl Fn(&Match) -> (T, usize),
) {
    let (mut kept, mut covered_to) = (0, None);
    for index in 0..matches.len() {
        let found = matches[index];
        let is_twin = |next: &Match| start(next) == start(&found) && next.len == found.len;
        let (sequence, offset) = start(&found);
        let end = Some((sequence, offset.saturating_add(found.len)));
        if end > covered_to && !matches.get(index + 1).is_some_and(is_twin) {
            matches[kept] = found;
            kept += 1;
        }
        covered_to = covered_to.max(end);
    }
    matches.truncate(kept);
}
