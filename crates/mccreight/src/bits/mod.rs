//! Bit-level storage, and all of the crate's `unsafe` but the promises that `file` makes to it.

mod bytes;
mod cpu;
mod crew;
#[cfg(feature = "std")]
mod file_map;
pub(crate) mod mersenne;
mod packed;
#[cfg(all(feature = "std", target_os = "linux"))]
mod pages;
mod select;
#[cfg(feature = "std")]
mod system;

use alloc::vec::Vec;

use crate::Error;
pub(crate) use bytes::Bytes;
pub(crate) use cpu::{Instructions, Tags, prefetch};
pub(crate) use crew::Crew;
pub(crate) use packed::PackedVec;
pub(crate) use select::select;
#[cfg(feature = "std")]
pub(crate) use system::available_memory;

/// The widest field that one unaligned load of eight bytes covers, at any bit offset.
pub(crate) const MAX_FIELD_BITS: u32 = 57;

/// The number of bits that `value` needs; none for zero.
#[inline(always)]
pub(crate) const fn bit_width(value: u64) -> u32 {
    u64::BITS - value.leading_zeros()
}

/// The lowest `width` bits, for a `width` below 64.
#[inline(always)]
pub(crate) const fn low_mask(width: u32) -> u64 {
    (1 << width) - 1
}

/// The bytes that hold `bits` bits, padded so that the last field can be loaded as a whole word.
pub(crate) fn padded_len(bits: u64) -> usize {
    usize::try_from(bits.div_ceil(8) + 8).unwrap_or(usize::MAX)
}

/// Scrambles all bits of `value` into all bits of the result. Index files depend on it.
#[inline(always)]
pub(crate) const fn mix(value: u64) -> u64 {
    let value = value.wrapping_mul(GOLDEN_RATIO);
    (value ^ value >> 32).wrapping_mul(GOLDEN_RATIO)
}

/// 2^64 divided by the golden ratio, made odd.
pub(crate) const GOLDEN_RATIO: u64 = 0x9E37_79B9_7F4A_7C15;

/// Makes room for `len` items in all, with an error where a vector by itself would abort.
pub(crate) fn reserve_total<T>(items: &mut Vec<T>, len: usize) -> Result<(), Error> {
    let bytes = (len as u64).saturating_mul(size_of::<T>() as u64);
    items
        .try_reserve_exact(len.saturating_sub(items.len()))
        .map_err(|_| Error::OutOfMemory { bytes })
}
