//! Buckets of one cache line: packed fields first, then one tag byte for each.
//!
//! A tag is `qqqq c lll`: the key's quotient plus one, whether this is the key's second bucket, and
//! the low bits of the label. A field is the value and, above it, the rest of the label.
//!
//! A method that ends in `_in` takes a bucket's line from a caller who has it already.

use super::Label;
use super::address::{Bucket, SECOND, SearchEnd};
use super::geometry::{BUCKET_BYTES, Geometry, Key, MAX_SLOTS, TAG_LABEL_BITS};
use super::slots::{Slot, Slots};
use crate::bits::{Bytes, MAX_FIELD_BITS, Tags, low_mask, mix};

/// A slot that was never used. A bucket without one is *closed*: it may have overflowed.
const EMPTY: u8 = 0;
/// A free slot that keeps its bucket closed.
const VACATED: u8 = 1;
const QUOTIENT_MASK: u8 = 0xF0;
const KEY_MASK: u8 = QUOTIENT_MASK | SECOND;

pub(super) type Line = [u8; BUCKET_BYTES];

#[derive(Clone, Debug)]
pub(super) struct Buckets {
    pub(super) bytes: Bytes,
    pub(super) geometry: Geometry,
    /// The distance between rows: a page in the table, a bucket in a column on its own.
    row_bytes: usize,
    byte_len: usize,
    reciprocal: u64,
    /// The lanes that are tags; those below are the end of the fields.
    lanes: u32,
    /// By lane, the bit at which its field starts.
    field_starts: [u16; MAX_SLOTS as usize],
    first_lane: u32,
    value_mask: u64,
    /// As much of a field as one store covers.
    field_mask: u64,
    /// By the key bits of a tag, how far on the key's other bucket is.
    leaps: [usize; 32],
}

impl Buckets {
    /// `bytes` must hold `geometry.rows` rows of `row_bytes`.
    pub(super) fn new(bytes: Bytes, geometry: Geometry, row_bytes: usize) -> Self {
        let rows = geometry.rows.max(1);
        let leaps = core::array::from_fn(|key_bits| {
            let out = 1 + (mix(key_bits as u64 / 2) >> 32) as usize % (rows - 1).max(1);
            (if key_bits % 2 == 0 { out } else { rows - out }) % rows * row_bytes
        });
        let first_lane = MAX_SLOTS - geometry.slots;
        Self {
            bytes,
            geometry,
            row_bytes,
            byte_len: geometry.rows * row_bytes,
            reciprocal: (1 << 63) / rows as u64 + 1,
            lanes: (low_mask(geometry.slots) as u32) << first_lane,
            field_starts: core::array::from_fn(|lane| {
                let field_bits = geometry.value_bits + geometry.high_bits;
                ((lane as u32).saturating_sub(first_lane) * field_bits) as u16
            }),
            first_lane,
            value_mask: low_mask(geometry.value_bits),
            field_mask: low_mask((geometry.value_bits + geometry.high_bits).min(MAX_FIELD_BITS)),
            leaps,
        }
    }

    #[inline(always)]
    pub(super) fn value_mask(&self) -> u64 {
        self.value_mask
    }

    /// The first bucket of `key`.
    #[inline(always)]
    pub(super) fn home(&self, key: Key) -> Bucket {
        let quotient =
            ((u128::from(key.row as u64 * 2) * u128::from(self.reciprocal)) >> 64) as usize;
        let row = key.row.wrapping_sub(quotient.wrapping_mul(self.geometry.rows));
        let offset = row.wrapping_mul(self.row_bytes).wrapping_add(key.column * BUCKET_BYTES);
        Bucket::new(offset, ((quotient + 1) << 4) as u8)
    }

    /// The key's other bucket, which is in the same column.
    #[inline(always)]
    pub(super) fn other(&self, bucket: Bucket) -> Bucket {
        let offset = bucket.offset().wrapping_add(self.leaps[usize::from(bucket.tag() >> 3)]);
        bucket.other(offset.min(offset.wrapping_sub(self.byte_len)))
    }

