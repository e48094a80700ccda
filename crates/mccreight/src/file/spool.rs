//! Packed text in the frame of an index file, so that it can wait on disk for its tree.

use alloc::{string::String, vec::Vec};
use std::io::{Read, Write};

use super::{FileError, stream};
use crate::budget::Budget;
use crate::storage::{Malformed, PartsWriter};
use crate::tables::PackedText;
use crate::{Symbol, Text, verify};

/// Names and contents, in the order they were written.
pub(crate) type NamedBytes = Vec<(String, Vec<u8>)>;

impl<S: Symbol> Text<S> {
    /// Closes the open document, and writes the text and `named`.
    pub(crate) fn write_to(
        &mut self,
        writer: impl Write,
        named: &[(&str, &[u8])],
    ) -> Result<(), FileError> {
        if self.packed.is_open() {
            self.end_document()?;
        }
        let mut parts = PartsWriter::of(|parts| self.packed.store(parts));
        parts.size(named.len());
        parts.blobs.extend(named.iter().flat_map(|&(name, bytes)| [name.as_bytes(), bytes]));
        Ok(stream::write(writer, S::WIDTH, &parts)?)
    }

    /// Reads what [`write_to`](Self::write_to) wrote, and nothing past it. The text is checked,
    /// since a builder relies on it.
    pub(crate) fn read_from(reader: impl Read) -> Result<(Self, NamedBytes), FileError> {
        const FAULT: Malformed = Malformed("named bytes");
        let mut parts = stream::read(reader, S::WIDTH)?;
        let mut text = Self::new();
        text.packed = PackedText::restore(&mut parts)?;
        verify::check_text(&text.packed, S::WIDTH, Budget::UNLIMITED)?;
        let mut named = Vec::new();
        for _ in 0..parts.size(FAULT.0, usize::MAX)? {
            let name = String::from_utf8(parts.any_blob(FAULT.0)?.as_slice().into());
            named.push((name.map_err(|_| FAULT)?, parts.any_blob(FAULT.0)?.as_slice().into()));
        }
        parts.finish()?;
        Ok((text, named))
    }
}
