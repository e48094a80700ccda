//! The documents, with a label for each position that lasts as long as the position does.
//!
//! The paper's labels also sort in text order, which takes ever longer ones. Here a label is a
//! plain number, and order comes from the chunk that holds it.

use alloc::{boxed::Box, vec::Vec};
use core::{fmt, iter::FusedIterator, ops::Range, slice};

use hashbrown::HashMap;
use rustc_hash::FxBuildHasher;

use super::{
    order::{Order, PieceId, Side},
    pool::{Pool, Record, prefetch_whole},
};
use crate::{DocumentId, Occurrence, Symbol, bits::prefetch};

const INDEX_BITS: u32 = 8;
/// The most positions in a chunk. Only a document's sole chunk can be less than half full.
pub(super) const CHUNK_LEN: usize = 1 << INDEX_BITS;
/// Half of the chunk numbers are for sole chunks, and half for those that are half full.
pub(super) const MAX_DOCUMENTS: usize = 1 << (u32::BITS - INDEX_BITS - 1);

/// A position: a symbol, or the end of a document.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct PositionLabel(pub(super) u32);

/// Where a label is now: a chunk, and an index in it.
#[derive(Clone, Copy, Debug)]
struct ChunkOffset(u32);

impl ChunkOffset {
    fn new(chunk: PieceId, index: usize) -> Self {
        Self(chunk.0 << INDEX_BITS | index as u32)
    }
}

impl Record for ChunkOffset {
    fn vacant(next: u32) -> Self {
        Self(next)
    }

    fn next_vacant(&self) -> u32 {
        self.0
    }
}

/// Consecutive positions. A document's last chunk has one label more than it has symbols.
#[derive(Clone, Debug)]
struct Chunk<S> {
    symbols: Box<[S]>,
    labels: Box<[PositionLabel]>,
    document: DocumentId,
}

impl<S> Default for Chunk<S> {
    fn default() -> Self {
        Self { symbols: Box::default(), labels: Box::default(), document: DocumentId::default() }
    }
}

/// Positions that outlive a splice, on their way to new chunks.
struct Kept<S> {
    symbols: Vec<S>,
    labels: Vec<PositionLabel>,
}

impl<S: Symbol> Kept<S> {
    fn new(symbols: &[S], labels: &[PositionLabel]) -> Self {
        Self { symbols: symbols.to_vec(), labels: labels.to_vec() }
    }

    fn insert(&mut self, index: usize, chunk: Chunk<S>) {
        self.symbols.splice(index..index, chunk.symbols);
        self.labels.splice(index..index, chunk.labels);
    }
}

#[derive(Clone, Copy, Debug)]
struct Document {
    root: PieceId,
    len: u32,
}

#[derive(Clone, Debug)]
pub(super) struct Rope<S> {
    places: Pool<ChunkOffset>,
    chunks: Order<Chunk<S>>,
    documents: HashMap<DocumentId, Document, FxBuildHasher>,
    len: usize,
    chunk_len: usize,
}

impl<S: Symbol> Rope<S> {
    pub(super) fn new(chunk_len: usize) -> Self {
        let documents = HashMap::default();
        Self { places: Pool::new(), chunks: Order::new(), documents, len: 0, chunk_len }
    }

    pub(super) fn len(&self) -> usize {
        self.len
    }

    pub(super) fn chunk_len(&self) -> usize {
        self.chunk_len
    }

    /// The most symbols and ends of documents that there is room for.
    pub(super) fn max_positions(&self) -> usize {
        self.chunk_len / 2 * MAX_DOCUMENTS
    }

    /// The documents, in no particular order.
    pub(super) fn documents(&self) -> impl ExactSizeIterator<Item = DocumentId> {
        self.documents.keys().copied()
    }

    pub(super) fn document_len(&self, document: DocumentId) -> Option<usize> {
        self.documents.get(&document).map(|document| document.len as usize)
    }

    /// The label at `offset`, which is at most the length of the document.
    pub(super) fn label(&self, document: DocumentId, offset: usize) -> PositionLabel {
        let (chunk, index) = self.find(document, offset).expect("the offset is in the document");
        self.chunks[chunk].labels[index]
    }

    pub(super) fn occurrence(&self, label: PositionLabel) -> Occurrence {
        let (chunk, index) = self.place(label);
        Occurrence::new(self.chunks[chunk].document, self.chunks.locate(chunk).1 + index)
    }

    pub(super) fn next(&self, label: PositionLabel) -> Option<PositionLabel> {
        let (chunk, index) = self.place(label);
        let in_next_chunk =
            || self.chunks[self.chunks.neighbour(chunk, Side::Right)?].labels.first();
        self.chunks[chunk].labels.get(index + 1).or_else(in_next_chunk).copied()
    }

