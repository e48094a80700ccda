//! The error type of the handle.

use alloc::string::{String, ToString};
use core::fmt;

use super::ByteSize;
use crate::Error;
use crate::file::FileError;
use crate::input::InputError;

pub(crate) type Result<T = (), E = IndexError> = core::result::Result<T, E>;

/// Why an index could not be built, opened, changed or searched.
#[derive(Debug)]
#[non_exhaustive]
pub enum IndexError {
    /// A source could not be read.
    Input(InputError),
    /// An index file, a shard or a manifest could not be read or written.
    #[non_exhaustive]
    File {
        /// The name of the file.
        name: String,
        /// The cause.
        cause: FileError,
    },
    /// The tree could not be built, or lacks a table that the query needs.
    Tree(Error),
    /// The build would not stay within the memory budget.
    #[non_exhaustive]
    OverBudget {
        /// The estimated peak, in bytes.
        needed: u64,
        /// Whether that is only for the input so far, of which the length is not known.
        or_more: bool,
        /// The budget, in bytes.
        budget: u64,
        /// The least stride that would fit, if any would.
        stride: Option<usize>,
    },
    /// The query needs one tree of all documents, and the index is several or passes over some.
    NotOneTree,
    /// A pattern, a name or an option does not fit the index. The message says why.
    Refused(String),
    /// The [`Monitor`](super::Monitor) stopped the work.
    Cancelled,
}

impl IndexError {
    pub(crate) fn file(name: impl fmt::Display, cause: impl Into<FileError>) -> Self {
        Self::File { name: name.to_string(), cause: cause.into() }
    }

    pub(crate) fn refused(message: impl fmt::Display) -> Self {
        Self::Refused(message.to_string())
    }

    /// Names the index, if the error is its fault.
    pub(crate) fn in_index(self, name: &str) -> Self {
        match self {
            Self::Tree(error @ Error::Damaged { .. }) => Self::file(name, error),
            Self::Input(error @ InputError::Catalog { .. }) => {
                Self::refused(format_args!("{name}: {error}"))
            }
            other => other,
        }
    }
}

/// Puts the name of a file on an error.
pub(crate) trait About<T> {
    fn about(self, name: impl fmt::Display) -> Result<T>;
}

impl<T, E: Into<FileError>> About<T> for Result<T, E> {
    fn about(self, name: impl fmt::Display) -> Result<T> {
        self.map_err(|cause| match cause.into() {
            FileError::Tree(Error::Cancelled) => IndexError::Cancelled,
            cause => IndexError::file(name, cause),
        })
    }
}

impl From<Error> for IndexError {
    fn from(error: Error) -> Self {
        match error {
            Error::Cancelled => Self::Cancelled,
            error => Self::Tree(error),
        }
    }
}

impl From<InputError> for IndexError {
    fn from(error: InputError) -> Self {
        match error {
            InputError::Tree(error) => error.into(),
            error => Self::Input(error),
        }
    }
}

impl fmt::Display for IndexError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Input(error) => error.fmt(f),
            Self::File { name, cause } => write!(f, "{name}: {cause}"),
            Self::Tree(error) => error.fmt(f),
            Self::OverBudget { needed, or_more, budget, stride } => {
                let more = if *or_more { " or more" } else { "" };
                let (needed, budget) = (ByteSize(*needed), ByteSize(*budget));
                write!(
                    f,
                    "the build needs an estimated {needed}{more}, but the budget is {budget}"
                )?;
                stride.map_or(Ok(()), |stride| write!(f, "; a stride of {stride} would fit"))
            }
            Self::NotOneTree => {
                f.write_str("this needs one tree of all the documents, and the index is in shards")
            }
            Self::Refused(message) => f.write_str(message),
            Self::Cancelled => f.write_str("the work was cancelled"),
        }
    }
}

impl core::error::Error for IndexError {}
