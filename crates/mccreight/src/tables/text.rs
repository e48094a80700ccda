//! The paper's `S`: all documents end to end, packed to the alphabet.

use core::ops::Range;

use super::{Alphabet, Documents, Label, MAX_STEPS};
use crate::bits::{PackedVec, low_mask};
use crate::storage::{Malformed, PartsReader, PartsWriter};
use crate::{DocumentId, Error, Occurrence, Symbol};

/// Symbols are copied from another text in pieces of this many.
const PIECE: usize = 1 << 14;

/// One position for each symbol and each end mark.
///
/// An end mark has no code of its own, which would cost DNA a third bit. Its position holds zero,
/// and [`Documents`] tells it from a symbol.
#[derive(Clone, Debug, Default)]
pub(crate) struct PackedText {
    pub(crate) alphabet: Alphabet,
    pub(crate) codes: PackedVec,
    pub(crate) documents: Documents,
    is_open: bool,
}

impl PackedText {
    /// The number of positions: the paper's `n`.
    #[inline(always)]
    pub(crate) fn len(&self) -> usize {
        self.codes.len()
    }

    pub(crate) fn symbol_count(&self) -> usize {
        self.len() - self.documents.len()
    }

    /// Whether the last document lacks its end mark.
    #[inline(always)]
    pub(crate) fn is_open(&self) -> bool {
        self.is_open
    }

    /// The number of documents, an open one included.
    pub(crate) fn document_count(&self) -> usize {
        self.documents.len() + usize::from(self.is_open)
    }

    /// The positions of the symbols of `document`.
    pub(crate) fn span(&self, document: DocumentId) -> Option<Range<usize>> {
        let index = document.index();
        (index < self.document_count()).then(|| {
            let closed = index < self.documents.len();
            let end = if closed { self.documents.end(index).min(self.len()) } else { self.len() };
            self.documents.start(index).min(end)..end
        })
    }

    /// The number of symbols from `position` to the end of its document.
    #[inline(always)]
    pub(crate) fn suffix_len(&self, position: usize) -> usize {
        let end = self.documents.find(position).map_or(self.len(), |(_, end)| end);
        end.saturating_sub(position)
    }

    #[inline]
    pub(crate) fn occurrence(&self, position: usize) -> Occurrence {
        let document = self.documents.find(position).map_or(self.documents.len(), |found| found.0);
        let offset = position.saturating_sub(self.documents.start(document));
        Occurrence::new(DocumentId::new(document), offset)
    }

    /// The label for the symbol at `position`, which is not an end mark.
    #[inline(always)]
    pub(crate) fn label(&self, position: usize) -> Label {
        Label::of_code(self.codes.get(position))
    }

    /// Fetches what comparing the suffix at `start` from `depth` on will read.
    #[inline(always)]
    pub(crate) fn prefetch(&self, start: usize, depth: usize) {
        self.codes.prefetch(start.wrapping_add(depth));
        self.documents.prefetch(start);
    }

    /// How many codes from `position` on, up to `limit`, equal those of `other` from
    /// `other_position` on. The two must have codes of one width.
    #[inline(always)]
    pub(crate) fn common_prefix(
        &self,
        position: usize,
        other: &Self,
        other_position: usize,
        limit: usize,
    ) -> usize {
        let mut agreed = 0;
        loop {
            let ours = self.codes.window(position + agreed);
            let equal = self.codes.equal_fields(ours, other.codes.window(other_position + agreed));
            if equal < self.codes.window_len() || agreed + equal >= limit {
                return limit.min(agreed + equal);
            }
            // The same as `equal`, but the next load need not wait for it.
            agreed += self.codes.window_len();
        }
    }

    fn check_room(&self, more: usize) -> Result<(), Error> {
        let len = (self.len() as u64).saturating_add(more as u64);
        let limit = MAX_STEPS as u64;
        if len > limit { Err(Error::TooLong { len, limit }) } else { Ok(()) }
    }

    /// Appends to the open document, opening one if need be. On failure no symbol is added.
    pub(crate) fn push<S: Symbol>(&mut self, symbols: &[S]) -> Result<(), Error> {
        self.check_room(symbols.len().saturating_add(1))?;
        let len = self.len();
        let outcome = self.codes.reserve(symbols.len(), 0).and_then(|()| self.pack(symbols));
        outcome.inspect_err(|_| self.codes.truncate(len))?;
        self.is_open = true;
        Ok(())
    }

