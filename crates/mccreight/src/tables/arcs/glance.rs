//! A search of the table one bucket at a time, without a branch on what the bucket holds.
//!
//! Whether an arc is there cannot be predicted, and a wrong guess costs more than the look itself.

use core::hint::select_unpredictable;

use super::wide::Block;
use super::{ArcTable, Bucket, Label, SearchEnd};

/// What one bucket says about an arc. If none of the three flags is set, there is no such arc.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Glance {
    /// The arc is here, and has `value`.
    pub(crate) is_hit: bool,
    /// The node is wide: go on with [`ArcTable::cell_for`] and `value`.
    pub(crate) is_wide: bool,
    /// The bucket has overflowed: go on with [`ArcTable::overflow_of`].
    pub(crate) is_open_ended: bool,
    pub(crate) value: u64,
    pub(crate) search_end: SearchEnd,
}

/// Where a search goes on after a bucket that has overflowed.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Overflow {
    Bucket(Bucket),
    /// The stash has settled it.
    Settled(Option<u64>),
}

impl ArcTable {
    /// Looks for `label` in `bucket`. `WIDE` must be [`may_widen`](Self::may_widen).
    #[inline(always)]
    pub(crate) fn glance<const WIDE: bool>(&self, bucket: Bucket, label: Label) -> Glance {
        let (buckets, line) = (&self.buckets, self.buckets.bytes.line(bucket.offset()));
        let mut candidates = buckets.candidates_in(line, bucket, label);
        let (mut is_hit, mut is_wide) = (!candidates.is_empty(), false);
        if WIDE {
            // A wide node's key has just the one entry.
            let of_key = buckets.of_key_in(line, bucket);
            candidates = select_unpredictable(of_key.len() == 1, of_key, candidates);
            let mut seen = buckets.label_in(line, candidates.first_or_any());
            // While the label differs *and* a candidate is left: as a `min`, that is one branch,
            // and one that is seldom taken.
            while (seen.0 ^ label.0).min(candidates.without_first().len() as u64) != 0 {
                candidates = candidates.without_first();
                seen = buckets.label_in(line, candidates.first_or_any());
            }
            is_hit = !candidates.is_empty() & (seen == label);
            is_wide = !candidates.is_empty() & (seen == Label::WIDE) & !bucket.is_in_cell();
        }
        Glance {
            is_hit,
            is_wide,
            is_open_ended: !(is_hit | is_wide) & buckets.is_closed_in(line),
            value: buckets.value_in(line, candidates.first_or_any()),
            search_end: if WIDE { candidates.only_if(is_hit) } else { candidates }
                .search_end(bucket),
        }
    }

    /// The bucket that has `label`, for a wide node whose glance gave `block`.
    #[inline(always)]
    pub(crate) fn cell_for(&self, block: u64, label: Label) -> Bucket {
        self.label_home(Block(block), label)
    }

    #[inline(always)]
    pub(crate) fn overflow_of(&self, bucket: Bucket, label: Label) -> Overflow {
        if bucket.is_home() {
            return Overflow::Bucket(self.buckets.other(bucket));
        }
        if self.stash.entries.is_empty() {
            return Overflow::Settled(None);
        }
        match self.probe_stash(bucket, label) {
            super::Probe::Found(entry) => Overflow::Settled(Some(self.value(entry))),
            super::Probe::Absent => Overflow::Settled(None),
            super::Probe::Next(cell) => Overflow::Bucket(cell),
        }
    }
}
