//! What can go wrong while reading.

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
    /// A line of JSON or of a file of patterns is not what it must be.
    #[non_exhaustive]
    Line {
        /// The name of the file.
        name: String,
        /// The line, counted from 1.
        line: u64,
        /// What is wrong there.
        problem: String,
    },
    /// The choices of a [`Schema`](super::Schema) do not fit each other, or the index.
    #[non_exhaustive]
    Schema {
        /// What does not fit.
        problem: String,
    },
    /// A corpus could not be written back.
    #[non_exhaustive]
    Write {
        /// The name of the output.
        name: String,
        /// The cause.
        cause: io::Error,
    },
    /// The ranges to cut are out of order or lie outside the input, which may have changed.
    #[non_exhaustive]
    Cuts {
        /// The first document that they do not fit.
        document: usize,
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
            Self::Read { name, cause } | Self::Write { name, cause } => {
                write!(f, "{name}: {cause}")
            }
            Self::Fasta { name, line, problem } | Self::Line { name, line, problem } => {
                write!(f, "{name}: line {line}: {problem}")
            }
            Self::Schema { problem } => f.write_str(problem),
            Self::Cuts { document } => write!(
                f,
                "the ranges to cut do not fit document {document}; has the input changed?"
            ),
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
