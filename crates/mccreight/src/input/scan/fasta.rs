//! FASTA and FASTQ, read in pieces so that a record need not fit in memory.

use alloc::{format, string::String, vec::Vec};
use core::mem::{replace, take};

use super::{BYTE_ORDER_MARK, Outcome, Piece, Source, Visitor};
use crate::input::stream::HEAD_LEN;
use crate::input::{InputError, Name, detect};

/// The most text before the first header that is held for MUMmer's sake.
const MAX_PREAMBLE_LEN: usize = 1 << 20;

const EACH_BYTE: u64 = u64::MAX / 0xff;

/// Scans one record at a time.
pub(crate) struct Fasta<'a> {
    file: Source<'a>,
    like_mummer: bool,
    /// Digits are data, as in colour space, and not the numbering of the lines.
    digits_are_residues: bool,
    name: Vec<u8>,
    header_line: u64,
    warned: [bool; 3],
}

/// What a file is warned of, once.
enum Oddity {
    GluedHeader,
    Numbering,
    Residue,
}

#[derive(Default)]
struct Sequence {
    residues: u64,
    lines: u64,
}

impl<'a> Fasta<'a> {
    pub(crate) fn new(mut file: Source<'a>, like_mummer: bool) -> Outcome<Self> {
        let head = file.peek(HEAD_LEN)?;
        let like_mummer = like_mummer && !head.trim_ascii_start().starts_with(b"@");
        let digits_are_residues = detect::is_mostly_digits(head);
        let (name, warned) = (Vec::new(), [false; 3]);
        Ok(Self { file, like_mummer, digits_are_residues, name, header_line: 0, warned })
    }

    /// The line on which the last record started.
    pub(crate) fn header_line(&self) -> u64 {
        self.header_line
    }

    /// Says whether there was another record.
    pub(crate) fn scan_record(&mut self, visitor: &mut impl Visitor) -> Outcome<bool> {
        let preamble = if self.like_mummer { self.preamble()? } else { Vec::new() };
        let is_fastq = match self.skip_to_content(visitor)? {
            None => return Ok(false),
            Some(b'>') => false,
            Some(b'@') => true,
            Some(_) => return Err(self.no_header(self.file.line)),
        };
        visitor.visit(Piece::Open)?;
        self.header(visitor)?;
        if !preamble.is_empty() {
            visitor.visit(Piece::Residues(&preamble))?;
        }
        let sequence = self.sequence(is_fastq, visitor)?;
        match (self.file.next_byte()?, is_fastq) {
            (Some(b'+'), true) => self.qualities(sequence, visitor)?,
            (_, true) => {
                return Err(self.error(self.header_line, "the FASTQ record has no '+' line"));
            }
            (Some(b'+'), false) => {
                return Err(
                    self.error(self.file.line, "a '+' line, in a record that starts with '>'")
                );
            }
            (_, false) => {}
        }
        visitor.visit(Piece::Close).map(|()| true)
    }

    /// What MUMmer puts at the start of the first record.
    fn preamble(&mut self) -> Outcome<Vec<u8>> {
        let (mut preamble, mut first_line) = (Vec::new(), None);
        loop {
            match self.file.next_byte()? {
                Some(b'>') => return Ok(preamble),
                None if preamble.is_empty() => return Ok(preamble),
                Some(b'\n' | b'\r') => _ = self.file.end_line()?,
                Some(byte) if is_blank(byte) => _ = self.file.advance(1),
                Some(b'!'..) if preamble.len() < MAX_PREAMBLE_LEN => {
                    first_line.get_or_insert(self.file.line);
                    preamble.extend_from_slice(self.file.advance(1));
                }
                _ => return Err(self.no_header(first_line.unwrap_or(self.file.line))),
            }
        }
    }

    /// Passes blanks, blank lines and comments, and gives the byte after them.
    fn skip_to_content(&mut self, visitor: &mut impl Visitor) -> Outcome<Option<u8>> {
        loop {
            let len = match self.file.next_byte()? {
                Some(b'\n' | b'\r' | b';' | b'#') => {
                    self.rest_of_line(visitor)?;
                    continue;
                }
                Some(byte) if is_blank(byte) => 1,
                Some(0xef) if self.file.is_at_mark()? => BYTE_ORDER_MARK.len(),
                first => return Ok(first),
            };
            visitor.visit(Piece::Markup(self.file.advance(len)))?;
        }
    }

