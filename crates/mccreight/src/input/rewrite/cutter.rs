//! Decides which pieces of a file are written.

use alloc::{format, string::String, vec::Vec};
use std::io;

use super::{Cuts, Output, Rewritten};
use crate::input::scan::{Element, FileStart, Outcome, Piece, Visitor};
use crate::input::spool::Spool;
use crate::input::stream::invalid;
use crate::input::words::leading_space_len;
use crate::input::{Format, InputError, Schema};

pub(super) struct Cutter<'a> {
    pub(super) drop_empty: bool,
    /// The file that was given, which may be an archive of those that are scanned.
    pub(super) input_name: String,
    has_words: bool,
    separator: Option<u32>,
    cuts: Cuts<'a>,
    output: Output<'a>,
    format: Format,
    document: Document,
    /// What the open document has so far, while it may yet be dropped.
    held: Spool,
    counts: Rewritten,
    encoded_ids: Vec<u8>,
}

#[derive(Default)]
struct Document {
    may_be_dropped: bool,
    has_output: bool,
    has_separator: bool,
    within_word: bool,
    word_is_kept: bool,
    has_kept_word: bool,
    /// Set for a FASTA or FASTQ record that loses residues.
    wrapping: Option<Wrapping>,
}

/// Lines of sequence as they are written again. Ragged ones would fail `samtools faidx`.
#[derive(Default)]
struct Wrapping {
    /// As after the header.
    line_end: &'static [u8],
    /// The length of the first line in the file, once that has ended.
    width: Option<usize>,
    column: usize,
    /// Residues or qualities have come, and no line has been written for them.
    line_is_due: bool,
    within_qualities: bool,
}

impl<'a> Cutter<'a> {
    pub(super) fn new(schema: &Schema, cuts: Cuts<'a>, output: Output<'a>) -> Self {
        Self {
            drop_empty: false,
            input_name: String::new(),
            has_words: schema.has_words(),
            separator: schema.separator,
            cuts,
            output,
            format: Format::Bytes,
            document: Document::default(),
            held: Spool::default(),
            counts: Rewritten::default(),
            encoded_ids: Vec::new(),
        }
    }

    pub(super) fn finish(mut self) -> Outcome<Rewritten> {
        self.cuts.finish()?;
        self.output.finish().map_err(|cause| self.failed(cause))?;
        Ok(self.counts)
    }

    #[inline]
    fn write(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.document.has_output |= !bytes.is_empty();
        if self.document.may_be_dropped { self.held.push(bytes) } else { self.output.write(bytes) }
    }

    /// Notes that the document is not blank.
    fn keep_document(&mut self) -> io::Result<()> {
        if !core::mem::take(&mut self.document.may_be_dropped) {
            return Ok(());
        }
        self.held.drain(|cause| cause, |bytes| self.output.write(bytes))
    }

    fn text(&mut self, mut text: &[u8]) -> io::Result<()> {
        if self.has_words {
            while !text.is_empty() {
                let space_len = leading_space_len(text);
                let is_space = |&at: &usize| leading_space_len(&text[at..]) > 0;
                let len = match space_len {
                    0 => (1..text.len()).find(is_space).unwrap_or(text.len()),
                    _ => space_len,
                };
                self.word_or_space(&text[..len], space_len > 0)?;
                text = &text[len..];
            }
        }
        while let Some(kept) = self.cuts.next_kept(&mut text) {
            if self.document.may_be_dropped && !is_blank(kept) {
                self.keep_document()?;
            }
            self.write(kept)?;
        }
        Ok(())
    }

    fn escape(&mut self, character: char, raw: &[u8]) -> io::Result<()> {
        if self.has_words {
            return self.word_or_space(raw, character.is_whitespace());
        }
        let (is_kept, _) = self.cuts.run();
        self.cuts.position += character.len_utf8();
        if is_kept && !character.is_whitespace() {
            self.keep_document()?;
        }
        if is_kept { self.write(raw) } else { Ok(()) }
    }

    /// Space goes with the word after it, and also if all the words before it have gone.
    fn word_or_space(&mut self, raw: &[u8], is_space: bool) -> io::Result<()> {
        let was_within_word = core::mem::replace(&mut self.document.within_word, !is_space);
        if !is_space && !was_within_word {
            (self.document.word_is_kept, _) = self.cuts.run();
            self.cuts.position += 1;
            if self.document.word_is_kept {
                self.document.has_kept_word = true;
                self.keep_document()?;
            }
        }
        let is_kept = match is_space {
            true => self.cuts.run().0 && (self.document.has_kept_word || self.cuts.position == 0),
            false => self.document.word_is_kept,
        };
        if is_kept { self.write(raw) } else { Ok(()) }
    }

    fn sequence(&mut self, mut symbols: &[u8], are_qualities: bool) -> io::Result<()> {
        let Some(mut lines) = self.document.wrapping.take() else {
            self.cuts.position += if are_qualities { 0 } else { symbols.len() };
            return self.keep_document().and_then(|()| self.write(symbols));
        };
        if are_qualities && !core::mem::replace(&mut lines.within_qualities, true) {
            self.cuts.rewind();
        }
        lines.line_is_due |= self.cuts.position == 0;
        while let Some(mut kept) = self.cuts.next_kept(&mut symbols) {
            self.keep_document()?;
            let width = lines.width.unwrap_or(usize::MAX);
            while !kept.is_empty() {
                if lines.column == width {
                    self.write(lines.line_end)?;
                    lines.column = 0;
                }
                let (line, rest) = kept.split_at(kept.len().min(width - lines.column));
                self.write(line)?;
                (lines.column, kept) = (lines.column + line.len(), rest);
            }
        }
        self.document.wrapping = Some(lines);
        Ok(())
    }

