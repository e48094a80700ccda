//! Turns the pieces of files into a sink's documents and symbols.

use alloc::{string::String, vec::Vec};
use core::cell::{Cell, RefCell};
use core::mem::take;
use std::io;

use super::scan::{FileStart, Outcome, Piece, Visitor};
use super::spelling::Spelling;
use super::spool::Spool;
use super::stream::{Meter, Watch};
use super::words::{end_of_last_space, words};
use super::{Format, InputError, Name, Schema, Sink, Warning};

/// Enough words for their cache misses to overlap, and few enough to stay in the cache.
const WORDS_AT_ONCE: usize = 512;

/// A sink, shared by the feed and by the streams that must ask it for memory.
pub(super) struct Outlet<'a> {
    sink: RefCell<&'a mut dyn Sink>,
    held: Cell<u64>,
    /// Why the sink stopped a stream. The stream's own error cannot carry it through a decoder.
    objection: RefCell<Option<InputError>>,
}

impl<'a> Outlet<'a> {
    pub(super) fn new(sink: &'a mut dyn Sink) -> Self {
        Self { sink: RefCell::new(sink), held: Cell::new(0), objection: RefCell::new(None) }
    }

    /// The sink's objection, if it had one, or else `outcome`.
    pub(super) fn verdict(&self, outcome: Outcome) -> Outcome {
        self.objection.take().map_or(outcome, Err)
    }
}

impl Watch for Outlet<'_> {
    fn change(&self, before: u64, after: u64) {
        self.held.update(|held| held - before + after);
    }

    fn check(&self) -> io::Result<()> {
        let mut objection = self.objection.borrow_mut();
        if objection.is_none() {
            *objection = self.sink.borrow_mut().check(self.held.get()).err();
        }
        if objection.is_none() { Ok(()) } else { Err(io::Error::other("stopped")) }
    }
}

pub(super) struct Feed<'a, 's> {
    outlet: &'a Outlet<'s>,
    spelling: &'a mut Spelling,
    has_words: bool,
    chunk_len: usize,
    file_name: String,
    format: Format,
    /// Symbols are gathered here, so that the sink gets few and large pieces.
    pending: Vec<u8>,
    /// How much of `pending` was kept back as the start of a word.
    kept_len: usize,
    long_word: Meter<'a>,
    is_named: bool,
    /// Text that came before its document's name.
    early: Spool,
}

impl<'a, 's> Feed<'a, 's> {
    pub(super) fn new(outlet: &'a Outlet<'s>, schema: &Schema, spelling: &'a mut Spelling) -> Self {
        Self {
            outlet,
            spelling,
            has_words: schema.has_words(),
            chunk_len: schema.options().chunk_len,
            file_name: String::new(),
            format: Format::Bytes,
            pending: Vec::new(),
            kept_len: 0,
            long_word: Meter::new(outlet),
            is_named: false,
            early: Spool::default(),
        }
    }

    #[inline]
    fn push(&mut self, symbols: &[u8]) -> Outcome {
        self.pending.extend_from_slice(symbols);
        if self.pending.len() - self.kept_len < self.chunk_len { Ok(()) } else { self.flush(false) }
    }

    fn flush(&mut self, ends_document: bool) -> Outcome {
        let failed = |cause| InputError::read(&self.file_name, cause);
        let mut len = self.pending.len();
        if !self.is_named {
            self.early.push(&self.pending).map_err(failed)?;
        } else if self.has_words {
            if !ends_document {
                // A space has up to three bytes, of which two may have been kept.
                let start = self.kept_len.saturating_sub(2);
                len = end_of_last_space(&self.pending[start..]).map_or(0, |end| start + end);
            }
            push_words(&self.pending[..len], *self.outlet.sink.borrow_mut())?;
            if len == 0 && !ends_document {
                self.long_word.hold(2 * self.pending.len() as u64).map_err(failed)?;
            }
        } else if len > 0 {
            if self.format == Format::Fasta {
                self.pending.make_ascii_uppercase();
            }
            self.outlet.sink.borrow_mut().bytes(&self.pending)?;
        }
        self.pending.drain(..len);
        self.kept_len = self.pending.len();
        Ok(())
    }

    #[inline]
    fn start_document(&mut self, name: Name<'_>) -> Outcome {
        self.outlet.sink.borrow_mut().start_document(name)?;
        self.is_named = true;
        if self.early.len() == 0 { Ok(()) } else { self.catch_up() }
    }

    #[cold]
    fn catch_up(&mut self) -> Outcome {
        let (later, name) = (take(&mut self.pending), self.file_name.clone());
        let failed = |cause| InputError::read(&name, cause);
        take(&mut self.early).drain(failed, |text| {
            self.push(text)?;
            self.outlet.check().map_err(failed)
        })?;
        self.push(&later)
    }

    fn warn(&self, warning: Warning) {
        self.outlet.sink.borrow_mut().warn(warning);
    }
}

impl Visitor for Feed<'_, '_> {
    fn settle(&mut self, format: Format) {
        self.outlet.sink.borrow_mut().settle(format);
    }

    fn start_file(&mut self, file: &FileStart<'_>) -> Outcome {
        (self.file_name, self.format) = (file.name.into(), file.format);
        Ok(())
    }

    #[inline(always)]
    fn visit(&mut self, piece: Piece<'_>) -> Outcome {
        match piece {
            Piece::Open => self.is_named = false,
            Piece::Name(name) => self.start_document(name)?,
            Piece::Close => {
                self.flush(true)?;
                self.outlet.sink.borrow_mut().end_document()?;
            }
            Piece::Markup(markup) => self.spelling.skip(markup.len()),
            Piece::Text(text) => {
                if self.format != Format::Bytes {
                    self.spelling.text(text);
                }
                self.push(text)?;
            }
            Piece::Escape(character, raw) => {
                self.spelling.escaped(character, raw.len());
                self.push(character.encode_utf8(&mut [0; 4]).as_bytes())?;
            }
            Piece::Residues(residues) => self.push(residues)?,
            Piece::Ids(ids) => self.outlet.sink.borrow_mut().tokens(ids)?,
            Piece::Qualities(_) | Piece::Spacing(_) | Piece::Separator => {}
            Piece::Warning(warning) => self.warn(warning),
        }
        Ok(())
    }

    fn end_file(&mut self) -> Outcome {
        let name = take(&mut self.file_name);
        match self.spelling.end_file() {
            Ok(true) => self.outlet.sink.borrow_mut().found_multibyte(),
            Ok(false) => {}
            Err(offset) => self.warn(Warning::NotUtf8 { name: name.clone(), offset }),
        }
        if let Some(character) = self.spelling.take_mixed() {
            self.warn(Warning::MixedNormalForms { name: name.clone(), character });
        }
        self.outlet.check().map_err(|cause| InputError::read(&name, cause))
    }
}

fn push_words(text: &[u8], sink: &mut dyn Sink) -> Outcome {
    let (mut words, mut batch, mut len) = (words(text), [&[][..]; WORDS_AT_ONCE], WORDS_AT_ONCE);
    while len == WORDS_AT_ONCE {
        len = batch.iter_mut().zip(&mut words).map(|(place, word)| *place = word).count();
        if len > 0 {
            sink.words(&batch[..len])?;
        }
    }
    Ok(())
}
