//! Words, and the tokens that stand for them.

use alloc::vec::Vec;
use core::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

use super::columns::{Numbers, Strings};
use crate::Error;

/// The token of a word that is not in the vocabulary. No text holds it.
pub(crate) const UNKNOWN: u32 = u32::MAX;

/// Numbers words in order of first appearance.
#[derive(Debug, Default)]
pub(crate) struct Vocabulary {
    words: Strings<Vec<u8>>,
    tokens: HashTable<u32>,
}

impl Vocabulary {
    pub(crate) fn len(&self) -> usize {
        self.tokens.len()
    }

    /// The word of `token`; empty if there is none.
    pub(crate) fn word(&self, token: u32) -> &[u8] {
        spelling(self.words.view(), token)
    }

    /// The [`token`](Self::token) of each of `words`.
    ///
    /// A rare word costs three dependent cache misses, so each is taken for all words in a loop of
    /// its own, where they overlap.
    pub(crate) fn tokens(&mut self, words: &[&[u8]]) -> Result<Vec<u32>, Error> {
        let known = self.words.view();
        let hashes: Vec<_> = words.iter().map(|word| FxBuildHasher.hash_one(word)).collect();
        let guess = |&hash| self.tokens.find(hash, |_| true).map_or(UNKNOWN, |&token| token);
        let guesses: Vec<_> = hashes.iter().map(guess).collect();
        let spellings: Vec<_> = guesses.iter().map(|&token| spelling(known, token)).collect();
        let is_right: Vec<_> = spellings.iter().zip(words).map(|(a, b)| a == b).collect();
        (words.iter().zip(guesses).zip(is_right))
            .map(|((word, guess), is_right)| if is_right { Ok(guess) } else { self.token(word) })
            .collect()
    }

    /// The token of `word`, which is new if the word is.
    pub(crate) fn token(&mut self, word: &[u8]) -> Result<u32, Error> {
        let hash = FxBuildHasher.hash_one(word);
        let known = self.words.view();
        if let Some(&token) = self.tokens.find(hash, |&token| spelling(known, token) == word) {
            return Ok(token);
        }
        let token = self.len() as u32;
        if token == UNKNOWN {
            return Err(Error::TooLong { len: u64::from(UNKNOWN) + 1, limit: UNKNOWN.into() });
        }
        self.words.push(word);
        let known = self.words.view();
        let rehash = |&token: &u32| FxBuildHasher.hash_one(spelling(known, token));
        self.tokens.insert_unique(hash, token, rehash);
        Ok(token)
    }

    /// The most bytes that it holds, while it grows or is sorted.
    pub(crate) fn peak_bytes(&self) -> usize {
        self.words.size_in_bytes() + 2 * self.tokens.allocation_size()
    }

    /// The words by token, and the tokens in the order of their words.
    pub(crate) fn into_columns(self) -> (Strings<Vec<u8>>, Numbers<Vec<u8>>) {
        let mut order: Vec<u32> = self.tokens.into_iter().collect();
        let known = self.words.view();
        order.sort_unstable_by_key(|&token| spelling(known, token));
        (self.words, order.into_iter().map(|token| token as usize).collect())
    }
}

/// The word of `token`; empty if there is none.
#[inline]
pub(crate) fn spelling(words: Strings<&[u8]>, token: u32) -> &[u8] {
    words.get(token as usize).unwrap_or_default()
}
