//! What an index knows besides its tree: its format, its documents' names and its words.
//!
//! All of it lives in attachments of the tree, in a form that is used in place.

mod columns;
pub(super) mod vocabulary;

use alloc::{borrow::Cow, format, vec, vec::Vec};
use core::str;

use crate::input::{Format, InputError};
use crate::{DocumentId, Navigate, SuffixTree, Symbol};
use columns::{Numbers, Strings};
use vocabulary::{UNKNOWN, Vocabulary, spelling};

const FORMAT: &str = "mccreight.input.format";
const NAMES: [&str; 2] = ["mccreight.input.names", "mccreight.input.name-ends"];
const FIRST_LINES: &str = "mccreight.input.first-lines";
const WORDS: [&str; 2] = ["mccreight.input.words", "mccreight.input.word-ends"];
const WORD_ORDER: &str = "mccreight.input.word-order";

/// How the documents were read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Reading {
    pub(super) format: Format,
    /// The content chose the format, and will be asked again about files that are added.
    pub(super) detected: bool,
    /// Some file is valid UTF-8 and not just ASCII.
    pub(super) multibyte: bool,
}

impl Reading {
    /// A tree that was not built from files holds plain bytes.
    pub(super) fn of<S: Symbol>(tree: &SuffixTree<S>) -> Result<Self, InputError> {
        let Some(stored) = tree.attachment(FORMAT) else {
            let plain = Self { format: Format::Bytes, detected: false, multibyte: false };
            return if S::WIDTH == 1 { Ok(plain) } else { Err(InputError::NoVocabulary) };
        };
        let parsed = stored.split_first().and_then(|(flags, name)| {
            let format = str::from_utf8(name).ok()?.parse().ok()?;
            Some(Self { format, detected: flags & 1 != 0, multibyte: flags & 2 != 0 })
        });
        parsed.ok_or(InputError::Catalog { problem: "its input format is unknown" })
    }

    fn to_bytes(self) -> Vec<u8> {
        let mut bytes = vec![u8::from(self.detected) | u8::from(self.multibyte) << 1];
        bytes.extend_from_slice(self.format.name().as_bytes());
        bytes
    }
}

/// The catalog of a tree, as it is stored. A part that is missing reads as empty.
pub(super) struct Catalog<'a, S: Symbol> {
    pub(super) tree: &'a SuffixTree<S>,
    pub(super) format: Format,
}

impl<'a, S: Symbol> Catalog<'a, S> {
    fn numbers(&self, name: &str) -> Numbers<&'a [u8]> {
        Numbers(self.tree.attachment(name).unwrap_or_default())
    }

    fn strings(&self, [bytes, ends]: [&str; 2]) -> Strings<&'a [u8]> {
        Strings { bytes: self.tree.attachment(bytes).unwrap_or_default(), ends: self.numbers(ends) }
    }

    pub(super) fn size_in_bytes(&self) -> usize {
        let parts = NAMES.into_iter().chain(WORDS).chain([FIRST_LINES, WORD_ORDER]);
        parts.filter_map(|name| self.tree.attachment(name)).map(<[u8]>::len).sum()
    }

    pub(super) fn name(&self, document: DocumentId) -> Option<Cow<'a, [u8]>> {
        let (names, document) = (self.strings(NAMES), document.index());
        if self.format != Format::Lines {
            return names.get(document).map(Cow::Borrowed);
        }
        // Lines share the name of their file.
        let first_lines = self.numbers(FIRST_LINES);
        let file = first_lines.partition_point(|first| first <= document).checked_sub(1)?;
        let line = document.checked_sub(first_lines.get(file)?)? + 1;
        Some([names.get(file)?, format!(":{line}").as_bytes()].concat().into())
    }

    pub(super) fn words(&self) -> Strings<&'a [u8]> {
        self.strings(WORDS)
    }

    pub(super) fn token(&self, word: &[u8]) -> u32 {
        let (words, order) = (self.words(), self.numbers(WORD_ORDER));
        let place = order.partition_point(|token| spelling(words, token as u32) < word);
        let token = order.get(place).map(|token| token as u32);
        token.filter(|&token| spelling(words, token) == word).unwrap_or(UNKNOWN)
    }

    /// Checks that the catalog is whole and fits the tree.
    pub(super) fn verify(&self) -> Result<(), InputError> {
        let problem = if !self.names_fit() {
            "its names do not fit its documents"
        } else if self.format == Format::Words && !self.vocabulary_fits() {
            "its vocabulary does not fit its text"
        } else {
            return Ok(());
        };
        Err(InputError::Catalog { problem })
    }

    fn names_fit(&self) -> bool {
        let (names, documents) = (self.strings(NAMES), self.tree.document_count());
        let first_lines = self.numbers(FIRST_LINES);
        // A program may have appended documents to the tree without naming them.
        names.is_sound()
            && match self.format {
                Format::Lines => {
                    first_lines.iter().count() == names.len()
                        && first_lines.iter().chain([documents]).is_sorted()
                }
                _ => names.len() <= documents,
            }
    }

    fn vocabulary_fits(&self) -> bool {
        let (words, order) = (self.words(), self.numbers(WORD_ORDER));
        let documents = (0..self.tree.document_count()).map(DocumentId::new);
        let mut tokens = documents.flat_map(|document| self.tree.text(document, 0..usize::MAX));
        words.is_sound()
            && order.iter().filter(|&token| token < words.len()).count() == words.len()
            && order.len() == words.len()
            && order.iter().map(|token| words.get(token)).is_sorted_by(|a, b| a < b)
            && tokens.all(|token| (token.to_u32() as usize) < words.len())
    }

    /// A copy that further files can be entered in.
    pub(super) fn to_draft(&self) -> Result<Draft, InputError> {
        self.verify()?;
        let mut draft = Draft {
            names: self.strings(NAMES).to_buffer(),
            first_lines: self.numbers(FIRST_LINES).iter().collect(),
            vocabulary: Vocabulary::default(),
        };
        if self.format != Format::Lines {
            (draft.names.len()..self.tree.document_count()).for_each(|_| draft.names.push(&[]));
        }
        let words = self.words();
        for token in 0..words.len() {
            draft.vocabulary.token(words.get(token).unwrap_or_default())?;
        }
        Ok(draft)
    }
}

/// A catalog in the making.
#[derive(Debug, Default)]
pub(super) struct Draft {
    /// One name a document, or with [`Format::Lines`] one a file.
    pub(super) names: Strings<Vec<u8>>,
    /// With [`Format::Lines`], the first document of each file.
    pub(super) first_lines: Numbers<Vec<u8>>,
    pub(super) vocabulary: Vocabulary,
}

impl Draft {
    pub(super) fn peak_bytes(&self) -> usize {
        self.names.size_in_bytes() + self.first_lines.0.len() + self.vocabulary.peak_bytes()
    }

    /// The attachments that hold the catalog.
    pub(super) fn finish(self, reading: Reading) -> Vec<(&'static str, Vec<u8>)> {
        let mut parts = vec![(FORMAT, reading.to_bytes())];
        parts.extend(NAMES.into_iter().zip([self.names.bytes, self.names.ends.0]));
        if reading.format == Format::Lines {
            parts.push((FIRST_LINES, self.first_lines.0));
        }
        if reading.format == Format::Words {
            let (words, order) = self.vocabulary.into_columns();
            parts.extend(WORDS.into_iter().zip([words.bytes, words.ends.0]));
            parts.push((WORD_ORDER, order.0));
        }
        parts.iter_mut().for_each(|(_, bytes)| bytes.shrink_to_fit());
        parts
    }
}
