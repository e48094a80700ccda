//! Buckets of one cache line: packed fields first, then one tag byte for each.
//!
//! A tag is `qqqq c lll`: the key's quotient plus one, whether this is the key's second bucket, and
//! the low bits of the label. A field is the value and, above it, the rest of the label.

use super::Label;
use super::geometry::{BUCKET_BYTES, Geometry, Key, MAX_SLOTS, TAG_LABEL_BITS};
use crate::bits::{Bytes, Tags, low_mask, mix};

/// A slot that was never used. A bucket without one is *closed*: it may have overflowed.
const EMPTY: u8 = 0;
/// A free slot that keeps its bucket closed.
const VACATED: u8 = 1;
const QUOTIENT_MASK: u8 = 0xF0;
const SECOND: u8 = 0x08;
const KEY_MASK: u8 = QUOTIENT_MASK | SECOND;
const FIRST_TAG: usize = BUCKET_BYTES - MAX_SLOTS as usize;

/// One of the two buckets of a key.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Place {
    offset: usize,
    /// The tag of the key's entries here, without label bits.
    tag: u8,
    /// Whether the key is a cell's. A cell never leads to further cells, even in a damaged file.
    pub(super) in_cell: bool,
}

impl Place {
    #[inline(always)]
    pub(super) fn is_home(self) -> bool {
        self.tag & SECOND == 0
    }
}

/// A slot, named by the position of its tag among the bucket's last sixteen bytes.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Slot {
    offset: usize,
    lane: u32,
}

/// A set of the slots of one bucket.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Slots {
    offset: usize,
    lanes: u32,
}

impl Slots {
    #[inline(always)]
    pub(super) fn is_empty(self) -> bool {
        self.lanes == 0
    }

    #[inline(always)]
    pub(super) fn len(self) -> usize {
        self.lanes.count_ones() as usize
    }

    /// The first of the slots or, without a branch, some slot of the bucket if there are none.
    #[inline(always)]
    pub(super) fn first_or_any(self) -> Slot {
        Slot { offset: self.offset, lane: (self.lanes | 1 << (MAX_SLOTS - 1)).trailing_zeros() }
    }
}

impl Iterator for Slots {
    type Item = Slot;

    #[inline(always)]
    fn next(&mut self) -> Option<Slot> {
        let slot = (!self.is_empty()).then(|| self.first_or_any());
        self.lanes &= self.lanes.wrapping_sub(1);
        slot
    }
}

