//! A suffix tree whose text can be changed in place.

mod arcs;
mod convert;
mod error;
mod navigate;
mod nodes;
mod order;
mod pool;
mod rope;
mod stages;
mod warm;

use alloc::vec::Vec;
use core::{fmt, ops::Range};

use crate::{DocumentId, MemoryUsage, Navigate, Symbol};
use nodes::{Fork, Nodes};
use rope::{CHUNK_LEN, MAX_DOCUMENTS, Rope};

pub use arcs::Children;
pub use error::EditError;
pub use navigate::Occurrences;
pub use rope::Symbols;

/// A suffix tree that follows edits to its text, at a cost that depends on the edit and not on the
/// length of the text.
///
/// It answers every query of [`Navigate`]. It holds 2³⁰ symbols, less one for each of up to 2²³
/// documents, and takes at most 48 bytes for each symbol of a text of bytes. Like the standard
/// collections, it aborts if memory runs out.
///
/// # Example
/// ```
/// use mccreight::{Navigate, edit::EditableTree};
///
/// let mut tree = EditableTree::new("the cat sat on the mat")?;
/// tree.replace(4..7, "mouse")?;
/// assert!(!tree.contains("cat"));
/// assert_eq!(tree.first_occurrence("sat").map(|hit| hit.offset), Some(10));
///
/// let note = tree.insert_document("a mouse in the house")?;
/// assert_eq!(tree.count("ouse"), 3);
/// tree.remove_document(note)?;
/// assert_eq!(tree.count("ouse"), 1);
/// # Ok::<(), mccreight::edit::EditError>(())
/// ```
#[derive(Clone)]
pub struct EditableTree<S = u8> {
    text: Rope<S>,
    nodes: Nodes<S>,
    /// How many documents were ever inserted.
    inserted: usize,
    work: u64,
}

impl<S: Symbol> EditableTree<S> {
    /// The tree of one document, whose id is 0. Takes the time of
    /// [`insert_document`](Self::insert_document).
    ///
    /// # Errors
    /// [`EditError::TooLong`] past the limit.
    pub fn new(text: impl AsRef<[S]>) -> Result<Self, EditError> {
        Self::from_documents([text])
    }

    /// The tree of any number of documents, whose ids count from 0. Takes the time of
    /// [`insert_document`](Self::insert_document) for each.
    ///
    /// # Errors
    /// [`EditError::TooLong`] or [`EditError::TooManyDocuments`] past a limit.
    pub fn from_documents(
        documents: impl IntoIterator<Item: AsRef<[S]>>,
    ) -> Result<Self, EditError> {
        let mut tree = Self::default();
        documents.into_iter().try_for_each(|text| tree.insert_document(text).map(drop))?;
        Ok(tree)
    }

    /// For tests, and not stable: a tree with no documents that keeps its text in short chunks, so
    /// that small inputs split and join them. Its limit on length shrinks in proportion.
    #[doc(hidden)]
    pub fn with_chunk_len(chunk_len: usize) -> Self {
        let text = Rope::new(chunk_len.clamp(2, CHUNK_LEN));
        Self { text, nodes: Nodes::new(), inserted: 0, work: 0 }
    }

    /// Replaces `range` of document 0 with `text`. See [`replace_in`](Self::replace_in).
    ///
    /// # Errors
    /// Those of [`replace_in`](Self::replace_in).
    pub fn replace(&mut self, range: Range<usize>, text: impl AsRef<[S]>) -> Result<(), EditError> {
        self.replace_in(DocumentId::new(0), range, text)
    }

    /// Replaces `range` of `document` with `text`. An empty range inserts, an empty text deletes,
    /// and later offsets shift as they do in a string.
    ///
    /// Changing `αβγ` to `αδγ` takes `O(|α*| + |β| + |δ| + |γ*|)` steps, each of which costs at
    /// most an expected `O(log n)`. Here `α*` is the longest end of `α` that occurred twice, and
    /// `γ*` is the longest start of `γ` that occurs twice afterwards. Both are short unless the
    /// edit touches a long repeat.
    ///
    /// # Errors
    /// [`EditError::UnknownDocument`], [`EditError::OutOfBounds`] or [`EditError::TooLong`]. The
    /// tree is then unchanged.
    ///
    /// # Example
    /// ```
    /// use mccreight::{DocumentId, Navigate, edit::EditableTree};
    ///
    /// let mut tree = EditableTree::from_documents(["GATTACA", "CATTAG"])?;
    /// tree.replace_in(DocumentId::new(1), 0..1, "G")?;
    /// assert_eq!(tree.count("GATTA"), 2);
    /// assert!(tree.replace_in(DocumentId::new(1), 4..9, "").is_err());
    /// # Ok::<(), mccreight::edit::EditError>(())
    /// ```
    pub fn replace_in(
        &mut self,
        document: DocumentId,
        range: Range<usize>,
        text: impl AsRef<[S]>,
    ) -> Result<(), EditError> {
        let text = text.as_ref();
        let len = self.document_len(document).ok_or(EditError::UnknownDocument { document })?;
        if range.start > range.end || range.end > len {
            return Err(EditError::OutOfBounds { range, len });
        }
        self.check_room(text.len().saturating_sub(range.len()), 0)?;
        if !(range.is_empty() && text.is_empty()) {
            self.edit(document, range, text);
        }
        Ok(())
    }

