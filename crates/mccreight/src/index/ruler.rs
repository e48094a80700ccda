//! Characters and lines in documents of text.

use alloc::{vec, vec::Vec};
use core::ops::Range;
use std::collections::HashMap;
use std::sync::{Mutex, PoisonError};

use super::error::{IndexError, Result};
use super::reading::Kind;
use super::{Hit, Index, Phrase};
use crate::DocumentId;
use crate::input::{Format, Name};

/// The bytes from one mark of a ruler to the next.
const BLOCK_LEN: usize = 1024;
const MAX_CHARACTER_LEN: usize = 4;

/// How many characters start, and how many lines end, before some byte.
#[derive(Clone, Copy, Debug, Default)]
struct Tally {
    characters: usize,
    lines: usize,
}

impl Tally {
    fn after(self, bytes: &[u8]) -> Self {
        Self {
            characters: self.characters + bytes.iter().filter(|&&it| starts_character(it)).count(),
            lines: self.lines + memchr::memchr_iter(b'\n', bytes).count(),
        }
    }
}

/// The tally at the start of each block of a long document, as far as it has been asked for.
#[derive(Debug, Default)]
pub(super) struct Rulers(Mutex<HashMap<DocumentId, Vec<Tally>>>);

/// The line that a hit starts in.
#[derive(Clone, Debug, PartialEq, Eq, serde::Serialize)]
#[non_exhaustive]
pub struct Line {
    /// Its number in the document, from 1; in the file, if each line is a document.
    pub number: usize,
    /// The character of the line at which the hit starts, from 1.
    pub column: usize,
    /// The line without its LF or CRLF.
    pub text: Phrase<'static>,
}

pub(super) fn starts_character(byte: u8) -> bool {
    byte & 0xc0 != 0x80
}

impl Index {
    /// The `len` symbols before `hit` and those after it, or as many as its document has. In text,
    /// a character that would be cut is left out.
    pub fn context(&self, hit: &Hit, len: usize) -> Result<[Phrase<'static>; 2]> {
        let (document, start, end) =
            (hit.document, hit.offset, hit.offset.saturating_add(hit.length));
        let side = |range| {
            let range = self.whole_characters(document, self.in_symbols(document, range)?)?;
            self.original(document, range)
        };
        Ok([side(start.saturating_sub(len)..start)?, side(end..end.saturating_add(len))?])
    }

    /// The line that `hit` starts in. The first call reads the document up to there.
    ///
    /// # Errors
    /// [`IndexError::Refused`] for sequences, words and tokens, which keep no line ends.
    pub fn line(&self, hit: &Hit) -> Result<Line> {
        if self.kind() != Kind::Bytes || self.format() == Format::Fasta {
            return Err(IndexError::refused("the index keeps no lines; only text has them"));
        }
        let document = hit.document;
        let at = self.in_symbols(document, hit.offset..hit.offset)?.start;
        let mut reach = 128_usize;
        let (before, after) = loop {
            let before = self.bytes(document, at.saturating_sub(reach)..at)?;
            let after = self.bytes(document, at..at.saturating_add(reach))?;
            let start = memchr::memrchr(b'\n', &before).map(|end| end + 1);
            let end = memchr::memchr(b'\n', &after);
            if (start.is_some() || before.len() < reach) && (end.is_some() || after.len() < reach) {
                let after = &after[..end.unwrap_or(after.len())];
                break (before[start.unwrap_or(0)..].to_vec(), after.to_vec());
            }
            reach *= 4;
        };
        let column =
            if self.is_utf8() { Tally::default().after(&before).characters } else { before.len() };
        let mut text = [before, after].concat();
        text.pop_if(|last| *last == b'\r');
        let piece = self.piece(document, |_| false, 0)?;
        let number = match piece.tree.catalog().names().get(piece.local.index()) {
            Name::Line(_, line) if self.format() == Format::Lines => line,
            _ => self.tally(document, at)?.lines + 1,
        };
        Ok(Line { number, column: column + 1, text: text.into() })
    }

    /// Whether a symbol may be only a part of a character.
    pub(super) fn is_utf8(&self) -> bool {
        self.reading().has_multibyte_characters()
    }

