//! A vector of integers that all have the same number of bits.

use super::{Bytes, MAX_FIELD_BITS, bit_width, low_mask, padded_len};
use crate::Error;

/// Fields of 1 to 57 bits, end to end. A read past the end gives some value that fits the width.
#[derive(Clone, Debug)]
pub(crate) struct PackedVec {
    bytes: Bytes,
    len: usize,
    width: u32,
    mask: u64,
    /// The whole fields in a [`window`](Self::window), and 2^16 divided by the width.
    window_len: usize,
    reciprocal: u32,
}

impl Default for PackedVec {
    fn default() -> Self {
        Self::new(1)
    }
}

impl PackedVec {
    /// An empty vector of fields that are `width` bits wide, and at least one.
    pub(crate) const fn new(width: u32) -> Self {
        assert!(width <= MAX_FIELD_BITS);
        let width = if width == 0 { 1 } else { width };
        let (window_len, reciprocal) = ((MAX_FIELD_BITS / width) as usize, (1 << 16) / width + 1);
        Self { bytes: Bytes::new(), len: 0, width, mask: low_mask(width), window_len, reciprocal }
    }

    pub(crate) fn zeroed(width: u32, len: usize) -> Result<Self, Error> {
        let mut fields = Self { len, ..Self::new(width) };
        fields.bytes.resize_exact(fields.byte_len())?;
        Ok(fields)
    }

    #[inline(always)]
    pub(crate) fn len(&self) -> usize {
        self.len
    }

    #[inline(always)]
    pub(crate) fn width(&self) -> u32 {
        self.width
    }

    #[inline(always)]
    fn bit_of(&self, index: usize) -> u64 {
        (index as u64).wrapping_mul(self.width.into())
    }

    fn byte_len(&self) -> usize {
        if self.len == 0 { 0 } else { padded_len(self.bit_of(self.len)) }
    }

    #[inline(always)]
    pub(crate) fn get(&self, index: usize) -> u64 {
        self.window(index) & self.mask
    }

    /// The field at `index` and, above it, those after it: at least 57 bits of them.
    #[inline(always)]
    pub(crate) fn window(&self, index: usize) -> u64 {
        self.bytes.bits(self.bit_of(index))
    }

    /// The number of whole fields in a window.
    #[inline(always)]
    pub(crate) fn window_len(&self) -> usize {
        self.window_len
    }

    /// The field of `window` that has `index` fields before it.
    #[inline(always)]
    pub(crate) fn field_of(&self, window: u64, index: usize) -> u64 {
        window.wrapping_shr((index as u32).wrapping_mul(self.width)) & self.mask
    }

    /// How many fields two windows start with in common.
    #[inline(always)]
    pub(crate) fn equal_fields(&self, one: u64, other: u64) -> usize {
        let equal_bits = (one ^ other | 1 << MAX_FIELD_BITS).trailing_zeros();
        ((equal_bits * self.reciprocal) >> 16) as usize
    }

    #[inline(always)]
    pub(crate) fn prefetch(&self, index: usize) {
        self.bytes.prefetch((self.bit_of(index) / 8) as usize);
    }

    /// `value` must fit the width.
    #[inline(always)]
    pub(crate) fn set(&mut self, index: usize, value: u64) {
        debug_assert!(index < self.len && value <= self.mask);
        self.bytes.set_bits(self.bit_of(index), self.width, value);
    }

    /// Makes room for `more` fields of up to `max`, so that adding them cannot fail.
    #[inline]
    pub(crate) fn reserve(&mut self, more: usize, max: u64) -> Result<(), Error> {
        let width = self.width.max(bit_width(max));
        let bits = (self.len as u64).saturating_add(more as u64).saturating_mul(width.into());
        self.bytes.reserve(padded_len(bits))?;
        if width > self.width {
            self.widen(width);
        }
        Ok(())
    }

    /// Spreads the fields in place, last first.
    #[cold]
    fn widen(&mut self, width: u32) {
        assert!(width <= MAX_FIELD_BITS);
        for index in (0..self.len).rev() {
            let value = self.get(index);
            self.bytes.set_bits(index as u64 * u64::from(width), width, value);
        }
        *self = Self { bytes: core::mem::take(&mut self.bytes), len: self.len, ..Self::new(width) };
    }

