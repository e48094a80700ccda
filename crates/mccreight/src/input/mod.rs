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
mod documents;
mod error;
mod fasta;
mod files;
mod options;
mod reader;
mod records;
mod sink;
mod stream;
mod words;

pub use crate::index::typed::{AnyIndex, Corpus, Index, Size};
pub use error::{InputError, Warning};
pub use files::{Walk, files};
pub use options::{Encoding, Format, Options, UnknownName};
pub use records::{Record, Records};
pub use stream::Decoded;

pub(crate) use reader::Reader;
pub(crate) use sink::{Name, Sink};
pub(crate) use words::words;
