//! Finding a pattern by reading the packed text, in time linear in the two.
//!
//! A word of positions at a time is sieved by the pattern's first few symbols. From a position that
//! passes, the search is Morris and Pratt's, so no symbol that has matched is compared again.

use alloc::{vec, vec::Vec};

use crate::Symbol;
use crate::bits::low_mask;
use crate::tables::PackedText;

/// The sieve takes as many symbols as have this many bits, and at least [`MIN_SIEVED`].
const SIEVED_BITS: usize = 14;
const MIN_SIEVED: usize = 3;

/// Yields the positions at which a pattern starts, in order.
#[derive(Clone, Debug)]
pub(super) struct Scan<'a> {
    text: &'a PackedText,
    codes: Vec<u64>,
    /// For each prefix of the pattern, the longest shorter prefix that it ends with.
    borders: Vec<usize>,
    sieve: Sieve,
    /// The next position to try, and how many symbols are known to match there.
    start: usize,
    known: usize,
    /// The position after the end mark of the last document that was looked at.
    next_document: usize,
}

impl<'a> Scan<'a> {
    pub(super) fn new<S: Symbol>(text: &'a PackedText, pattern: &[S]) -> Self {
        let codes: Option<Vec<_>> =
            pattern.iter().map(|symbol| text.alphabet.code(symbol.to_u32())).collect();
        let (start, codes) = codes.map_or((text.len(), Vec::new()), |codes| (0, codes));
        let (borders, sieve) = (borders(&codes), Sieve::new(text, &codes));
        Self { text, codes, borders, sieve, start, known: 0, next_document: 0 }
    }
}

impl Iterator for Scan<'_> {
    type Item = usize;

    #[inline]
    fn next(&mut self) -> Option<usize> {
        let text = self.text;
        loop {
            if self.known == 0 {
                self.start = self.sieve.first_from(text, self.start)?;
                self.known = self.sieve.spread.len();
            }
            let start = self.start;
            if start >= self.next_document {
                self.next_document = start + text.suffix_len(start) + 1;
            }
            let limit = self.codes.len().min(self.next_document - 1 - start);
            let differs = |&at: &usize| text.codes.get(start + at) != self.codes[at];
            let agreed = (self.known..limit).find(differs).unwrap_or(limit);
            self.known = self.borders[agreed];
            self.start += (agreed - self.known).max(1);
            if agreed == self.codes.len() {
                return Some(start);
            }
        }
    }
}

fn borders(codes: &[u64]) -> Vec<usize> {
    let mut borders = vec![0; codes.len() + 1];
    for (len, code) in codes.iter().enumerate().skip(1) {
        let mut border = borders[len];
        while border > 0 && codes[border] != *code {
            border = borders[border];
        }
        borders[len + 1] = border + usize::from(codes[border] == *code);
    }
    borders
}

/// Finds the first few codes of a pattern. It takes an end mark for the code that is stored there.
#[derive(Clone, Debug)]
struct Sieve {
    /// Each of those codes, in every field of a word.
    spread: Vec<u64>,
    /// The top bit of every field, and the other bits.
    tops: u64,
    rests: u64,
    /// The end of the last word of positions, and the top bit of each that passed.
    end: usize,
    passed: u64,
}

impl Sieve {
    fn new(text: &PackedText, codes: &[u64]) -> Self {
        let (width, fields) = (text.codes.width(), text.codes.window_len() as u32);
        let ones = low_mask(width * fields) / low_mask(width);
        let sieved = codes.iter().take(MIN_SIEVED.max(SIEVED_BITS / width as usize));
        let (spread, tops) = (sieved.map(|code| code * ones).collect(), ones << (width - 1));
        Self { spread, tops, rests: tops - ones, end: 0, passed: 0 }
    }

    /// The first position from `start` on that passes. From call to call, `start` must increase.
    #[inline(always)]
    fn first_from(&mut self, text: &PackedText, start: usize) -> Option<usize> {
        let (codes, fields) = (&text.codes, text.codes.window_len());
        match self.end.checked_sub(start) {
            Some(left) => {
                self.passed &= !low_mask((fields - left.min(fields)) as u32 * codes.width())
            }
            None => (self.end, self.passed) = (start, 0),
        }
        while self.passed == 0 && self.end < text.len() {
            let windows = self.spread.iter().zip(self.end..);
            let differing = windows.fold(0, |bits, (code, at)| bits | code ^ codes.window(at));
            // Adding carries into the top bit of a field if any of its other bits is set.
            self.passed = !(((differing & self.rests) + self.rests) | differing) & self.tops;
            self.end += fields;
        }
        let first = (self.end + codes.equal_fields(self.passed, 0)).checked_sub(fields)?;
        (self.passed != 0 && first < text.len()).then_some(first)
    }
}
