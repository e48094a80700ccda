//! The flags that say how an index is built, and the builder that they make.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use clap::{Args, ValueEnum};
use mccreight::index::{ByteSize, Index, IndexBuilder, IndexError};
use mccreight::input::{Encoding, Format, Schema, Walk};

use super::{Result, paths, progress};

#[derive(Clone, Copy, ValueEnum)]
pub enum FormatChoice {
    /// FASTA, text or bytes, by the content
    Auto,
    /// Each file exactly as it is
    Bytes,
    /// Each file as UTF-8
    Text,
    /// Each line is a document
    Lines,
    /// Each word is a symbol
    Words,
    /// Each FASTA or FASTQ record is a document
    #[value(alias = "fastq")]
    Fasta,
    /// A string field of each JSON line is a document
    #[value(alias = "ndjson")]
    Jsonl,
    /// Token ids of two bytes, little-endian, raw or .npy
    U16,
    /// Token ids of four bytes, little-endian, raw or .npy
    U32,
}

impl FormatChoice {
    pub fn format(self) -> Option<Format> {
        self.to_possible_value()?.get_name().parse().ok()
    }
}

#[derive(Args)]
#[command(next_help_heading = "Directories")]
pub struct WalkOptions {
    /// Leave out what matches this glob; may be repeated
    #[arg(long, value_name = "GLOB")]
    exclude: Vec<String>,
    /// Leave out .git and what .gitignore files name
    #[arg(long)]
    gitignore: bool,
    /// Leave out what cannot be read, with a warning
    #[arg(long)]
    skip_unreadable: bool,
}

impl WalkOptions {
    pub fn walk(&self) -> Walk {
        let mut walk = Walk::default();
        (walk.exclude, walk.gitignore, walk.skip_unreadable) =
            (self.exclude.clone(), self.gitignore, self.skip_unreadable);
        walk
    }
}

#[derive(Args)]
#[command(next_help_heading = "Resources")]
pub struct Resources {
    /// Index only every K-th suffix, from 1 to 64: about K times smaller, with the same answers
    #[arg(long, value_name = "K", value_parser = clap::value_parser!(u8).range(1..=64))]
    stride: Option<u8>,
    /// Use this many threads
    #[arg(long, value_name = "N", default_value = "1")]
    pub threads: NonZeroUsize,
    /// Stay within this much memory, such as 512M or 4G, or refuse
    #[arg(long, value_name = "SIZE")]
    max_memory: Option<ByteSize>,
}

/// A builder that reports to the terminal and maps index files.
pub fn builder() -> IndexBuilder {
    // SAFETY: this program puts a new file in the place of an index and never writes to one, and
    // the manual asks the same of others.
    #[expect(unsafe_code)]
    unsafe { IndexBuilder::new().map_files() }.monitor(progress::monitor())
}

impl Resources {
    pub fn builder(&self) -> IndexBuilder {
        (builder().stride(self.stride.map(usize::from)))
            .threads(self.threads.get())
            .max_memory(self.max_memory.map(|limit| limit.0))
    }
}

/// The options of every command that takes `SOURCE...`.
#[derive(Args)]
#[command(next_help_heading = "Input")]
pub struct SourceOptions {
    /// What a document and a symbol are
    #[arg(long, value_enum, default_value = "auto")]
    format: FormatChoice,
    /// The encoding of text that has no byte-order mark, such as latin1 or shift_jis
    #[arg(long, value_name = "NAME")]
    pub encoding: Option<Encoding>,
    /// The symbols of lines or JSON lines are words
    #[arg(long)]
    words: bool,
    /// The field of JSON lines that holds the document [default: text]
    #[arg(long, value_name = "NAME")]
    field: Option<String>,
    /// The field of JSON lines that names the document [default: PATH:LINE]
    #[arg(long, value_name = "NAME")]
    id_field: Option<String>,
    /// The token id that ends a document, and is no symbol
    #[arg(long, value_name = "ID")]
    separator: Option<u32>,
    /// Fold case, in the text and in patterns
    #[arg(short = 'i', long)]
    ignore_case: bool,
    /// Drop the punctuation from words, in the text and in patterns
    #[arg(long)]
    ignore_punctuation: bool,
    #[command(flatten)]
    pub walk: WalkOptions,
    #[command(flatten)]
    resources: Resources,
}

impl SourceOptions {
    pub fn schema(&self) -> Schema {
        let mut schema = Schema::default();
        (schema.format, schema.encoding, schema.words) =
            (self.format.format(), self.encoding, self.words);
        (schema.field, schema.id_field, schema.separator) =
            (self.field.clone(), self.id_field.clone(), self.separator);
        schema
    }

    pub fn builder(&self) -> IndexBuilder {
        (self.resources.builder().schema(self.schema()).walk(self.walk.walk()))
            .ignore_case(self.ignore_case)
            .ignore_punctuation(self.ignore_punctuation)
    }

    /// The indexes that `sources` are, or the index of the files that they are.
    pub fn load(&self, sources: &[PathBuf]) -> Result<Index> {
        sources.iter().try_for_each(|path| paths::claim(path))?;
        Ok(self.builder().load(sources)?)
    }
}

/// Like [`SourceOptions::load`], for a command that no stride would help.
pub fn load_full(builder: IndexBuilder, sources: &[PathBuf]) -> Result<Index, IndexError> {
    builder.load(sources).map_err(|mut error| {
        if let IndexError::OverBudget { stride, .. } = &mut error {
            *stride = None;
        }
        error
    })
}

/// The tables that an index has.
#[derive(Args)]
#[command(next_help_heading = "Tables")]
pub struct TableOptions {
    /// The smallest form that still answers everything, a little more slowly
    #[arg(long)]
    compact: bool,
    /// Leave out the suffix links: a smaller index, which `add` and `mummer` cannot use
    #[arg(long)]
    search_only: bool,
    /// Add leaf counts, so that `count` takes no longer for a common pattern than for a rare one
    #[arg(long)]
    leaf_counts: bool,
    /// Add parents and lowest common ancestors, for programs that open the index
    #[arg(long)]
    ancestors: bool,
}

impl TableOptions {
    pub fn apply(&self, builder: IndexBuilder) -> IndexBuilder {
        (builder.compact(self.compact).suffix_links(!self.search_only))
            .leaf_counts(self.leaf_counts)
            .ancestors(self.ancestors)
    }
}