    /// Packs a word at a time, and stops only for a symbol that has no code yet.
    fn pack<S: Symbol>(&mut self, mut symbols: &[S]) -> Result<(), Error> {
        while !symbols.is_empty() {
            let (width, chunk) =
                (self.codes.width(), &symbols[..symbols.len().min(self.codes.window_len())]);
            let (mut word, mut all_bits) = (0, 0);
            for symbol in chunk.iter().rev() {
                let code = self.alphabet.code(symbol.to_u32()).unwrap_or(u64::MAX);
                (word, all_bits) = (word << width | code, all_bits | code);
            }
            if all_bits != u64::MAX {
                self.codes.push_word(word, chunk.len());
                symbols = &symbols[chunk.len()..];
                continue;
            }
            for symbol in chunk {
                if self.alphabet.code(symbol.to_u32()).is_none() {
                    self.codes.reserve(symbols.len(), self.alphabet.len() as u64)?;
                    self.alphabet.add(symbol.to_u32())?;
                }
            }
        }
        Ok(())
    }

    /// Closes the open document, or adds an empty one. On failure nothing changes.
    pub(crate) fn end_document(&mut self) -> Result<(), Error> {
        self.check_room(1)?;
        self.codes.reserve(1, 0)?;
        self.documents.close(self.len())?;
        self.is_open = false;
        self.codes.push(0)
    }

    /// Appends every document of `other`, closing the last.
    pub(crate) fn append(&mut self, other: &Self) -> Result<(), Error> {
        self.check_room(other.symbol_count() + other.document_count())?;
        let mut piece = alloc::vec::Vec::with_capacity(PIECE.min(other.len()));
        for span in (0..).map_while(|index| other.span(DocumentId::new(index))) {
            for start in span.clone().step_by(PIECE) {
                let positions = start..span.end.min(start + PIECE);
                piece.clear();
                piece.extend(positions.map(|at| other.alphabet.value(other.codes.get(at))));
                self.push(&piece)?;
            }
            self.end_document()?;
        }
        Ok(())
    }

    /// Packs `query` in this text's codes. A symbol that has none can match nothing, and so
    /// becomes an end mark.
    pub(crate) fn encode<S: Symbol>(&self, query: &[S]) -> Result<Self, Error> {
        self.encode_except(query, |_| false)
    }

    /// [`encode`](Self::encode), with an end mark also for each symbol that `is_barrier`.
    pub(crate) fn encode_except<S: Symbol>(
        &self,
        query: &[S],
        is_barrier: impl Fn(S) -> bool,
    ) -> Result<Self, Error> {
        let mut encoded = Self { codes: PackedVec::new(self.codes.width()), ..Self::default() };
        encoded.check_room(query.len())?;
        encoded.codes.reserve(query.len() + 1, 0)?;
        for known in query
            .split(|&symbol| is_barrier(symbol) || self.alphabet.code(symbol.to_u32()).is_none())
        {
            encoded.codes.extend(known, |symbol| self.alphabet.code(symbol.to_u32()).unwrap_or(0));
            encoded.end_document()?;
        }
        Ok(encoded)
    }

    pub(crate) fn shrink_to_fit(&mut self) {
        self.alphabet.shrink_to_fit();
        self.codes.shrink_to_fit();
        self.documents.shrink_to_fit();
    }

    pub(crate) fn store<'a>(&'a self, parts: &mut PartsWriter<'a>) {
        self.alphabet.store(parts);
        parts.vector(&self.codes);
        self.documents.store(parts);
    }

    pub(crate) fn restore(parts: &mut PartsReader) -> Result<Self, Malformed> {
        let alphabet = Alphabet::restore(parts)?;
        let codes = parts.vector("text")?;
        let width = codes.width();
        if codes.len() > MAX_STEPS || width > u32::BITS || alphabet.max_code() > low_mask(width) {
            return Err(Malformed("text"));
        }
        let documents = Documents::restore(parts, codes.len())?;
        Ok(Self { alphabet, codes, documents, is_open: false })
    }
}
