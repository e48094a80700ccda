//! The flags that say how an index is built, and the builder that they make.

use std::{num::NonZeroUsize, path::PathBuf};

use clap::{Args, builder::PossibleValue};
use mccreight::index::{ByteSize, Index, IndexBuilder, IndexError};
use mccreight::input::{Encoding, Schema, Walk};

use super::{Result, paths, progress};

/// All but `auto` parse as a format.
pub fn formats() -> [PossibleValue; 9] {
    let value = |name, help| PossibleValue::new(name).help(help);
    [
        value("auto", "FASTA, text or bytes, by the content"),
        value("bytes", "Each file exactly as it is"),
        value("text", "Each file as UTF-8"),
        value("lines", "Each line is a document"),
        value("words", "Each word is a symbol"),
        value("fasta", "Each FASTA or FASTQ record is a document").alias("fastq"),
        value("jsonl", "A string field of each JSON line is a document").alias("ndjson"),
        value("u16", "Token ids of two bytes, little-endian, raw or .npy"),
        value("u32", "Token ids of four bytes, little-endian, raw or .npy"),
    ]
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
        walk.exclude = self.exclude.clone();
        (walk.gitignore, walk.skip_unreadable) = (self.gitignore, self.skip_unreadable);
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
    #[arg(long, value_parser = formats(), default_value = "auto")]
    format: String,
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
        (schema.format, schema.encoding) = (self.format.parse().ok(), self.encoding);
        (schema.words, schema.separator) = (self.words, self.separator);
        (schema.field, schema.id_field) = (self.field.clone(), self.id_field.clone());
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

#[derive(Args)]
pub struct Sources {
    /// Indexes, or files and directories to index (- is standard input)
    #[arg(value_name = "SOURCE", required = true)]
    pub paths: Vec<PathBuf>,
    #[command(flatten)]
    pub options: SourceOptions,
}

impl Sources {
    pub fn load(&self) -> Result<Index> {
        self.options.load(&self.paths)
    }

    /// For a command that no stride would help. It reads at most `max_len` symbols.
    pub fn load_full(&self, max_len: usize) -> Result<Index, IndexError> {
        let mut outcome = self.options.builder().max_len(max_len).load(&self.paths);
        if let Err(IndexError::OverBudget { stride, .. }) = &mut outcome {
            *stride = None;
        }
        outcome
    }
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
