//! Differential checks: each runs the library and a reference on one case, and panics if they
//! differ.
//!
//! A check's `fuzz` function decodes any bytes into a case. The tests beside it call it with random
//! bytes and with the seeds in `fuzz/seeds`. The fuzz target of the same name runs a [`sample`] of it.

pub mod analysis;
pub mod answers;
pub mod automaton;
#[cfg(test)]
mod budget;
pub mod decode;
pub mod edit;
pub mod grid_file;
pub mod index;
pub mod index_file;
pub mod input;
pub mod online;
#[cfg(test)]
mod oracle;
pub mod packed;
pub mod quasi;
pub mod sample;
pub mod shape;
pub mod side_tables;
pub mod source;
pub mod stride;
#[cfg(test)]
mod testing;
