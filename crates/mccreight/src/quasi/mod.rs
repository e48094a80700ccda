//! Suffix trees whose suffix links may be missing, after Cole and Hariharan.
//!
//! | to search | use |
//! |---|---|
//! | tokens, up to a consistent renaming | [`ParameterizedTree`] |
//! | source code, for copies | [`source::CloneFinder`] |
//! | a picture or a table, for rectangles | [`GridTree`] |
//! | any other [`QuasiSuffixes`] | [`QuasiTrie`] |
//!
//! The first three are built on the last. Its arcs live in an [`ArcStore`], one of which is the
//! paper's dynamic perfect hashing, also usable alone as [`PerfectMap`].

mod error;
mod grid;
mod parameterized;
mod perfect;
mod random;
mod trie;

pub mod source;

pub use error::QuasiError;
#[cfg(feature = "input")]
pub use grid::GridReader;
pub use grid::{Grid, GridTree, Position, Positions};
pub use parameterized::{Occurrences, ParameterizedTree, Repeat, Repeats, Token};
pub use perfect::PerfectMap;
pub use trie::{ArcStore, Children, MAX_STRINGS, QuasiSuffixes, QuasiTrie, Strings, Work};
