//! Reference structures written for obviousness. They share no code with the library.

pub mod analysis;
pub mod corpus;
pub mod edits;
pub mod input;
pub mod minimise;
pub mod quasi;
pub mod search;
pub mod segments;
pub mod trie;
