//! The hash function, and the sizes that it and the buckets depend on.
//!
//! Buckets form a grid of [`COLUMNS`] columns. A key's column is fixed; its row is the remainder
//! of a division by the number of rows, and the quotient is all of the key that a slot stores.
//! Consecutive nodes share a row, which is one page, so the newest nodes and chains of `k + 1`
//! links are close together, and each bucket gets an even share of early nodes, which have many
//! children, and of late ones, which have few.

use core::ops::RangeInclusive;

use super::Label;
use crate::bits::{GOLDEN_RATIO, bit_width, low_mask};

pub(super) const COLUMNS: usize = 64;
pub(super) const BUCKET_BYTES: usize = 64;
/// A tag has four bits for the quotient, one value of which marks a free slot.
pub(super) const QUOTIENTS: usize = 15;
/// The low bits of a label, which are in the tag. The others are beside the value.
pub(super) const TAG_LABEL_BITS: u32 = 3;
/// The most tags that one comparison covers.
pub(super) const MAX_SLOTS: u32 = 16;
/// Division by reciprocal is exact up to here.
pub(super) const MAX_ROWS: usize = 1 << 29;

/// A node or cell as the table knows it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Key {
    pub(super) row: usize,
    pub(super) column: usize,
}

impl Key {
    /// The key of the `id`-th node or cell, of those that start at `first_row`.
    #[inline(always)]
    pub(super) fn new(id: usize, first_row: usize) -> Self {
        let row = id / COLUMNS;
        // Each row is rotated, or records of 64 symbols would put all their nodes in a few columns.
        let rotation = (row as u64).wrapping_mul(GOLDEN_RATIO) >> 58;
        Self { row: first_row + row, column: (id + rotation as usize) % COLUMNS }
    }
}

/// The shape of a table.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Geometry {
    pub(super) rows: usize,
    pub(super) slots: u32,
    pub(super) value_bits: u32,
    /// The bits of a label that are not in the tag.
    pub(super) high_bits: u32,
}

/// Loads in 1/1000: what a table is sized for, and where evictions get too slow.
const PLANNED_LOAD: u64 = 950;
const MAX_LOAD: u64 = 988;
/// The load of a table that takes no more entries.
pub(super) const TIGHT_LOAD: u64 = 975;
/// Prose is the largest kind of input, since the jump table spares it no links. It is packed tighter.
const PROSE_LOAD: u64 = 972;
const PROSE_HIGH_BITS: RangeInclusive<u32> = 3..=5;

impl Geometry {
    pub(super) const EMPTY: Self = Self { rows: 0, slots: MAX_SLOTS, value_bits: 1, high_bits: 0 };

    /// A geometry without rows, with as many slots as fit a bucket.
    pub(super) fn for_fields(max_value: u64, max_label: u64) -> Self {
        let value_bits = bit_width(max_value).max(1);
        let high_bits = bit_width(max_label >> TAG_LABEL_BITS);
        let field_bits = value_bits + high_bits;
        // Fields are loaded as words, so the last must start a word before the bucket's end.
        let slots = (512 / (8 + field_bits)).min(448 / field_bits).min(MAX_SLOTS);
        Self { rows: 0, slots, value_bits, high_bits }
    }

    pub(super) fn max_label(self) -> Label {
        Label(low_mask(self.high_bits + TAG_LABEL_BITS))
    }

    pub(super) fn planned_load(self) -> u64 {
        if PROSE_HIGH_BITS.contains(&self.high_bits) { PROSE_LOAD } else { PLANNED_LOAD }
    }

    /// The rows that hold `entries` at the planned load.
    pub(super) fn rows_for(self, entries: usize) -> usize {
        self.rows_at(entries, self.planned_load())
    }

    pub(super) fn holds(self, entries: usize) -> bool {
        self.rows_at(entries, MAX_LOAD) <= self.rows
    }

    fn rows_at(self, entries: usize, load: u64) -> usize {
        // An entry never leaves its column, so the fullest column decides.
        let mean = entries.div_ceil(COLUMNS) as u64;
        let fullest = mean + 2 * mean.isqrt();
        (fullest * 1000).div_ceil(load * u64::from(self.slots)) as usize
    }

    pub(super) fn byte_len(self) -> u64 {
        self.rows as u64 * (COLUMNS * BUCKET_BYTES) as u64
    }
}