    /// The inverse of [`home`](Self::home) and [`other`](Self::other).
    pub(super) fn key(&self, bucket: Bucket) -> Key {
        let home = if bucket.is_home() { bucket } else { self.other(bucket) };
        let column = home.offset() % self.row_bytes / BUCKET_BYTES;
        Key { row: self.key_row(home.tag(), home.offset() / self.row_bytes), column }
    }

    #[inline(always)]
    fn key_row(&self, tag: u8, home_row: usize) -> usize {
        usize::from(tag >> 4).saturating_sub(1) * self.geometry.rows + home_row
    }

    /// The row of the key of `slot`, which is in `row` of the table.
    #[inline(always)]
    pub(super) fn row_of(&self, slot: Slot, row: usize) -> usize {
        let bucket = self.bucket_of(slot);
        let back = self.leaps[usize::from(bucket.tag() >> 3)] / super::ROW_BYTES;
        let row = row + if bucket.is_home() { 0 } else { back };
        self.key_row(bucket.tag(), row.min(row.wrapping_sub(self.geometry.rows)))
    }

    #[inline(always)]
    pub(super) fn prefetch(&self, bucket: Bucket) {
        self.bytes.prefetch(bucket.offset());
    }

    #[inline(always)]
    fn select(&self, offset: usize, mask: u8, tag: u8) -> Slots {
        self.select_in(self.bytes.line(offset), offset, mask, tag)
    }

    #[inline(always)]
    fn select_in(&self, line: &Line, offset: usize, mask: u8, tag: u8) -> Slots {
        let [_, _, _, tags] = line.as_chunks().0 else { unreachable!() };
        Slots { offset, lanes: Tags::load(tags).matching(mask, tag) & self.lanes }
    }

    /// The slots whose tag fits `label`. With short labels there is at most one, and it is right.
    #[inline(always)]
    pub(super) fn candidates_in(&self, line: &Line, bucket: Bucket, label: Label) -> Slots {
        self.select_in(line, bucket.offset(), 0xFF, bucket.tag() | label.0 as u8 & !KEY_MASK)
    }

    #[inline(always)]
    pub(super) fn find(&self, bucket: Bucket, label: Label) -> Option<Slot> {
        let line = self.bytes.line(bucket.offset());
        let mut candidates = self.candidates_in(line, bucket, label);
        if self.geometry.high_bits == 0 {
            return candidates.next();
        }
        candidates.find(|&slot| self.high_label(line, slot) == label.0 >> TAG_LABEL_BITS)
    }

    /// The slots of the key.
    #[inline(always)]
    pub(super) fn of_key(&self, bucket: Bucket) -> Slots {
        self.select(bucket.offset(), KEY_MASK, bucket.tag())
    }

    #[inline(always)]
    pub(super) fn free(&self, bucket: Bucket) -> Slots {
        self.select(bucket.offset(), QUOTIENT_MASK, 0)
    }

    #[inline(always)]
    pub(super) fn of_key_in(&self, line: &Line, bucket: Bucket) -> Slots {
        self.select_in(line, bucket.offset(), KEY_MASK, bucket.tag())
    }

    #[inline(always)]
    pub(super) fn free_in(&self, line: &Line, bucket: Bucket) -> Slots {
        self.select_in(line, bucket.offset(), QUOTIENT_MASK, 0)
    }

    /// The used slots of the bucket at `offset`.
    #[inline(always)]
    pub(super) fn used(&self, offset: usize) -> Slots {
        Slots { offset, lanes: self.lanes & !self.select(offset, QUOTIENT_MASK, 0).lanes }
    }

    /// The slots of a full bucket whose entries are at home there.
    #[inline(always)]
    pub(super) fn residents(&self, bucket: Bucket) -> Slots {
        self.select(bucket.offset(), SECOND, 0)
    }

