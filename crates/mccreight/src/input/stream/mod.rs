//! From the bytes of a file to UTF-8, a chunk at a time.

mod decode;
mod unpack;
mod utf8;
mod zstd;

use alloc::{boxed::Box, vec::Vec};
use core::fmt;
use std::io::{self, BufRead, BufReader, Cursor, Read};

use super::Options;

pub(super) use unpack::unsupported_compression;
pub(super) use utf8::Utf8Check;

/// How much of a file is looked at to tell its encoding and its format.
pub(super) const HEAD_LEN: usize = 1 << 16;

type Stream<'a> = Box<dyn Read + 'a>;

/// A file's content, unpacked and in UTF-8.
///
/// gzip, xz and zstd are unpacked, UTF-16 and the encoding of the [`Options`] are decoded, and a
/// byte-order mark is dropped. Anything else passes unchanged, even if it is not valid UTF-8.
/// Reading fails if compressed data is damaged or cut short, or if text is not valid in the
/// encoding that it is decoded from.
///
/// # Example
/// ```
/// use mccreight::input::{Decoded, Options};
///
/// let utf16 = b"\xff\xfeh\0\xe9\0";
/// assert_eq!(std::io::read_to_string(Decoded::new(&utf16[..], Options::new())?)?, "hé");
/// # Ok::<(), std::io::Error>(())
/// ```
pub struct Decoded<'a> {
    chunks: BufReader<Stream<'a>>,
    head: Vec<u8>,
}

impl<'a> Decoded<'a> {
    /// Starts to read `file`, which needs no buffer of its own.
    ///
    /// # Errors
    /// If the start of the file cannot be read, unpacked or decoded.
    pub fn new(file: impl Read + 'a, options: Options) -> io::Result<Self> {
        let unpacked = unpack::unpack(Box::new(FullReads::new(file)), options.chunk_len)?;
        let (head, stream) = peek(decode::decode(unpacked, options)?, HEAD_LEN)?;
        Ok(Self { chunks: BufReader::with_capacity(options.chunk_len, stream), head })
    }

    /// The first [`HEAD_LEN`] bytes, or all if there are fewer.
    pub(super) fn head(&self) -> &[u8] {
        &self.head
    }
}

impl Read for Decoded<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.chunks.read(buffer)
    }
}

impl BufRead for Decoded<'_> {
    #[inline]
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        self.chunks.fill_buf()
    }

    #[inline]
    fn consume(&mut self, len: usize) {
        self.chunks.consume(len);
    }
}

impl fmt::Debug for Decoded<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Decoded").finish_non_exhaustive()
    }
}

/// The first `len` bytes of `stream`, and a stream that still starts with them.
fn peek(mut stream: Stream<'_>, len: usize) -> io::Result<(Vec<u8>, Stream<'_>)> {
    let mut head = Vec::with_capacity(len);
    stream.by_ref().take(len as u64).read_to_end(&mut head)?;
    let again = Cursor::new(head.clone());
    let stream: Stream<'_> =
        if head.len() < len { Box::new(again) } else { Box::new(again.chain(stream)) };
    Ok((head, stream))
}

/// Fills every buffer it is given unless the input ends, and never reads past the end.
///
/// So no decoder sees an interrupted read, and a terminal need give its end only once.
pub(super) struct FullReads<R> {
    inner: R,
    ended: bool,
}

impl<R> FullReads<R> {
    pub(super) fn new(inner: R) -> Self {
        Self { inner, ended: false }
    }
}

impl<R: Read> Read for FullReads<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let mut filled = 0;
        while filled < buffer.len() && !self.ended {
            match self.inner.read(&mut buffer[filled..]) {
                Ok(0) => self.ended = true,
                Ok(len) => filled += len,
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => return Err(error),
            }
        }
        Ok(filled)
    }
}

fn invalid(message: impl Into<Box<dyn core::error::Error + Send + Sync>>) -> io::Error {
    io::Error::new(io::ErrorKind::InvalidData, message)
}
