//! Moving the entries of each column to the rows of another geometry.

use alloc::vec::Vec;

use super::buckets::Buckets;
use super::geometry::{BUCKET_BYTES, COLUMNS, Geometry, Key};
use super::stash::Stashed;
use super::{ArcTable, Bucket, Label, ROW_BYTES};
use crate::Error;
use crate::bits::{Bytes, reserve_total};
use crate::budget::Budget;

/// How many rows ahead a column is fetched. The processor does not follow leaps so long.
const ROW_LOOKAHEAD: usize = 8;

/// A column of the new table, while it is filled.
///
/// Counting a bucket's entries is quicker than reading back its tags. Those that find their home
/// full wait, so that they do not push others out of theirs.
pub(super) struct Column {
    buckets: Buckets,
    filled: Vec<u8>,
    waiting: Vec<(Bucket, Label, u64)>,
}

impl Column {
    pub(super) fn new(geometry: Geometry) -> Result<Self, Error> {
        let bytes = Bytes::exact(geometry.rows * BUCKET_BYTES)?;
        let (mut filled, mut waiting) = (Vec::new(), Vec::new());
        reserve_total(&mut filled, geometry.rows)?;
        filled.resize(geometry.rows, 0);
        reserve_total(&mut waiting, 2 * geometry.rows)?;
        let buckets = Buckets::new(bytes, geometry, BUCKET_BYTES);
        Ok(Self { buckets, filled, waiting })
    }

    /// What one takes for a table of `bytes`.
    pub(super) fn max_bytes(bytes: u64) -> u64 {
        2 * bytes / COLUMNS as u64
    }

    #[inline(always)]
    fn insert(&mut self, row: usize, label: Label, value: u64) {
        let home = self.buckets.home(Key { row, column: 0 });
        // Each of some thirty streams of entries fills one row after another.
        self.buckets.bytes.prefetch(home.offset() + 4 * BUCKET_BYTES);
        let filled = &mut self.filled[home.offset() / BUCKET_BYTES];
        if u32::from(*filled) < self.buckets.geometry.slots {
            self.buckets.write(self.buckets.nth(home, (*filled).into()), home, label, value);
            *filled += 1;
        } else {
            self.waiting.push((home, label, value));
        }
    }

    #[inline(always)]
    fn place_waiting(&mut self, column: usize, stash: &mut Vec<Stashed>) {
        for (index, &(home, label, value)) in self.waiting.iter().enumerate() {
            if let Some(&(ahead, ..)) = self.waiting.get(index + ROW_LOOKAHEAD) {
                self.buckets.prefetch(self.buckets.other(ahead));
            }
            if let Some(left) = self.buckets.insert(home, label, value) {
                stash.push(Stashed { key: Key { column, ..left.key }, ..left });
            }
        }
    }
}

impl ArcTable {
    /// Rehashes through `scratch`, to a table whose cells follow `node_rows` rows of keys. Only the
    /// nodes of the first `kept_rows` stay.
    #[inline(always)]
    pub(super) fn rehash(
        &mut self,
        scratch: &mut Column,
        kept_rows: usize,
        node_rows: usize,
        budget: Budget<'_>,
    ) -> Result<(), Error> {
        let old_node_rows = self.node_rows;
        let new_row = |row: usize| match row.checked_sub(old_node_rows) {
            Some(cell_row) => Some(node_rows + cell_row),
            None => (row < kept_rows).then_some(row),
        };
        let mut old_stash = core::mem::take(&mut self.stash.entries);
        old_stash.sort_unstable_by_key(|entry| (entry.key.column, entry.key.row, entry.label));
        let mut old_stash = old_stash.into_iter().peekable();
        let (mut stash, mut len) = (Vec::new(), 0);
        for column in 0..COLUMNS {
            let old = &self.buckets;
            for row in 0..old.geometry.rows {
                budget.poll(row)?;
                let offset = row * ROW_BYTES + column * BUCKET_BYTES;
                old.bytes.prefetch(offset + ROW_LOOKAHEAD * ROW_BYTES);
                for slot in old.used(offset) {
                    let Some(row) = new_row(old.row_of(slot, row)) else { continue };
                    scratch.insert(row, old.label(slot), old.value(slot));
                    len += 1;
                }
            }
            while let Some(entry) = old_stash.next_if(|entry| entry.key.column == column) {
                let Some(row) = new_row(entry.key.row) else { continue };
                scratch.insert(row, entry.label, entry.value);
                len += 1;
            }
            scratch.place_waiting(column, &mut stash);
            self.take_column(column, scratch);
        }
        stash.sort_unstable();
        (self.stash.entries, self.len) = (stash, len);
        Ok(())
    }

    /// Moves `scratch` into `column`, leaving it empty.
    #[inline(always)]
    fn take_column(&mut self, column: usize, scratch: &mut Column) {
        for row in 0..scratch.buckets.geometry.rows {
            let offset = row * ROW_BYTES + column * BUCKET_BYTES;
            self.buckets.bytes.prefetch(offset + ROW_LOOKAHEAD * ROW_BYTES);
            let line = scratch.buckets.bytes.line_mut(row * BUCKET_BYTES);
            *self.buckets.bytes.line_mut(offset) = core::mem::replace(line, [0; BUCKET_BYTES]);
        }
        scratch.filled.fill(0);
        scratch.waiting.clear();
    }
}
