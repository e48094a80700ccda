//! Reading the documents of an index back, across the cuts between shards.
//!
//! Queries work in *folded* offsets, which count the symbols of the trees. Callers see *original*
//! ones, which count the symbols that were read.

use alloc::{borrow::Cow, vec::Vec};
use core::ops::Range;

use super::Index;
use super::catalog::{Round, Stretch};
use super::draft::Intake;
use super::error::Result;
use super::folder::Offset;
use super::phrase::{Batch, Phrase};
use super::reading::Kind;
use super::shard::Piece;
use crate::input::Sink;
use crate::{DocumentId, Navigate, Occurrence};

/// The symbols that are handed to a sink at once.
const CHUNK_LEN: usize = 1 << 16;

/// A direction in a text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Side {
    Left,
    Right,
}

/// What becomes of a character of which a range holds only a part.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Trim {
    Include,
    Exclude,
}

impl Index {
    /// The name of `document`: that of its file or its record, or `FILE:LINE` with lines counted
    /// from 1. It is empty if there is none.
    pub fn name(&self, document: DocumentId) -> Result<Vec<u8>> {
        let piece = self.piece(document, |_| false, 0)?;
        Ok(piece.tree.catalog().names().get(piece.local.index()).spelled().into_owned())
    }

    /// The length of `document`.
    pub fn document_len(&self, document: DocumentId) -> Result<usize> {
        Ok(self.measure(document, 0..self.end_of(document)?.original)?.end)
    }

    /// The symbols of `document` within `range`, which is cut to the document's length. Words come
    /// with one space between them. Constant time per symbol.
    ///
    /// # Example
    /// ```
    /// let index = mccreight::index::Index::from_documents(["the cat sat"])?;
    /// let hit = index.find("cat")?[0];
    /// let around = index.text(hit.document, hit.offset - 2..hit.offset + 99)?;
    /// assert_eq!(around, "e cat sat".into());
    /// # Ok::<(), mccreight::index::IndexError>(())
    /// ```
    pub fn text(&self, document: DocumentId, range: Range<usize>) -> Result<Phrase<'static>> {
        self.original(document, self.in_symbols(document, range)?)
    }

    pub(crate) fn end_of(&self, document: DocumentId) -> Result<Offset> {
        let last = self.piece(document, |_| true, 0)?;
        Ok(last.start.plus(last.len()))
    }

    /// The text at the original offsets `range`.
    pub(super) fn original(
        &self,
        document: DocumentId,
        range: Range<usize>,
    ) -> Result<Phrase<'static>> {
        let (kind, mut at) = (self.kind(), range.start);
        let mut text = if kind == Kind::Tokens {
            Phrase::Tokens(Cow::default())
        } else {
            Phrase::Text(Cow::default())
        };
        loop {
            let piece = self.piece(document, |start| start.original <= at, range.len())?;
            let end = piece.start.plus(piece.len()).original.min(range.end);
            if at >= end {
                return Ok(text);
            }
            spell(&piece, at - piece.start.original..end - piece.start.original, kind, &mut text);
            at = end;
            if at == range.end {
                return Ok(text);
            }
        }
    }

    /// Appends the symbols at the folded offsets `range` to the open string of `batch`.
    pub(crate) fn read(
        &self,
        document: DocumentId,
        range: Range<usize>,
        batch: &mut Batch,
    ) -> Result {
        let mut at = range.start;
        while at < range.end {
            let Piece { tree, local, start } =
                self.piece(document, |start| start.folded <= at, range.len())?;
            let before = batch.symbols.len();
            tree.copy(local, at - start.folded..range.end - start.folded, self.kind(), batch)?;
            if batch.symbols.len() == before {
                break;
            }
            at += batch.symbols.len() - before;
        }
        Ok(())
    }

    /// How many of the symbols `span` of `batch` stand on one `side` of `place`, counted from there.
    pub(crate) fn agreement(
        &self,
        place: Occurrence,
        batch: &Batch,
        span: Range<usize>,
        side: Side,
    ) -> Result<usize> {
        let (mut rest, is_words) = (&batch.symbols[span.clone()], self.kind() == Kind::Words);
        while !rest.is_empty() {
            let agreed = span.len() - rest.len();
            let next = match side {
                Side::Left => place.offset.checked_sub(agreed + 1),
                Side::Right => place.offset.checked_add(agreed),
            };
            let Some(next) = next else { break };
            let Piece { tree, local, start } =
                self.piece(place.document, |start| start.folded <= next, rest.len())?;
            let (within, spell) = (next - start.folded, is_words.then(|| tree.catalog().speller()));
            let is_equal = |&(own, &other): &(u32, &u32)| match &spell {
                Some(spell) => spell(own) == batch.words.word(other),
                None => own == other,
            };
            let text = tree
                .suffix
                .text(local, if side == Side::Left { 0..within + 1 } else { within..usize::MAX });
            let len = text.len();
            let equal = match side {
                Side::Left => text.rev().zip(rest.iter().rev()).take_while(is_equal).count(),
                Side::Right => text.zip(rest).take_while(is_equal).count(),
            };
            rest = if side == Side::Left { &rest[..rest.len() - equal] } else { &rest[equal..] };
            if equal < len || len == 0 {
                break;
            }
        }
        Ok(span.len() - rest.len())
    }

    /// The original offsets of the `folded` ones.
    pub(crate) fn unfold(
        &self,
        document: DocumentId,
        folded: Range<usize>,
        trim: Trim,
    ) -> Result<Range<usize>> {
        if self.reading().folding.is_none() {
            return Ok(folded);
        }
        // No word is ever cut, and those that folding dropped stay out of either end.
        let (first, last) = match trim {
            Trim::Include if self.kind() != Kind::Words => (Round::Down, Round::Up),
            _ => (Round::Up, Round::Down),
        };
        let start =
            self.piece(document, |it| it.folded <= folded.start, 0)?.unfold(folded.start, first);
        let end = self.piece(document, |it| it.folded < folded.end, 0)?.unfold(folded.end, last);
        Ok(start..end.max(start))
    }

    /// The offsets that a caller is given for the `len` folded symbols at `place`.
    #[inline]
    pub(crate) fn report(&self, place: Occurrence, len: usize) -> Result<Range<usize>> {
        let folded = place.offset..place.offset.saturating_add(len);
        self.measure(place.document, self.unfold(place.document, folded, Trim::Include)?)
    }

    /// Gives `sink` the documents as if they were read from their files again.
    pub(super) fn feed(&self, sink: &mut Intake<'_>) -> Result {
        self.clone().share(0, 1).verify_checksums()?;
        for document in (0..self.document_count()).map(DocumentId::new) {
            let first = self.piece(document, |_| false, 0)?;
            sink.start_document(first.tree.catalog().names().get(first.local.index()))?;
            drop(first);
            for start in (0..self.end_of(document)?.original).step_by(CHUNK_LEN) {
                sink.phrase(&self.original(document, start..start + CHUNK_LEN)?)?;
            }
            sink.end_document()?;
        }
        Ok(())
    }
}