    fn header(&mut self, visitor: &mut impl Visitor) -> Outcome {
        self.header_line = self.file.line;
        visitor.visit(Piece::Markup(self.file.advance(1)))?;
        while !self.like_mummer && self.file.next_byte()?.is_some_and(is_blank) {
            visitor.visit(Piece::Markup(self.file.advance(1)))?;
        }
        self.name.clear();
        loop {
            let chunk = self.file.chunk()?;
            let len = match run_len(chunk, blanks_and_controls) {
                0 if chunk.first().is_none_or(|&b| is_blank(b) || b"\r\n".contains(&b)) => break,
                len => len.max(1),
            };
            self.file.hold(self.name.len() + len)?;
            let piece = self.file.advance(len);
            self.name.extend_from_slice(piece);
            visitor.visit(Piece::Markup(piece))?;
        }
        self.rest_of_line(visitor)?;
        visitor.visit(Piece::Name(Name::Own(&self.name)))
    }

    /// Stops at the end of the file, or before a header or a `+` line.
    fn sequence(&mut self, is_fastq: bool, visitor: &mut impl Visitor) -> Outcome<Sequence> {
        let (mut sequence, mut starts_line) = (Sequence::default(), true);
        loop {
            let chunk = self.file.chunk()?;
            let Some(&byte) = chunk.first() else { return Ok(sequence) };
            let has_meaning = starts_line && !self.like_mummer;
            let len = match byte {
                b'A'..=b'Z' | b'a'..=b'z' => run_len(chunk, all_but_letters),
                b'\n' | b'\r' => {
                    visitor.visit(Piece::Spacing(self.file.end_line()?))?;
                    starts_line = true;
                    continue;
                }
                b'-' | b'.' | b'*' | b'~' | b'?' => {
                    chunk.iter().take_while(|&&b| b == byte).count()
                }
                b'>' if starts_line => return Ok(sequence),
                b'>' if !is_fastq => {
                    let reading = || "a '>' within the line starts a new record".into();
                    return self.warn(Oddity::GluedHeader, reading, visitor).map(|()| sequence);
                }
                b'@' | b'+' if has_meaning => return Ok(sequence),
                b';' | b'#' if has_meaning => {
                    self.rest_of_line(visitor)?;
                    continue;
                }
                0xef if starts_line && self.file.is_at_mark()? => {
                    visitor.visit(Piece::Spacing(self.file.advance(BYTE_ORDER_MARK.len())))?;
                    continue;
                }
                _ if self.is_odd_residue(byte, is_fastq, visitor)? => 1,
                _ => {
                    visitor.visit(Piece::Spacing(self.file.advance(1)))?;
                    continue;
                }
            };
            sequence.residues += len as u64;
            sequence.lines += u64::from(take(&mut starts_line));
            visitor.visit(Piece::Residues(self.file.advance(len)))?;
        }
    }

    /// Whether a byte that is no letter or gap is a residue all the same, or else spacing.
    fn is_odd_residue(
        &mut self,
        byte: u8,
        is_fastq: bool,
        visitor: &mut impl Visitor,
    ) -> Outcome<bool> {
        let shown = byte.escape_ascii();
        match byte {
            _ if is_blank(byte) => Ok(false),
            b'0'..=b'9' if self.digits_are_residues || is_fastq => Ok(true),
            b'0'..=b'9' if !self.like_mummer => {
                let reading = || "digits are taken for numbering, and left out".into();
                self.warn(Oddity::Numbering, reading, visitor).map(|()| false)
            }
            b'!'.. if byte != b'>' && (byte < 0x7f || self.like_mummer) => {
                let reading = || format!("'{shown}' is counted as a residue");
                self.warn(Oddity::Residue, reading, visitor).map(|()| true)
            }
            _ => Err(self.error(self.file.line, format!("'{shown}' is not a residue"))),
        }
    }

    /// Qualities may start with any mark, so only their number tells where they end.
    ///
    /// Too few would swallow the next record. So once they have had as many lines as the residues,
    /// a line that starts with `@` counts only if all the lines are wrapped to one width.
    fn qualities(&mut self, sequence: Sequence, visitor: &mut impl Visitor) -> Outcome {
        self.rest_of_line(visitor)?;
        let (mut count, mut lines, mut before_header) = (0, 0, None);
        let (mut width, mut last, mut is_even) = (0, 0, true);
        if sequence.residues == 0 && matches!(self.file.next_byte()?, Some(b'\n' | b'\r')) {
            self.line_of_qualities(visitor)?;
        }
        while count < sequence.residues
            && let Some(first) = self.file.next_byte()?
        {
            if first == b'@' && lines >= sequence.lines {
                before_header.get_or_insert(count);
            }
            if let len @ 1.. = self.line_of_qualities(visitor)? {
                if lines == 0 {
                    (width, last) = (len, len);
                }
                is_even &= replace(&mut last, len) == width && len <= width;
                (count, lines) = (count + len, lines + 1);
            }
        }
        if count == sequence.residues && (is_even || before_header.is_none()) {
            return Ok(());
        }
        let (residues, count) = (sequence.residues, before_header.unwrap_or(count));
        let problem = format!("the FASTQ record has {residues} residues but {count} qualities");
        Err(self.error(self.header_line, problem))
    }

