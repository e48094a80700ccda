//! Index files through writers and readers.

use alloc::vec::Vec;
use std::io::{self, BufWriter, ErrorKind, Read, Write};

use super::FileError;
use super::container::{self, HEADER_LEN, Header};
use crate::bits::Bytes;
use crate::storage::{PartsReader, PartsWriter};

/// The most that is allocated on the word of a length that no bytes have borne out yet.
const FIRST_READ: usize = 1 << 16;

pub(super) fn write(
    writer: impl Write,
    symbol_width: usize,
    parts: &PartsWriter<'_>,
) -> io::Result<()> {
    let numbers = container::encode_numbers(&parts.numbers);
    let sections = [&[&numbers[..]], &parts.blobs[..]].concat();
    let mut writer = BufWriter::new(writer);
    writer.write_all(&container::encode_front(symbol_width, &sections))?;
    for section in sections {
        writer.write_all(section)?;
        writer.write_all(container::padding(section.len()))?;
    }
    writer.flush()
}

/// Gives each section a buffer of its own, so that the tables can grow without being copied.
pub(super) fn read(mut reader: impl Read, symbol_width: usize) -> Result<PartsReader, FileError> {
    let mut prefix = Vec::with_capacity(HEADER_LEN);
    reader.by_ref().take(HEADER_LEN as u64).read_to_end(&mut prefix)?;
    let header = Header::parse(&prefix)?;
    let directory = read_bytes(&mut reader, header.directory_len()?)?;
    let mut contents = Vec::new();
    for section in header.sections(&prefix, directory.as_slice(), symbol_width)? {
        let mut bytes = read_bytes(&mut reader, section.padded_len)?;
        section.check(bytes.as_slice())?;
        bytes.shrink_to(section.len);
        contents.push(bytes);
    }
    Ok(header.parts(contents)?)
}

/// Reads `len` bytes into a buffer that grows as they arrive.
fn read_bytes(reader: &mut impl Read, len: usize) -> Result<Bytes, FileError> {
    let mut bytes = Bytes::new();
    while let done = bytes.len()
        && done < len
    {
        bytes.resize(done + (len - done).min(done.max(FIRST_READ)))?;
        reader.read_exact(&mut bytes.as_mut_slice()[done..]).map_err(|error| {
            if error.kind() == ErrorKind::UnexpectedEof {
                FileError::Truncated
            } else {
                error.into()
            }
        })?;
    }
    Ok(bytes)
}