    pub(super) fn previous(&self, label: PositionLabel) -> Option<PositionLabel> {
        match self.place(label) {
            (chunk, 0) => self.chunks[self.chunks.neighbour(chunk, Side::Left)?].labels.last(),
            (chunk, index) => self.chunks[chunk].labels.get(index - 1),
        }
        .copied()
    }

    /// The symbols of `document` within `range`.
    pub(super) fn text(&self, document: DocumentId, range: Range<usize>) -> Symbols<'_, S> {
        self.read(self.find(document, range.start), range.len())
    }

    /// The symbols within `range` of the suffix that starts at `label`.
    #[inline]
    pub(super) fn suffix(&self, label: PositionLabel, range: Range<usize>) -> Symbols<'_, S> {
        let (chunk, index) = self.place(label);
        let index = index.saturating_add(range.start);
        let start = if index < self.chunks[chunk].labels.len() {
            Some((chunk, index))
        } else {
            self.seek(chunk, index)
        };
        self.read(start, range.len())
    }

    /// The symbol `depth` places after `label`; none at the end of the document.
    #[inline]
    pub(super) fn symbol(&self, label: PositionLabel, depth: usize) -> Option<S> {
        self.suffix(label, depth..depth + 1).next()
    }

    pub(super) fn no_symbols(&self) -> Symbols<'_, S> {
        self.read(None, 0)
    }

    /// The first of the three misses that reading from `label` takes.
    pub(super) fn prefetch_place(&self, label: PositionLabel) {
        prefetch_whole(&self.places[label.0]);
    }

    pub(super) fn prefetch_chunk(&self, label: PositionLabel) {
        prefetch_whole(&self.chunks[self.place(label).0]);
    }

    pub(super) fn prefetch_symbols(&self, label: PositionLabel) {
        let (chunk, index) = self.place(label);
        prefetch(self.chunks[chunk].symbols[index..].as_ptr());
    }

    /// Adds an empty document, and returns the label of its end.
    pub(super) fn add_document(&mut self, document: DocumentId) -> PositionLabel {
        let root = self.chunks.start();
        let end = PositionLabel(self.places.insert(ChunkOffset::new(root, 0)));
        self.fill(root, Chunk { symbols: Box::default(), labels: Box::new([end]), document });
        self.documents.insert(document, Document { root, len: 0 });
        end
    }

    /// Removes an empty document.
    pub(super) fn remove_document(&mut self, document: DocumentId) {
        if let Some(Document { root, .. }) = self.documents.remove(&document) {
            let chunk = self.chunks.remove(&mut { root }, root);
            self.places.remove(chunk.labels[0].0);
        }
    }

    /// Replaces `range`, which is within the document. Positions outside it keep their labels.
    pub(super) fn splice(&mut self, document: DocumentId, range: Range<usize>, text: &[S]) {
        let Document { mut root, len } = self.documents[&document];
        let (mut chunk, mut before, mut after) = self.cut(&mut root, range.clone());
        if before.labels.len() + text.len() + after.labels.len() < self.chunk_len / 2 {
            if let Some(next) = self.chunks.neighbour(chunk, Side::Right) {
                after.insert(after.labels.len(), self.chunks.remove(&mut root, next));
            } else if let Some(previous) = self.chunks.neighbour(chunk, Side::Left) {
                before.insert(0, self.chunks.remove(&mut root, previous));
            }
        }

        let fresh = before.labels.len()..before.labels.len() + text.len();
        let total = fresh.end + after.labels.len();
        let mut symbols = before.symbols.iter().chain(text).chain(&after.symbols).copied();
        let mut kept = before.labels.iter().chain(&after.labels).copied();
        let mut start = 0;
        for chunks_left in (1..=total.div_ceil(self.chunk_len)).rev() {
            if start > 0 {
                chunk = self.chunks.insert_after(&mut root, chunk);
            }
            let end = start + (total - start) / chunks_left;
            let label = |position| {
                let old = if fresh.contains(&position) { None } else { kept.next() };
                old.unwrap_or_else(|| PositionLabel(self.places.insert(ChunkOffset::new(chunk, 0))))
            };
            let labels = (start..end).map(label).collect();
            let symbols = symbols.by_ref().take(end - start).collect();
            self.fill(chunk, Chunk { symbols, labels, document });
            start = end;
        }
        self.len = self.len - range.len() + text.len();
        let len = len - range.len() as u32 + text.len() as u32;
        self.documents.insert(document, Document { root, len });
    }

    /// The bytes of the text and of the labels.
    pub(super) fn bytes(&self) -> [(&'static str, usize); 3] {
        let chunks = self.chunks.bytes(|c| size_of_val(&*c.symbols) + size_of_val(&*c.labels));
        let documents = self.documents.allocation_size();
        [("text", chunks), ("positions", self.places.bytes(|_| 0)), ("documents", documents)]
    }

    /// Frees the labels of `range`, and all chunks that it touches but one. Returns that one, to be
    /// filled again, and what those chunks held before and after the range.
    fn cut(&mut self, root: &mut PieceId, range: Range<usize>) -> (PieceId, Kept<S>, Kept<S>) {
        let (id, start) = self.chunks.find(*root, range.start).expect("the range is in bounds");
        let mut chunk = core::mem::take(&mut self.chunks[id]);
        let before = Kept::new(&chunk.symbols[..start], &chunk.labels[..start]);
        let mut doomed = start..start + range.len();
        loop {
            for label in chunk.labels.iter().take(doomed.end).skip(doomed.start) {
                self.places.remove(label.0);
            }
            let Some(rest) = doomed.end.checked_sub(chunk.labels.len()) else { break };
            let next = self.chunks.neighbour(id, Side::Right).expect("the end mark is never cut");
            (chunk, doomed) = (self.chunks.remove(root, next), 0..rest);
        }
        (id, before, Kept::new(&chunk.symbols[doomed.end..], &chunk.labels[doomed.end..]))
    }

    fn fill(&mut self, id: PieceId, chunk: Chunk<S>) {
        for (index, label) in chunk.labels.iter().enumerate() {
            self.places[label.0] = ChunkOffset::new(id, index);
        }
        self.chunks.set_len(id, chunk.labels.len());
        self.chunks[id] = chunk;
    }

    #[inline]
    fn place(&self, label: PositionLabel) -> (PieceId, usize) {
        let ChunkOffset(bits) = self.places[label.0];
        (PieceId(bits >> INDEX_BITS), bits as usize % CHUNK_LEN)
    }

    fn find(&self, document: DocumentId, offset: usize) -> Option<(PieceId, usize)> {
        self.chunks.find(self.documents.get(&document)?.root, offset)
    }

    /// The place `index` positions after the start of `chunk`, which is too short to hold it.
    fn seek(&self, chunk: PieceId, index: usize) -> Option<(PieceId, usize)> {
        let next = self.chunks.neighbour(chunk, Side::Right)?;
        let index = index - self.chunks[chunk].labels.len();
        if index < self.chunks[next].labels.len() {
            return Some((next, index));
        }
        let (root, start) = self.chunks.locate(next);
        self.chunks.find(root, start.checked_add(index)?)
    }

    #[inline]
    fn read(&self, start: Option<(PieceId, usize)>, len: usize) -> Symbols<'_, S> {
        let run = start.map_or(&[][..], |(chunk, index)| &self.chunks[chunk].symbols[index..]);
        Symbols { chunks: &self.chunks, chunk: start.map(|start| start.0), run: run.iter(), len }
    }
}

