//! What can go wrong, or look wrong, while reading.

use alloc::string::String;
use core::fmt;
use std::io;

use super::Format;

/// Why input could not be read or indexed.
#[derive(Debug)]
#[non_exhaustive]
pub enum InputError {
    /// A file could not be opened, read, unpacked or decoded.
    #[non_exhaustive]
    Read {
        /// The name of the file.
        name: String,
        /// The cause.
        cause: io::Error,
    },
    /// A file is not well-formed FASTA or FASTQ.
    #[non_exhaustive]
    Fasta {
        /// The name of the file.
        name: String,
        /// The line, counted from 1.
        line: u64,
        /// What is wrong there.
        problem: String,
    },
    /// The format was left open, and some files are FASTA while others are not.
    #[non_exhaustive]
    MixedFormats {
        /// The name of the first file that differs from those before it.
        name: String,
        /// What that file looks like.
        found: Format,
        /// What the files before it are.
        expected: Format,
    },
    /// A file is an index, which is never meant as input.
    #[non_exhaustive]
    IsIndex {
        /// The name of the file.
        name: String,
    },
    /// A tree holds tokens that do not stand for words.
    NoVocabulary,
    /// The names, format or vocabulary attached to a tree do not fit it.
    #[non_exhaustive]
    Catalog {
        /// What is wrong with them.
        problem: &'static str,
    },
    /// The caller stopped the reading.
    Stopped,
    /// The tree could not be built.
    Tree(crate::Error),
}

impl InputError {
    pub(crate) fn read(name: &str, cause: io::Error) -> Self {
        Self::Read { name: name.into(), cause }
    }
}

impl From<crate::Error> for InputError {
    fn from(error: crate::Error) -> Self {
        Self::Tree(error)
    }
}

impl fmt::Display for InputError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Read { name, cause } => write!(f, "{name}: {cause}"),
            Self::Fasta { name, line, problem } => write!(f, "{name}: line {line}: {problem}"),
            Self::MixedFormats { name, found, expected } => {
                write!(f, "{name}: looks like {found}, but the input before it is {expected}")
            }
            Self::IsIndex { name } => write!(f, "{name}: this is an index, not input"),
            Self::NoVocabulary => {
                f.write_str("the index holds tokens, but not the words that they stand for")
            }
            Self::Catalog { problem } => write!(f, "the index cannot be used: {problem}"),
            Self::Stopped => f.write_str("the reading was stopped"),
            Self::Tree(error) => error.fmt(f),
        }
    }
}

impl core::error::Error for InputError {}

/// A file that was indexed, though perhaps not as its owner meant.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Warning {
    /// Text that is not UTF-8 was indexed byte for byte.
    #[non_exhaustive]
    NotUtf8 {
        /// The name of the file.
        name: String,
        /// The offset of the first invalid byte.
        offset: u64,
    },
    /// A file is compressed in a way that is not supported, and was indexed as it is.
    #[non_exhaustive]
    StillPacked {
        /// The name of the file.
        name: String,
        /// The name of the compression.
        compression: &'static str,
    },
    /// A file read as lines has carriage returns but no line feed, so it is one document.
    #[non_exhaustive]
    OnlyCarriageReturns {
        /// The name of the file.
        name: String,
    },
    /// Something below a directory was not read.
    #[non_exhaustive]
    LeftOut {
        /// Its name.
        name: String,
        /// Why.
        reason: String,
    },
    /// A file is read twice, so all of it repeats.
    #[non_exhaustive]
    ReadTwice {
        /// The name of the file.
        name: String,
        /// The name under which it came first.
        first: String,
    },
    /// A directory is read although a `.gitignore` file names it.
    #[non_exhaustive]
    IgnoredByGit {
        /// The name of the directory.
        name: String,
    },
    /// A directory holds nothing to read.
    #[non_exhaustive]
    NoFiles {
        /// The name of the directory.
        name: String,
    },
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::NotUtf8 { name, offset } => {
                write!(
                    f,
                    "{name}: not valid UTF-8 at byte {offset}, so its bytes are kept as they are"
                )
            }
            Self::StillPacked { name, compression } => {
                write!(f, "{name}: {compression} files are not unpacked, so it is indexed as it is")
            }
            Self::OnlyCarriageReturns { name } => {
                write!(f, "{name}: a line ends with LF or CRLF, not CR alone, so it is one line")
            }
            Self::LeftOut { name, reason } => write!(f, "{name}: left out: {reason}"),
            Self::ReadTwice { name, first } => {
                write!(f, "{name}: the same file as {first}, so it is read twice")
            }
            Self::IgnoredByGit { name } => write!(f, "{name}: read although .gitignore names it"),
            Self::NoFiles { name } => write!(f, "{name}: there are no files in this directory"),
        }
    }
}
