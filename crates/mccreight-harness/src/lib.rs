//! Compares the library with its oracle and its peers on answers, size and speed.

pub mod checks;
pub mod words;