    fn line_of_qualities(&mut self, visitor: &mut impl Visitor) -> Outcome<u64> {
        let mut count = 0;
        loop {
            let chunk = self.file.chunk()?;
            match chunk.first() {
                None | Some(b'\n' | b'\r') => {
                    return visitor.visit(Piece::Spacing(self.file.end_line()?)).map(|()| count);
                }
                Some(&byte) if is_blank(byte) => {
                    visitor.visit(Piece::Spacing(self.file.advance(1)))?;
                }
                Some(_) => {
                    let len = run_len(chunk, blanks_and_controls).max(1);
                    count += len as u64;
                    visitor.visit(Piece::Qualities(self.file.advance(len)))?;
                }
            }
        }
    }

    fn rest_of_line(&mut self, visitor: &mut impl Visitor) -> Outcome {
        loop {
            let chunk = self.file.chunk()?;
            match memchr::memchr2(b'\n', b'\r', chunk).unwrap_or(chunk.len()) {
                0 => return visitor.visit(Piece::Markup(self.file.end_line()?)),
                len => visitor.visit(Piece::Markup(self.file.advance(len)))?,
            }
        }
    }

    fn warn(
        &mut self,
        oddity: Oddity,
        reading: impl Fn() -> String,
        visitor: &mut impl Visitor,
    ) -> Outcome {
        if replace(&mut self.warned[oddity as usize], true) {
            return Ok(());
        }
        visitor.visit(self.file.warning(reading()))
    }

    fn no_header(&self, line: u64) -> InputError {
        self.error(line, "expected a header, which starts with '>' or '@'")
    }

    fn error(&self, line: u64, problem: impl Into<String>) -> InputError {
        InputError::Fasta { name: self.file.name.clone(), line, problem: problem.into() }
    }
}

/// The end-of-file mark of DOS counts as a blank.
fn is_blank(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t' | 0x0b | 0x0c | 0x1a)
}

/// The length of `chunk` up to its first stop. `stops` takes eight bytes, and sets the top bit of
/// the first that is a stop and of none before it. Zero must be a stop.
#[inline]
fn run_len(chunk: &[u8], stops: impl Fn(u64) -> u64) -> usize {
    let first_stop = |word| (stops(word) & (0x80 * EACH_BYTE)).trailing_zeros() as usize / 8;
    let (words, rest) = chunk.as_chunks::<8>();
    for (index, &word) in words.iter().enumerate() {
        if let len @ ..8 = first_stop(u64::from_le_bytes(word)) {
            return 8 * index + len;
        }
    }
    8 * words.len() + first_stop(rest.iter().rfold(0, |word, &byte| word << 8 | u64::from(byte)))
}

/// In lower case, the first sum reaches a byte's top bit from `a` on, and the second after `z`.
fn all_but_letters(word: u64) -> u64 {
    let lower = word | (0x20 * EACH_BYTE);
    word | !lower.wrapping_add(0x1f * EACH_BYTE) | lower.wrapping_add(0x05 * EACH_BYTE)
}

/// The difference borrows a byte's top bit if the byte is below `!`.
fn blanks_and_controls(word: u64) -> u64 {
    word.wrapping_sub(0x21 * EACH_BYTE) & !word
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn runs_end_where_a_plain_loop_ends_them() {
        for (first, second) in (0..=u16::MAX).map(|pair| pair.to_le_bytes().into()) {
            for (before, after) in [(0, 0), (3, 9), (7, 1)] {
                let chunk = [&b"aZzAaZz"[..before], &[first, second], &[b'A'; 9][..after]].concat();
                let plain = |goes_on: fn(&&u8) -> bool| chunk.iter().take_while(goes_on).count();
                assert_eq!(run_len(&chunk, all_but_letters), plain(|b| b.is_ascii_alphabetic()));
                assert_eq!(run_len(&chunk, blanks_and_controls), plain(|&&b| b > b' '));
            }
        }
    }
}