#[derive(Clone, Debug)]
pub(super) struct Buckets {
    pub(super) bytes: Bytes,
    pub(super) geometry: Geometry,
    /// The distance between rows: a page in the table, a bucket in a column on its own.
    row_bytes: usize,
    reciprocal: u64,
    /// The lanes that are tags; those below are the end of the fields.
    lanes: u32,
    field_bits: u32,
    first_lane: u32,
    value_mask: u64,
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
            reciprocal: (1 << 63) / rows as u64 + 1,
            lanes: (low_mask(geometry.slots) as u32) << first_lane,
            field_bits: geometry.value_bits + geometry.high_bits,
            first_lane,
            value_mask: low_mask(geometry.value_bits),
            leaps,
        }
    }

    /// The first bucket of `key`.
    #[inline(always)]
    pub(super) fn home(&self, key: Key) -> Place {
        let quotient =
            ((u128::from(key.row as u64 * 2) * u128::from(self.reciprocal)) >> 64) as usize;
        let row = key.row.wrapping_sub(quotient.wrapping_mul(self.geometry.rows));
        let offset = row.wrapping_mul(self.row_bytes).wrapping_add(key.column * BUCKET_BYTES);
        Place { offset, tag: ((quotient + 1) << 4) as u8, in_cell: false }
    }

    /// The key's other bucket, which is in the same column.
    #[inline(always)]
    pub(super) fn other(&self, place: Place) -> Place {
        let offset = place.offset.wrapping_add(self.leaps[usize::from(place.tag >> 3)]);
        let offset = offset.min(offset.wrapping_sub(self.bytes.len()));
        Place { offset, tag: place.tag ^ SECOND, ..place }
    }

    /// The inverse of [`home`](Self::home) and [`other`](Self::other).
    pub(super) fn key(&self, place: Place) -> Key {
        let home = if place.is_home() { place } else { self.other(place) };
        let column = home.offset % self.row_bytes / BUCKET_BYTES;
        Key { row: self.key_row(home.tag, home.offset / self.row_bytes), column }
    }

    #[inline(always)]
    fn key_row(&self, tag: u8, home_row: usize) -> usize {
        usize::from(tag >> 4).saturating_sub(1) * self.geometry.rows + home_row
    }

    /// The row of the key of `slot`, which is in `row` of the table.
    #[inline(always)]
    pub(super) fn row_of(&self, slot: Slot, row: usize) -> usize {
        let place = self.place_of(slot);
        let back = self.leaps[usize::from(place.tag >> 3)] / super::ROW_BYTES;
        let row = row + if place.is_home() { 0 } else { back };
        self.key_row(place.tag, row.min(row.wrapping_sub(self.geometry.rows)))
    }

    #[inline(always)]
    pub(super) fn prefetch(&self, place: Place) {
        self.bytes.prefetch(place.offset);
    }

    #[inline(always)]
    fn select(&self, offset: usize, mask: u8, tag: u8) -> Slots {
        let [_, _, _, tags] = self.bytes.line(offset).as_chunks().0 else { unreachable!() };
        Slots { offset, lanes: Tags::load(tags).matching(mask, tag) & self.lanes }
    }

    /// The slots whose tag fits `label`. With short labels there is at most one, and it is right.
    #[inline(always)]
    pub(super) fn candidates(&self, place: Place, label: Label) -> Slots {
        self.select(place.offset, 0xFF, place.tag | label.0 as u8 & !KEY_MASK)
    }

    #[inline(always)]
    pub(super) fn find(&self, place: Place, label: Label) -> Option<Slot> {
        let mut candidates = self.candidates(place, label);
        if self.geometry.high_bits == 0 {
            return candidates.next();
        }
        candidates.find(|&slot| self.high_label(slot) == label.0 >> TAG_LABEL_BITS)
    }

    /// The slots of the key.
    #[inline(always)]
    pub(super) fn of_key(&self, place: Place) -> Slots {
        self.select(place.offset, KEY_MASK, place.tag)
    }

    #[inline(always)]
    pub(super) fn free(&self, place: Place) -> Slots {
        self.select(place.offset, QUOTIENT_MASK, 0)
    }

    /// The used slots of the bucket at `offset`.
    #[inline(always)]
    pub(super) fn used(&self, offset: usize) -> Slots {
        Slots { offset, lanes: self.lanes & !self.select(offset, QUOTIENT_MASK, 0).lanes }
    }

    /// The slots of a full bucket whose entries are at home there.
    #[inline(always)]
    pub(super) fn residents(&self, place: Place) -> Slots {
        self.select(place.offset, SECOND, 0)
    }

    /// One slot of the bucket, chosen by `seed`.
    pub(super) fn arbitrary(&self, place: Place, seed: u64) -> Slot {
        let index = (mix(seed) >> 32) as u32 % self.geometry.slots;
        Slot { offset: place.offset, lane: self.first_lane + index }
    }

    #[inline(always)]
    pub(super) fn is_closed(&self, place: Place) -> bool {
        self.select(place.offset, 0xFF, EMPTY).is_empty()
    }

    #[inline(always)]
    fn tag(&self, slot: Slot) -> u8 {
        self.bytes.line(slot.offset)[FIRST_TAG + (slot.lane % MAX_SLOTS) as usize]
    }

    #[inline(always)]
    fn set_tag(&mut self, slot: Slot, tag: u8) {
        self.bytes.line_mut(slot.offset)[FIRST_TAG + (slot.lane % MAX_SLOTS) as usize] = tag;
    }

    /// The place that the entry in `slot` has.
    #[inline(always)]
    pub(super) fn place_of(&self, slot: Slot) -> Place {
        Place { offset: slot.offset, tag: self.tag(slot) & KEY_MASK, in_cell: false }
    }

    #[inline(always)]
    fn value_bit(&self, slot: Slot) -> u64 {
        let within = (slot.lane - self.first_lane) * self.field_bits;
        (slot.offset as u64).wrapping_mul(8).wrapping_add(within.into())
    }

    #[inline(always)]
    pub(super) fn value(&self, slot: Slot) -> u64 {
        self.bytes.bits(self.value_bit(slot)) & self.value_mask
    }

    #[inline(always)]
    fn high_label(&self, slot: Slot) -> u64 {
        let bit = self.value_bit(slot).wrapping_add(self.geometry.value_bits.into());
        self.bytes.bits(bit) & low_mask(self.geometry.high_bits)
    }

    #[inline(always)]
    pub(super) fn label(&self, slot: Slot) -> Label {
        let high = if self.geometry.high_bits == 0 { 0 } else { self.high_label(slot) };
        Label(high << TAG_LABEL_BITS | u64::from(self.tag(slot) & !KEY_MASK))
    }

    #[inline(always)]
    pub(super) fn set_value(&mut self, slot: Slot, value: u64) {
        debug_assert!(value <= self.value_mask);
        self.bytes.set_bits(self.value_bit(slot), self.geometry.value_bits, value);
    }

    /// Fills `slot`, which is in the bucket of `place`.
    #[inline(always)]
    pub(super) fn write(&mut self, slot: Slot, place: Place, label: Label, value: u64) {
        self.set_value(slot, value);
        if self.geometry.high_bits != 0 {
            let bit = self.value_bit(slot) + u64::from(self.geometry.value_bits);
            self.bytes.set_bits(bit, self.geometry.high_bits, label.0 >> TAG_LABEL_BITS);
        }
        self.set_tag(slot, place.tag | label.0 as u8 & !KEY_MASK);
    }

    pub(super) fn remove(&mut self, slot: Slot) {
        let tag = if self.is_closed(self.place_of(slot)) { VACATED } else { EMPTY };
        self.write(slot, Place::default(), Label(0), 0);
        self.set_tag(slot, tag);
    }
}
