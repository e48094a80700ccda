//! A buffered reader that can look ahead.

use alloc::{boxed::Box, vec::Vec};
use std::io::{self, BufRead, Read};

use super::Meter;

/// A folder of small files should not pay for a full buffer each.
const FIRST_BUFFER_LEN: usize = 1 << 12;

/// Reads in whole chunks, and never past the end: so no decoder sees an interrupted read, and a
/// terminal need give its end only once. The meter is asked before each chunk.
pub(crate) struct Buffered<'a> {
    /// `None` once it has ended.
    source: Option<Box<dyn Read + 'a>>,
    buffer: Vec<u8>,
    /// What is not yet consumed is `buffer[start..end]`.
    start: usize,
    end: usize,
    pub(crate) chunk_len: usize,
    pub(crate) meter: Meter<'a>,
}

impl<'a> Buffered<'a> {
    pub(crate) fn new(source: impl Read + 'a, chunk_len: usize, meter: Meter<'a>) -> Self {
        let source: Option<Box<dyn Read>> = Some(Box::new(source));
        Self { source, buffer: Vec::new(), start: 0, end: 0, chunk_len, meter }
    }

    /// Buffers what `convert` makes of this stream.
    pub(crate) fn through<R: Read + 'a>(self, convert: impl FnOnce(Self) -> R) -> Self {
        let (chunk_len, meter) = (self.chunk_len, self.meter.another());
        Self::new(convert(self), chunk_len, meter)
    }

    /// The next `len` bytes, or all if there are fewer.
    #[inline]
    pub(crate) fn peek(&mut self, len: usize) -> io::Result<&[u8]> {
        self.at_least(len).map(|chunk| &chunk[..len.min(chunk.len())])
    }

    /// A chunk that has `len` bytes or more, or else all that is left.
    #[inline]
    pub(crate) fn at_least(&mut self, len: usize) -> io::Result<&[u8]> {
        if self.end - self.start < len && self.source.is_some() {
            self.refill(len.max(self.chunk_len))?;
        }
        let chunk = &self.buffer[self.start..self.end];
        Ok(&chunk[..chunk.len().min(len.max(self.chunk_len))])
    }

    /// A chunk that cuts neither a character of UTF-8 nor a CRLF in two.
    #[inline]
    pub(crate) fn characters(&mut self) -> io::Result<&[u8]> {
        let chunk = self.at_least(4)?;
        let cut_off = match chunk {
            [_, _, _, .., b'\r' | 0xc0..=0xff] => 1,
            [_, _, .., 0xe0..=0xff, 0x80..0xc0] => 2,
            [_, .., 0xf0..=0xff, 0x80..0xc0, 0x80..0xc0] => 3,
            _ => 0,
        };
        Ok(&chunk[..chunk.len() - cut_off])
    }

    /// Consumes and gives `len` bytes that have been looked at.
    #[inline]
    pub(crate) fn advance(&mut self, len: usize) -> &[u8] {
        self.start += len;
        &self.buffer[self.start - len..self.start]
    }

    #[cold]
    fn refill(&mut self, len: usize) -> io::Result<()> {
        self.meter.check()?;
        self.buffer.copy_within(self.start..self.end, 0);
        (self.start, self.end) = (0, self.end - self.start);
        while self.end < len
            && let Some(source) = &mut self.source
        {
            if self.end == self.buffer.len() {
                self.buffer.resize((4 * self.end).max(FIRST_BUFFER_LEN).min(len), 0);
            }
            let limit = len.min(self.buffer.len());
            match source.read(&mut self.buffer[self.end..limit]) {
                Ok(0) => self.source = None,
                Ok(read) => self.end += read,
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => return Err(error),
            }
        }
        Ok(())
    }
}

impl Read for Buffered<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.fill_buf()?.read(buffer).inspect(|&len| self.consume(len))
    }
}

impl BufRead for Buffered<'_> {
    #[inline]
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        self.at_least(1)
    }

    #[inline]
    fn consume(&mut self, len: usize) {
        self.start += len.min(self.end - self.start);
    }
}
