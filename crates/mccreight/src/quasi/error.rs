//! The error type of the quasi-suffix trees.

use core::fmt;

use crate::Error;

/// Why a quasi-suffix tree or a grid could not be built.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum QuasiError {
    /// The input is too long, or memory ran out.
    Tree(Error),
    /// The oracle's answers break the condition on [`QuasiSuffixes`](super::QuasiSuffixes).
    #[non_exhaustive]
    BrokenCollection {
        /// The string that was being inserted when it showed.
        string: usize,
    },
    /// A row of a grid is not as long as the others.
    #[non_exhaustive]
    RaggedRow {
        /// The row, counted from 0.
        row: usize,
        /// Its number of cells.
        len: usize,
        /// The width of the grid.
        width: usize,
    },
    /// A grid has no cells.
    EmptyGrid,
}

impl QuasiError {
    /// Refuses a `len` that is past `limit`.
    pub(super) fn check_len(len: usize, limit: usize) -> Result<(), Self> {
        if len > limit {
            return Err(Error::TooLong { len: len as u64, limit: limit as u64 }.into());
        }
        Ok(())
    }
}

#[cfg(feature = "input")]
impl QuasiError {
    /// As an error of the file `name`, unless memory is what failed.
    pub(super) fn in_file(self, name: &str) -> crate::input::InputError {
        match self {
            Self::Tree(error @ (Error::OverBudget { .. } | Error::OutOfMemory { .. })) => {
                error.into()
            }
            _ => crate::input::InputError::read(name, std::io::Error::other(self)),
        }
    }
}

impl From<Error> for QuasiError {
    fn from(error: Error) -> Self {
        Self::Tree(error)
    }
}

impl fmt::Display for QuasiError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Tree(error) => error.fmt(f),
            Self::BrokenCollection { string } => {
                write!(f, "strings 0 to {string} are not a quasi-suffix collection")
            }
            Self::RaggedRow { row, len, width } => {
                write!(f, "row {row} has {len} cells, but the grid is {width} wide")
            }
            Self::EmptyGrid => f.write_str("the grid has no cells"),
        }
    }
}

impl core::error::Error for QuasiError {}
