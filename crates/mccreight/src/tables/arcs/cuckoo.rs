//! Finding room for an entry: at home, in its second bucket, or by moving others to theirs.

use super::Label;
use super::buckets::Buckets;
use super::place::Place;
use super::stash::Stashed;

/// Evictions in a row after which an entry goes to the stash.
const MAX_EVICTIONS: u64 = 48;
/// Second buckets that are fetched together while looking for an entry that can move.
const LOOKAHEAD: usize = 6;

impl Buckets {
    /// Adds an entry for the key whose first bucket is `home`. Returns an entry, not necessarily
    /// that one, for which there was no room.
    #[inline(always)]
    pub(super) fn insert(&mut self, home: Place, label: Label, value: u64) -> Option<Stashed> {
        if self.try_write(home, label, value) || self.try_write(self.other(home), label, value) {
            return None;
        }
        self.insert_by_eviction(home, label, value)
    }

    #[inline(always)]
    fn try_write(&mut self, place: Place, label: Label, value: u64) -> bool {
        let Some(slot) = self.free(place).next() else { return false };
        self.write(slot, place, label, value);
        true
    }

    /// A slot is only ever refilled, so a bucket that has overflowed stays closed.
    #[inline(never)]
    fn insert_by_eviction(
        &mut self,
        mut place: Place,
        mut label: Label,
        mut value: u64,
    ) -> Option<Stashed> {
        for eviction in 0..MAX_EVICTIONS {
            if self.make_room(place, label, value) {
                return None;
            }
            let victim = self.arbitrary(place, value ^ eviction << 48);
            let evicted =
                (self.other(self.place_of(victim)), self.label(victim), self.value(victim));
            self.write(victim, place, label, value);
            (place, label, value) = evicted;
            if self.try_write(place, label, value) {
                return None;
            }
        }
        Some(Stashed { key: self.key(place), label, value })
    }

    /// Fetches the buckets that an insertion will look at first, if both of its own are full.
    #[inline(always)]
    pub(super) fn prefetch_refuges(&self, place: Place) {
        let home = if place.is_home() { place } else { self.other(place) };
        if self.free(home).is_empty() & self.free(self.other(home)).is_empty() {
            for slot in self.residents(home).take(LOOKAHEAD) {
                self.prefetch(self.other(self.place_of(slot)));
            }
        }
    }

    /// Puts the entry in the full bucket of `place` if one move makes room for it.
    #[inline(always)]
    fn make_room(&mut self, place: Place, label: Label, value: u64) -> bool {
        let residents = self.residents(place);
        let mut ahead = residents;
        for slot in ahead.by_ref().take(LOOKAHEAD) {
            self.prefetch(self.other(self.place_of(slot)));
        }
        for slot in residents {
            let second = self.other(self.place_of(slot));
            if let Some(free) = self.free(second).next() {
                self.write(free, second, self.label(slot), self.value(slot));
                self.write(slot, place, label, value);
                return true;
            }
            if let Some(later) = ahead.next() {
                self.prefetch(self.other(self.place_of(later)));
            }
        }
        false
    }
}
