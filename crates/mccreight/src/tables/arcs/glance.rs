//! A search of the table one bucket at a time, without a branch on what the bucket holds.
//!
//! Whether an arc is there cannot be predicted, and a wrong guess costs more than the look itself.

use core::hint::select_unpredictable;

use super::wide::Block;
use super::{ArcTable, Label, Place, Site};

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
    pub(crate) site: Site,
}

/// Where a search goes on after a bucket that has overflowed.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Overflow {
    Bucket(Place),
    /// The stash has settled it.
    Settled(Option<u64>),
}

impl ArcTable {
    /// Looks for `label` in the bucket of `place`. `WIDE` must be [`may_widen`](Self::may_widen).
    #[inline(always)]
    pub(crate) fn glance<const WIDE: bool>(&self, place: Place, label: Label) -> Glance {
        let buckets = &self.buckets;
        let mut candidates = buckets.candidates(place, label);
        let (mut is_hit, mut is_wide) = (!candidates.is_empty(), false);
        if WIDE {
            // A wide node's key has just the one entry.
            let of_key = buckets.of_key(place);
            candidates = select_unpredictable(of_key.len() == 1, of_key, candidates);
            let mut seen = buckets.label(candidates.first_or_any());
            while (seen.0 ^ label.0).min(candidates.without_first().len() as u64) != 0 {
                candidates = candidates.without_first();
                seen = buckets.label(candidates.first_or_any());
            }
            is_hit = !candidates.is_empty() & (seen == label);
            is_wide = !candidates.is_empty() & (seen == Label::WIDE) & !place.is_in_cell();
        }
        let slot = candidates.first_or_any();
        Glance {
            is_hit,
            is_wide,
            is_open_ended: !(is_hit | is_wide) & buckets.is_closed(place),
            value: buckets.value(slot),
            site: if WIDE { candidates.only_if(is_hit) } else { candidates }.site(place),
        }
    }

    /// The bucket that has `label`, for a wide node whose glance gave `block`.
    #[inline(always)]
    pub(crate) fn cell_for(&self, block: u64, label: Label) -> Place {
        self.label_home(Block(block), label)
    }

    #[inline(always)]
    pub(crate) fn overflow_of(&self, place: Place, label: Label) -> Overflow {
        if place.is_home() {
            return Overflow::Bucket(self.buckets.other(place));
        }
        if self.stash.entries.is_empty() {
            return Overflow::Settled(None);
        }
        match self.probe_stash(place, label) {
            super::Probe::Found(spot) => Overflow::Settled(Some(self.value(spot))),
            super::Probe::Absent => Overflow::Settled(None),
            super::Probe::Next(cell) => Overflow::Bucket(cell),
        }
    }
}
