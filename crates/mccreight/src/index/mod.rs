//! Trees together with the names, format and words of the files that they were built from.

mod catalog;
pub(crate) mod typed;
