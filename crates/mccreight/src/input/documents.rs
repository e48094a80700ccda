//! Cuts one file into documents and symbols, as its format says.

use alloc::vec::Vec;
use std::io::BufRead;

use super::stream::Utf8Check;
use super::{Decoded, Format, InputError, Name, Sink, Warning, fasta::Parser, words};

/// Enough words for their cache misses to overlap, and few enough to stay in the cache.
const WORDS_AT_ONCE: usize = 512;

type Outcome = Result<(), InputError>;

pub(super) fn read(
    format: Format,
    name: &str,
    file: Decoded,
    chunk_len: usize,
    sink: &mut dyn Sink,
) -> Outcome {
    match format {
        Format::Bytes => read_bytes(name, file, sink),
        Format::Text => {
            sink.start_document(Name::Own(name.as_bytes()))?;
            for_each_text_chunk(name, file, sink, |sink, chunk| sink.bytes(chunk))?;
            sink.end_document()
        }
        Format::Lines => read_lines(name, file, sink),
        Format::Words => read_words(name, file, sink),
        Format::Fasta => read_records(Parser::new(name, file), chunk_len, sink),
        Format::Jsonl | Format::U16 | Format::U32 => {
            Err(InputError::read(name, std::io::ErrorKind::Unsupported.into()))
        }
    }
}

/// One document: the bytes as they are.
pub(super) fn read_bytes(name: &str, file: impl BufRead, sink: &mut dyn Sink) -> Outcome {
    sink.start_document(Name::Own(name.as_bytes()))?;
    for_each_chunk(name, file, sink, |sink, chunk| sink.bytes(chunk))?;
    sink.end_document()
}

fn read_lines(name: &str, file: Decoded, sink: &mut dyn Sink) -> Outcome {
    let head = file.head();
    if !head.contains(&b'\n') && head.trim_ascii_end().contains(&b'\r') {
        sink.warn(Warning::OnlyCarriageReturns { name: name.into() });
    }
    let mut lines = LineCutter { file: name, line: 0, within_line: false, holds_return: false };
    for_each_text_chunk(name, file, sink, |sink, chunk| lines.push(chunk, sink))?;
    lines.finish(sink)
}

fn read_words(name: &str, file: Decoded, sink: &mut dyn Sink) -> Outcome {
    // What follows the last space of a chunk waits here, since the word may go on.
    let mut waiting = Vec::new();
    sink.start_document(Name::Own(name.as_bytes()))?;
    for_each_text_chunk(name, file, sink, |sink, chunk| {
        let cut = chunk.iter().rposition(u8::is_ascii_whitespace);
        let (whole, rest) = chunk.split_at(cut.map_or(0, |space| space + 1));
        if !whole.is_empty() {
            waiting.extend_from_slice(whole);
            push_words(&core::mem::take(&mut waiting), sink)?;
        }
        waiting.extend_from_slice(rest);
        sink.check(waiting.capacity() as u64)
    })?;
    push_words(&waiting, sink)?;
    sink.end_document()
}

/// Gives `sink` the words of `text`.
fn push_words(text: &[u8], sink: &mut dyn Sink) -> Outcome {
    let mut words = words(text).peekable();
    while words.peek().is_some() {
        sink.words(&Vec::from_iter(words.by_ref().take(WORDS_AT_ONCE)))?;
    }
    Ok(())
}

fn read_records(mut file: Parser, chunk_len: usize, sink: &mut dyn Sink) -> Outcome {
    let (mut name, mut residues) = (Vec::new(), Vec::new());
    let mut unchecked = 0;
    while file.read_header(&mut name)? {
        sink.start_document(Name::Own(&name))?;
        let mut more = true;
        while more {
            more = file.read_residues(&mut residues, chunk_len)?;
            sink.bytes(&residues)?;
            unchecked += name.len() + residues.len() + 1;
            name.clear();
            residues.clear();
            if unchecked >= chunk_len {
                unchecked = 0;
                sink.check(0)?;
            }
        }
        sink.end_document()?;
    }
    Ok(())
}

/// Checks the encoding of a file of text on the way.
fn for_each_text_chunk(
    name: &str,
    file: Decoded,
    sink: &mut dyn Sink,
    mut take: impl FnMut(&mut dyn Sink, &[u8]) -> Outcome,
) -> Outcome {
    let mut check = Utf8Check::default();
    for_each_chunk(name, file, sink, |sink, chunk| {
        check.push(chunk);
        take(sink, chunk)
    })?;
    match check.finish() {
        Ok(true) => sink.found_multibyte(),
        Ok(false) => {}
        Err(offset) => sink.warn(Warning::NotUtf8 { name: name.into(), offset }),
    }
    Ok(())
}

fn for_each_chunk(
    name: &str,
    mut file: impl BufRead,
    sink: &mut dyn Sink,
    mut take: impl FnMut(&mut dyn Sink, &[u8]) -> Outcome,
) -> Outcome {
    loop {
        let chunk = file.fill_buf().map_err(|cause| InputError::read(name, cause))?;
        let len = chunk.len();
        if len == 0 {
            return Ok(());
        }
        take(sink, chunk)?;
        file.consume(len);
        sink.check(0)?;
    }
}

/// Makes a document of each line.
struct LineCutter<'a> {
    file: &'a str,
    line: usize,
    within_line: bool,
    /// The last chunk ended in a CR, which is data unless an LF comes next.
    holds_return: bool,
}

impl LineCutter<'_> {
    fn push(&mut self, chunk: &[u8], sink: &mut dyn Sink) -> Outcome {
        if self.holds_return && !chunk.starts_with(b"\n") {
            sink.bytes(b"\r")?;
        }
        let mut start = 0;
        for end in memchr::memchr_iter(b'\n', chunk) {
            self.push_piece(&chunk[start..end], sink)?;
            sink.end_document()?;
            (self.within_line, start) = (false, end + 1);
        }
        let rest = &chunk[start..];
        self.holds_return = rest.ends_with(b"\r");
        if rest.is_empty() { Ok(()) } else { self.push_piece(rest, sink) }
    }

    fn push_piece(&mut self, piece: &[u8], sink: &mut dyn Sink) -> Outcome {
        if !core::mem::replace(&mut self.within_line, true) {
            self.line += 1;
            sink.start_document(Name::Line(self.file.as_bytes(), self.line))?;
        }
        sink.bytes(piece.strip_suffix(b"\r").unwrap_or(piece))
    }

    fn finish(self, sink: &mut dyn Sink) -> Outcome {
        if self.holds_return {
            sink.bytes(b"\r")?;
        }
        if self.within_line { sink.end_document() } else { Ok(()) }
    }
}
