//! The error type of index files.

use std::{error, fmt, io};

use crate::Error;
use crate::storage::{Malformed, Version};

/// Why an index file could not be written, opened or verified. Messages leave out the file's name.
#[derive(Debug)]
#[non_exhaustive]
pub enum FileError {
    /// Reading, writing or mapping failed.
    Io(io::Error),
    /// The bytes do not start with the magic number.
    NotAnIndex,
    /// A later release wrote the index, in a format that this one does not know.
    #[non_exhaustive]
    NewerVersion {
        /// The format version of the file.
        version: u32,
    },
    /// The index is of another symbol type than the tree.
    #[non_exhaustive]
    SymbolWidth {
        /// The bytes of a symbol in the file.
        found: usize,
        /// The bytes of a symbol of the type that was asked for.
        expected: usize,
    },
    /// The file ends before the index does.
    Truncated,
    /// A checksum or a table is wrong.
    #[non_exhaustive]
    Damaged {
        /// What was found to be wrong.
        part: &'static str,
    },
    /// There was no room for the tree or for checking it, or the index has a stride.
    Tree(Error),
}

impl fmt::Display for FileError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Io(error) => error.fmt(f),
            Self::NotAnIndex => f.write_str("not a mccreight index"),
            Self::NewerVersion { version } => write!(
                f,
                "the index has format version {version}, which needs a newer mccreight; \
                 this one reads up to version {}",
                Version::CURRENT.0
            ),
            Self::SymbolWidth { found, expected } => {
                write!(f, "the index holds u{} symbols, not u{}", 8 * found, 8 * expected)
            }
            Self::Truncated => f.write_str("the index is truncated"),
            Self::Damaged { part } => Error::Damaged { part }.fmt(f),
            Self::Tree(error) => error.fmt(f),
        }
    }
}

impl error::Error for FileError {
    fn source(&self) -> Option<&(dyn error::Error + 'static)> {
        match self {
            Self::Io(error) => error.source(),
            _ => None,
        }
    }
}

impl From<io::Error> for FileError {
    fn from(error: io::Error) -> Self {
        Self::Io(error)
    }
}

impl From<Error> for FileError {
    fn from(error: Error) -> Self {
        match error {
            Error::Damaged { part } => Self::Damaged { part },
            other => Self::Tree(other),
        }
    }
}

impl From<Malformed> for FileError {
    fn from(Malformed(part): Malformed) -> Self {
        Self::Damaged { part }
    }
}