    /// Whether callers count in other units than symbols.
    pub(super) fn is_in_characters(&self) -> bool {
        self.counts_characters && self.is_utf8()
    }

    /// `range` without the characters that its ends cut.
    pub(super) fn whole_characters(
        &self,
        document: DocumentId,
        range: Range<usize>,
    ) -> Result<Range<usize>> {
        if !self.is_utf8() {
            return Ok(range);
        }
        let head =
            self.bytes(document, range.start..range.start.saturating_add(MAX_CHARACTER_LEN))?;
        let start = range.start
            + head
                .iter()
                .position(|&it| starts_character(it))
                .unwrap_or(head.len() % MAX_CHARACTER_LEN);
        let from = range.end.saturating_sub(MAX_CHARACTER_LEN - 1);
        let tail = self.bytes(document, from..range.end.saturating_add(1))?;
        let is_within = from + tail.len() > range.end;
        let last = tail.iter().rposition(|&it| starts_character(it)).filter(|_| is_within);
        Ok(start..last.map_or(range.end, |last| from + last).max(start))
    }

    /// The characters that the bytes `range` lie in.
    pub(super) fn characters(
        &self,
        document: DocumentId,
        range: Range<usize>,
    ) -> Result<Range<usize>> {
        if !self.is_utf8() {
            return Ok(range);
        }
        let first = self.bytes(document, range.start..range.start.saturating_add(1))?;
        let is_cut = first.first().is_some_and(|&byte| !starts_character(byte));
        let start = self.tally(document, range.start)?.characters.saturating_sub(is_cut.into());
        Ok(start..self.tally(document, range.end)?.characters)
    }

    /// `range` in the caller's units.
    #[inline]
    pub(super) fn measure(
        &self,
        document: DocumentId,
        range: Range<usize>,
    ) -> Result<Range<usize>> {
        if self.counts_characters { self.characters(document, range) } else { Ok(range) }
    }

    /// The inverse of [`measure`](Self::measure).
    pub(super) fn in_symbols(
        &self,
        document: DocumentId,
        range: Range<usize>,
    ) -> Result<Range<usize>> {
        if !self.is_in_characters() {
            return Ok(range);
        }
        let byte_of = |character: usize| -> Result<usize> {
            let (start, tally) = self.mark(document, |_, tally| tally.characters <= character)?;
            let block = self.bytes(document, start..start + BLOCK_LEN)?;
            let mut starts = (0..block.len()).filter(|&at| starts_character(block[at]));
            Ok(start + starts.nth(character - tally.characters).unwrap_or(block.len()))
        };
        Ok(byte_of(range.start)?..byte_of(range.end)?)
    }

    fn bytes(&self, document: DocumentId, range: Range<usize>) -> Result<Vec<u8>> {
        Ok(self.original(document, range)?.into_text())
    }

    fn tally(&self, document: DocumentId, offset: usize) -> Result<Tally> {
        let (start, tally) = match offset {
            ..BLOCK_LEN => Default::default(),
            _ => self.mark(document, |start, _| start <= offset)?,
        };
        Ok(tally.after(&self.bytes(document, start..offset)?))
    }

    /// The start and the tally of the last block for which `is_before` holds, as for the first.
    fn mark(
        &self,
        document: DocumentId,
        is_before: impl Fn(usize, Tally) -> bool,
    ) -> Result<(usize, Tally)> {
        if self.end_of(document)?.original < BLOCK_LEN {
            return Ok(Default::default());
        }
        let mut rulers = self.whole.rulers.0.lock().unwrap_or_else(PoisonError::into_inner);
        let marks = rulers.entry(document).or_insert_with(|| vec![Tally::default()]);
        while let (start, &tally) = ((marks.len() - 1) * BLOCK_LEN, &marks[marks.len() - 1])
            && is_before(start, tally)
            && let block = self.bytes(document, start..start + BLOCK_LEN)?
            && block.len() == BLOCK_LEN
        {
            marks.push(tally.after(&block));
        }
        let count =
            super::catalog::partition_point(marks.len(), |at| is_before(at * BLOCK_LEN, marks[at]));
        Ok(((count - 1) * BLOCK_LEN, marks[count - 1]))
    }
}
