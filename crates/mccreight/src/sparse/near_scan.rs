//! Reading the whole text for the places where a pattern of sets may nearly occur.
//!
//! This is the shift-and method of Baeza-Yates and Gonnet, with a word of state for each number of
//! mismatches. It covers the first 64 sets and knows nothing of documents, so it only proposes.

use alloc::{vec, vec::Vec};

use super::sets::Sets;
use crate::tables::PackedText;

/// Yields positions in order.
#[derive(Clone, Debug)]
pub(super) struct NearScan<'a> {
    text: &'a PackedText,
    /// The number of sets that are covered.
    len: usize,
    /// For each code, a bit for each set that holds it.
    masks: Vec<u64>,
    /// Bit `i` of word `k`: the last `i + 1` symbols differ from the first sets in at most `k`.
    states: Vec<u64>,
    unread: usize,
}

impl<'a> NearScan<'a> {
    pub(super) fn new(text: &'a PackedText, sets: &Sets, max_mismatches: usize) -> Self {
        let covered = sets.len().min(u64::BITS as usize);
        // With as many mismatches as sets, every position is proposed.
        let len = if max_mismatches < covered { covered } else { 0 };
        let mut masks = vec![0; text.alphabet.len()];
        for offset in 0..len {
            sets.at(offset).iter().for_each(|&code| masks[code as usize] |= 1 << offset);
        }
        Self { text, len, masks, states: vec![0; max_mismatches.min(len) + 1], unread: 0 }
    }
}

impl Iterator for NearScan<'_> {
    type Item = usize;

    fn next(&mut self) -> Option<usize> {
        while self.unread < self.text.len() {
            let code = self.text.codes.get(self.unread) as usize;
            self.unread += 1;
            let Some(last) = self.len.checked_sub(1) else { return Some(self.unread - 1) };
            let mask = self.masks.get(code).copied().unwrap_or(0);
            let (mut with_one_less, mut loosest) = (0, 0);
            for state in &mut self.states {
                let advanced = *state << 1 | 1;
                loosest = advanced & mask | with_one_less;
                (*state, with_one_less) = (loosest, advanced);
            }
            if loosest >> last & 1 == 1 {
                return Some(self.unread - self.len);
            }
        }
        None
    }
}