    /// One slot of the bucket, chosen by `seed`.
    pub(super) fn arbitrary(&self, bucket: Bucket, seed: u64) -> Slot {
        self.nth(bucket, (mix(seed) >> 32) as u32 % self.geometry.slots)
    }

    #[inline(always)]
    pub(super) fn is_closed(&self, bucket: Bucket) -> bool {
        self.is_closed_in(self.bytes.line(bucket.offset()))
    }

    #[inline(always)]
    pub(super) fn is_closed_in(&self, line: &Line) -> bool {
        self.select_in(line, 0, 0xFF, EMPTY).is_empty()
    }

    #[inline(always)]
    fn tag(&self, slot: Slot) -> u8 {
        self.bytes.line(slot.offset)[slot.tag_index()]
    }

    /// The bucket of `slot`, as that of its entry's key.
    #[inline(always)]
    pub(super) fn bucket_of(&self, slot: Slot) -> Bucket {
        Bucket::new(slot.offset, self.tag(slot) & KEY_MASK)
    }

    #[inline(always)]
    pub(super) fn search_end_at(&self, slot: Slot) -> SearchEnd {
        SearchEnd::new(self.bucket_of(slot), 1 << slot.lane)
    }

    /// Where in its bucket the field of `slot` starts.
    #[inline(always)]
    fn value_bit(&self, slot: Slot) -> u32 {
        self.field_starts[(slot.lane % MAX_SLOTS) as usize].into()
    }

    #[inline(always)]
    pub(super) fn value(&self, slot: Slot) -> u64 {
        self.value_in(self.bytes.line(slot.offset), slot)
    }

    #[inline(always)]
    pub(super) fn value_in(&self, line: &Line, slot: Slot) -> u64 {
        line_bits(line, self.value_bit(slot)) & self.value_mask
    }

    #[inline(always)]
    fn high_label(&self, line: &Line, slot: Slot) -> u64 {
        line_bits(line, self.value_bit(slot) + self.geometry.value_bits)
            & low_mask(self.geometry.high_bits)
    }

    #[inline(always)]
    pub(super) fn label(&self, slot: Slot) -> Label {
        self.label_in(self.bytes.line(slot.offset), slot)
    }

    #[inline(always)]
    pub(super) fn label_in(&self, line: &Line, slot: Slot) -> Label {
        let high = if self.geometry.high_bits == 0 { 0 } else { self.high_label(line, slot) };
        Label(high << TAG_LABEL_BITS | u64::from(line[slot.tag_index()] & !KEY_MASK))
    }

    #[inline(always)]
    pub(super) fn set_value(&mut self, slot: Slot, value: u64) {
        let bit = self.value_bit(slot);
        set_line_bits(self.bytes.line_mut(slot.offset), bit, self.value_mask, value);
    }

    /// Fills `slot`, which is in `bucket`.
    #[inline(always)]
    pub(super) fn write(&mut self, slot: Slot, bucket: Bucket, label: Label, value: u64) {
        let (field, line) = (self.field(slot), self.bytes.line_mut(slot.offset));
        field.write(line, bucket, label, value);
    }

    #[inline(always)]
    pub(super) fn write_in(
        &self,
        line: &mut Line,
        slot: Slot,
        bucket: Bucket,
        label: Label,
        value: u64,
    ) {
        self.field(slot).write(line, bucket, label, value);
    }

    /// The slot of `bucket` that has `index` others before it.
    #[inline(always)]
    pub(super) fn nth(&self, bucket: Bucket, index: u32) -> Slot {
        Slot { offset: bucket.offset(), lane: self.first_lane + index }
    }

    #[inline(always)]
    fn field(&self, slot: Slot) -> Field {
        let (bit, tag_index) = (self.value_bit(slot), slot.tag_index());
        Field { bit, tag_index, mask: self.field_mask, geometry: self.geometry }
    }

    pub(super) fn remove(&mut self, slot: Slot) {
        let tag = if self.is_closed(self.bucket_of(slot)) { VACATED } else { EMPTY };
        self.write(slot, Bucket::default(), Label(0), 0);
        self.bytes.line_mut(slot.offset)[slot.tag_index()] = tag;
    }
}

