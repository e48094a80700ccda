//! Dynamic perfect hashing: section 7 of the paper, with `ε = 1/2`.

mod table;

use alloc::{vec, vec::Vec};
use core::{fmt, mem};

use super::random::Random;
use crate::MemoryUsage;
use table::{Entry, Table};

/// The estimate of the number of keys never goes lower, so a branch has 16 parts or more.
const MIN_ESTIMATE: usize = 256;

/// A leaf splits when it has this many keys for each part that it would get.
const KEYS_PER_PART: usize = 4;

/// A node of the partition tree, which stands for the keys whose hashes share their top bits.
#[derive(Clone)]
enum Part<V> {
    /// Divided by the next bits among the parts from `first` on.
    Branch {
        first: usize,
    },
    Leaf(Table<V>),
}

/// A map from `u64` keys in which a look-up takes constant time in the worst case.
///
/// A shallow partition tree cuts `n` keys into leaves of `O(√n)`, and each leaf is a two-level
/// table without collisions. An unlucky hash function spoils only one leaf, so insertion and
/// removal take amortised constant time with high probability. Space is linear in the number of
/// keys present. Like the standard collections, the map aborts if memory runs out.
///
/// # Example
/// ```
/// use mccreight::quasi::PerfectMap;
///
/// let mut map = PerfectMap::new();
/// map.insert(7, "seven");
/// assert_eq!(map.get(7), Some(&"seven"));
/// assert_eq!(map.remove(7), Some("seven"));
/// assert!(map.is_empty());
/// ```
#[derive(Clone)]
pub struct PerfectMap<V> {
    /// The root comes first.
    parts: Vec<Part<V>>,
    /// Permutes the keys, so that the tree is shallow whatever they are.
    multiplier: u64,
    /// The number of entries at which everything is rebuilt: the paper's `n`.
    estimate: usize,
    len: usize,
    /// Entries that are only marked as removed.
    removed: usize,
    random: Random,
}

impl<V> PerfectMap<V> {
    /// An empty map, with a fixed seed.
    pub fn new() -> Self {
        Self::with_seed(0)
    }

    /// An empty map whose hash functions are drawn from `seed`. If an adversary picks the keys,
    /// the bound on insertion needs a seed that they do not know.
    pub fn with_seed(seed: u64) -> Self {
        let mut random = Random::new(seed);
        let (parts, multiplier) = (vec![Part::Leaf(Table::EMPTY)], random.multiplier());
        Self { parts, multiplier, estimate: MIN_ESTIMATE, len: 0, removed: 0, random }
    }

    /// The number of keys. Constant time.
    pub fn len(&self) -> usize {
        self.len
    }

    /// Whether there are no keys. Constant time.
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// The value of `key`. Constant time: usually one branch, never more than 16, and one table.
    #[inline]
    pub fn get(&self, key: u64) -> Option<&V> {
        match &self.parts[self.descend(key).0] {
            Part::Leaf(table) => table.get(key)?.as_ref(),
            Part::Branch { .. } => None,
        }
    }

    /// Sets the value of `key`, and returns the one it had. Amortised constant time.
    pub fn insert(&mut self, key: u64, value: V) -> Option<V> {
        let (part, used_bits) = self.descend(key);
        let leaf_limit = self.leaf_limit();
        let Part::Leaf(table) = &mut self.parts[part] else { return None };
        if let Some(stored) = table.get_mut(key) {
            let old = stored.replace(value);
            if old.is_none() {
                (self.len, self.removed) = (self.len + 1, self.removed - 1);
            }
            return old;
        }
        table.push(key, value, &mut self.random);
        self.len += 1;
        if self.len + self.removed >= self.estimate {
            self.rebuild();
        } else if table.len() > leaf_limit {
            let entries = mem::replace(table, Table::EMPTY).into_entries();
            self.develop(part, used_bits, entries);
        }
        None
    }

    /// Removes `key`, and returns the value it had. Amortised constant time.
    pub fn remove(&mut self, key: u64) -> Option<V> {
        let (part, _) = self.descend(key);
        let Part::Leaf(table) = &mut self.parts[part] else { return None };
        let old = table.get_mut(key)?.take()?;
        (self.len, self.removed) = (self.len - 1, self.removed + 1);
        if self.removed > self.len {
            self.rebuild();
        }
        Some(old)
    }

    /// The bytes that the map holds, without what its values point to. Linear in the number of
    /// leaves.
    pub fn memory_usage(&self) -> MemoryUsage {
        let tables = self.parts.iter().map(|part| match part {
            Part::Leaf(table) => table.bytes(),
            Part::Branch { .. } => 0,
        });
        let partition = self.parts.capacity() * size_of::<Part<V>>();
        MemoryUsage::new([("partition", partition), ("tables", tables.sum())])
    }

