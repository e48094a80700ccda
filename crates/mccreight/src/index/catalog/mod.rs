//! What a shard knows besides its tree: its documents' names, its words, and what was folded.
//!
//! All of it lives in attachments of the tree, in a form that is used in place.

mod columns;
mod names;
mod originals;
mod vocabulary;

use alloc::{string::String, vec, vec::Vec};

use super::reading::{Kind, Reading};
use crate::input::InputError;
use crate::{DocumentId, Navigate, SuffixTree, Symbol};
use columns::{Numbers, Strings};
use names::Names;
use vocabulary::{UNKNOWN, spelling};

pub(crate) use columns::partition_point;
pub(crate) use originals::{Originals, Round, Stretch};
pub(crate) use vocabulary::Vocabulary;

const READING: &str = "mccreight.input.format";
const NAMES: [&str; 2] = ["mccreight.input.names", "mccreight.input.name-ends"];
const FIRST_LINES: &str = "mccreight.input.first-lines";
const LINE_NUMBERS: &str = "mccreight.input.line-numbers";
const WORDS: [&str; 2] = ["mccreight.input.words", "mccreight.input.word-ends"];
const WORD_ORDER: &str = "mccreight.input.word-order";
const CAPITALS: &str = "mccreight.input.capitals";
const PATCH_BOUNDS: &str = "mccreight.input.patch-bounds";
const PATCHES: [&str; 2] = ["mccreight.input.patches", "mccreight.input.patch-ends"];

/// The names and contents of a catalog's attachments.
pub(crate) type Attachments = Vec<(String, Vec<u8>)>;

/// The catalog of a tree, as it is stored. A part that is missing reads as empty.
#[derive(Clone, Copy)]
pub(crate) struct Catalog<'a>(&'a SuffixTree<u32>);

impl<'a> Catalog<'a> {
    pub(crate) fn of<S: Symbol>(tree: &'a SuffixTree<S>) -> Self {
        Self(tree.as_type())
    }

