//! Source code as parameterized strings: a [`CloneFinder`] for copies with renamed identifiers.

mod boilerplate;
mod clones;
#[cfg(feature = "input")]
mod files;
mod language;
mod lexer;
mod runs;
mod spellings;

pub use clones::{CloneFinder, Clones, CodeClone, Fragment};
#[cfg(feature = "input")]
pub use files::SourceFiles;
pub use language::Language;
// Not stable: the harness checks the finder and measures the tree on real tokens.
#[doc(hidden)]
pub use lexer::{Lexeme, LexemeKind, Lexer};