    /// Appends `value`, first widening all fields if it needs more bits.
    #[inline]
    pub(crate) fn push(&mut self, value: u64) -> Result<(), Error> {
        self.reserve(1, value)?;
        self.len += 1;
        self.set(self.len - 1, value);
        Ok(())
    }

    /// Appends `value(item)` for each item, a word at a time. Room must have been reserved.
    #[inline]
    pub(crate) fn extend<T>(&mut self, items: &[T], value: impl Fn(&T) -> u64) {
        for chunk in items.chunks(self.window_len) {
            let word = chunk.iter().rfold(0, |word, item| word << self.width | value(item));
            self.push_word(word, chunk.len());
        }
    }

    /// Appends the `len` fields of `word`. Room must have been reserved.
    #[inline(always)]
    pub(crate) fn push_word(&mut self, word: u64, len: usize) {
        self.bytes.append_bits(self.bit_of(self.len), word);
        self.len += len;
    }

    /// Takes back the fields from `len` on, leaving zeros.
    pub(crate) fn truncate(&mut self, len: usize) {
        (len..self.len).for_each(|index| self.set(index, 0));
        self.len = len;
    }

    pub(crate) fn shrink_to_fit(&mut self) {
        self.bytes.shrink_to(self.byte_len());
    }

    pub(crate) fn memory_usage(&self) -> usize {
        self.bytes.memory_usage()
    }

    /// The fields, and padding after them.
    pub(crate) fn as_bytes(&self) -> &[u8] {
        &self.bytes.as_slice()[..self.byte_len()]
    }

    /// The inverse of [`as_bytes`](Self::as_bytes), if `bytes` is as long as that gives.
    pub(crate) fn from_bytes(width: u32, len: usize, bytes: Bytes) -> Option<Self> {
        let fields = Self { bytes, len, ..Self::new(width) };
        (fields.width == width && fields.bytes.len() == fields.byte_len()).then_some(fields)
    }
}

#[cfg(test)]
mod tests {
    use alloc::vec::Vec;

    use bitvec::{field::BitField, order::Lsb0, vec::BitVec};

    use super::{MAX_FIELD_BITS, PackedVec, low_mask};
    use crate::bits::mix;

    fn values(width: u32) -> Vec<u64> {
        (1..200).map(|index| mix(index) & low_mask(width)).chain([low_mask(width), 0]).collect()
    }

    #[test]
    fn fields_of_every_width_lie_where_bitvec_puts_them() {
        for width in 1..=MAX_FIELD_BITS {
            let (values, mut fields) = (values(width), PackedVec::new(width));
            let mut model = BitVec::<u8, Lsb0>::repeat(false, values.len() * width as usize);
            fields.reserve(values.len(), 0).unwrap();
            fields.extend(&values, |value| !value & low_mask(width));
            for (index, field) in model.chunks_mut(width as usize).enumerate().rev() {
                field.store_le(values[index]);
                fields.set(index, values[index]);
            }
            assert!(fields.bytes.as_slice().starts_with(model.as_raw_slice()), "width {width}");
            assert!((0..values.len()).map(|index| fields.get(index)).eq(values));
        }
    }

    #[test]
    fn widening_keeps_the_values() {
        let (values, mut fields): (Vec<_>, _) =
            ((1..=MAX_FIELD_BITS).flat_map(values).collect(), PackedVec::default());
        values.iter().for_each(|&value| fields.push(value).unwrap());
        assert_eq!(fields.width(), MAX_FIELD_BITS);
        assert!((0..values.len()).map(|index| fields.get(index)).eq(values));
    }

    #[test]
    fn windows_agree_up_to_the_field_of_their_first_difference() {
        for width in 1..=MAX_FIELD_BITS {
            let fields = PackedVec::new(width);
            for bit in 0..u64::BITS {
                let expected = fields.window_len().min((bit / width) as usize);
                assert_eq!(fields.equal_fields(mix(7), mix(7) ^ 1 << bit), expected);
            }
        }
    }
}
