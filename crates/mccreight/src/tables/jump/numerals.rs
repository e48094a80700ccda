//! Strings of common symbols read as numbers, several codes at a time.

use alloc::boxed::Box;

use crate::bits::{MAX_FIELD_BITS, low_mask, mix};
use crate::tables::PackedText;

/// Over a larger alphabet, most short strings do not occur and most that do have a long way to go.
pub(super) const MAX_RADIX: u64 = 32;
/// A chunk is the codes that fit this many bits.
const CHUNK_BITS: u32 = 10;
/// The value of a chunk that has a code which is no digit.
const NO_VALUE: u16 = 1 << 15;
/// The places that are looked at to tell the common symbols, and the share that makes one so.
const SAMPLES: u64 = 1 << 12;
const COMMON_SHARE: u64 = 256;

/// The codes that are digits, as a set. The lowest is digit 0.
#[derive(Clone, Copy, Debug)]
pub(super) struct Digits(pub(super) u64);

impl Digits {
    /// The symbols that a small alphabet mostly uses. A run counts once, so that neither ambiguity
    /// codes nor stretches of N cost DNA a fifth digit.
    pub(super) fn common_in(text: &PackedText) -> Option<Self> {
        if text.alphabet.len() as u64 > MAX_RADIX {
            return None;
        }
        let (mut counts, len) = ([0; MAX_RADIX as usize], text.len().saturating_sub(1) as u64);
        for sample in 0..SAMPLES.min(len) {
            let at = if len <= SAMPLES { sample } else { mix(sample) % len } as usize;
            let [code, next] = [at, at + 1].map(|at| text.codes.get(at));
            counts[(code % MAX_RADIX) as usize] += u64::from(code != next);
        }
        let least = counts.iter().sum::<u64>() / COMMON_SHARE;
        let common = (0..MAX_RADIX).filter(|&code| counts[code as usize] > least);
        Some(Self(common.map(|code| 1 << code).sum())).filter(|digits| digits.radix() >= 2)
    }

    pub(super) fn radix(self) -> u64 {
        self.0.count_ones().into()
    }

    #[inline(always)]
    pub(super) fn of(self, code: u64) -> Option<u64> {
        (code < MAX_RADIX && self.0 >> code & 1 == 1)
            .then(|| (self.0 & low_mask(code as u32)).count_ones().into())
    }
}

/// How a string of one length is cut into chunks: zeros in front fill up the first.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Cut {
    chunks: u32,
    padding_bits: u32,
    padding: u64,
    /// The bits of a word that follow the string.
    unused_bits: u32,
}

/// The value of each chunk of a text whose codes have one width.
#[derive(Clone, Debug)]
pub(super) struct Numerals {
    pub(super) digits: Digits,
    pub(super) width: u32,
    /// Whether each code has two bits and is its own digit.
    is_plain_dna: bool,
    chunk_bits: u32,
    chunk_radix: u64,
    values: Box<[u16; 1 << CHUNK_BITS]>,
}

impl Numerals {
    pub(super) const BYTES: usize = size_of::<[u16; 1 << CHUNK_BITS]>();

    pub(super) fn new(digits: Digits, width: u32) -> Self {
        let (chunk_len, radix) = (CHUNK_BITS / width, digits.radix());
        let values = Box::new(core::array::from_fn(|chunk| {
            let mut codes = (0..chunk_len).map(|at| chunk as u64 >> (at * width) & low_mask(width));
            let value = codes.try_fold(0, |value, code| Some(value * radix + digits.of(code)?));
            value.map_or(NO_VALUE, |value| value as u16)
        }));
        let chunk_radix = radix.saturating_pow(chunk_len);
        let is_plain_dna = (width, digits.0) == (2, 0b1111);
        Self { digits, width, is_plain_dna, chunk_bits: chunk_len * width, chunk_radix, values }
    }

    /// The cut for strings of `len` codes, if a window of the text holds them.
    pub(super) fn cut(&self, len: usize) -> Option<Cut> {
        let bits = len as u32 * self.width;
        let padded = bits.checked_next_multiple_of(self.chunk_bits)?;
        let (zero, padding_bits) = (u64::from(self.digits.0.trailing_zeros()), padded - bits);
        let padding = (0..padding_bits).step_by(self.width as usize).map(|at| zero << at).sum();
        (bits <= MAX_FIELD_BITS && padded <= u64::BITS).then_some(Cut {
            chunks: padded / self.chunk_bits,
            padding_bits,
            padding,
            unused_bits: u64::BITS.saturating_sub(bits),
        })
    }

    /// The number that `window` starts with, first code highest, if those codes are all digits.
    #[inline(always)]
    pub(super) fn read(&self, window: u64, cut: Cut) -> Option<usize> {
        if self.is_plain_dna {
            // All the pairs of bits in reverse order, and then the first so many of them.
            let bytes = window.swap_bytes();
            let halves = (bytes >> 4 & (u64::MAX / 17)) | (bytes & (u64::MAX / 17)) << 4;
            let pairs = (halves >> 2 & (u64::MAX / 5)) | (halves & (u64::MAX / 5)) << 2;
            return Some((pairs >> cut.unused_bits) as usize);
        }
        let (mut rest, mut number, mut seen) = (window << cut.padding_bits | cut.padding, 0_u64, 0);
        for _ in 0..cut.chunks {
            // The bits above a chunk make no difference to its value.
            let value = self.values[rest as usize % (1 << CHUNK_BITS)];
            number = number.wrapping_mul(self.chunk_radix).wrapping_add(value.into());
            (rest, seen) = (rest >> self.chunk_bits, seen | value);
        }
        (seen < NO_VALUE).then_some(number as usize)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn chunks_give_the_number_that_single_digits_do() {
        for (digits, width) in [(0b11, 1), (0b1111, 2), (0b11110, 3), (0b101, 4), (0xFFFFF6, 5)] {
            let (digits, mut read) = (Digits(digits), 0);
            let numerals = Numerals::new(digits, width);
            for (seed, len) in (0..2000).zip((1..=8).cycle()) {
                let mut codes = (0..len).map(|at| mix(seed) >> (at * width) & low_mask(width));
                let expected = codes.try_fold(0, |number, code| {
                    Some(number * digits.radix() as usize + digits.of(code)? as usize)
                });
                assert_eq!(numerals.read(mix(seed), numerals.cut(len as usize).unwrap()), expected);
                read += usize::from(expected.is_some());
            }
            assert!(read > 20);
        }
    }

    #[test]
    fn runs_and_rare_symbols_are_no_digits() {
        let base = |at| if at % 5000 == 9 { b'R' } else { b"ACGT"[(mix(at) >> 62) as usize] };
        let mut text = PackedText::default();
        text.push(&[b'N'; 30_000]).unwrap();
        text.push(&(0..50_000).map(base).collect::<alloc::vec::Vec<_>>()).unwrap();
        let digits = Digits::common_in(&text).unwrap();
        let is_digit = |symbol: &u8| digits.of(text.alphabet.code((*symbol).into()).unwrap());
        assert_eq!(digits.radix(), 4);
        assert!(b"ACGT".iter().all(|symbol| is_digit(symbol).is_some()));
    }
}
