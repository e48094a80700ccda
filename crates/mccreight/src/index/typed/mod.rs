//! An index of one full tree whose symbol type is known, and the files on their way into one.
//! These are public in [`input`](crate::input).

mod corpus;
mod index;

use super::catalog::Catalog;
use crate::{Navigate, SuffixTree, Symbol};

pub use corpus::Corpus;
pub use index::{AnyIndex, Index};

/// How much input there is, in the terms of [`Builder::estimate`](crate::Builder::estimate).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Size {
    /// The number of symbols.
    pub symbols: usize,
    /// The number of documents.
    pub documents: usize,
    /// The number of distinct symbols, or a bound on it.
    pub alphabet_len: usize,
    /// The bytes that names and vocabulary take besides.
    pub catalog_bytes: usize,
}

impl Size {
    pub(crate) fn of<S: Symbol>(tree: &SuffixTree<S>) -> Self {
        Self {
            symbols: tree.len(),
            documents: tree.document_count(),
            alphabet_len: tree.alphabet_len(),
            catalog_bytes: Catalog::of(tree).size_in_bytes(),
        }
    }

    /// Texts that are indexed together mostly share their symbols.
    pub(crate) fn plus(self, other: Self) -> Self {
        Self {
            symbols: self.symbols.saturating_add(other.symbols),
            documents: self.documents.saturating_add(other.documents),
            alphabet_len: self.alphabet_len.max(other.alphabet_len),
            catalog_bytes: self.catalog_bytes.saturating_add(other.catalog_bytes),
        }
    }
}
