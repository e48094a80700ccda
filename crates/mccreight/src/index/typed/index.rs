//! A tree together with the names, format and words of the files it was built from.

use alloc::{borrow::Cow, vec::Vec};

use super::Size;
use crate::index::catalog::Catalog;
use crate::index::reading::{Kind, Reading};
use crate::input::{self, Format, InputError};
use crate::{DocumentId, SuffixTree, Symbol};

/// A suffix tree that knows where its documents came from.
///
/// [`index::Index`](crate::index::Index) does more, and needs no symbol type.
///
/// That knowledge is held in attachments of the tree, so it is saved with the tree and read in
/// place from a mapped file. `S` is `u32` for [`Format::Words`] and `u8` for all other formats.
#[derive(Clone, Debug)]
pub struct Index<S: Symbol = u8> {
    pub(super) tree: SuffixTree<S>,
    pub(super) reading: Reading,
}

impl<S: Symbol> Index<S> {
    /// Wraps a tree, such as one opened from a file. A tree of bytes that was not built from a
    /// [`Corpus`](super::Corpus) has the format [`Format::Bytes`] and no names. Constant time.
    ///
    /// # Errors
    /// [`InputError::NoVocabulary`] for any other tree of tokens, and [`InputError::Catalog`] if
    /// the tree's format is unknown or is not one of symbols of type `S`.
    pub fn new(tree: SuffixTree<S>) -> Result<Self, InputError> {
        let reading = Reading::of(&tree, S::WIDTH)?;
        if reading.kind() == Kind::Tokens {
            return Err(InputError::NoVocabulary);
        }
        Ok(Self { tree, reading })
    }

    /// The tree, to search or to save.
    pub fn tree(&self) -> &SuffixTree<S> {
        &self.tree
    }

    /// The tree, with its attachments.
    pub fn into_tree(self) -> SuffixTree<S> {
        self.tree
    }

    /// How much input the index holds. Constant time.
    pub fn size(&self) -> Size {
        Size::of(&self.tree)
    }

    /// How the files were read.
    pub fn format(&self) -> Format {
        self.reading.format
    }

    /// Whether the symbols are bytes of UTF-8 in which some character takes several, so that a
    /// substring can cut one.
    pub fn has_multibyte_characters(&self) -> bool {
        self.reading.has_multibyte_characters()
    }

    /// The name of `document`: that of its file, of its FASTA record, or `FILE:LINE` with lines
    /// counted from 1. It is empty if there is none. Logarithmic in the number of files at worst.
    pub fn name(&self, document: DocumentId) -> Cow<'_, [u8]> {
        self.catalog().names().get(document.index()).spelled()
    }

    /// The symbols that `pattern` would be in this index: in upper case for FASTA, and a token
    /// for each word for words. A word that is not in the text gets a token that is not either.
    /// Linear time, with a binary search of the vocabulary for each word.
    pub fn encode(&self, pattern: impl AsRef<[u8]>) -> Vec<S> {
        let (pattern, reading) = (pattern.as_ref(), &self.reading);
        if reading.kind() != Kind::Words {
            return reading.bytes(pattern).iter().map(|&byte| S::from_u32(byte.into())).collect();
        }
        let (number, words) =
            (self.catalog().numberer(), input::words(pattern).map(|it| reading.folding.word(it)));
        words.filter(|word| !word.is_empty()).map(|word| S::from_u32(number(&word))).collect()
    }

    /// The text that `symbols` stand for, with one space between words. Linear time.
    pub fn decode(&self, symbols: impl IntoIterator<Item = S>) -> Vec<u8> {
        let symbols = symbols.into_iter().map(|symbol| symbol.to_u32());
        self.reading.kind().phrase(symbols, self.catalog().speller()).into_text()
    }

    /// Checks that the names and the vocabulary fit the tree. The tree has a check of its own.
    /// Linear time.
    ///
    /// # Errors
    /// [`InputError::Catalog`] if they do not.
    pub fn verify_catalog(&self) -> Result<(), InputError> {
        self.catalog().verify(self.reading.kind())
    }

    fn catalog(&self) -> Catalog<'_> {
        Catalog::of(&self.tree)
    }
}

/// An index whose kind of symbol is known only at run time.
#[derive(Clone, Debug)]
pub enum AnyIndex {
    /// An index of any format but [`Format::Words`].
    Bytes(Index<u8>),
    /// An index of [`Format::Words`].
    Words(Index<u32>),
}

impl AnyIndex {
    /// How the files were read.
    pub fn format(&self) -> Format {
        match self {
            Self::Bytes(index) => index.format(),
            Self::Words(index) => index.format(),
        }
    }

    /// The index, unless it is one of words.
    pub fn into_bytes(self) -> Option<Index<u8>> {
        match self {
            Self::Bytes(index) => Some(index),
            Self::Words(_) => None,
        }
    }

    /// The index, if it is one of words.
    pub fn into_words(self) -> Option<Index<u32>> {
        match self {
            Self::Bytes(_) => None,
            Self::Words(index) => Some(index),
        }
    }
}