    fn spacing(&mut self, spacing: &[u8]) -> io::Result<()> {
        let Some(lines) = &mut self.document.wrapping else { return self.write(spacing) };
        if line_end(spacing).is_some() && self.cuts.position > 0 {
            lines.width.get_or_insert(self.cuts.position);
        }
        Ok(())
    }

    fn markup(&mut self, markup: &[u8]) -> io::Result<()> {
        self.end_wrapped_line()?;
        if let Some(lines) = &mut self.document.wrapping {
            lines.line_end = line_end(markup).unwrap_or(lines.line_end);
        }
        self.write(markup)
    }

    /// A record that loses all its residues keeps an empty line, which FASTQ needs.
    fn end_wrapped_line(&mut self) -> io::Result<()> {
        match &mut self.document.wrapping {
            Some(lines) if lines.column > 0 || lines.line_is_due => {
                (lines.column, lines.line_is_due) = (0, false);
                let line_end = lines.line_end;
                self.write(line_end)
            }
            _ => Ok(()),
        }
    }

    fn ids(&mut self, mut ids: &[u32]) -> io::Result<()> {
        while let Some(kept) = self.cuts.next_kept(&mut ids) {
            self.keep_document()?;
            self.write_ids(kept)?;
        }
        Ok(())
    }

    fn write_ids(&mut self, ids: &[u32]) -> io::Result<()> {
        let mut bytes = core::mem::take(&mut self.encoded_ids);
        encode_ids(self.output.element(), ids, &mut bytes)?;
        self.write(&bytes)?;
        self.encoded_ids = bytes;
        Ok(())
    }

    fn end_document(&mut self) -> io::Result<()> {
        self.end_wrapped_line()?;
        let document = core::mem::take(&mut self.document);
        self.counts.documents += 1;
        self.counts.symbols += self.cuts.position;
        if document.may_be_dropped {
            self.counts.dropped += 1;
            self.held.clear();
            return Ok(());
        }
        // The last document of a file may lack its end. If it is empty, only that can show it.
        match self.separator {
            Some(id) if !document.has_separator => {
                encode_ids(self.output.element(), &[id], &mut self.encoded_ids)?;
                if document.has_output {
                    self.output.write_if_more_follows(&self.encoded_ids);
                    return Ok(());
                }
                self.output.write(&self.encoded_ids)
            }
            _ if self.format == Format::Lines && !document.has_output => self.output.write(b"\n"),
            _ => self.output.write(&[]),
        }
    }

    fn failed(&self, cause: io::Error) -> InputError {
        InputError::Write { name: self.output.name.clone(), cause }
    }
}

impl Visitor for Cutter<'_> {
    fn start_file(&mut self, file: &FileStart<'_>) -> Outcome {
        if file.array.is_some_and(|array| array.row_len.is_some()) && self.separator.is_none() {
            let problem = format!("the rows of {} would be uneven; name a separator", file.name);
            return Err(self.failed(invalid(problem)));
        }
        self.format = file.format;
        let member =
            file.name.strip_prefix(&self.input_name).and_then(|rest| rest.strip_prefix('/'));
        self.output.start_file(member.unwrap_or(file.name), file);
        Ok(())
    }

    #[inline(always)]
    fn visit(&mut self, piece: Piece<'_>) -> Outcome {
        let written = match piece {
            Piece::Open => {
                self.cuts.open(self.counts.documents)?;
                let is_wrapped = self.format == Format::Fasta && !self.cuts.is_untouched();
                let (may_be_dropped, wrapping) =
                    (self.drop_empty, is_wrapped.then(Wrapping::default));
                self.document = Document { may_be_dropped, wrapping, ..Document::default() };
                Ok(())
            }
            Piece::Close => self.cuts.close(self.counts.documents).map(|()| self.end_document())?,
            Piece::Markup(markup) => self.markup(markup),
            Piece::Text(text) => self.text(text),
            Piece::Escape(character, raw) => self.escape(character, raw),
            Piece::Residues(residues) => self.sequence(residues, false),
            Piece::Qualities(qualities) => self.sequence(qualities, true),
            Piece::Spacing(spacing) => self.spacing(spacing),
            Piece::Ids(ids) => self.ids(ids),
            Piece::Separator => {
                self.document.has_separator = true;
                let separator = self.separator;
                self.write_ids(separator.as_slice())
            }
            Piece::Name(_) | Piece::Warning(_) => Ok(()),
        };
        written.map_err(|cause| self.failed(cause))
    }

    fn end_file(&mut self) -> Outcome {
        let has_lines = self.format != Format::Bytes && !self.format.has_ids();
        self.output.end_file(has_lines).map_err(|cause| self.failed(cause))
    }
}

fn encode_ids(element: Option<Element>, ids: &[u32], bytes: &mut Vec<u8>) -> io::Result<()> {
    bytes.clear();
    let largest = ids.iter().copied().max().unwrap_or(0);
    let too_large = || invalid(format!("the id {largest} is too large for the first file's type"));
    element.filter(|element| element.holds(largest)).ok_or_else(too_large)?.encode(ids, bytes);
    Ok(())
}

fn is_blank(text: &[u8]) -> bool {
    crate::input::words(text).next().is_none()
}

fn line_end(piece: &[u8]) -> Option<&'static [u8]> {
    [&b"\n"[..], b"\r\n", b"\r"].into_iter().find(|&end| end == piece)
}
