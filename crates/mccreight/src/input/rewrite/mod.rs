//! Writes a corpus back in its own format, without some of its symbols.

mod cuts;
mod cutter;
mod encode;
mod output;
mod pack;

use alloc::boxed::Box;
use core::{fmt, ops::Range};
use std::io::{Read, Write};

use super::opener::Opener;
use super::stream::Meter;
use super::{InputError, Schema};
use cuts::Cuts;
use cutter::Cutter;
use output::Output;

/// Copies the files of a corpus to one output, and leaves out ranges of their symbols.
///
/// All else stays as it is: other fields, headers, blank lines, line ends, case, escapes and the
/// encoding. A word goes with the white space before it, and a FASTA or FASTQ record that loses
/// residues is wrapped again to the width of its first line.
///
/// The output's name decides its packing. One that ends in `.gz`, `.bz2`, `.xz` or `.zst` is
/// compressed. One that ends in `.tar` before that gets a member for each file. In any other, the
/// files follow one another in the encoding or integer type of the first, with a line end or the
/// separator between two.
///
/// Time is linear. It holds a few buffers and the ranges of one document. What must wait, such as
/// an array for its header, waits in a temporary file.
///
/// # Example
/// ```
/// use mccreight::input::{Format, Rewriter};
///
/// let file = "{\"text\": \"caf\\u00e9 noir\", \"n\": 1.0}\n{\"text\": \"noir\"}\n";
/// let (cuts, mut output) = ([(0, 5..10), (1, 0..4)], Vec::new());
/// let mut writer = Rewriter::new(Format::Jsonl, cuts, "out.jsonl", &mut output).drop_empty(true);
/// writer.copy("in.jsonl", file.as_bytes())?;
/// assert_eq!(writer.finish()?.dropped, 1);
/// assert_eq!(output, b"{\"text\": \"caf\\u00e9\", \"n\": 1.0}\n");
/// # Ok::<(), mccreight::input::InputError>(())
/// ```
pub struct Rewriter<'a> {
    opener: Opener,
    cutter: Cutter<'a>,
}

/// What a [`Rewriter`] has read.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Rewritten {
    /// The number of documents.
    pub documents: usize,
    /// How many of them were left out as blank.
    pub dropped: usize,
    /// The number of symbols, those that were cut included.
    pub symbols: usize,
}

impl<'a> Rewriter<'a> {
    /// A writer to `output`, which needs no buffer of its own. `cuts` are ranges of symbols, each
    /// with the number of its document, in order of document and start. A character that the file
    /// spells as an escape goes if its first byte does.
    pub fn new(
        schema: impl Into<Schema>,
        cuts: impl IntoIterator<Item = (usize, Range<usize>), IntoIter: 'a>,
        name: &str,
        output: impl Write + 'a,
    ) -> Self {
        let (schema, cuts) = (schema.into(), Cuts::new(Box::new(cuts.into_iter())));
        let cutter = Cutter::new(&schema, cuts, Output::new(name, Box::new(output)));
        Self { opener: Opener::new(schema, None), cutter }
    }

    /// Leaves out each document of which nothing but white space remains, with its line or record.
    #[must_use]
    pub fn drop_empty(mut self, drop_empty: bool) -> Self {
        self.cutter.drop_empty = drop_empty;
        self
    }

    /// Copies the next file of the corpus. After an error the output is of no use.
    ///
    /// # Errors
    /// Those of reading the file, [`InputError::Cuts`] and [`InputError::Write`].
    pub fn copy(&mut self, name: &str, mut file: impl Read) -> Result<(), InputError> {
        self.copy_any(name, &mut file)
    }

    /// Not generic, so that the scanners are compiled once.
    fn copy_any(&mut self, name: &str, file: &mut dyn Read) -> Result<(), InputError> {
        self.cutter.input_name = name.into();
        self.opener.scan(name, file, Meter::default(), &mut self.cutter)
    }

    /// Completes and flushes the output.
    ///
    /// # Errors
    /// [`InputError::Cuts`] if ranges are left over, and [`InputError::Write`].
    pub fn finish(mut self) -> Result<Rewritten, InputError> {
        self.opener.finish(&mut self.cutter)?;
        self.cutter.finish()
    }
}

impl fmt::Debug for Rewriter<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Rewriter").finish_non_exhaustive()
    }
}

#[cfg(test)]
mod tests;
