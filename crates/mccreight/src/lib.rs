//! McCreight's hash-coded suffix tree.

#![no_std]
#![cfg_attr(not(feature = "std"), allow(dead_code, reason = "only files store and restore tables"))]

extern crate alloc;
#[cfg(any(feature = "std", test))]
extern crate std;

mod bits;
mod build;
mod error;
mod ids;
mod search;
mod side;
mod symbol;
mod tables;
mod tree;
mod usage;
mod verify;

pub mod analysis;
pub mod automaton;
pub mod edit;
#[cfg(feature = "std")]
pub mod file;
#[cfg(feature = "input")]
pub mod input;
pub mod navigate;

pub use build::Algorithm;
pub use error::Error;
pub use ids::{DocumentId, NodeId, Occurrence};
pub use navigate::Navigate;
pub use symbol::Symbol;
pub use tables::MAX_STEPS;
pub use tree::{Builder, OnlineTree, SuffixTree, Text};
pub use usage::MemoryUsage;

/// The iterators that the packed and on-line trees return.
pub mod iter {
    pub use crate::tree::{
        Children, CountMany, HeadLengths, LocateMany, MatchingStatistics, Occurrences,
        OnlineOccurrences, Symbols,
    };
}
