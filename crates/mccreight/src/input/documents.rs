//! Cuts one file into documents and symbols, as its format says.

use alloc::{string::String, vec::Vec};
use std::io::BufRead;

use super::catalog::{Draft, vocabulary};
use super::stream::Utf8Check;
use super::{Decoded, Format, InputError, Warning, fasta::Parser};
use crate::Text;

/// Enough words for their cache misses to overlap, and few enough to stay in the cache.
const WORDS_AT_ONCE: usize = 512;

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

/// Is told the size after each chunk, and may stop the reading.
pub(super) type Watch<'a> = &'a mut dyn FnMut(Size) -> Result<(), InputError>;

/// The packed documents and their catalog. Only one of the two texts is ever used.
#[derive(Debug)]
pub(super) struct Documents {
    pub(super) bytes: Text<u8>,
    pub(super) tokens: Text<u32>,
    pub(super) catalog: Draft,
    /// The size of the index that these documents will be appended to.
    pub(super) earlier: Size,
    pub(super) multibyte: bool,
    pub(super) warnings: Vec<Warning>,
    /// What follows the last space of a chunk of words waits here, since the word may go on.
    waiting: Vec<u8>,
}

impl Documents {
    pub(super) fn new(catalog: Draft, earlier: Size, multibyte: bool) -> Self {
        let (bytes, tokens) = (Text::new(), Text::new());
        Self {
            bytes,
            tokens,
            catalog,
            earlier,
            multibyte,
            warnings: Vec::new(),
            waiting: Vec::new(),
        }
    }

    pub(super) fn size(&self) -> Size {
        let byte_values = (self.earlier.alphabet_len + self.bytes.alphabet_len()).min(256);
        Size {
            symbols: self.earlier.symbols + self.bytes.len() + self.tokens.len(),
            documents: self.earlier.documents
                + self.bytes.document_count()
                + self.tokens.document_count(),
            alphabet_len: byte_values.max(self.catalog.vocabulary.len()),
            catalog_bytes: self.earlier.catalog_bytes
                + self.catalog.peak_bytes()
                + self.waiting.capacity(),
        }
    }

    /// One document: the bytes as they are.
    pub(super) fn read_bytes(
        &mut self,
        name: &str,
        file: impl BufRead,
        watch: Watch,
    ) -> Result<(), InputError> {
        self.catalog.names.push(name.as_bytes());
        self.for_each_chunk(name, file, watch, |this, chunk| this.bytes.push(chunk))?;
        Ok(self.bytes.end_document()?)
    }

    pub(super) fn read(
        &mut self,
        format: Format,
        name: &str,
        file: Decoded,
        chunk_len: usize,
        watch: Watch,
    ) -> Result<(), InputError> {
        match format {
            Format::Bytes => self.read_bytes(name, file, watch),
            Format::Text => {
                self.for_each_text_chunk(name, file, watch, |this, chunk| this.bytes.push(chunk))?;
                Ok(self.bytes.end_document()?)
            }
            Format::Lines => self.read_lines(name, file, watch),
            Format::Words => self.read_words(name, file, watch),
            Format::Fasta => self.read_records(Parser::new(name, file), chunk_len, watch),
        }
    }

    fn read_lines(&mut self, name: &str, file: Decoded, watch: Watch) -> Result<(), InputError> {
        let head = file.head();
        if !head.contains(&b'\n') && head.trim_ascii_end().contains(&b'\r') {
            self.warnings.push(Warning::OnlyCarriageReturns { name: name.into() });
        }
        self.catalog.first_lines.push(self.size().documents);
        let mut lines = LineCutter::default();
        self.for_each_text_chunk(name, file, watch, |this, chunk| {
            lines.push(chunk, &mut this.bytes)
        })?;
        Ok(lines.finish(&mut self.bytes)?)
    }

