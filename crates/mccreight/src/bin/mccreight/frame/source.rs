//! From `SOURCE...` to an index.

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use clap::{Args, ValueEnum};
use mccreight::Builder;
use mccreight::input::{AnyIndex, Corpus, Encoding, Format, Options, Size};

use super::index_file::{self, Peeked};
use super::paths::expand;
use super::reading::{self, Inputs};
use super::{Failure, Result, budget::Budget, progress::Progress, size::Bytes};

/// Evaluates `$body` with `$index` as the `Index<u8>` or the `Index<u32>` in `$any`.
macro_rules! with_index {
    ($any:expr, |$index:ident| $body:expr) => {
        match $any {
            mccreight::input::AnyIndex::Bytes($index) => $body,
            mccreight::input::AnyIndex::Words($index) => $body,
        }
    };
}
pub(crate) use with_index;

#[derive(Clone, Copy, ValueEnum)]
enum FormatChoice {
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
}

/// `--format` and `--encoding`.
#[derive(Args)]
#[command(next_help_heading = "Input")]
pub struct InputOptions {
    /// What a document and a symbol are
    #[arg(long, value_enum, default_value = "auto")]
    format: FormatChoice,
    /// The encoding of text that has no byte-order mark, such as latin1 or shift_jis
    #[arg(long, value_name = "NAME")]
    pub encoding: Option<Encoding>,
}

impl InputOptions {
    pub fn format(&self) -> Option<Format> {
        match self.format {
            FormatChoice::Auto => None,
            FormatChoice::Bytes => Some(Format::Bytes),
            FormatChoice::Text => Some(Format::Text),
            FormatChoice::Lines => Some(Format::Lines),
            FormatChoice::Words => Some(Format::Words),
            FormatChoice::Fasta => Some(Format::Fasta),
        }
    }

    pub fn options(&self) -> Result<Options> {
        if self.format() == Some(Format::Bytes) && self.encoding.is_some() {
            return Err(Failure::new("--format bytes decodes nothing, so it takes no --encoding"));
        }
        Ok(Options::new().format(self.format()).encoding(self.encoding))
    }

    /// An index keeps its format, so `--format` may only repeat it.
    pub fn check_format(&self, index: &AnyIndex, name: &str) -> Result {
        match (index.format(), self.format()) {
            (own, Some(asked)) if asked != own => Err(Failure::new(format!(
                "{name}: the index was built with --format {own}, and cannot be read as {asked}"
            ))),
            _ => Ok(()),
        }
    }
}

/// `--threads` and `--max-memory`.
#[derive(Args)]
#[command(next_help_heading = "Resources")]
pub struct BuildOptions {
    /// Build with this many threads
    #[arg(long, value_name = "N", default_value = "1")]
    pub threads: NonZeroUsize,
    /// Refuse a build that needs more memory than this, such as 512M or 4G
    #[arg(long, value_name = "SIZE")]
    max_memory: Option<Bytes>,
}

/// The options of every command that takes `SOURCE...`.
#[derive(Args)]
pub struct SourceOptions {
    #[command(flatten)]
    pub input: InputOptions,
    #[command(flatten)]
    pub build: BuildOptions,
}

/// What `SOURCE...` turned out to be.
#[expect(clippy::large_enum_variant, reason = "a process has one")]
pub enum Source {
    Index { index: AnyIndex, name: String },
    Files(Inputs),
}

impl SourceOptions {
    /// Opens `files` if they are one index.
    pub fn open(&self, files: Vec<PathBuf>) -> Result<Source> {
        let source = self.build.open(files)?;
        if let Source::Index { index, name } = &source {
            self.input.check_format(index, name)?;
        }
        Ok(source)
    }

    /// The index that `sources` are, or the index of the files that they are. Of an index file,
    /// only the pages that are searched get read.
    pub fn load(&self, sources: &[PathBuf]) -> Result<AnyIndex> {
        let corpus = Corpus::new(self.input.options()?);
        match self.open(expand(sources)?)? {
            Source::Index { index, .. } => Ok(index),
            Source::Files(inputs) => self.build.index(corpus, inputs, Builder::new(), |_| Ok(())),
        }
    }

    /// Like [`load`](Self::load), for a walk of the whole tree: an index file is checked first.
    pub fn load_whole(&self, sources: &[PathBuf]) -> Result<AnyIndex> {
        self.load_within(sources, |_| Ok(()))
    }

    /// Like [`load_whole`](Self::load_whole), and stops reading files as soon as `limit` objects.
    pub fn load_within(
        &self,
        sources: &[PathBuf],
        limit: impl Fn(Size) -> Result,
    ) -> Result<AnyIndex> {
        self.build.whole(self.input.options()?, self.open(expand(sources)?)?, limit)
    }
}

impl BuildOptions {
    /// The checked index that `source` is, or the index of the FASTA files that it stands for.
    pub fn load_fasta(&self, source: &Path) -> Result<AnyIndex> {
        let source = self.open(expand(&[source.into()])?)?;
        self.whole(Options::new().format(Format::Fasta), source, |_| Ok(()))
    }

    fn open(&self, paths: Vec<PathBuf>) -> Result<Source> {
        let [path] = &paths[..] else { return Ok(Source::Files(Inputs::new(paths))) };
        let file = Peeked::open(path)?;
        Ok(if file.is_index() {
            Source::Index { name: file.name.clone(), index: file.into_index(self.max_memory)? }
        } else {
            Source::Files(Inputs { paths, first: Some(file.into_reader()) })
        })
    }

    fn whole(
        &self,
        options: Options,
        source: Source,
        limit: impl Fn(Size) -> Result,
    ) -> Result<AnyIndex> {
        match source {
            Source::Index { index, name } => index_file::check(&index, &name).map(|()| index),
            Source::Files(inputs) => {
                self.index(Corpus::new(options), inputs, Builder::new(), limit)
            }
        }
    }

    /// Refuses to append to `index` if even that alone would not fit the budget.
    pub fn admit(&self, index: &AnyIndex, builder: &Builder) -> Result {
        let Some(limit) = self.max_memory else { return Ok(()) };
        let earlier = with_index!(index, |index| index.size());
        Budget { limit, earlier, input_bytes: None }.check_earlier(builder)
    }

    /// Reads `inputs` into `corpus` and builds it, within the budget and with progress bars.
    pub fn index(
        &self,
        corpus: Corpus,
        inputs: Inputs,
        builder: Builder,
        limit: impl Fn(Size) -> Result,
    ) -> Result<AnyIndex> {
        let builder = builder.threads(self.threads.get());
        let (earlier, input_bytes) = (corpus.size(), inputs.total_len());
        let budget = self.max_memory.map(|limit| Budget { limit, earlier, input_bytes });
        let progress = Progress::new("reading");
        let corpus = inputs.read(corpus, |size, bytes_read| {
            progress.set(bytes_read, input_bytes);
            budget.as_ref().map_or(Ok(()), |budget| budget.check(&builder, size, bytes_read))?;
            limit(size)
        })?;
        drop(progress);
        reading::report(corpus.warnings());

        let progress = Progress::new("indexing");
        let builder =
            builder.on_progress(move |done, all| progress.set(done as u64, Some(all as u64)));
        match budget {
            Some(budget) => budget.build(builder, corpus),
            None => Ok(corpus.build(&builder)?),
        }
    }
}
