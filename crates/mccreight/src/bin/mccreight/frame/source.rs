//! From `SOURCE...` to an index.

use std::fs::{self, File};
use std::io::{self, Read};
use std::num::NonZeroUsize;
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};
use std::{cell::Cell, slice};

use clap::{Args, ValueEnum};
use mccreight::Builder;
use mccreight::input::{self, AnyIndex, Corpus, Encoding, Format, Options, Size, Warning};

use super::{Context, Failure, Result, budget::Budget, progress::Progress, size::Bytes, warn};

/// A directory of legacy files would otherwise bury the results in warnings.
const MAX_WARNINGS: usize = 5;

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

impl SourceOptions {
    /// The index that `sources` are, or the index of the files that they are.
    pub fn load(&self, sources: &[PathBuf]) -> Result<AnyIndex> {
        self.load_within(sources, |_| Ok(()))
    }

    /// Like [`load`](Self::load), and stops reading files as soon as `limit` objects.
    pub fn load_within(
        &self,
        sources: &[PathBuf],
        limit: impl Fn(Size) -> Result,
    ) -> Result<AnyIndex> {
        let corpus = Corpus::new(self.input.options()?);
        self.build.index(corpus, &expand(sources)?, Builder::new(), limit)
    }
}

impl BuildOptions {
    /// The index that `source` is, or the index of the FASTA files that it stands for.
    pub fn load_fasta(&self, source: &PathBuf) -> Result<AnyIndex> {
        let corpus = Corpus::new(Options::new().format(Format::Fasta));
        self.index(corpus, &expand(slice::from_ref(source))?, Builder::new(), |_| Ok(()))
    }

    /// Reads `files` into `corpus` and builds it, within the budget and with progress bars.
    pub fn index(
        &self,
        corpus: Corpus,
        files: &[PathBuf],
        builder: Builder,
        limit: impl Fn(Size) -> Result,
    ) -> Result<AnyIndex> {
        let builder = builder.threads(self.threads.get());
        let (earlier, input_bytes) = (corpus.size(), total_len(files));
        let budget = self.max_memory.map(|limit| Budget { limit, earlier, input_bytes });
        let progress = Progress::new("reading");
        let corpus = read(corpus, files, |size, bytes_read| {
            progress.set(bytes_read, input_bytes);
            budget.as_ref().map_or(Ok(()), |budget| budget.check(&builder, size, bytes_read))?;
            limit(size)
        })?;
        drop(progress);
        report(corpus.warnings());

        let progress = Progress::new("indexing");
        let builder =
            builder.on_progress(move |done, all| progress.set(done as u64, Some(all as u64)));
        match budget {
            Some(budget) => budget.build(builder, corpus),
            None => Ok(corpus.build(&builder)?),
        }
    }
}

fn is_standard_input(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// The files that `paths` stand for. A missing one is an error before any work is done.
pub fn expand(paths: &[PathBuf]) -> Result<Vec<PathBuf>> {
    let mut files = Vec::new();
    for path in paths {
        let found = if is_standard_input(path) { vec![path.clone()] } else { input::files(path)? };
        if found.is_empty() {
            warn(format_args!("{}: there are no files in this directory", path.display()));
        }
        files.extend(found);
    }
    Ok(files)
}

/// Opens a file, or standard input for `-`.
pub fn open(path: &Path) -> Result<Box<dyn Read>> {
    static STANDARD_INPUT_IS_TAKEN: AtomicBool = AtomicBool::new(false);
    if !is_standard_input(path) {
        return Ok(Box::new(File::open(path).about(path.display())?));
    }
    if STANDARD_INPUT_IS_TAKEN.swap(true, Ordering::Relaxed) {
        return Err(Failure::new("standard input (-) can be read only once"));
    }
    Ok(Box::new(io::stdin()))
}

fn total_len(files: &[PathBuf]) -> Option<u64> {
    let len = |path: &PathBuf| {
        let file = fs::metadata(path).ok().filter(|_| !is_standard_input(path))?;
        file.is_file().then_some(file.len())
    };
    files.iter().map(len).try_fold(0_u64, |total, len| total.checked_add(len?))
}

/// Reads `files`, and tells `watch` the size so far and how many bytes it came from.
fn read(
    mut corpus: Corpus,
    files: &[PathBuf],
    watch: impl Fn(Size, u64) -> Result,
) -> Result<Corpus> {
    let (bytes_read, mut objection) = (Cell::new(0), None);
    for path in files {
        let file = Counted { file: open(path)?, bytes_read: &bytes_read };
        let outcome = corpus.read_watched(&path.display().to_string(), file, |size| {
            objection = watch(size, bytes_read.get()).err();
            if objection.is_some() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        });
        corpus = outcome.map_err(|error| objection.take().unwrap_or_else(|| error.into()))?;
    }
    Ok(corpus)
}

struct Counted<'a, R> {
    file: R,
    bytes_read: &'a Cell<u64>,
}

impl<R: Read> Read for Counted<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.file.read(buffer).inspect(|&len| self.bytes_read.update(|sum| sum + len as u64))
    }
}

fn report(warnings: &[Warning]) {
    for warning in warnings.iter().take(MAX_WARNINGS) {
        match warning {
            Warning::NotUtf8 { .. } => {
                warn(format_args!("{warning}; --encoding names another encoding"))
            }
            _ => warn(warning),
        }
    }
    if let more @ 1.. = warnings.len().saturating_sub(MAX_WARNINGS) {
        warn(format_args!("and {more} more"));
    }
}
