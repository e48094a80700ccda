//! From matches that are unique in the text to those that are unique in the query too.

use alloc::vec::Vec;
use core::cmp::Reverse;

use super::Match;
use crate::Occurrence;

/// Keeps the MUMs among all maximal matches that are unique in the text, in the text's order.
///
/// If a candidate's string occurs again in the query, that copy grows into another candidate,
/// which covers the first in the text. So the MUMs are the candidates that no other covers.
pub(super) fn keep_unique_in_query(candidates: &mut Vec<Match>) {
    let span = |candidate: &Match| (candidate.occurrence, Reverse(candidate.len));
    candidates.sort_unstable_by_key(span);
    let (mut kept, mut covered_to) = (0, None);
    for index in 0..candidates.len() {
        let candidate = candidates[index];
        let Occurrence { document, offset } = candidate.occurrence;
        let end = Some((document, offset.saturating_add(candidate.len)));
        let has_twin = candidates.get(index + 1).is_some_and(|next| span(next) == span(&candidate));
        if end > covered_to && !has_twin {
            candidates[kept] = candidate;
            kept += 1;
        }
        covered_to = covered_to.max(end);
    }
    candidates.truncate(kept);
}
