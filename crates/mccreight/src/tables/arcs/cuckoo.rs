//! Finding room for an entry: at home, in its second bucket, or by moving others to theirs.

use super::Label;
use super::address::Bucket;
use super::buckets::Buckets;
use super::stash::Stashed;

/// Evictions in a row after which an entry goes to the stash.
const MAX_EVICTIONS: u64 = 48;
/// Second buckets that are fetched together while looking for an entry that can move.
const LOOKAHEAD: usize = 6;

impl Buckets {
    /// Adds an entry for the key whose first bucket is `home`. Returns an entry, not necessarily
    /// that one, for which there was no room.
    #[inline(always)]
    pub(super) fn insert(&mut self, home: Bucket, label: Label, value: u64) -> Option<Stashed> {
        if self.try_write(home, label, value) || self.try_write(self.other(home), label, value) {
            return None;
        }
        self.insert_by_eviction(home, label, value)
    }

    #[inline(always)]
    fn try_write(&mut self, bucket: Bucket, label: Label, value: u64) -> bool {
        let Some(slot) = self.free(bucket).next() else { return false };
        self.write(slot, bucket, label, value);
        true
    }

    /// A slot is only ever refilled, so a bucket that has overflowed stays closed.
    #[inline(never)]
    fn insert_by_eviction(
        &mut self,
        mut bucket: Bucket,
        mut label: Label,
        mut value: u64,
    ) -> Option<Stashed> {
        for eviction in 0..MAX_EVICTIONS {
            if self.make_room(bucket, label, value) {
                return None;
            }
            let victim = self.arbitrary(bucket, value ^ eviction << 48);
            let evicted =
                (self.other(self.bucket_of(victim)), self.label(victim), self.value(victim));
            self.write(victim, bucket, label, value);
            (bucket, label, value) = evicted;
            if self.try_write(bucket, label, value) {
                return None;
            }
        }
        Some(Stashed { key: self.key(bucket), label, value })
    }

    /// Fetches the buckets that an insertion will look at first, if both of its own are full.
    #[inline(always)]
    pub(super) fn prefetch_refuges(&self, bucket: Bucket) {
        let home = if bucket.is_home() { bucket } else { self.other(bucket) };
        if self.free(home).is_empty() & self.free(self.other(home)).is_empty() {
            for slot in self.residents(home).take(LOOKAHEAD) {
                self.prefetch(self.other(self.bucket_of(slot)));
            }
        }
    }

    /// Puts the entry in the full `bucket` if one move makes room for it.
    #[inline(always)]
    fn make_room(&mut self, bucket: Bucket, label: Label, value: u64) -> bool {
        let residents = self.residents(bucket);
        let mut ahead = residents;
        for slot in ahead.by_ref().take(LOOKAHEAD) {
            self.prefetch(self.other(self.bucket_of(slot)));
        }
        for slot in residents {
            let second = self.other(self.bucket_of(slot));
            if let Some(free) = self.free(second).next() {
                self.write(free, second, self.label(slot), self.value(slot));
                self.write(slot, bucket, label, value);
                return true;
            }
            if let Some(later) = ahead.next() {
                self.prefetch(self.other(self.bucket_of(later)));
            }
        }
        false
    }
}