/// Symbols of an [`EditableTree`](super::EditableTree), in text order.
#[derive(Clone)]
pub struct Symbols<'a, S> {
    chunks: &'a Order<Chunk<S>>,
    chunk: Option<PieceId>,
    /// What is left of `chunk`.
    run: slice::Iter<'a, S>,
    /// How many more are wanted. The document may end first.
    len: usize,
}

impl<S: Symbol> Iterator for Symbols<'_, S> {
    type Item = S;

    #[inline]
    fn next(&mut self) -> Option<S> {
        self.len = self.len.checked_sub(1)?;
        if self.run.len() == 0 {
            self.chunk = self.chunks.neighbour(self.chunk?, Side::Right);
            self.run = self.chunks[self.chunk?].symbols.iter();
        }
        self.run.next().copied()
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        (self.run.len().min(self.len), Some(self.len))
    }
}

impl<S: Symbol> FusedIterator for Symbols<'_, S> {}

impl<S> fmt::Debug for Symbols<'_, S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Symbols").finish_non_exhaustive()
    }
}

#[cfg(test)]
mod tests {
    use core::iter::successors;

    use super::*;

    /// Otherwise the chunk numbers could run out before [`Rope::max_positions`] is reached.
    #[test]
    fn chunks_stay_half_full() {
        let document = DocumentId::new(0);
        for (step, from_end) in [(1, false), (3, false), (1, true), (5, true)] {
            let mut rope = Rope::new(8);
            rope.add_document(document);
            rope.splice(document, 0..0, &[0_u8; 60]);
            while rope.len() >= 8 {
                let start = if from_end { rope.len() - step } else { 0 };
                rope.splice(document, start..start + step, &[]);
                let first = rope.find(document, 0).map(|(chunk, _)| chunk);
                let chunks = successors(first, |&chunk| rope.chunks.neighbour(chunk, Side::Right));
                let lens: Vec<_> = chunks.map(|chunk| rope.chunks[chunk].labels.len()).collect();
                assert!(lens.iter().all(|len| (4..=8).contains(len)), "{lens:?}");
            }
        }
    }
}
