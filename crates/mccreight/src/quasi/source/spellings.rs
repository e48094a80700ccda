//! Numbers the tokens that a copy must spell in the same way: all but identifiers.

use alloc::{boxed::Box, vec::Vec};

use hashbrown::HashMap;
use rustc_hash::FxBuildHasher;

use super::{Lexeme, LexemeKind};

/// About what the allocator adds to a small allocation.
const ALLOCATION_OVERHEAD: usize = 24;

#[derive(Clone, Debug, Default)]
pub(super) struct Spellings {
    numbers: HashMap<Box<[u8]>, u32, FxBuildHasher>,
    pub(super) key_bytes: usize,
}

impl Spellings {
    pub(super) fn number(&mut self, lexeme: &Lexeme<'_>) -> u32 {
        let text = lexeme.text;
        if lexeme.kind == LexemeKind::Text {
            // How prose is wrapped and indented is layout.
            let words = text.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty());
            return self.number_of(&words.collect::<Vec<_>>().join(&b' '));
        }
        if !text.contains(&b'\r') {
            return self.number_of(text);
        }
        // So is the kind of line end, even within a string.
        let kept = (0..text.len()).filter(|&at| !text[at..].starts_with(b"\r\n"));
        self.number_of(&Vec::from_iter(
            kept.map(|at| if text[at] == b'\r' { b'\n' } else { text[at] }),
        ))
    }

    fn number_of(&mut self, spelling: &[u8]) -> u32 {
        let next = self.numbers.len() as u32;
        *self.numbers.entry_ref(spelling).or_insert_with(|| {
            self.key_bytes += spelling.len() + ALLOCATION_OVERHEAD;
            next
        })
    }

    /// The most that is held until `more` further spellings have come, without those.
    pub(super) fn bytes(&self, more: usize) -> usize {
        // A table that grows is held beside the old one.
        let is_full = self.numbers.len() + more > self.numbers.capacity();
        self.numbers.allocation_size() * if is_full { 3 } else { 1 } + self.key_bytes
    }
}
