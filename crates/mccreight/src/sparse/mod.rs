//! Exact answers from a tree of any stride, 1 included.
//!
//! A tree of stride `K` has only the suffixes that start at a multiple of `K`, the *samples*. An
//! occurrence of a pattern has one sample among its first `K` positions, and its *shift* is how far
//! in that sample lies. So the pattern is looked up `K` times, each time with one more symbol left
//! off its front, and the symbols left off are checked in the text. Where that would cost more than
//! reading the whole text, the text is read.
//!
//! | question | through the tree | by reading the text |
//! |---|---|---|
//! | count, locate | `exact` | `scan` |
//! | mismatches, sets of symbols | `near` | `near_scan` |
//! | maximal matches | `matches` | |
//!
//! A pattern's symbols need not be of the tree's type.

mod exact;
mod matches;
mod near;
mod near_scan;
mod scan;
mod sets;
#[cfg(test)]
mod tests;

pub(crate) use exact::{count, count_many, locate, locate_many};
pub(crate) use matches::{Keep, Piece, Search, join, keep_unique_in_text};
pub(crate) use near::{locate_near, locate_near_sets};
