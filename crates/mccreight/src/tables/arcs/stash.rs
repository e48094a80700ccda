//! The few entries that fit neither of their buckets.

use alloc::vec::Vec;
use core::ops::Range;

use super::Label;
use super::geometry::{COLUMNS, Key};
use crate::storage::{Malformed, PartsReader, PartsWriter};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Stashed {
    pub(super) key: Key,
    pub(super) label: Label,
    pub(super) value: u64,
}

/// Sorted, so that a key's entries are together and a saved table has one form. On real text it
/// is empty or nearly so; the table grows if it is not.
#[derive(Clone, Debug, Default)]
pub(super) struct Stash {
    pub(super) entries: Vec<Stashed>,
}

impl Stash {
    #[inline]
    pub(super) fn of_key(&self, key: Key) -> Range<usize> {
        let start = self.entries.partition_point(|entry| entry.key < key);
        start..start + self.entries[start..].partition_point(|entry| entry.key == key)
    }

    pub(super) fn find(&self, key: Key, label: Label) -> Option<usize> {
        self.entries.binary_search_by_key(&(key, label), |entry| (entry.key, entry.label)).ok()
    }

    #[cold]
    pub(super) fn insert(&mut self, entry: Stashed) {
        self.entries.insert(self.entries.partition_point(|other| *other < entry), entry);
    }

    pub(super) fn memory_usage(&self) -> usize {
        self.entries.capacity() * size_of::<Stashed>()
    }

    pub(super) fn store(&self, parts: &mut PartsWriter<'_>) {
        parts.size(self.entries.len());
        for Stashed { key, label, value } in &self.entries {
            parts.size(key.row * COLUMNS + key.column);
            parts.number(label.0);
            parts.number(*value);
        }
    }

    /// No entry may have a key, label or value past the given ones.
    pub(super) fn restore(
        parts: &mut PartsReader,
        max_key: usize,
        max_label: u64,
        max_value: u64,
    ) -> Result<Self, Malformed> {
        const WHAT: &str = "stash";
        let mut entries = Vec::new();
        for _ in 0..parts.size(WHAT, usize::MAX)? {
            let key = parts.size(WHAT, max_key)?;
            let key = Key { row: key / COLUMNS, column: key % COLUMNS };
            let label = Label(parts.number(WHAT, max_label)?);
            entries.push(Stashed { key, label, value: parts.number(WHAT, max_value)? });
        }
        entries.shrink_to_fit();
        entries.is_sorted().then_some(Self { entries }).ok_or(Malformed(WHAT))
    }
}
