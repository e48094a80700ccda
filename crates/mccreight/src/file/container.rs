//! The frame of an index file, as `docs/format.md` gives it: a header, a directory, and sections.
//!
//! The first section is the numbers of all tables, and each other is one of their byte strings.
//! What they mean is the tables' business.

use alloc::vec::Vec;

use super::FileError;
use crate::bits::Bytes;
use crate::storage::{Checksums, Malformed, PartsReader, Version};

/// No text starts with the first byte, and a change of line ends or a DOS `type` spoils the rest.
const MAGIC: [u8; 8] = *b"\x89MCST\r\n\x1a";

/// How many of a file's first bytes [`is_index`] and [`symbol_width`] need.
pub const HEADER_LEN: usize = 24;
/// The header's last field is the checksum of the directory and of the fields before it.
const CHECKSUM_AT: usize = HEADER_LEN - 4;
const ENTRY_LEN: usize = 12;
/// Sections start on a cache line, as the tables do in memory.
const ALIGNMENT: usize = 64;

/// Whether `prefix`, the first bytes of a file, has the magic number of an index.
pub fn is_index(prefix: &[u8]) -> bool {
    prefix.starts_with(&MAGIC)
}

/// The bytes of a symbol, 1, 2 or 4, in the index whose first bytes are `prefix`.
///
/// # Errors
/// [`FileError::NotAnIndex`], [`FileError::NewerVersion`], [`FileError::Damaged`], or
/// [`FileError::Truncated`] if `prefix` is shorter than [`HEADER_LEN`].
pub fn symbol_width(prefix: &[u8]) -> Result<usize, FileError> {
    Ok(Header::parse(prefix)?.symbol_width)
}

#[cfg(feature = "input")]
pub(crate) fn version(prefix: &[u8]) -> Result<Version, FileError> {
    Ok(Header::parse(prefix)?.version)
}

pub(super) struct Header {
    version: Version,
    symbol_width: usize,
    sections: usize,
    checksum: u32,
}

impl Header {
    pub(super) fn parse(prefix: &[u8]) -> Result<Self, FileError> {
        if !is_index(prefix) {
            let is_cut_magic = !prefix.is_empty() && MAGIC.starts_with(prefix);
            return Err(if is_cut_magic { FileError::Truncated } else { FileError::NotAnIndex });
        }
        let fields = prefix[MAGIC.len()..].as_chunks().0.first_chunk();
        let [version, symbol_width, sections, checksum] =
            fields.ok_or(FileError::Truncated)?.map(u32::from_le_bytes);
        if Version(version) > Version::CURRENT {
            return Err(FileError::NewerVersion { version });
        }
        let version = Version(version);
        if version < Version::FIRST || sections == 0 || !matches!(symbol_width, 1 | 2 | 4) {
            return Err(Malformed("header").into());
        }
        Ok(Self {
            version,
            symbol_width: symbol_width as usize,
            sections: sections as usize,
            checksum,
        })
    }

    /// The length of the directory that follows the header, with its padding.
    pub(super) fn directory_len(&self) -> Result<usize, FileError> {
        Ok(padded(HEADER_LEN as u64 + ENTRY_LEN as u64 * self.sections as u64)? - HEADER_LEN)
    }

    /// Checks the bytes of this header and its `directory`, and lists the sections.
    pub(super) fn sections(
        &self,
        header: &[u8],
        directory: &[u8],
        symbol_width: usize,
    ) -> Result<Vec<Section>, FileError> {
        if checksum(&[&header[..CHECKSUM_AT], directory]) != self.checksum {
            return Err(Malformed("header checksum").into());
        }
        if self.symbol_width != symbol_width {
            let (found, expected) = (self.symbol_width, symbol_width);
            return Err(FileError::SymbolWidth { found, expected });
        }
        directory.as_chunks().0.iter().take(self.sections).map(Section::parse).collect()
    }

    /// The parts in the contents of the file's `sections`, of which there is at least one.
    pub(super) fn parts(&self, mut sections: Vec<Bytes>) -> Result<PartsReader, Malformed> {
        let first = sections.remove(0);
        let (numbers, []) = first.as_slice().as_chunks() else { return Err(Malformed("numbers")) };
        let numbers = numbers.iter().copied().map(u64::from_le_bytes).collect();
        Ok(PartsReader::new(self.version, numbers, sections))
    }
}

/// An entry of the directory.
#[derive(Clone, Copy)]
pub(super) struct Section {
    pub(super) len: usize,
    pub(super) padded_len: usize,
    /// Covers the padding too, so that no bit of a file is unchecked.
    pub(super) checksum: u32,
}

impl Section {
    fn parse(entry: &[u8; ENTRY_LEN]) -> Result<Self, FileError> {
        let [len @ .., a, b, c, d] = *entry;
        let (len, checksum) = (u64::from_le_bytes(len), u32::from_le_bytes([a, b, c, d]));
        Ok(Self { padded_len: padded(len)?, len: len as usize, checksum })
    }

    pub(super) fn check(&self, padded: &[u8]) -> Result<(), Malformed> {
        (checksum(&[padded]) == self.checksum).then_some(()).ok_or(Checksums::MISMATCH)
    }
}

/// The header and the directory of a file of `sections`.
pub(super) fn encode_front(symbol_width: usize, sections: &[&[u8]]) -> Vec<u8> {
    let mut front = MAGIC.to_vec();
    for field in [Version::CURRENT.0, symbol_width as u32, sections.len() as u32, 0] {
        front.extend(field.to_le_bytes());
    }
    for section in sections {
        front.extend((section.len() as u64).to_le_bytes());
        front.extend(checksum(&[section, padding(section.len())]).to_le_bytes());
    }
    front.extend(padding(front.len()));
    let checksum = checksum(&[&front[..CHECKSUM_AT], &front[HEADER_LEN..]]);
    front[CHECKSUM_AT..HEADER_LEN].copy_from_slice(&checksum.to_le_bytes());
    front
}

/// The first section.
pub(super) fn encode_numbers(numbers: &[u64]) -> Vec<u8> {
    numbers.iter().flat_map(|number| number.to_le_bytes()).collect()
}

/// What follows `len` bytes.
pub(super) fn padding(len: usize) -> &'static [u8] {
    &[0; ALIGNMENT][..len.wrapping_neg() % ALIGNMENT]
}

fn padded(len: u64) -> Result<usize, Malformed> {
    let len = usize::try_from(len).ok().and_then(|len| len.checked_next_multiple_of(ALIGNMENT));
    len.ok_or(Malformed("section length"))
}

fn checksum(pieces: &[&[u8]]) -> u32 {
    let mut hasher = crc32fast::Hasher::new();
    pieces.iter().for_each(|piece| hasher.update(piece));
    hasher.finalize()
}