/// Where in a bucket the parts of one slot are.
struct Field {
    bit: u32,
    tag_index: usize,
    mask: u64,
    geometry: Geometry,
}

impl Field {
    #[inline(always)]
    fn write(self, line: &mut Line, bucket: Bucket, label: Label, value: u64) {
        let (Geometry { value_bits, high_bits, .. }, high) =
            (self.geometry, label.0 >> TAG_LABEL_BITS);
        // One store where that will do: reading back a word that overlaps the last would stall.
        set_line_bits(line, self.bit, self.mask, high << value_bits | value);
        if self.mask >> (MAX_FIELD_BITS - 1) != 0 {
            core::hint::cold_path();
            set_line_bits(line, self.bit + value_bits, low_mask(high_bits), high);
        }
        line[self.tag_index] = bucket.tag() | label.0 as u8 & !KEY_MASK;
    }
}

/// The bits of a bucket from `bit` on. Every field starts a word or more before its end.
#[inline(always)]
fn line_bits(line: &Line, bit: u32) -> u64 {
    let start = bit as usize / 8;
    u64::from_le_bytes(line[start..start + 8].as_chunks().0[0]) >> (bit % 8)
}

/// Only a damaged tree has a value that does not fit `mask`.
#[inline(always)]
fn set_line_bits(line: &mut Line, bit: u32, mask: u64, value: u64) {
    let value = value & mask;
    let start = bit as usize / 8;
    let word = &mut line[start..start + 8].as_chunks_mut().0[0];
    *word = (u64::from_le_bytes(*word) & !(mask << (bit % 8)) | value << (bit % 8)).to_le_bytes();
}

#[cfg(test)]
mod tests {
    use super::super::ROW_BYTES;
    use super::super::geometry::{COLUMNS, MAX_ROWS, QUOTIENTS};
    use super::*;

    /// No bytes are needed to see that a bucket and a tag name one key, in a table of any size.
    #[test]
    #[cfg(target_pointer_width = "64")]
    fn hashing_is_invertible_up_to_the_largest_table() {
        for rows in [1, 3, 1000, (1 << 26) + 1, MAX_ROWS - 1] {
            let buckets =
                Buckets::new(Bytes::new(), Geometry { rows, ..Geometry::EMPTY }, ROW_BYTES);
            let keys = rows * QUOTIENTS * COLUMNS;
            let edges = (1..=QUOTIENTS).map(|quotient| quotient * rows * COLUMNS - 1);
            for id in (0..1000).map(|seed| mix(seed) as usize % keys).chain(edges) {
                let key = Key::new(id, 0);
                assert!(buckets.home(key).offset() < rows * ROW_BYTES);
                assert_eq!(buckets.key(buckets.home(key)), key);
            }
        }
    }

    #[test]
    fn a_full_bucket_keeps_fields_of_every_width_apart() {
        for (value_bits, label_bits) in (1..=40).flat_map(|bits| [3, 8, 33].map(|l| (bits, l))) {
            let fields = Geometry::for_fields(low_mask(value_bits), low_mask(label_bits));
            let bytes = Bytes::zeroed(ROW_BYTES).unwrap();
            let mut buckets = Buckets::new(bytes, Geometry { rows: 1, ..fields }, ROW_BYTES);
            let home = buckets.home(Key::new(0, 0));
            let entry = |slot: Slot| {
                let bits = mix(u64::from(slot.lane) + 1);
                (Label(bits >> (64 - label_bits)), !bits & low_mask(value_bits))
            };
            for slot in buckets.free(home) {
                buckets.write(slot, home, entry(slot).0, entry(slot).1);
            }
            assert_eq!(buckets.of_key(home).len(), fields.slots as usize);
            for slot in buckets.of_key(home) {
                assert_eq!((buckets.label(slot), buckets.value(slot)), entry(slot));
            }
        }
    }
}
