//! The error type of the trees.

use core::fmt;

/// Why a tree could not be built, changed or queried.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Error {
    /// The input is longer than the structure can hold.
    #[non_exhaustive]
    TooLong {
        /// The length that was asked for.
        len: u64,
        /// The greatest length there is room for.
        limit: u64,
    },
    /// The system refused an allocation.
    #[non_exhaustive]
    OutOfMemory {
        /// The size of the allocation.
        bytes: u64,
    },
    /// The build would not stay within the memory budget.
    #[non_exhaustive]
    OverBudget {
        /// The estimated peak, in bytes.
        needed: u64,
        /// The budget, in bytes.
        budget: u64,
    },
    /// The work was stopped; see [`Builder::cancel_when`](crate::Builder::cancel_when).
    Cancelled,
    /// The query or the change needs suffix links, and the tree is search-only.
    NoSuffixLinks,
    /// The query needs the table of ancestors, and the tree has none.
    NoAncestors,
    /// The work needs every suffix, and the index was built with a stride.
    #[non_exhaustive]
    Sparse {
        /// The stride of the index.
        stride: usize,
    },
    /// The stride is not from 1 to 64.
    #[non_exhaustive]
    BadStride {
        /// The stride that was asked for.
        stride: usize,
    },
    /// The tree came from an index file that is damaged.
    #[non_exhaustive]
    Damaged {
        /// What was found to be wrong.
        part: &'static str,
    },
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::TooLong { len, limit } => {
                write!(f, "a length of {len} is past the limit of {limit}")
            }
            Self::OutOfMemory { bytes } => {
                write!(f, "out of memory: could not allocate {bytes} bytes")
            }
            Self::OverBudget { needed, budget } => write!(
                f,
                "the build needs an estimated {needed} bytes, over the budget of {budget} bytes"
            ),
            Self::Cancelled => f.write_str("cancelled"),
            Self::NoSuffixLinks => {
                f.write_str("this needs suffix links, and the index is search-only")
            }
            Self::NoAncestors => {
                f.write_str("this needs the table of ancestors, and the index has none")
            }
            Self::Sparse { stride } => write!(
                f,
                "this needs every suffix, and the index has stride {stride}; build it with stride 1"
            ),
            Self::BadStride { stride } => write!(f, "a stride is from 1 to 64, not {stride}"),
            Self::Damaged { part } => write!(f, "the index is damaged: wrong {part}"),
        }
    }
}

impl core::error::Error for Error {}