    fn bytes(self, name: &str) -> &'a [u8] {
        self.0.attachment(name).unwrap_or_default()
    }

    fn strings(self, [bytes, ends]: [&str; 2]) -> Strings<&'a [u8]> {
        Strings { bytes: self.bytes(bytes), ends: Numbers(self.bytes(ends)) }
    }

    /// How the documents were read, unless a program built the tree by itself.
    pub(crate) fn reading(self) -> Result<Option<Reading>, InputError> {
        let unknown = || InputError::Catalog { problem: "its input format is unknown" };
        self.0.attachment(READING).map(|it| Reading::from_bytes(it).ok_or_else(unknown)).transpose()
    }

    pub(crate) fn size_in_bytes(self) -> usize {
        let lists = [FIRST_LINES, LINE_NUMBERS, WORD_ORDER, CAPITALS, PATCH_BOUNDS];
        let parts = [NAMES, WORDS, PATCHES].into_iter().flatten().chain(lists);
        parts.map(|name| self.bytes(name).len()).sum()
    }

    pub(crate) fn names(self) -> Names<&'a [u8]> {
        let [firsts, lines] = [FIRST_LINES, LINE_NUMBERS].map(|name| Numbers(self.bytes(name)));
        Names { names: self.strings(NAMES), firsts, lines }
    }

    pub(crate) fn is_folded(self) -> bool {
        self.0.attachment(PATCH_BOUNDS).is_some()
    }

    pub(crate) fn originals(self) -> Originals<&'a [u8]> {
        let (capitals, bounds) = (self.bytes(CAPITALS), Numbers(self.bytes(PATCH_BOUNDS)));
        Originals { capitals, bounds, texts: self.strings(PATCHES) }
    }

    /// Gives the word of a token; empty if there is none.
    pub(crate) fn speller(self) -> impl Fn(u32) -> &'a [u8] {
        let words = self.strings(WORDS);
        move |token| spelling(words, token)
    }

    /// Gives the token of a word, by binary search. An unknown word gets one that no text holds.
    pub(crate) fn numberer(self) -> impl Fn(&[u8]) -> u32 {
        let (words, order) = (self.strings(WORDS), Numbers(self.bytes(WORD_ORDER)));
        move |word| {
            let rank = order.partition_point(|token| spelling(words, token as u32) < word);
            let token = order.get(rank).map(|token| token as u32);
            token.filter(|&token| spelling(words, token) == word).unwrap_or(UNKNOWN)
        }
    }

    /// Checks that the catalog is whole and fits the tree.
    pub(crate) fn verify(self, kind: Kind) -> Result<(), InputError> {
        let documents = self.0.document_count();
        let problem = if !self.names().fit(documents) {
            "its names do not fit its documents"
        } else if kind == Kind::Words && !self.vocabulary_fits() {
            "its vocabulary does not fit its text"
        } else if !self.originals().is_sound(self.0.len() + documents) {
            "its record of folding does not fit its text"
        } else {
            return Ok(());
        };
        Err(InputError::Catalog { problem })
    }

    fn vocabulary_fits(self) -> bool {
        let (words, order) = (self.strings(WORDS), Numbers(self.bytes(WORD_ORDER)));
        let documents = (0..self.0.document_count()).map(DocumentId::new);
        let mut tokens = documents.flat_map(|document| self.0.text(document, 0..usize::MAX));
        words.is_sound()
            && order.iter().filter(|&token| token < words.len()).count() == words.len()
            && order.len() == words.len()
            && order.iter().map(|token| words.get(token)).is_sorted_by(|a, b| a < b)
            && tokens.all(|token| (token as usize) < words.len())
    }

    /// A copy that further documents can be entered in.
    pub(crate) fn to_buffer(self, kind: Kind) -> Result<CatalogBuffer, InputError> {
        self.verify(kind)?;
        let (words, mut vocabulary) = (self.strings(WORDS), Vocabulary::default());
        for token in 0..words.len() {
            vocabulary.token(words.get(token).unwrap_or_default())?;
        }
        let names = self.names().to_buffer(self.0.document_count());
        Ok(CatalogBuffer { names, vocabulary, originals: self.originals().to_buffer() })
    }
}

/// A catalog in the making.
#[derive(Debug, Default)]
pub(crate) struct CatalogBuffer {
    pub(crate) names: Names<Vec<u8>>,
    pub(crate) vocabulary: Vocabulary,
    pub(crate) originals: Originals<Vec<u8>>,
}

impl CatalogBuffer {
    pub(crate) fn peak_bytes(&self) -> usize {
        self.names.size_in_bytes() + self.vocabulary.peak_bytes() + self.originals.size_in_bytes()
    }

    pub(crate) fn finish(self, reading: &Reading) -> Attachments {
        let (Names { names, firsts, lines }, originals) = (self.names, self.originals);
        let mut parts = vec![(READING, reading.to_bytes())];
        parts.extend(NAMES.into_iter().zip([names.bytes, names.ends.0]));
        parts.extend((firsts.len() > 0).then_some((FIRST_LINES, firsts.0)));
        let starts_at_the_top = lines.iter().all(|line| line == 1);
        parts.extend((!starts_at_the_top).then_some((LINE_NUMBERS, lines.0)));
        if reading.kind() == Kind::Words {
            let (words, order) = self.vocabulary.into_columns();
            parts.extend(WORDS.into_iter().zip([words.bytes, words.ends.0]));
            parts.push((WORD_ORDER, order.0));
        }
        if !reading.folding.is_none() {
            parts.extend([(CAPITALS, originals.capitals), (PATCH_BOUNDS, originals.bounds.0)]);
            parts.extend(PATCHES.into_iter().zip([originals.texts.bytes, originals.texts.ends.0]));
        }
        parts.iter_mut().for_each(|(_, bytes)| bytes.shrink_to_fit());
        parts.into_iter().map(|(name, bytes)| (name.into(), bytes)).collect()
    }
}
