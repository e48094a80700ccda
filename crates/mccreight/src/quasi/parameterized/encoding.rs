//! Baker's encoding, under which strings that match up to renaming are equal.
//!
//! A parameter becomes the distance back to its previous occurrence, or 0 if it has none. Cutting
//! off a prefix turns some distances into 0, which is why suffix links go missing.

use alloc::vec::Vec;

use hashbrown::HashMap;
use rustc_hash::FxBuildHasher;

use crate::bits::{PackedVec, bit_width};
use crate::budget::Budget;
use crate::quasi::trie::MAX_STRINGS;
use crate::quasi::{ArcStore, QuasiError, QuasiSuffixes, QuasiTrie};
use crate::{DocumentId, Occurrence};

/// One symbol of a parameterized string.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Token {
    /// Matches only itself, like a keyword.
    Fixed(u32),
    /// Matches any parameter, as long as the renaming is one to one, like a variable's name.
    Parameter(u32),
}

/// Even codes are distances, doubled. Odd codes are this one and, after it, the fixed tokens.
const END: u64 = 1;

/// An arc's distance is at most its depth, so longer ones than this allows seldom start an arc.
const MIN_SYMBOL_BITS: u32 = 12;

/// Encoded documents, each followed by [`END`]. String `i` runs from code `i` to the next end.
#[derive(Clone, Debug, Default)]
pub(in crate::quasi) struct Encoded {
    codes: PackedVec,
    /// Numbers the fixed tokens in order of appearance, to keep the codes narrow.
    fixed: HashMap<u32, u32, FxBuildHasher>,
    /// Where each document starts.
    starts: Vec<u32>,
}

impl Encoded {
    /// Appends a document. On failure the documents so far stay as they are.
    pub(in crate::quasi) fn push(&mut self, tokens: &[Token]) -> Result<DocumentId, QuasiError> {
        let start = self.codes.len();
        QuasiError::check_len(start.saturating_add(tokens.len() + 1), MAX_STRINGS)?;
        // Each token adds at most one fixed token, or one to a distance.
        let max_code = fixed_code((self.fixed.len() + tokens.len()) as u32);
        self.codes.reserve(tokens.len() + 1, max_code)?;
        let mut distances = Distances::default();
        for &token in tokens {
            let next = self.fixed.len() as u32;
            let number = |fixed| *self.fixed.entry(fixed).or_insert(next);
            self.codes.push(distances.code(token, number))?;
        }
        self.codes.push(END)?;
        self.starts.push(start as u32);
        Ok(DocumentId::new(self.starts.len() - 1))
    }

    /// The codes of `pattern`. A fixed token that no document has gets a code that none has.
    pub(super) fn encode(&self, pattern: &[Token]) -> impl Iterator<Item = u64> {
        let mut distances = Distances::default();
        let number = |fixed| self.fixed.get(&fixed).copied().unwrap_or(u32::MAX);
        pattern.iter().map(move |&token| distances.code(token, number))
    }

    pub(in crate::quasi) fn token_count(&self) -> usize {
        self.codes.len() - self.starts.len()
    }

    pub(super) fn document_count(&self) -> usize {
        self.starts.len()
    }

    /// Where string `string` starts.
    pub(in crate::quasi) fn occurrence(&self, string: usize) -> Occurrence {
        let document = self.starts.partition_point(|&start| start as usize <= string) - 1;
        Occurrence::new(DocumentId::new(document), string - self.starts[document] as usize)
    }

    pub(in crate::quasi) fn into_trie(
        mut self,
        store: ArcStore,
        budget: Budget<'_>,
    ) -> Result<QuasiTrie<Self>, QuasiError> {
        self.codes.shrink_to_fit();
        self.starts.shrink_to_fit();
        let budget = budget.less(self.bytes())?;
        QuasiTrie::build(self, store, budget, |_, _| {})
    }

    pub(in crate::quasi) fn bytes(&self) -> usize {
        self.parts().iter().map(|(_, bytes)| bytes).sum()
    }

    pub(super) fn parts(&self) -> [(&'static str, usize); 3] {
        [
            ("text", self.codes.memory_usage()),
            ("alphabet", self.fixed.allocation_size()),
            ("documents", self.starts.capacity() * size_of::<u32>()),
        ]
    }
}

impl QuasiSuffixes for Encoded {
    fn string_count(&self) -> usize {
        self.codes.len()
    }

    #[inline]
    fn symbol(&self, string: usize, offset: usize) -> Option<u64> {
        let code = self.codes.get(string + offset);
        let points_before_start = code & 1 == 0 && code / 2 > offset as u64;
        (code != END).then_some(if points_before_start { 0 } else { code })
    }

    fn symbol_bits(&self) -> u32 {
        bit_width(fixed_code(self.fixed.len() as u32)).max(MIN_SYMBOL_BITS)
    }
}

fn fixed_code(number: u32) -> u64 {
    END + 2 * (u64::from(number) + 1)
}

/// Encodes one string from left to right.
#[derive(Default)]
struct Distances {
    offset: usize,
    last_seen: HashMap<u32, u32, FxBuildHasher>,
}

impl Distances {
    fn code(&mut self, token: Token, number: impl FnOnce(u32) -> u32) -> u64 {
        let offset = self.offset as u32;
        self.offset += 1;
        match token {
            Token::Fixed(fixed) => fixed_code(number(fixed)),
            Token::Parameter(name) => {
                let previous = self.last_seen.insert(name, offset).unwrap_or(offset);
                2 * u64::from(offset - previous)
            }
        }
    }
}
