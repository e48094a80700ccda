//! Index files: build a tree once, and let the system page it in.
//!
//! | to | call | cost |
//! |---|---|---|
//! | replace a file, atomically | [`SuffixTree::save`] | the tree's size |
//! | write anywhere | [`SuffixTree::write_to`] | the tree's size |
//! | search a file in place | [`SuffixTree::map`] | a few pages |
//! | search bytes in place | [`SuffixTree::from_bytes`] | a few pages |
//! | load into memory | [`SuffixTree::read_from`] | the tree's size |
//! | check a tree that was opened | [`SuffixTree::verify`] | up to a few builds |
//!
//! Files are not trusted. A damaged one that has not been verified may give wrong answers, but no
//! query on it panics, hangs, or allocates out of proportion to the file. Appending verifies first.
//!
//! # Example
//! ```
//! use mccreight::{Navigate, SuffixTree, file};
//!
//! let mut bytes = Vec::new();
//! SuffixTree::new("mississippi")?.write_to(&mut bytes)?;
//! assert_eq!(file::symbol_width(&bytes)?, 1);
//!
//! let tree = SuffixTree::<u8>::from_bytes(&bytes)?;
//! tree.verify()?;
//! assert_eq!(tree.count("ssi"), 2);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod container;
mod error;
mod in_place;
pub(crate) mod lock;
pub(crate) mod replace;
#[cfg(feature = "input")]
mod spool;
mod stream;
pub(crate) mod temporary;
#[cfg(test)]
mod tests;

use std::io::{Read, Write};
use std::path::Path;

use crate::budget::Budget;
use crate::storage::{Checksums, PartsWriter};
use crate::{SuffixTree, Symbol, verify};

#[cfg(feature = "input")]
pub(crate) use container::version;
pub use container::{HEADER_LEN, is_index, symbol_width};
pub use error::FileError;
pub use in_place::BorrowedTree;

impl<S: Symbol> SuffixTree<S> {
    /// Writes the tree as an index file, with its side tables and attachments, and flushes
    /// `writer`. The same input and options give the same bytes. Linear time, and no copy is made.
    ///
    /// # Errors
    /// [`FileError::Io`], or [`FileError::Damaged`] if the tree is read in place from a file that
    /// fails its checksums.
    pub fn write_to(&self, writer: impl Write) -> Result<(), FileError> {
        self.verify_checksums()?;
        Ok(stream::write(writer, S::WIDTH, &PartsWriter::of(|parts| self.store(parts)))?)
    }

    /// Writes the tree to `path`, atomically and durably: whenever the process or the machine
    /// stops, `path` is the whole old file or the whole new one. Trees mapped from the old file
    /// stay valid.
    ///
    /// A symbolic link is followed, and a file that is replaced passes on its permissions. A device
    /// or a pipe is simply written to. A process that is killed leaves a hidden temporary file,
    /// which a later save in that directory removes.
    ///
    /// # Errors
    /// As for [`write_to`](Self::write_to). The old file is then untouched, unless all that failed
    /// was the last step, syncing the directory.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<(), FileError> {
        replace::replace(path.as_ref(), |file| self.write_to(file))
    }

    /// Reads one index into memory and checks its checksums. Nothing past its end is read.
    /// Linear time.
    ///
    /// # Errors
    /// Any [`FileError`]. An index with a stride is no `SuffixTree`, and gives
    /// [`Error::Sparse`](crate::Error::Sparse).
    pub fn read_from(reader: impl Read) -> Result<Self, FileError> {
        Self::read_any_stride(reader)?.into_full()
    }

    fn into_full(self) -> Result<Self, FileError> {
        self.check_full()?;
        Ok(self)
    }

    pub(crate) fn read_any_stride(reader: impl Read) -> Result<Self, FileError> {
        Ok(Self::restore(stream::read(reader, S::WIDTH)?, Checksums::default())?)
    }

    /// Checks the checksums of a tree that is read in place, which finds accidental damage at the
    /// speed of reading the file. Any other tree passes at once.
    ///
    /// From then on the system reads ahead in a mapped file, which suits a walk of the whole tree.
    ///
    /// # Errors
    /// [`FileError::Damaged`].
    pub fn verify_checksums(&self) -> Result<(), FileError> {
        Ok(self.trust.checksums.check(Budget::UNLIMITED)?)
    }

    /// Checks the checksums, and then that the tables are the suffix tree of their text, side
    /// tables included. A tree that passes answers rightly, whoever made the file.
    ///
    /// Linear time. It needs about a fifth of the tree's size in memory, and room to build the
    /// side tables again. On rare, very repetitive text it compares by random fingerprints, which
    /// pass a wrong tree with a probability of at most `n / 2^61`.
    ///
    /// # Errors
    /// [`FileError::Damaged`], or [`FileError::Tree`] if memory runs out.
    pub fn verify(&self) -> Result<(), FileError> {
        self.verify_unless(&|| false)
    }

    /// [`verify`](Self::verify), which gives up with [`Error::Cancelled`](crate::Error::Cancelled)
    /// soon after `is_cancelled` says so.
    pub(crate) fn verify_unless(
        &self,
        is_cancelled: &(dyn Fn() -> bool + Sync),
    ) -> Result<(), FileError> {
        let budget = Budget::new(None, Some(is_cancelled));
        self.trust.checksums.check(budget)?;
        verify::check_tree(&self.tables, S::WIDTH, budget)?;
        verify::check_side_tables(&self.tables, &self.side, budget)?;
        self.trust.mark_proven();
        Ok(())
    }
}