/// Appends the original symbols `range` of `piece` to `text`.
fn spell(piece: &Piece, range: Range<usize>, kind: Kind, text: &mut Phrase<'_>) {
    let Piece { tree, local, .. } = piece;
    let text = match text {
        Phrase::Tokens(tokens) => return tokens.to_mut().extend(tree.suffix.text(*local, range)),
        Phrase::Text(text) => text.to_mut(),
    };
    if kind == Kind::Bytes && tree.originals().is_none() {
        return text.extend(tree.suffix.as_type::<u8>().text(*local, range));
    }
    let (originals, word, start) =
        (tree.catalog().originals(), tree.catalog().speller(), tree.start(*local));
    let push_word = |text: &mut Vec<u8>, word: &[u8]| {
        text.extend((!text.is_empty()).then_some(b' '));
        text.extend_from_slice(word);
    };
    let base = originals.boundary(start, Round::Down);
    originals.for_each_stretch(
        base.saturating_add(range.start)..base.saturating_add(range.end),
        |stretch| match stretch {
            Stretch::Patch(original, within) if kind == Kind::Words => {
                within.take(1).for_each(|_| push_word(text, original));
            }
            Stretch::Patch(original, within) => {
                text.extend(original.get(within).unwrap_or_default())
            }
            Stretch::Unchanged(positions) => {
                let [from, to] =
                    [positions.start, positions.end].map(|it| it.saturating_sub(start));
                let symbols = tree.suffix.text(*local, from..to);
                if kind == Kind::Words {
                    return symbols.for_each(|token| push_word(text, word(token)));
                }
                text.extend(symbols.zip(positions).map(|(byte, position)| {
                    if originals.is_capital(position) {
                        (byte as u8).to_ascii_uppercase()
                    } else {
                        byte as u8
                    }
                }));
            }
        },
    );
}
