//! Tells FASTA, text and binary data apart by the start of a file.

use super::{Format, stream::HEAD_LEN};

/// The words of prose are far shorter than this on average, and lines of sequence longer.
const LONG_WORD: usize = 20;
const BYTES_PER_STRAY_ZERO: usize = 16;

/// The format of a file that starts with `head`, or `None` if it is all white space.
pub(super) fn detect(head: &[u8]) -> Option<Format> {
    let is_whole = head.len() < HEAD_LEN;
    if is_whole && head.trim_ascii().is_empty() {
        return None;
    }
    let is_fasta = match lines(head).next() {
        _ if is_binary(head) => return Some(Format::Bytes),
        Some([b'>', ..]) => is_fasta(head, is_whole),
        Some([b'@', ..]) => is_fastq(head, is_whole),
        _ => false,
    };
    Some(if is_fasta { Format::Fasta } else { Format::Text })
}

/// A few zero bytes in valid UTF-8, as padded fields leave them, do not make a file binary.
fn is_binary(head: &[u8]) -> bool {
    // The head may end within a character.
    let is_invalid = || str::from_utf8(head).is_err_and(|error| error.error_len().is_some());
    let zeros = memchr::memchr_iter(0, head).count();
    zeros * BYTES_PER_STRAY_ZERO > head.len() || zeros > 0 && is_invalid()
}

/// Whether the first line that is not blank or a comment is a header.
pub(super) fn starts_with_header(head: &[u8]) -> bool {
    matches!(lines(head).next(), Some([b'>' | b'@', ..]))
}

/// The lines that are not blank or comments, trimmed.
fn lines(head: &[u8]) -> impl Iterator<Item = &[u8]> {
    // The end-of-file mark of DOS, and the byte-order marks that `cat` leaves, are no content.
    head.split(|byte| matches!(byte, b'\n' | b'\r' | 0x1a))
        .map(|line| line.strip_prefix("\u{feff}".as_bytes()).unwrap_or(line).trim_ascii())
        .filter(|line| !matches!(line, [] | [b';', ..]))
}

fn is_fasta(head: &[u8], is_whole: bool) -> bool {
    let is_header = |line: &&[u8]| line.starts_with(b">");
    let mut headers = lines(head).filter(is_header);
    let body = Census::of(lines(head).filter(|line| !is_header(line)));
    if body.lower + body.upper + body.foreign == 0 {
        // Only names: either empty records, or a quotation with nothing after it.
        let is_cut_short = |line: &[u8]| !is_whole && line.len() > HEAD_LEN / 2;
        return headers
            .all(|line| !reads_as_quotation(line) && is_one_word(line) || is_cut_short(line));
    }
    if body.is_nucleotides() {
        return true;
    }
    if body.foreign * 100 > body.symbols {
        return false;
    }
    if body.symbols >= body.words * LONG_WORD {
        return true;
    }
    // Short runs of letters: peptides, a protein in blocks, or an answer without punctuation.
    let quoted = headers.next().is_some_and(reads_as_quotation);
    let signs_of_prose = [
        quoted,
        quoted && body.lower > 0,
        body.lower > 0 && body.upper > 0,
        body.words > body.lines && body.symbols < body.words * 8,
        body.rare_in_protein * 30 > body.symbols,
    ];
    signs_of_prose.into_iter().filter(|&sign| sign).count() < 2
}

fn reads_as_quotation(header: &[u8]) -> bool {
    matches!(header, [_, b' ' | b'\t' | b'>', ..] | [.., b'?' | b'!' | b':'])
        || header.starts_with(b">From ")
}

fn is_fastq(head: &[u8], is_whole: bool) -> bool {
    let mut rest = lines(head).skip(1);
    let Some(second) = rest.next() else { return !is_whole && lines(head).any(is_one_word) };
    let sequence = Census::of([second].into_iter());
    let is_letters = sequence.foreign == 0 && sequence.words == 1;
    // Nucleotides are enough, so that a record that lacks its `+` is reported as broken.
    second == b"+"
        || is_letters && sequence.is_nucleotides() && sequence.symbols >= 4
        || is_letters
            && rest.next().is_some_and(|third| third[0] == b'+' && !third.starts_with(b"+ "))
}

fn is_one_word(line: &[u8]) -> bool {
    !line.iter().any(u8::is_ascii_whitespace)
}

/// Counts of what some lines are made of. White space is not a symbol.
#[derive(Default)]
struct Census {
    lines: usize,
    words: usize,
    symbols: usize,
    lower: usize,
    upper: usize,
    nucleotides: usize,
    rare_in_protein: usize,
    /// Neither a letter nor the mark of a gap or a stop.
    foreign: usize,
}

impl Census {
    fn of<'a>(lines: impl Iterator<Item = &'a [u8]>) -> Self {
        let mut census = Self::default();
        for line in lines {
            census.lines += 1;
            for word in line.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty()) {
                census.words += 1;
                word.iter().for_each(|&byte| census.add(byte));
            }
        }
        census
    }

    fn add(&mut self, byte: u8) {
        let letter = byte.to_ascii_uppercase();
        self.symbols += 1;
        self.lower += usize::from(byte.is_ascii_lowercase());
        self.upper += usize::from(byte.is_ascii_uppercase());
        self.nucleotides += usize::from(matches!(letter, b'A' | b'C' | b'G' | b'T' | b'U' | b'N'));
        self.rare_in_protein += usize::from(matches!(letter, b'B' | b'J' | b'O' | b'U'));
        self.foreign += usize::from(!matches!(letter, b'A'..=b'Z' | b'-' | b'*'));
    }

    /// Nine letters in ten are nucleotides, and most symbols are letters.
    fn is_nucleotides(&self) -> bool {
        let letters = self.lower + self.upper;
        self.nucleotides * 10 >= letters * 9 && letters * 2 > self.symbols
    }
}
