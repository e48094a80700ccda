//! Readers of text, lines, words, JSON lines, token ids, FASTA and FASTQ, compressed or not.
//!
//! | to | use |
//! |---|---|
//! | say how files are read | [`Schema`], or [`Options`] for format and encoding alone |
//! | list the files below directories | [`Walk`] |
//! | read patterns, query sequences or plain text | [`PatternFile`], [`Records`], [`Decoded`] |
//! | write a corpus back without some of its symbols | [`Rewriter`] |
//! | build a suffix tree of a known symbol type, with names and words | [`Corpus`], [`Index`] |
//!
//! ```
//! use mccreight::input::{Corpus, Options};
//! use mccreight::{Builder, Navigate};
//!
//! let file = ">plasmid\nGATTACA\n>phage lambda\nacagatt\n";
//! let corpus = Corpus::new(Options::new()).read("toy.fa", file.as_bytes())?;
//! let index = corpus.build(&Builder::new())?.into_bytes().expect("FASTA is indexed as bytes");
//!
//! let hit = index.tree().first_occurrence(index.encode("caga")).unwrap();
//! assert_eq!((&*index.name(hit.document), hit.offset), (&b"phage"[..], 1));
//! # Ok::<(), mccreight::input::InputError>(())
//! ```

// A file is opened by `opener`, unpacked and decoded by `stream`, and cut into pieces by `scan`.
// The pieces go through `feed` to a `Sink`, or through `rewrite` to an output.
mod detect;
mod encoding;
mod error;
mod feed;
mod files;
mod opener;
mod options;
mod patterns;
mod reader;
mod records;
mod rewrite;
mod scan;
mod schema;
mod sink;
mod spelling;
mod spool;
mod stream;
mod suspect;
mod warning;
mod words;

pub use crate::index::typed::{AnyIndex, Corpus, Index, Size};
pub use encoding::Encoding;
pub use error::InputError;
pub use files::{Walk, files};
pub use options::{Format, Options, UnknownName};
pub use patterns::{Pattern, PatternFile};
pub use records::{Record, Records};
pub use rewrite::{Rewriter, Rewritten};
pub use schema::Schema;
pub use stream::Decoded;
pub use warning::Warning;

pub(crate) use files::{MANIFEST, WRITER_LOCK, holds_shards};
pub(crate) use reader::Reader;
pub(crate) use sink::{Name, Sink};
pub(crate) use words::words;

#[cfg(test)]
mod testing;
#[cfg(test)]
mod tests;
