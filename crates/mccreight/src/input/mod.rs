//! From files to an index: text, lines, words, FASTA and FASTQ, compressed or not.
//!
//! A [`Corpus`] packs files as it reads them, and builds an [`Index`]: a suffix tree that also
//! knows its documents' names, its [`Format`] and its words. [`Records`] and [`Decoded`] read a
//! file in the same way without indexing it.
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
