//! Conversions between the editable tree and the packed one. They share no layout, so each builds
//! its result from the other's text.

use alloc::vec::Vec;

use super::{EditError, EditableTree};
use crate::{Builder, DocumentId, Error, Navigate, SuffixTree, Symbol, Text};

/// The packed text is filled in pieces of this many symbols, so that no whole copy is made.
const PIECE_LEN: usize = 1 << 14;

impl<S: Symbol> EditableTree<S> {
    /// The editable tree of the documents of `tree`, which keep their ids. Takes the time of
    /// [`from_documents`](Self::from_documents).
    ///
    /// # Errors
    /// [`EditError::TooLong`] or [`EditError::TooManyDocuments`], before any work is done.
    ///
    /// # Example
    /// ```
    /// use mccreight::{Navigate, SuffixTree, edit::EditableTree};
    ///
    /// let mut tree = EditableTree::from_packed(&SuffixTree::new("colour")?)?;
    /// tree.replace(4..5, "")?;
    /// assert!(tree.to_packed()?.contains("color"));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn from_packed(tree: &SuffixTree<S>) -> Result<Self, EditError> {
        Self::default().check_room(tree.len(), tree.document_count())?;
        let read = |index| tree.text(DocumentId::new(index), 0..usize::MAX).collect::<Vec<_>>();
        Self::from_documents((0..tree.document_count()).map(read))
    }

    /// The packed tree of the documents as they stand. They keep their ids: each removed document
    /// leaves an empty one in its place. Takes the time of building that tree.
    ///
    /// # Errors
    /// [`Error::OutOfMemory`] or [`Error::TooLong`].
    pub fn to_packed(&self) -> Result<SuffixTree<S>, Error> {
        Builder::new().build(self.to_text()?)
    }

    /// The documents as [`to_packed`](Self::to_packed) has them, for a [`Builder`] with options of
    /// its own. `O(n)`.
    ///
    /// # Errors
    /// [`Error::OutOfMemory`] or [`Error::TooLong`].
    pub fn to_text(&self) -> Result<Text<S>, Error> {
        let (mut text, mut piece) = (Text::new(), Vec::new());
        for document in (0..self.inserted).map(DocumentId::new) {
            for start in (0..self.document_len(document).unwrap_or(0)).step_by(PIECE_LEN) {
                piece.clear();
                piece.extend(self.text(document, start..start + PIECE_LEN));
                text.push(&piece)?;
            }
            text.end_document()?;
        }
        Ok(text)
    }
}
