//! Bytes that must wait for something that comes after them.

use alloc::{boxed::Box, format, vec::Vec};
use std::fs::File;
use std::io::{self, Read, Seek, Write};

const MAX_MEMORY: usize = 1 << 20;
const PIECE_LEN: usize = 1 << 16;

/// Holds a little in memory, and what came before that in a temporary file without a name.
#[derive(Debug, Default)]
pub(super) struct Spool {
    file: Option<File>,
    memory: Vec<u8>,
    len: u64,
}

impl Spool {
    pub(super) fn len(&self) -> u64 {
        self.len
    }

    #[inline]
    pub(super) fn push(&mut self, bytes: &[u8]) -> io::Result<()> {
        if self.memory.len() + bytes.len() > MAX_MEMORY {
            self.spill().map_err(|cause| {
                io::Error::new(cause.kind(), format!("cannot write a temporary file: {cause}"))
            })?;
        }
        self.memory.extend_from_slice(bytes);
        self.len += bytes.len() as u64;
        Ok(())
    }

    #[cold]
    fn spill(&mut self) -> io::Result<()> {
        let file = self.file.take().map_or_else(tempfile::tempfile, Ok)?;
        self.file.insert(file).write_all(&self.memory)?;
        self.memory.clear();
        Ok(())
    }

    pub(super) fn clear(&mut self) {
        (self.file, self.len) = (None, 0);
        self.memory.clear();
    }

    /// All the bytes. Only [`clear`](Self::clear) may follow.
    pub(super) fn reader(&mut self) -> io::Result<Box<dyn Read + '_>> {
        Ok(match &mut self.file {
            Some(file) => Box::new(file.rewind().map(|()| file)?.chain(&self.memory[..])),
            None => Box::new(&self.memory[..]),
        })
    }

    /// Hands over all the bytes in pieces, and forgets them.
    pub(super) fn drain<E>(
        &mut self,
        failed: impl Fn(io::Error) -> E,
        mut take: impl FnMut(&[u8]) -> Result<(), E>,
    ) -> Result<(), E> {
        if let Some(file) = &mut self.file {
            file.rewind().map_err(&failed)?;
            let mut piece = Vec::new();
            while file.take(PIECE_LEN as u64).read_to_end(&mut piece).map_err(&failed)? > 0 {
                take(&piece)?;
                piece.clear();
            }
        }
        self.memory.chunks(PIECE_LEN).try_for_each(take)?;
        self.clear();
        Ok(())
    }
}
