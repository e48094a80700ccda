//! What a [`Reader`](super::Reader) tells of the files that it reads.

use super::{Format, InputError, Warning};

/// What a document is called.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Name<'a> {
    Own(&'a [u8]),
    /// `FILE:LINE`, with lines counted from 1. A run of these is stored as one.
    Line(&'a [u8], usize),
}

/// Takes documents in pieces: a start, any number of pieces of one kind, and an end.
pub(crate) trait Sink {
    /// Gives the format of all that has been read and of the file that follows.
    fn settle(&mut self, format: Format);

    fn start_document(&mut self, name: Name<'_>) -> Result<(), InputError>;

    /// A piece may end within a character.
    fn bytes(&mut self, bytes: &[u8]) -> Result<(), InputError>;

    fn words(&mut self, words: &[&[u8]]) -> Result<(), InputError>;

    fn tokens(&mut self, tokens: &[u32]) -> Result<(), InputError>;

    fn end_document(&mut self) -> Result<(), InputError>;

    /// Says that a file was valid UTF-8 and not just ASCII.
    fn found_multibyte(&mut self);

    fn warn(&mut self, warning: Warning);

    /// Comes after each chunk of a file, and before a large buffer is allocated. `held` is the
    /// bytes of such buffers that the reader has or is about to have. An error stops the reading.
    fn check(&mut self, held: u64) -> Result<(), InputError>;
}
