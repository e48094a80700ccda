//! Tells FASTA, text and binary data apart by the start of a file.

use super::Format;
use super::stream::{BYTE_ORDER_MARK, HEAD_LEN};

/// The words of prose are far shorter than this on average, and lines of sequence longer.
const LONG_WORD: usize = 20;
/// They are shorter than this too, and the blocks that sequences are printed in are not.
const BLOCK: usize = 8;
const BYTES_PER_STRAY_ZERO: usize = 16;

/// The format of a file that starts with `head`, or `None` if it is all white space.
pub(super) fn detect(head: &[u8]) -> Option<Format> {
    let is_whole = head.len() < HEAD_LEN;
    if is_whole && head.trim_ascii().is_empty() {
        return None;
    }
    let is_fasta = match content(head).next() {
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

/// Whether the first line that is not blank or a `;` comment is a header.
pub(super) fn starts_with_header(head: &[u8]) -> bool {
    matches!(lines(head).next(), Some([b'>' | b'@', ..]))
}

/// Whether the sequences of a FASTA file are written in digits more than in letters.
pub(super) fn is_mostly_digits(head: &[u8]) -> bool {
    let (mut digits, mut letters) = (0, 0);
    for byte in sequence_lines(head).flatten().take(1000) {
        digits += usize::from(byte.is_ascii_digit());
        letters += usize::from(byte.is_ascii_alphabetic());
    }
    digits > letters
}

/// Whether a text has a record of FASTA somewhere, or a sequence that is wrapped over lines.
pub(super) fn holds_sequences(head: &[u8]) -> bool {
    let (mut after_header, mut letters, mut run) = (false, 0, 0);
    content(head).any(|line| {
        // Most lines of prose and code fail at once.
        let may_be = |byte: &u8| byte.is_ascii_alphanumeric() || b" \t-*.~".contains(byte);
        let census = line.iter().all(may_be).then(|| Census::of([line].into_iter()));
        match census.filter(|census| census.could_be_sequence()) {
            Some(census) => (letters, run) = (letters + census.letters(), run + 1),
            None => (after_header, letters, run) = (line.starts_with(b">"), 0, 0),
        }
        let is_varied = || {
            line.iter()
                .filter(|&&byte| byte != line[0])
                .any(|&byte| byte != line[line.len().min(2) - 1])
        };
        after_header && letters >= BLOCK
            || run >= 2 && letters >= 2 * LONG_WORD * run && is_varied()
    })
}

/// The lines that are not blank or `;` comments, trimmed.
fn lines(head: &[u8]) -> impl Iterator<Item = &[u8]> {
    // The end-of-file mark of DOS, and the byte-order marks that `cat` leaves, are no content.
    head.split(|byte| matches!(byte, b'\n' | b'\r' | 0x1a))
        .map(|line| line.strip_prefix(BYTE_ORDER_MARK).unwrap_or(line).trim_ascii())
        .filter(|line| !matches!(line, [] | [b';', ..]))
}

/// The same without `#` comments, which may also be the headings of Markdown.
fn content(head: &[u8]) -> impl Iterator<Item = &[u8]> {
    lines(head).filter(|line| !line.starts_with(b"#"))
}

/// What is left of those lines without their headers, which may be glued to the line before.
fn sequence_lines(head: &[u8]) -> impl Iterator<Item = &[u8]> {
    let before_header = |line| &line[..memchr::memchr(b'>', line).unwrap_or(<[u8]>::len(line))];
    content(head).map(before_header).filter(|line: &&[u8]| !line.is_empty())
}

fn is_fasta(head: &[u8], is_whole: bool) -> bool {
    let mut headers = content(head).filter(|line| line.starts_with(b">"));
    let body = Census::of(sequence_lines(head));
    let may_be_markdown = lines(head).any(|line| line.starts_with(b"#"));
    if body.letters() + body.foreign + body.numbers == 0 {
        // Only names: either empty records, or a quotation with nothing after it.
        let is_cut_short = |line: &[u8]| !is_whole && line.len() > HEAD_LEN / 2;
        return !may_be_markdown
            && headers
                .all(|line| !reads_as_quotation(line) && is_one_word(line) || is_cut_short(line));
    }
    if body.is_nucleotides() {
        return true;
    }
    let has_blocks = body.symbols >= body.words * BLOCK;
    if body.foreign * 100 > body.symbols || body.numbers > 0 && (!has_blocks || body.words == 0) {
        return false;
    }
    if body.symbols >= body.words * LONG_WORD
        || has_blocks && body.letters() >= LONG_WORD && body.rare_in_protein == 0
    {
        return true;
    }
    // Short runs of letters: peptides, a protein in blocks, or an answer without punctuation.
    let quoted = headers.next().is_some_and(reads_as_quotation);
    let signs_of_prose = [
        quoted,
        quoted && body.lower > 0,
        may_be_markdown,
        body.lower > 0 && body.upper > 0,
        body.words > body.lines && !has_blocks,
        body.rare_in_protein * 30 > body.symbols,
    ];
    signs_of_prose.into_iter().filter(|&sign| sign).count() < 2
}

fn reads_as_quotation(header: &[u8]) -> bool {
    matches!(header, [_, b' ' | b'\t' | b'>', ..] | [.., b'?' | b'!' | b':'])
        || header.starts_with(b">From ")
}

fn is_fastq(head: &[u8], is_whole: bool) -> bool {
    let mut rest = content(head).skip(1);
    let Some(second) = rest.next() else { return !is_whole && content(head).any(is_one_word) };
    let (sequence, third) = (Census::of([second].into_iter()), rest.next().unwrap_or_default());
    let is_letters = sequence.foreign == 0 && is_one_word(second);
    // Nucleotides are enough, so that a record that lacks its `+` is reported as broken.
    second == b"+"
        || is_letters && sequence.is_nucleotides() && sequence.symbols >= 4
        || is_letters && third.starts_with(b"+") && !third.starts_with(b"+ ")
        || sequence.is_nucleotides() && third.starts_with(b"+")
        || is_one_word(second) && third == b"+"
}

fn is_one_word(line: &[u8]) -> bool {
    !line.iter().any(u8::is_ascii_whitespace)
}

/// Counts of what some lines are made of. White space and numbers are not symbols.
#[derive(Default)]
struct Census {
    lines: usize,
    words: usize,
    numbers: usize,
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
            let words = line.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty());
            words.for_each(|word| census.add(word));
        }
        census
    }

    fn add(&mut self, word: &[u8]) {
        if word.iter().all(u8::is_ascii_digit) {
            self.numbers += 1;
            return;
        }
        let (lower, upper, mut dots) = (self.lower, self.upper, 0);
        for byte in word {
            let letter = byte.to_ascii_uppercase();
            self.lower += usize::from(byte.is_ascii_lowercase());
            self.upper += usize::from(byte.is_ascii_uppercase());
            self.nucleotides +=
                usize::from(matches!(letter, b'A' | b'C' | b'G' | b'T' | b'U' | b'N'));
            self.rare_in_protein += usize::from(matches!(letter, b'B' | b'J' | b'O' | b'U'));
            dots += usize::from(matches!(letter, b'.' | b'?'));
            self.foreign +=
                usize::from(!matches!(letter, b'A'..=b'Z' | b'-' | b'*' | b'~' | b'.' | b'?'));
        }
        // These end sentences, but in a long word they are gaps, stops or unknown residues.
        let is_capitals = self.upper - upper > self.lower - lower;
        let are_gaps = word.len() >= LONG_WORD && dots > 3 || word.len() >= BLOCK && is_capitals;
        self.foreign += if are_gaps { 0 } else { dots };
        self.words += 1;
        self.symbols += word.len();
    }

    fn letters(&self) -> usize {
        self.lower + self.upper
    }

    /// Nine letters in ten are nucleotides, and most symbols are letters or gaps.
    fn is_nucleotides(&self) -> bool {
        let letters = self.letters();
        self.nucleotides * 10 >= letters * 9
            && (letters * 2 > self.symbols + self.numbers
                || letters >= BLOCK && self.foreign < letters)
    }

    /// Whether one line is nucleotides, or protein in one case and not in short words.
    fn could_be_sequence(&self) -> bool {
        let is_protein =
            self.foreign + self.rare_in_protein == 0 && self.lower.min(self.upper) == 0;
        self.letters() >= 4
            && (self.words == 1 || self.symbols >= self.words * BLOCK)
            && (self.is_nucleotides() || is_protein)
    }
}
