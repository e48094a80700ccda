//! How far the text and a query agree, to either side of a place in each.

use alloc::collections::BTreeMap;

use crate::bits::low_mask;
use crate::tables::PackedText;

/// The longest period of the runs that are skipped.
const MAX_PERIOD: usize = 1024;
/// A match that is this long is tested for a period.
const LONG: usize = 2 * MAX_PERIOD;

/// How many codes before `position` and `offset`, up to `limit`, are equal. Both must have so many.
#[inline(always)]
pub(super) fn common_suffix(
    (text, position): (&PackedText, usize),
    (query, offset): (&PackedText, usize),
    limit: usize,
) -> usize {
    let (width, mut agreed) = (text.codes.width(), 0);
    while agreed < limit {
        let len = text.codes.window_len().min(limit - agreed);
        agreed += len;
        let differing = text.codes.window(position - agreed) ^ query.codes.window(offset - agreed);
        if let Some(bit) = (differing & low_mask(len as u32 * width)).checked_ilog2() {
            return agreed - 1 - (bit / width) as usize;
        }
    }
    limit
}

/// Extends matches to the right.
///
/// Two runs of `N` match on every diagonal, so comparing each match would take quadratic time. But
/// where both sides have one period, they agree until either leaves it.
#[derive(Default)]
pub(super) struct Extender {
    text_runs: Runs,
    query_runs: Runs,
}

impl Extender {
    /// How many codes from `position` and `offset` on, up to `limit`, are equal.
    #[inline(always)]
    pub(super) fn common_prefix(
        &mut self,
        (text, position): (&PackedText, usize),
        (query, offset): (&PackedText, usize),
        limit: usize,
    ) -> usize {
        let mut agreed = 0;
        loop {
            let (ours, theirs) = (position + agreed, offset + agreed);
            let equal = text.common_prefix(ours, query, theirs, LONG.min(limit - agreed));
            if equal < LONG {
                return agreed + equal;
            }
            let has_period = |&period: &usize| {
                query.common_prefix(theirs, query, theirs + period, LONG - period) == LONG - period
            };
            agreed = limit.min(match (1..=MAX_PERIOD).find(has_period) {
                Some(period) => {
                    let text_len = self.text_runs.end(text, ours, period) - ours;
                    let query_len = self.query_runs.end(query, theirs, period) - theirs;
                    agreed + LONG.max(period + text_len.min(query_len))
                }
                // Looking for a period costs more than comparing, so it is done ever more seldom.
                None => {
                    let ahead = (agreed + 2 * LONG).saturating_mul(2).min(limit - agreed);
                    agreed + text.common_prefix(ours, query, theirs, ahead)
                }
            });
        }
    }
}

/// The stretches in which each code is known to recur one period later: by period and end, the start.
#[derive(Default)]
struct Runs(BTreeMap<(usize, usize), usize>);

impl Runs {
    /// The first position from `start` on whose code does not recur.
    fn end(&mut self, text: &PackedText, start: usize, period: usize) -> usize {
        let next = self.0.range((period, start)..(period + 1, 0)).next();
        let (known_end, known_start) = next.map_or((0, usize::MAX), |(key, &start)| (key.1, start));
        let Some(unknown) = known_start.checked_sub(start) else { return known_end };
        let limit = text.suffix_len(start).saturating_sub(period).min(unknown);
        let reached = start + text.common_prefix(start, text, start + period, limit);
        let end = if reached == known_start { known_end } else { reached };
        self.0.insert((period, end), start);
        end
    }
}
