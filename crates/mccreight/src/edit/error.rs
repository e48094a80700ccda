//! The error type of edits.

use core::{fmt, ops::Range};

use crate::DocumentId;

/// Why an edit was refused. The tree is as it was before the call.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum EditError {
    /// There is no such document: it was never inserted, or it has been removed.
    #[non_exhaustive]
    UnknownDocument {
        /// The id that was given.
        document: DocumentId,
    },
    /// The range ends before it starts, or past the end of the document.
    #[non_exhaustive]
    OutOfBounds {
        /// The range that was given.
        range: Range<usize>,
        /// The length of the document.
        len: usize,
    },
    /// The text would be longer than the tree can hold.
    #[non_exhaustive]
    TooLong {
        /// The symbols that there would be, and one more for each document.
        len: u64,
        /// The most there is room for.
        limit: u64,
    },
    /// The tree holds as many documents as it can.
    #[non_exhaustive]
    TooManyDocuments {
        /// The most there is room for.
        limit: u64,
    },
}

impl fmt::Display for EditError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::UnknownDocument { document } => write!(f, "there is no document {document}"),
            Self::OutOfBounds { range, .. } if range.start > range.end => {
                write!(f, "the range {range:?} ends before it starts")
            }
            Self::OutOfBounds { range, len } => {
                write!(f, "the range {range:?} is out of bounds: the length is {len}")
            }
            Self::TooLong { len, limit } => {
                write!(f, "a length of {len} is past the editable tree's limit of {limit}")
            }
            Self::TooManyDocuments { limit } => {
                write!(f, "an editable tree holds at most {limit} documents")
            }
        }
    }
}

impl core::error::Error for EditError {}
