//! Lists of numbers and of strings that are used as they are stored.
//!
//! The bytes may come from a damaged file, so reading is total: what is out of range is `None`.

use alloc::{vec, vec::Vec};

/// One byte that gives a width, then little-endian numbers of that many bytes.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Numbers<B>(pub(crate) B);

impl<B: AsRef<[u8]>> Numbers<B> {
    fn width_and_values(&self) -> (usize, &[u8]) {
        match self.0.as_ref() {
            [width @ 1..=8, values @ ..] => (usize::from(*width), values),
            _ => (1, &[]),
        }
    }

    pub(crate) fn len(&self) -> usize {
        let (width, values) = self.width_and_values();
        values.len() / width
    }

    #[inline]
    pub(crate) fn get(&self, index: usize) -> Option<usize> {
        let (width, values) = self.width_and_values();
        let rest = values.get(index.checked_mul(width)?..)?;
        let value = match rest.first_chunk() {
            Some(&word) => u64::from_le_bytes(word) & u64::MAX >> (64 - 8 * width),
            None => rest.get(..width)?.iter().rfold(0, |value, &byte| value << 8 | u64::from(byte)),
        };
        value.try_into().ok()
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = usize> {
        (0..self.len()).map_while(|index| self.get(index))
    }

    /// How many of the numbers come before the first for which `is_before` is false.
    pub(crate) fn partition_point(&self, is_before: impl Fn(usize) -> bool) -> usize {
        partition_point(self.len(), |index| self.get(index).is_some_and(&is_before))
    }
}

/// The first index below `len` for which `is_before` is false, or `len`.
pub(crate) fn partition_point(len: usize, is_before: impl Fn(usize) -> bool) -> usize {
    let (mut low, mut high) = (0, len);
    while low < high {
        let middle = low.midpoint(high);
        if is_before(middle) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    low
}

impl Numbers<Vec<u8>> {
    #[inline]
    pub(crate) fn view(&self) -> Numbers<&[u8]> {
        Numbers(&self.0)
    }

    /// Appends `value`, first widening all numbers if it needs more bytes than they have.
    pub(crate) fn push(&mut self, value: usize) {
        let value = value as u64;
        let needed = 1 + (value | 1).ilog2() as usize / 8;
        if needed > self.width_and_values().0 {
            let mut wider = vec![needed as u8];
            wider.extend(
                self.iter().flat_map(|n| (n as u64).to_le_bytes().into_iter().take(needed)),
            );
            self.0 = wider;
        }
        let width = self.width_and_values().0;
        self.0.extend_from_slice(&value.to_le_bytes()[..width]);
    }
}

impl Default for Numbers<Vec<u8>> {
    fn default() -> Self {
        Self(vec![1])
    }
}

impl FromIterator<usize> for Numbers<Vec<u8>> {
    fn from_iter<I: IntoIterator<Item = usize>>(values: I) -> Self {
        let mut numbers = Self::default();
        values.into_iter().for_each(|value| numbers.push(value));
        numbers
    }
}

/// Strings laid end to end, and where each ends.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Strings<B> {
    pub(crate) bytes: B,
    pub(crate) ends: Numbers<B>,
}

impl<B: AsRef<[u8]>> Strings<B> {
    pub(crate) fn len(&self) -> usize {
        self.ends.len()
    }

    /// Whether every string is there, and together they are all the bytes.
    pub(crate) fn is_sound(&self) -> bool {
        self.ends.iter().count() == self.len()
            && self.ends.iter().is_sorted()
            && self.ends.iter().last().unwrap_or(0) == self.bytes.as_ref().len()
    }
}

impl<'a> Strings<&'a [u8]> {
    #[inline]
    pub(crate) fn get(&self, index: usize) -> Option<&'a [u8]> {
        let start = index.checked_sub(1).map_or(Some(0), |before| self.ends.get(before))?;
        self.bytes.get(start..self.ends.get(index)?)
    }

    /// A copy to append to. The strings must be sound.
    pub(crate) fn to_buffer(self) -> Strings<Vec<u8>> {
        Strings { bytes: self.bytes.to_vec(), ends: self.ends.iter().collect() }
    }
}

impl Strings<Vec<u8>> {
    pub(crate) fn push(&mut self, string: &[u8]) {
        self.bytes.extend_from_slice(string);
        self.ends.push(self.bytes.len());
    }

    #[inline]
    pub(crate) fn view(&self) -> Strings<&[u8]> {
        Strings { bytes: &self.bytes, ends: self.ends.view() }
    }

    pub(crate) fn size_in_bytes(&self) -> usize {
        self.bytes.len() + self.ends.0.len()
    }
}

impl Default for Strings<Vec<u8>> {
    fn default() -> Self {
        Self { bytes: Vec::new(), ends: Numbers::default() }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_survive_every_widening() {
        let values = (0..usize::BITS).flat_map(|bit| [1 << bit, (1 << bit) - 1]);
        let numbers: Numbers<Vec<u8>> = values.clone().collect();
        assert!(numbers.iter().eq(values));
        assert_eq!(numbers.get(numbers.len()), None);
        assert_eq!(numbers.get(usize::MAX), None);
    }

    #[test]
    fn damaged_strings_are_missing_and_unsound() {
        for ends in [&[1, 9][..], &[1, 2, 1, 3], &[0, 3], &[9, 3], &[]] {
            let strings = Strings { bytes: &b"abc"[..], ends: Numbers(ends) };
            assert!(!strings.is_sound(), "{ends:?}");
            assert_eq!(strings.get(1), None, "{ends:?}");
        }
    }
}
