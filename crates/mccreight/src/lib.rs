//! McCreight's hash-coded suffix tree: an index of a large text in 6 to 8 bytes per symbol, or in
//! far fewer with a stride.
//!
//! With the feature `input`, start at `index::Index`. It builds, opens and searches every kind of
//! index, from files or memory and within a memory budget. The tree beneath it is [`SuffixTree`]:
//!
//! ```
//! use mccreight::{Navigate, SuffixTree};
//!
//! let tree = SuffixTree::from_documents(["mississippi", "missouri"])?;
//! assert_eq!(tree.count("iss"), 3);
//! assert_eq!(tree.first_occurrence("sou").map(|hit| hit.offset), Some(3));
//! # Ok::<(), mccreight::Error>(())
//! ```
//!
//! | to | use |
//! |---|---|
//! | index files, with strides, shards and named documents | the module `index` |
//! | index bytes or tokens | [`SuffixTree`], or [`Text`] and [`Builder`] for pieces and options |
//! | search or walk a tree | [`Navigate`] |
//! | find repeats, shared passages, matches or completions | [`analysis`] |
//! | search while the text arrives | [`OnlineTree`] |
//! | change the text anywhere | [`edit`] |
//! | search up to a renaming, or in two dimensions | [`quasi`] |
//! | merge equal subtrees | [`automaton`] |
//! | save and map a tree | the module `file` |
//! | read text, JSON lines, token ids or FASTA, compressed or not | the module `input` |
//!
//! # Features
//! - `std`, the default: `file`, threads, huge pages and run-time choice of instructions. Without
//!   it the crate needs only `alloc`.
//! - `input`: the modules `index` and `input`.
//! - `serde`: `Serialize` for results. `input` turns it on.
//! - `cli`: the `mccreight` command.
//!
//! The crate needs Rust 1.95 or later.
//!
//! //! # Costs
//! `n` is the length of the text, `m` that of a pattern, and `occ` the pattern's number of
//! occurrences. A look-up in a hash table counts as constant time. So does any method that only
//! reports a size or sets an option, unless it says otherwise.

#![no_std]
#![warn(unreachable_pub)]
#![cfg_attr(not(feature = "std"), allow(dead_code, reason = "only files store and restore tables"))]

extern crate alloc;
#[cfg(any(feature = "std", test))]
extern crate std;

mod bits;
mod budget;
mod build;
mod error;
mod ids;
mod search;
mod side;
#[cfg(feature = "input")]
mod sparse;
mod storage;
mod symbol;
mod tables;
mod tree;
mod usage;
mod verify;

pub mod analysis;
pub mod automaton;
pub mod edit;
pub mod escape;
#[cfg(feature = "std")]
pub mod file;
#[cfg(feature = "input")]
pub mod index;
#[cfg(feature = "input")]
pub mod input;
pub mod navigate;
pub mod quasi;

pub use build::Algorithm;
pub use error::Error;
pub use ids::{DocumentId, NodeId, Occurrence};
pub use navigate::Navigate;
pub use symbol::Symbol;
pub use tables::MAX_STEPS;
pub use tree::{Builder, OnlineTree, SuffixTree, Text};
pub use usage::MemoryUsage;

/// The iterators of [`SuffixTree`] and [`OnlineTree`]. All others are in their own tree's module.
pub mod iter {
    pub use crate::tree::{
        Children, CountMany, HeadLengths, LocateMany, MatchingStatistics, Occurrences,
        OnlineOccurrences, Symbols,
    };
}
