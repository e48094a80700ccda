//! Whole FASTA and FASTQ records, for queries.

use alloc::vec::Vec;
use core::{fmt, iter::FusedIterator};
use std::io::Read;

use super::scan::{Fasta, Outcome, Piece, Source, Visitor};
use super::suspect::{Foreign, TAR_HEADER_LEN};
use super::{Decoded, Format, InputError, Name, Options, Warning};

/// One FASTA or FASTQ record.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Record {
    /// The first word of the header, without the `>` or `@`.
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
pub struct Records<'a> {
    /// `None` once the file has ended.
    scanner: Option<Fasta<'a>>,
    gathered: Gathered,
}

impl<'a> Records<'a> {
    /// Starts to read `file`, which may be compressed. Errors call it `name`.
    ///
    /// # Errors
    /// [`InputError::Read`] if the start of the file cannot be read, or is that of a known binary
    /// format. The iterator gives that too, and [`InputError::Fasta`].
    pub fn new(name: &str, file: impl Read + 'a, options: Options) -> Result<Self, InputError> {
        let failed = |cause| InputError::read(name, cause);
        let mut content =
            Decoded::new(file, options.format(Format::Fasta)).map_err(failed)?.content;
        if let Some(foreign) = Foreign::of(content.peek(TAR_HEADER_LEN).map_err(failed)?) {
            return Err(foreign.refusal(name));
        }
        let scanner = Fasta::new(Source::new(name, content), options.like_mummer)?;
        Ok(Self { scanner: Some(scanner), gathered: Gathered::default() })
    }

    /// What looked wrong in the records so far.
    pub fn warnings(&self) -> &[Warning] {
        &self.gathered.warnings
    }

    /// The line on which the last record started.
    pub(super) fn line(&self) -> u64 {
        self.scanner.as_ref().map_or(0, Fasta::header_line)
    }
}

impl Iterator for Records<'_> {
    type Item = Result<Record, InputError>;

    fn next(&mut self) -> Option<Self::Item> {
        let found = self.scanner.as_mut()?.scan_record(&mut self.gathered);
        if !matches!(found, Ok(true)) {
            self.scanner = None;
        }
        let mut record = core::mem::take(&mut self.gathered.record);
        record.sequence.make_ascii_uppercase();
        found.map(|found| found.then_some(record)).transpose()
    }
}

impl FusedIterator for Records<'_> {}

impl fmt::Debug for Records<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Records").finish_non_exhaustive()
    }
}

#[derive(Default)]
struct Gathered {
    record: Record,
    warnings: Vec<Warning>,
}

impl Visitor for Gathered {
    #[inline(always)]
    fn visit(&mut self, piece: Piece<'_>) -> Outcome {
        match piece {
            Piece::Name(Name::Own(name)) => self.record.name = name.into(),
            Piece::Residues(residues) => self.record.sequence.extend_from_slice(residues),
            Piece::Warning(warning) => self.warnings.push(warning),
            _ => {}
        }
        Ok(())
    }
}
