//! Automata that accept the suffixes of a text, with equivalent states merged.
//!
//! [`SuffixAutomaton`] is the minimal form of the suffix trie, and is built on-line.
//! [`MinimalTree`] is the minimal form of the suffix tree, and is small when the text repeats
//! itself.

mod classes;
mod minimal;
mod suffix;
mod transitions;

pub use minimal::MinimalTree;
pub use suffix::{AcceptingStates, StateId, SuffixAutomaton};
