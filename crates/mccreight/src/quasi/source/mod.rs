//! Source code as parameterized strings: a [`CloneFinder`] for copies with renamed identifiers.

mod clones;
mod language;
mod lexer;
mod runs;
#[cfg(test)]
mod tests;

pub use clones::{CloneFinder, Clones, CodeClone, Fragment};
pub use language::Language;
// Not stable: the harness checks the finder and measures the tree on real tokens.
#[doc(hidden)]
pub use lexer::{Lexeme, LexemeKind, Lexer};
