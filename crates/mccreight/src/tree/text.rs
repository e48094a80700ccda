//! Input that is packed as it arrives.

use core::{fmt, marker::PhantomData};

use crate::tables::PackedText;
use crate::{Error, Symbol};

/// Documents on their way to a [`Builder`](crate::Builder), packed to the alphabet they use.
///
/// Feed it in pieces, and the raw input need never be in memory at once.
///
/// # Example
/// ```
/// use mccreight::{Builder, Navigate, Text};
///
/// let mut text = Text::new();
/// text.push("GATT")?;
/// text.push("ACA")?;
/// text.end_document()?;
/// text.push("TTAC")?;
/// assert_eq!(Builder::new().build(text)?.count("TTAC"), 2);
/// # Ok::<(), mccreight::Error>(())
/// ```
#[derive(Clone)]
pub struct Text<S = u8> {
    pub(crate) packed: PackedText,
    symbol: PhantomData<S>,
}

impl<S: Symbol> Text<S> {
    /// A text of no documents.
    pub fn new() -> Self {
        Self { packed: PackedText::default(), symbol: PhantomData }
    }

    /// Appends to the open document, opening one if none is. Amortised constant time per symbol.
    ///
    /// # Errors
    /// [`Error::TooLong`] past [`MAX_STEPS`](crate::MAX_STEPS), or [`Error::OutOfMemory`]. None of
    /// the symbols is then added.
    pub fn push(&mut self, symbols: impl AsRef<[S]>) -> Result<(), Error> {
        self.packed.push(symbols.as_ref())
    }

    /// Closes the open document or, if none is open, adds an empty one. Building closes the last.
    ///
    /// # Errors
    /// As for [`push`](Self::push).
    pub fn end_document(&mut self) -> Result<(), Error> {
        self.packed.end_document()
    }

    /// The number of symbols in all documents.
    pub fn len(&self) -> usize {
        self.packed.symbol_count()
    }

    /// Whether no document holds a symbol.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The number of documents, an open one included.
    pub fn document_count(&self) -> usize {
        self.packed.document_count()
    }

    /// The number of distinct symbols.
    pub fn alphabet_len(&self) -> usize {
        self.packed.alphabet.len()
    }
}

impl<S: Symbol> Default for Text<S> {
    fn default() -> Self {
        Self::new()
    }
}

impl<S: Symbol> fmt::Debug for Text<S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Text")
            .field("len", &self.len())
            .field("document_count", &self.document_count())
            .finish_non_exhaustive()
    }
}