    /// Adds a document and returns its id, which no document of this tree has had before. Takes
    /// steps in proportion to its length.
    ///
    /// # Errors
    /// [`EditError::TooLong`] or [`EditError::TooManyDocuments`] past a limit. The tree is then
    /// unchanged.
    pub fn insert_document(&mut self, text: impl AsRef<[S]>) -> Result<DocumentId, EditError> {
        let text = text.as_ref();
        self.check_room(text.len(), 1)?;
        let document = DocumentId::new(self.inserted);
        self.inserted += 1;
        self.add_document(document, text);
        Ok(document)
    }

    /// Removes a document, in steps proportional to its length. The others keep their ids.
    ///
    /// # Errors
    /// [`EditError::UnknownDocument`]. The tree is then unchanged.
    pub fn remove_document(&mut self, document: DocumentId) -> Result<(), EditError> {
        let len = self.document_len(document).ok_or(EditError::UnknownDocument { document })?;
        self.edit(document, 0..len, &[]);
        self.nodes.remove_leaf(self.text.label(document, 0), &self.text);
        self.text.remove_document(document);
        Ok(())
    }

    /// The ids of the documents, ascending. Removed documents leave gaps. `O(d log d)` for `d`
    /// documents.
    pub fn document_ids(&self) -> Vec<DocumentId> {
        let mut ids: Vec<_> = self.text.documents().collect();
        ids.sort_unstable();
        ids
    }

    /// Gives back the memory that deleted text has left for later edits to reuse. This builds the
    /// tree again, which nothing else does. Documents keep their ids.
    pub fn shrink_to_fit(&mut self) {
        let read = |id| (id, self.text(id, 0..usize::MAX).collect::<Vec<_>>());
        let documents: Vec<_> = self.document_ids().into_iter().map(read).collect();
        (self.text, self.nodes) = (Rope::new(self.text.chunk_len()), Nodes::new());
        for (document, text) in documents {
            self.add_document(document, &text);
        }
    }

    /// The steps that building and editing have taken so far: one for each suffix examined, deleted
    /// or inserted, each node rescanned and each symbol scanned. The difference across an edit is
    /// its cost, the same on every machine.
    pub fn work(&self) -> u64 {
        self.work
    }

    /// The memory held, part by part. Takes time in proportion to that memory.
    pub fn memory_usage(&self) -> MemoryUsage {
        MemoryUsage::new(self.nodes.bytes().into_iter().chain(self.text.bytes()))
    }

    fn add_document(&mut self, document: DocumentId, text: &[S]) {
        let end = self.text.add_document(document);
        self.nodes.add_leaf(Fork::ROOT, end, None);
        self.edit(document, 0..0, text);
    }

    fn check_room(&self, more_symbols: usize, more_documents: usize) -> Result<(), EditError> {
        let documents = self.document_count() + more_documents;
        if documents > MAX_DOCUMENTS || self.inserted.checked_add(more_documents).is_none() {
            return Err(EditError::TooManyDocuments { limit: MAX_DOCUMENTS as u64 });
        }
        let len = (self.len() + documents) as u64 + more_symbols as u64;
        let limit = self.text.max_positions() as u64;
        if len > limit { Err(EditError::TooLong { len, limit }) } else { Ok(()) }
    }
}

/// A tree with no documents.
impl<S: Symbol> Default for EditableTree<S> {
    fn default() -> Self {
        Self::with_chunk_len(CHUNK_LEN)
    }
}

impl<S: Symbol> fmt::Debug for EditableTree<S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        (f.debug_struct("EditableTree").field("len", &self.len()))
            .field("document_count", &self.document_count())
            .finish_non_exhaustive()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn documents_past_the_limit_are_refused() {
        let refusal = EditError::TooManyDocuments { limit: 1 << 23 };
        let mut tree = EditableTree::new("one").unwrap();
        assert_eq!(tree.check_room(0, MAX_DOCUMENTS - 1), Ok(()));
        assert_eq!(tree.check_room(0, MAX_DOCUMENTS), Err(refusal.clone()));

        // Ids are never reused, so they can run out too.
        tree.inserted = usize::MAX;
        assert_eq!(tree.insert_document("two"), Err(refusal));
        assert_eq!(tree.document_count(), 1);
    }
}
