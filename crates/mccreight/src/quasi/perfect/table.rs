//! A leaf of the partition tree: the two-level table of Fredman, Komlós and Szemerédi.

use alloc::{vec, vec::Vec};

use crate::quasi::random::Random;

/// A key, and its value unless it has been removed.
pub(super) type Entry<V> = (u64, Option<V>);

const VACANT: u32 = u32::MAX;

/// A random first level needs under half as many slots on average, even when it is full.
const MAX_SLOTS_PER_BUCKET: usize = 20;

/// A second-level table: `2^bits` slots from `start` on, in which no two keys collide.
#[derive(Clone, Copy, Debug, Default)]
struct Bucket {
    start: u32,
    /// Picks the hash function.
    salt: u16,
    bits: u8,
}

#[derive(Clone, Debug)]
pub(super) struct Table<V> {
    entries: Vec<Entry<V>>,
    /// The first level. Its length is the table's capacity.
    buckets: Vec<Bucket>,
    /// Indexes into `entries`. Slot 0 stays vacant, and all empty buckets point to it.
    slots: Vec<u32>,
    multiplier: u64,
}

impl<V> Table<V> {
    pub(super) const EMPTY: Self =
        Self { entries: Vec::new(), buckets: Vec::new(), slots: Vec::new(), multiplier: 1 };

    /// Hashes `entries`, whose keys are distinct, with room for as many again.
    pub(super) fn new(entries: Vec<Entry<V>>, random: &mut Random) -> Self {
        let mut table = Self { entries, ..Self::EMPTY };
        table.rehash(random);
        table
    }

    pub(super) fn len(&self) -> usize {
        self.entries.len()
    }

    pub(super) fn into_entries(self) -> Vec<Entry<V>> {
        self.entries
    }

    pub(super) fn bytes(&self) -> usize {
        self.entries.capacity() * size_of::<Entry<V>>()
            + self.buckets.capacity() * size_of::<Bucket>()
            + self.slots.capacity() * size_of::<u32>()
    }

    #[inline]
    pub(super) fn get(&self, key: u64) -> Option<&Option<V>> {
        self.find(key).map(|entry| &self.entries[entry].1)
    }

    pub(super) fn get_mut(&mut self, key: u64) -> Option<&mut Option<V>> {
        self.find(key).map(|entry| &mut self.entries[entry].1)
    }

    /// Adds a key that is not in the table.
    pub(super) fn push(&mut self, key: u64, value: V, random: &mut Random) {
        self.entries.push((key, Some(value)));
        if self.len() > self.buckets.len() || !self.place(self.len() - 1) {
            self.rehash(random);
        }
    }

    /// Three reads and no loop.
    #[inline]
    fn find(&self, key: u64) -> Option<usize> {
        let bucket = *self.buckets.get(self.bucket_of(key))?;
        let entry = self.slots[self.slot_of(bucket, key)] as usize;
        (self.entries.get(entry)?.0 == key).then_some(entry)
    }

    #[inline]
    fn bucket_of(&self, key: u64) -> usize {
        (((key.wrapping_mul(self.multiplier) >> 32) * self.buckets.len() as u64) >> 32) as usize
    }

    #[inline]
    fn slot_of(&self, bucket: Bucket, key: u64) -> usize {
        let multiplier = Random::new(self.multiplier ^ u64::from(bucket.salt)).multiplier();
        let hash = key.wrapping_mul(multiplier).unbounded_shr(64 - u32::from(bucket.bits));
        bucket.start as usize + hash as usize
    }

    /// Tries first levels until one keeps the second levels within linear space.
    fn rehash(&mut self, random: &mut Random) {
        while !self.entries.is_empty() {
            self.multiplier = random.multiplier();
            self.buckets = vec![Bucket::default(); 2 * self.len()];
            self.slots = vec![VACANT];
            if (0..self.len()).all(|entry| self.place(entry)) {
                break;
            }
        }
    }

    /// Gives `entry` a slot, and on a collision its bucket a new table. Fails if that would take
    /// too much space.
    fn place(&mut self, entry: usize) -> bool {
        let key = self.entries[entry].0;
        let home = self.bucket_of(key);
        let old = self.buckets[home];
        if old.start == 0 {
            self.buckets[home].start = self.slots.len() as u32;
            self.slots.push(entry as u32);
            return true;
        }
        let slot = self.slot_of(old, key);
        if self.slots[slot] == VACANT {
            self.slots[slot] = entry as u32;
            return true;
        }
        let old_slots = &self.slots[old.start as usize..][..1 << old.bits];
        let mut members: Vec<u32> = old_slots.iter().copied().filter(|&e| e != VACANT).collect();
        members.push(entry as u32);
        self.separate(&members).map(|bucket| self.buckets[home] = bucket).is_some()
    }

    /// Appends a second-level table in which `members` do not collide.
    fn separate(&mut self, members: &[u32]) -> Option<Bucket> {
        // With this many slots each hash function succeeds with probability 1/2 or more.
        let size = (2 * members.len() * (members.len() - 1)).next_power_of_two();
        let start = self.slots.len();
        if start + size > MAX_SLOTS_PER_BUCKET * self.buckets.len() {
            return None;
        }
        let sized = Bucket { start: start as u32, salt: 0, bits: size.ilog2() as u8 };
        (0..=u16::MAX).map(|salt| Bucket { salt, ..sized }).find(|&bucket| {
            self.slots.truncate(start);
            self.slots.resize(start + size, VACANT);
            members.iter().all(|&member| {
                let slot = self.slot_of(bucket, self.entries[member as usize].0);
                core::mem::replace(&mut self.slots[slot], member) == VACANT
            })
        })
    }
}