    fn read_words(&mut self, name: &str, file: Decoded, watch: Watch) -> Result<(), InputError> {
        self.for_each_text_chunk(name, file, watch, |this, chunk| {
            let cut = chunk.iter().rposition(u8::is_ascii_whitespace);
            let (whole, rest) = chunk.split_at(cut.map_or(0, |space| space + 1));
            if !whole.is_empty() {
                this.waiting.extend_from_slice(whole);
                this.push_waiting_words()?;
            }
            this.waiting.extend_from_slice(rest);
            Ok(())
        })?;
        self.push_waiting_words()?;
        Ok(self.tokens.end_document()?)
    }

    fn push_waiting_words(&mut self) -> Result<(), crate::Error> {
        let text = core::mem::take(&mut self.waiting);
        let mut words = vocabulary::words(&text).peekable();
        while words.peek().is_some() {
            let batch: Vec<_> = words.by_ref().take(WORDS_AT_ONCE).collect();
            self.tokens.push(self.catalog.vocabulary.tokens(&batch)?)?;
        }
        Ok(())
    }

    fn read_records(
        &mut self,
        mut file: Parser,
        chunk_len: usize,
        watch: Watch,
    ) -> Result<(), InputError> {
        let (mut name, mut residues) = (Vec::new(), Vec::new());
        let mut unwatched = 0;
        while file.read_header(&mut name)? {
            self.catalog.names.push(&name);
            let mut more = true;
            while more {
                more = file.read_residues(&mut residues, chunk_len)?;
                self.bytes.push(&residues)?;
                unwatched += name.len() + residues.len() + 1;
                name.clear();
                residues.clear();
                if unwatched >= chunk_len {
                    unwatched = 0;
                    watch(self.size())?;
                }
            }
            self.bytes.end_document()?;
        }
        Ok(())
    }

    /// Enters the name of a file of text, and checks its encoding on the way.
    fn for_each_text_chunk(
        &mut self,
        name: &str,
        file: Decoded,
        watch: Watch,
        mut take: impl FnMut(&mut Self, &[u8]) -> Result<(), crate::Error>,
    ) -> Result<(), InputError> {
        self.catalog.names.push(name.as_bytes());
        let mut check = Utf8Check::default();
        self.for_each_chunk(name, file, watch, |this, chunk| {
            check.push(chunk);
            take(this, chunk)
        })?;
        match check.finish() {
            Ok(multibyte) => self.multibyte |= multibyte,
            Err(offset) => {
                self.warnings.push(Warning::NotUtf8 { name: String::from(name), offset })
            }
        }
        Ok(())
    }

    fn for_each_chunk(
        &mut self,
        name: &str,
        mut file: impl BufRead,
        watch: Watch,
        mut take: impl FnMut(&mut Self, &[u8]) -> Result<(), crate::Error>,
    ) -> Result<(), InputError> {
        loop {
            let chunk = file.fill_buf().map_err(|cause| InputError::read(name, cause))?;
            let len = chunk.len();
            if len == 0 {
                return Ok(());
            }
            take(self, chunk)?;
            file.consume(len);
            watch(self.size())?;
        }
    }
}

/// Makes a document of each line.
#[derive(Default)]
struct LineCutter {
    within_line: bool,
    /// The last chunk ended in a CR, which is data unless an LF comes next.
    holds_return: bool,
}

impl LineCutter {
    fn push(&mut self, chunk: &[u8], text: &mut Text<u8>) -> Result<(), crate::Error> {
        if self.holds_return && !chunk.starts_with(b"\n") {
            text.push(b"\r")?;
        }
        let mut start = 0;
        for end in memchr::memchr_iter(b'\n', chunk) {
            text.push(without_return(&chunk[start..end]))?;
            text.end_document()?;
            start = end + 1;
        }
        let rest = &chunk[start..];
        (self.within_line, self.holds_return) = (!rest.is_empty(), rest.ends_with(b"\r"));
        if self.within_line { text.push(without_return(rest)) } else { Ok(()) }
    }

    fn finish(self, text: &mut Text<u8>) -> Result<(), crate::Error> {
        if self.holds_return {
            text.push(b"\r")?;
        }
        if self.within_line { text.end_document() } else { Ok(()) }
    }
}

fn without_return(line: &[u8]) -> &[u8] {
    line.strip_suffix(b"\r").unwrap_or(line)
}