    /// A branch has `2^branch_bits` parts, about `√n`.
    #[inline]
    fn branch_bits(&self) -> u32 {
        self.estimate.ilog2().div_ceil(2)
    }

    fn leaf_limit(&self) -> usize {
        KEYS_PER_PART << self.branch_bits()
    }

    /// Which part of a branch holds `key`, when the branches above have used `used_bits`.
    #[inline]
    fn digit(&self, key: u64, used_bits: u32) -> usize {
        ((key.wrapping_mul(self.multiplier) << used_bits) >> (64 - self.branch_bits())) as usize
    }

    /// The leaf for `key`, and the number of hash bits that lead to it.
    #[inline]
    fn descend(&self, key: u64) -> (usize, u32) {
        let (mut part, mut used_bits) = (0, 0);
        while let Part::Branch { first } = self.parts[part] {
            part = first + self.digit(key, used_bits);
            used_bits += self.branch_bits();
        }
        (part, used_bits)
    }

    /// Makes `part` the subtree for `entries`. The hash is a permutation, so a crowded part
    /// always has bits left to split on.
    fn develop(&mut self, part: usize, used_bits: u32, entries: Vec<Entry<V>>) {
        let mut pending = vec![(part, used_bits, entries)];
        while let Some((part, used_bits, entries)) = pending.pop() {
            if entries.len() <= self.leaf_limit() {
                self.parts[part] = Part::Leaf(Table::new(entries, &mut self.random));
                continue;
            }
            let (first, bits) = (self.parts.len(), self.branch_bits());
            self.parts[part] = Part::Branch { first };
            self.parts.resize_with(first + (1 << bits), || Part::Leaf(Table::EMPTY));
            let siblings = pending.len();
            pending.extend((first..self.parts.len()).map(|p| (p, used_bits + bits, Vec::new())));
            for entry in entries {
                pending[siblings + self.digit(entry.0, used_bits)].2.push(entry);
            }
        }
    }

    /// Starts again from the keys present, with an estimate of twice their number.
    fn rebuild(&mut self) {
        let mut entries = Vec::with_capacity(self.len);
        for part in mem::replace(&mut self.parts, vec![Part::Leaf(Table::EMPTY)]) {
            if let Part::Leaf(table) = part {
                entries.extend(table.into_entries().into_iter().filter(|entry| entry.1.is_some()));
            }
        }
        self.multiplier = self.random.multiplier();
        (self.estimate, self.removed) = (MIN_ESTIMATE.max(2 * self.len), 0);
        self.develop(0, 0, entries);
    }
}

impl<V> Default for PerfectMap<V> {
    fn default() -> Self {
        Self::new()
    }
}

impl<V> Extend<(u64, V)> for PerfectMap<V> {
    fn extend<I: IntoIterator<Item = (u64, V)>>(&mut self, entries: I) {
        for (key, value) in entries {
            self.insert(key, value);
        }
    }
}

impl<V> FromIterator<(u64, V)> for PerfectMap<V> {
    fn from_iter<I: IntoIterator<Item = (u64, V)>>(entries: I) -> Self {
        let mut map = Self::new();
        map.extend(entries);
        map
    }
}

impl<V> fmt::Debug for PerfectMap<V> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("PerfectMap").field("len", &self.len).finish_non_exhaustive()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn keys_that_share_their_top_bits_deepen_the_tree_by_a_bounded_amount() {
        let mut map = PerfectMap::new();
        map.multiplier = 1;
        for key in 0..200 {
            map.insert(key, key);
        }
        assert!((0..200).all(|key| map.get(key) == Some(&key)));
        assert_eq!(map.descend(0).1, 60);
        assert_eq!(map.get(200), None);
    }

    #[test]
    fn space_follows_the_number_of_keys_up_and_down() {
        let keys = || (0..50_000_u64).map(|node| node << 33);
        let is_small = |map: &PerfectMap<u32>| map.memory_usage().total() <= 160 * map.len() + 4096;
        let mut map = PerfectMap::new();
        for key in keys() {
            map.insert(key, 0);
            assert!(map.len() % 97 != 0 || is_small(&map), "growing to {}", map.len());
        }
        assert!(keys().all(|key| map.descend(key).1 == map.branch_bits()));
        for key in keys() {
            assert_eq!(map.remove(key), Some(0));
            assert!(map.len() % 97 != 0 || is_small(&map), "shrinking to {}", map.len());
        }
    }
}
