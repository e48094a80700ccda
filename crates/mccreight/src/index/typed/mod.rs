//! An index of one full tree whose symbol type is known, and the files on their way into one.
//! These are public in [`input`](crate::input).

mod corpus;
mod index;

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
