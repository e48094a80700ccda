//! FASTA and FASTQ, read in pieces so that a record need not fit in memory.

use alloc::{format, string::String, vec::Vec};
use std::io::BufRead;

use super::{Decoded, InputError};

/// Reads a header, then its residues in as many pieces as the caller likes, and so on.
#[derive(Debug)]
pub(super) struct Parser<'a> {
    file_name: String,
    input: Decoded<'a>,
    /// The line that the next byte is on.
    line: u64,
    /// Whether the last piece of residues stopped within a line.
    within_line: bool,
    record: OpenRecord,
}

#[derive(Debug, Default)]
struct OpenRecord {
    is_fastq: bool,
    header_line: u64,
    residues: u64,
    sequence_lines: u64,
}

/// The end-of-file mark of DOS counts as a blank.
fn is_blank(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t' | 0x0b | 0x0c | 0x1a)
}

impl<'a> Parser<'a> {
    pub(super) fn new(file_name: &str, input: Decoded<'a>) -> Self {
        let record = OpenRecord::default();
        Self { file_name: file_name.into(), input, line: 1, within_line: false, record }
    }

    pub(super) fn header_line(&self) -> u64 {
        self.record.header_line
    }

    /// Appends the name of the next record to `name`, and says whether there is such a record.
    pub(super) fn read_header(&mut self, name: &mut Vec<u8>) -> Result<bool, InputError> {
        let is_fastq = match self.start_of_line()? {
            None => return Ok(false),
            Some(b'>') => false,
            Some(b'@') => true,
            Some(_) => return Err(self.broken("expected a header, which starts with '>' or '@'")),
        };
        self.input.consume(1);
        self.record = OpenRecord { is_fastq, header_line: self.line, ..OpenRecord::default() };
        let mut named = false;
        self.rest_of_line(|piece| {
            if !named {
                let blank = piece.iter().position(|&byte| is_blank(byte));
                name.extend_from_slice(&piece[..blank.unwrap_or(piece.len())]);
                named = blank.is_some();
            }
        })?;
        Ok(true)
    }

    /// Appends residues until there are about `enough`, and says whether the record may have more.
    pub(super) fn read_residues(
        &mut self,
        residues: &mut Vec<u8>,
        enough: usize,
    ) -> Result<bool, InputError> {
        while residues.len() < enough {
            if !self.within_line && !self.at_sequence_line()? {
                return Ok(false);
            }
            let (start, line) = (residues.len(), self.line);
            self.within_line = !self.piece_of_line(|piece| residues.extend_from_slice(piece))?;
            if let Err(byte) = clean_residues(residues, start) {
                return Err(self.error(line, format!("'{}' is not a residue", byte.escape_ascii())));
            }
            self.record.residues += (residues.len() - start) as u64;
        }
        Ok(true)
    }

    /// Whether a line of sequence comes next. If not, this finishes the record.
    fn at_sequence_line(&mut self) -> Result<bool, InputError> {
        match (self.start_of_line()?, self.record.is_fastq) {
            (None | Some(b'>' | b'@'), false) => Ok(false),
            (None | Some(b'>' | b'@'), true) => {
                Err(self.error(self.record.header_line, "the FASTQ record has no '+' line".into()))
            }
            (Some(b'+'), false) => Err(self.broken("a '+' line, in a record that starts with '>'")),
            (Some(b'+'), true) => self.skip_qualities().map(|()| false),
            (Some(_), _) => {
                self.record.sequence_lines += 1;
                Ok(true)
            }
        }
    }

    /// Qualities may start with any mark, so only their number tells where they end.
    fn skip_qualities(&mut self) -> Result<(), InputError> {
        self.rest_of_line(|_| {})?;
        let OpenRecord { residues, mut sequence_lines, header_line, .. } = self.record;
        let mut qualities = 0;
        // With more lines than the sequence had, short qualities would swallow the next record.
        while qualities < residues && sequence_lines > 0 && self.peek()?.is_some() {
            let before = qualities;
            self.rest_of_line(|piece| {
                qualities += piece.iter().filter(|&&byte| !is_blank(byte)).count() as u64;
            })?;
            sequence_lines -= u64::from(qualities > before);
        }
        if qualities == residues {
            return Ok(());
        }
        let problem = format!("the FASTQ record has {residues} residues but {qualities} qualities");
        Err(self.error(header_line, problem))
    }

    /// Passes blanks, blank lines and comments, and gives the byte after them.
    #[inline]
    fn start_of_line(&mut self) -> Result<Option<u8>, InputError> {
        loop {
            match self.peek()? {
                Some(b'\n' | b'\r' | b';') => self.rest_of_line(|_| {})?,
                Some(byte) if is_blank(byte) => self.input.consume(1),
                Some(0xef) => self.skip_byte_order_mark()?,
                first => return Ok(first),
            }
        }
    }

    /// `cat` leaves the mark of each file that it joins.
    #[cold]
    fn skip_byte_order_mark(&mut self) -> Result<(), InputError> {
        for expected in "\u{feff}".bytes() {
            if self.peek()? != Some(expected) {
                return Err(self.broken("'\\xef' is not a residue"));
            }
            self.input.consume(1);
        }
        Ok(())
    }

    fn rest_of_line(&mut self, mut take: impl FnMut(&[u8])) -> Result<(), InputError> {
        while !self.piece_of_line(&mut take)? {}
        Ok(())
    }

    /// Hands over as much of the line as is buffered, and says whether the line ended.
    #[inline]
    fn piece_of_line(&mut self, take: impl FnOnce(&[u8])) -> Result<bool, InputError> {
        let chunk = self.chunk()?;
        let Some(end) = memchr::memchr2(b'\n', b'\r', chunk) else {
            let len = chunk.len();
            take(chunk);
            self.input.consume(len);
            return Ok(len == 0);
        };
        let is_carriage_return = chunk[end] == b'\r';
        take(&chunk[..end]);
        self.input.consume(end + 1);
        if is_carriage_return && self.peek()? == Some(b'\n') {
            self.input.consume(1);
        }
        self.line += 1;
        Ok(true)
    }

    #[inline]
    fn peek(&mut self) -> Result<Option<u8>, InputError> {
        Ok(self.chunk()?.first().copied())
    }

    #[inline]
    fn chunk(&mut self) -> Result<&[u8], InputError> {
        self.input.fill_buf().map_err(|cause| InputError::read(&self.file_name, cause))
    }

    fn broken(&self, problem: &str) -> InputError {
        self.error(self.line, problem.into())
    }

    fn error(&self, line: u64, problem: String) -> InputError {
        InputError::Fasta { name: self.file_name.clone(), line, problem }
    }
}

/// Folds the case of `residues[start..]` and drops its blanks, or gives a byte that is no residue.
#[inline]
fn clean_residues(residues: &mut Vec<u8>, start: usize) -> Result<(), u8> {
    // A header within a line is the trace of joining a file that had no last line end.
    let is_residue = |byte: u8| byte.is_ascii_graphic() & (byte != b'>');
    // No early exit, so that this loop is vectorised.
    let mut is_clean = true;
    for byte in &mut residues[start..] {
        is_clean &= is_residue(*byte);
        byte.make_ascii_uppercase();
    }
    if is_clean {
        return Ok(());
    }
    residues.extract_if(start.., |byte| is_blank(*byte)).for_each(drop);
    residues[start..].iter().find(|&&byte| !is_residue(byte)).map_or(Ok(()), |&byte| Err(byte))
}
