//! Whole FASTA and FASTQ records, for queries.

use alloc::vec::Vec;
use core::iter::FusedIterator;
use std::io::Read;

use super::{Decoded, Format, InputError, Options, fasta::Parser};

/// One FASTA or FASTQ record.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Record {
    /// The header up to its first blank, without the `>` or `@`.
    pub name: Vec<u8>,
    /// The residues, in upper case.
    pub sequence: Vec<u8>,
}

/// The records of a FASTA or FASTQ file, one at a time and in order. It ends after an error.
///
/// This is for queries. A [`Corpus`](super::Corpus) reads the same syntax without ever holding a
/// whole record.
///
/// # Example
/// ```
/// use mccreight::input::{Options, Records};
///
/// let file = ">chr1 first\r\nacgt\r\nAC\r\n>chr2\r\n";
/// let mut records = Records::new("toy.fa", file.as_bytes(), Options::new())?;
/// let first = records.next().unwrap()?;
/// assert_eq!((&first.name[..], &first.sequence[..]), (&b"chr1"[..], &b"ACGTAC"[..]));
/// assert_eq!(records.count(), 1);
/// # Ok::<(), mccreight::input::InputError>(())
/// ```
#[derive(Debug)]
pub struct Records<'a> {
    parser: Option<Parser<'a>>,
}

impl<'a> Records<'a> {
    /// Starts to read `file`, which may be compressed. Errors call it `name`.
    ///
    /// # Errors
    /// [`InputError::Read`] if the start of the file cannot be read. The iterator gives that too,
    /// and [`InputError::Fasta`].
    pub fn new(name: &str, file: impl Read + 'a, options: Options) -> Result<Self, InputError> {
        let decoded = Decoded::new(file, options.format(Format::Fasta));
        let decoded = decoded.map_err(|cause| InputError::read(name, cause))?;
        Ok(Self { parser: Some(Parser::new(name, decoded)) })
    }
}

impl Iterator for Records<'_> {
    type Item = Result<Record, InputError>;

    fn next(&mut self) -> Option<Self::Item> {
        let record = read_record(self.parser.as_mut()?).transpose();
        if !matches!(record, Some(Ok(_))) {
            self.parser = None;
        }
        record
    }
}

impl FusedIterator for Records<'_> {}

fn read_record(parser: &mut Parser) -> Result<Option<Record>, InputError> {
    let mut record = Record::default();
    if !parser.read_header(&mut record.name)? {
        return Ok(None);
    }
    parser.read_residues(&mut record.sequence, usize::MAX)?;
    Ok(Some(record))
}
