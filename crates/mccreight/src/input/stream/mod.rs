//! From the bytes of a file to UTF-8, a chunk at a time.

mod buffered;
mod decode;
mod meter;
mod unpack;
mod wide;
mod xz;
mod zstd;

use alloc::boxed::Box;
use core::fmt;
use std::io::{self, BufRead, Read};

use super::{Encoding, Options};

pub(super) use buffered::Buffered;
pub(super) use meter::{Meter, Watch};
pub(super) use unpack::{Compression, unpack};
pub(super) use wide::may_be_wide;

/// How much of a file is looked at to tell its format.
pub(super) const HEAD_LEN: usize = 1 << 16;

pub(super) const BYTE_ORDER_MARK: &[u8] = "\u{feff}".as_bytes();

/// A file's content, unpacked and in UTF-8.
///
/// gzip, bzip2, xz and zstd are unpacked, UTF-16, UTF-32 and the encoding of the [`Options`] are
/// decoded, and a byte-order mark is dropped. Anything else passes unchanged, even if it is not
/// valid UTF-8. Reading fails if compressed data is damaged or cut short, or if text is not valid
/// in the encoding that it is decoded from.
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
    pub(super) content: Buffered<'a>,
    pub(super) origin: Origin,
}

/// How a text was saved.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Origin {
    /// `None` if it was not decoded.
    pub(super) encoding: Option<Encoding>,
    pub(super) has_mark: bool,
}

impl<'a> Decoded<'a> {
    /// Starts to read `file`, which needs no buffer of its own.
    ///
    /// # Errors
    /// If the start of the file cannot be read, unpacked or decoded.
    pub fn new(file: impl Read + 'a, options: Options) -> io::Result<Self> {
        let file = Buffered::new(file, options.chunk_len, Meter::default());
        let mut decoded = Self::of_unpacked(unpack(file, false)?, options)?;
        decoded.content.peek(HEAD_LEN)?;
        Ok(decoded)
    }

    pub(super) fn as_it_is(content: Buffered<'a>) -> Self {
        Self { content, origin: Origin::default() }
    }
}

impl Read for Decoded<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.content.read(buffer)
    }
}

impl BufRead for Decoded<'_> {
    #[inline]
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        self.content.fill_buf()
    }

    #[inline]
    fn consume(&mut self, len: usize) {
        self.content.consume(len);
    }
}

impl fmt::Debug for Decoded<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Decoded").finish_non_exhaustive()
    }
}

pub(super) fn invalid(message: impl Into<Box<dyn core::error::Error + Send + Sync>>) -> io::Error {
    io::Error::new(io::ErrorKind::InvalidData, message)
}
