//! Turns a fuzzer's bytes into test cases.

use super::sample;

/// The most bytes that make the case of a sample.
const SAMPLE_LEN: usize = 40;

/// Reads choices off the front of a byte string. Past its end, every choice is the least one.
#[derive(Clone, Debug)]
pub struct Decoder<'a> {
    rest: &'a [u8],
}

impl<'a> Decoder<'a> {
    /// A decoder of the first `max_len` bytes of `data`, which bounds the size of the case.
    pub fn new(data: &'a [u8], max_len: usize) -> Self {
        Self { rest: &data[..data.len().min(sample::limit(max_len, SAMPLE_LEN))] }
    }

    /// Whether every byte has been read.
    pub fn is_empty(&self) -> bool {
        self.rest.is_empty()
    }

    /// One byte.
    pub fn byte(&mut self) -> u8 {
        self.rest.split_off_first().copied().unwrap_or(0)
    }

    /// A yes or no, from one byte.
    pub fn flag(&mut self) -> bool {
        self.byte() & 1 == 1
    }

    /// A number less than `bound`, which is positive: from one byte if that is enough, else two.
    pub fn below(&mut self, bound: usize) -> usize {
        let low = usize::from(self.byte());
        let high = if bound > 256 { usize::from(self.byte()) } else { 0 };
        (high << 8 | low) % bound
    }

    /// The size of an alphabet: mostly a few letters, which make for many repeats.
    pub fn alphabet_len(&mut self) -> usize {
        [2, 3, 4, 1, 2, 5, 20, 256][self.below(8)]
    }

    /// A string of at most `max_len` symbols from an alphabet that starts at `a`.
    pub fn string(&mut self, alphabet_len: usize, max_len: usize) -> Vec<u8> {
        let len = self.below(max_len + 1).min(self.rest.len());
        (0..len).map(|_| letter(self.byte(), alphabet_len)).collect()
    }

    /// All that is left, as one or more documents over an alphabet that starts at `a`.
    pub fn documents(&mut self, alphabet_len: usize) -> Vec<Vec<u8>> {
        // How many byte values end a document.
        let breaks = [0, 1, 16, 64][self.below(4)];
        std::mem::take(&mut self.rest)
            .split(|&byte| byte < breaks)
            .map(|document| document.iter().map(|&byte| letter(byte, alphabet_len)).collect())
            .collect()
    }
}

fn letter(byte: u8, alphabet_len: usize) -> u8 {
    b'a'.wrapping_add((usize::from(byte.wrapping_sub(b'a')) % alphabet_len) as u8)
}
