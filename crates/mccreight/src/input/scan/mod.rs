//! The syntax of each format. A scanner cuts a file into pieces and says what each is, so that
//! reading a corpus and writing it back share one parser.

mod fasta;
mod ids;
mod jsonl;
mod lines;
mod npy;

use alloc::string::String;
use std::io::BufRead;

use super::stream::{BYTE_ORDER_MARK, Buffered, Decoded, Origin};
use super::{Format, InputError, Name, Schema, Warning};

pub(super) use fasta::Fasta;
pub(super) use npy::{Array, Element, NPY_MAGIC};

pub(super) type Outcome<T = ()> = Result<T, InputError>;

/// A stretch of a file, no longer than a chunk, or a mark between two. The stretches of a file of
/// text, in order, are all of it.
#[derive(Debug)]
pub(super) enum Piece<'a> {
    /// A document starts, with the markup that belongs to it.
    Open,
    /// Comes once for a document. In JSON it may follow the text.
    Name(Name<'a>),
    Close,
    /// What is no symbol: line ends, headers, comments, other fields.
    Markup(&'a [u8]),
    /// It cuts no character.
    Text(&'a [u8]),
    /// A character of the text, and how JSON spells it.
    Escape(char, &'a [u8]),
    /// In the file's case.
    Residues(&'a [u8]),
    Qualities(&'a [u8]),
    /// Line ends, blanks and numbering among residues or qualities.
    Spacing(&'a [u8]),
    Ids(&'a [u32]),
    /// The id that ends a document.
    Separator,
    Warning(Warning),
}

/// What is known of a file before its first piece.
pub(super) struct FileStart<'a> {
    pub(super) name: &'a str,
    pub(super) format: Format,
    pub(super) origin: Origin,
    /// How token ids are stored.
    pub(super) array: Option<Array>,
}

pub(super) trait Visitor {
    /// As [`Sink::settle`](super::Sink::settle).
    fn settle(&mut self, _: Format) {}

    fn start_file(&mut self, _: &FileStart<'_>) -> Outcome {
        Ok(())
    }

    /// Implementations are inlined, so that the choice among pieces costs nothing.
    fn visit(&mut self, piece: Piece<'_>) -> Outcome;

    fn end_file(&mut self) -> Outcome {
        Ok(())
    }
}

/// Shows `visitor` the whole of a file.
pub(super) fn scan(
    name: &str,
    file: Decoded<'_>,
    format: Format,
    schema: &Schema,
    visitor: &mut impl Visitor,
) -> Outcome {
    let mut source = Source::new(name, file.content);
    let array = format.has_ids().then(|| Array::read_header(&mut source, format)).transpose()?;
    visitor.start_file(&FileStart { name, format, origin: file.origin, array })?;
    match (format, array) {
        (_, Some(array)) => ids::scan(name, source, array, schema.separator, visitor)?,
        (Format::Lines, _) => lines::scan(name, source, visitor)?,
        (Format::Jsonl, _) => jsonl::scan(name, source, schema, visitor)?,
        (Format::Fasta, _) => {
            let mut records = Fasta::new(source, schema.like_mummer)?;
            while records.scan_record(visitor)? {}
        }
        _ => {
            visitor.visit(Piece::Open)?;
            visitor.visit(Piece::Name(Name::Own(name.as_bytes())))?;
            while let len @ 1.. = source.characters()?.len() {
                visitor.visit(Piece::Text(source.advance(len)))?;
            }
            visitor.visit(Piece::Close)?;
        }
    }
    visitor.end_file()
}

/// A file and a place in it.
pub(super) struct Source<'a> {
    name: String,
    content: Buffered<'a>,
    /// The line that the next byte is on.
    line: u64,
}

impl<'a> Source<'a> {
    pub(super) fn new(name: &str, content: Buffered<'a>) -> Self {
        Self { name: name.into(), content, line: 1 }
    }

    #[inline]
    fn chunk(&mut self) -> Outcome<&[u8]> {
        self.content.fill_buf().map_err(|cause| InputError::read(&self.name, cause))
    }

    #[inline(always)]
    fn characters(&mut self) -> Outcome<&[u8]> {
        self.content.characters().map_err(|cause| InputError::read(&self.name, cause))
    }

    #[inline]
    fn peek(&mut self, len: usize) -> Outcome<&[u8]> {
        self.content.peek(len).map_err(|cause| InputError::read(&self.name, cause))
    }

    #[inline]
    fn next_byte(&mut self) -> Outcome<Option<u8>> {
        Ok(self.chunk()?.first().copied())
    }

    #[inline]
    fn advance(&mut self, len: usize) -> &[u8] {
        self.content.advance(len)
    }

    /// Passes the LF, CRLF or CR that comes next, and gives it.
    #[inline]
    fn end_line(&mut self) -> Outcome<&[u8]> {
        let len = match self.peek(2)? {
            [] => 0,
            b"\r\n" => 2,
            _ => 1,
        };
        self.line += 1;
        Ok(self.advance(len))
    }

    /// `cat` leaves the mark of each file that it joins.
    fn is_at_mark(&mut self) -> Outcome<bool> {
        Ok(self.peek(BYTE_ORDER_MARK.len())? == BYTE_ORDER_MARK)
    }

    /// Accounts for a name, the one thing that a scanner holds whole.
    #[inline]
    fn hold(&mut self, name_len: usize) -> Outcome {
        let bytes = if name_len > self.content.chunk_len { 2 * name_len as u64 } else { 0 };
        self.content.meter.hold(bytes).map_err(|cause| InputError::read(&self.name, cause))
    }

    /// Says how this line was read.
    fn warning(&self, reading: impl Into<String>) -> Piece<'static> {
        let (name, line) = (self.name.clone(), self.line);
        Piece::Warning(Warning::Line { name, line, reading: reading.into() })
    }
}
