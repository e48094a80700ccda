//! Making and changing indexes.

mod change;
mod gauge;
mod one_tree;
mod plan;
mod rewrite;
mod shards;
mod source;

use alloc::format;
use std::fs::File;
use std::io::BufRead;
use std::path::Path;

use super::destination::Destination;
use super::error::{IndexError, Result};
use super::folding::Folding;
use super::reading::{Kind, Reading};
use super::tree::{Access, Form};
use super::{Index, Monitor, Notice};
use crate::input::{Decoded, Format, Options, Reader, Schema, Walk};
use source::{Opened, Sources};

pub(crate) use gauge::{PROCESS_BYTES, default_budget};
pub use plan::ShardPlan;
pub use rewrite::Rewrite;
pub use shards::BuiltShard;
pub use source::Source;

/// Builds, opens and changes an [`Index`] with other than the default options.
///
/// Where a source is an index, it keeps its way of reading, its stride and its tables, and the
/// options here may only repeat the first, set the second and add to the third.
///
/// # Example
/// ```
/// use mccreight::index::{Index, IndexBuilder, Source};
///
/// # let folder = tempfile::tempdir()?;
/// # let path = folder.path().join("genes.mcc");
/// let builder = IndexBuilder::new().stride(4).max_memory(64 << 20);
/// builder.write([Source::reader("a.fa", &b">one\nGATT\nACA\n"[..])], &path)?;
/// builder.add(&path, [Source::document("two", "TTAC")])?;
/// assert_eq!(Index::open(&path)?.count("ttac")?, 2);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct IndexBuilder {
    schema: Schema,
    walk: Walk,
    folding: Folding,
    stride: Option<usize>,
    /// Its stride means nothing.
    tables: Form,
    threads: usize,
    max_memory: Option<u64>,
    max_len: usize,
    shards: bool,
    shard_len: Option<usize>,
    replace: bool,
    access: Access,
    monitor: Monitor,
}

impl Default for IndexBuilder {
    fn default() -> Self {
        Self {
            schema: Schema::default(),
            walk: Walk::default(),
            folding: Folding::default(),
            stride: None,
            tables: Form::PLAIN,
            threads: 1,
            max_memory: None,
            max_len: usize::MAX,
            shards: false,
            shard_len: None,
            replace: false,
            access: Access::default(),
            monitor: Monitor::new(),
        }
    }
}

/// The options.
impl IndexBuilder {
    /// The defaults: the content decides the format, and one full tree is built on one thread.
    pub fn new() -> Self {
        Self::default()
    }

    /// Says how files become documents and symbols: a [`Format`], or a whole [`Schema`].
    pub fn schema(self, schema: impl Into<Schema>) -> Self {
        Self { schema: schema.into(), ..self }
    }

    /// Says which files below a directory are read.
    pub fn walk(self, walk: Walk) -> Self {
        Self { walk, ..self }
    }

    /// Folds the case of text and of patterns, by Unicode's full folding.
    pub fn ignore_case(mut self, ignore: bool) -> Self {
        self.folding.case = ignore;
        self
    }

    /// Drops the punctuation from words, in text and in patterns.
    pub fn ignore_punctuation(mut self, ignore: bool) -> Self {
        self.folding.punctuation = ignore;
        self
    }

    /// Indexes only every `stride`-th suffix, from 1 to 64. The tree is about that many times
    /// smaller and gives the same answers, but short patterns cost more, and it has no repeats.
    pub fn stride(self, stride: impl Into<Option<usize>>) -> Self {
        Self { stride: stride.into(), ..self }
    }

    /// As [`Builder::compact`](crate::Builder::compact).
    pub fn compact(mut self, compact: bool) -> Self {
        self.tables.compact = compact;
        self
    }

    /// As [`Builder::suffix_links`](crate::Builder::suffix_links).
    pub fn suffix_links(mut self, keep: bool) -> Self {
        self.tables.search_only = !keep;
        self
    }

    /// As [`Builder::leaf_counts`](crate::Builder::leaf_counts).
    pub fn leaf_counts(mut self, add: bool) -> Self {
        self.tables.leaf_counts = add;
        self
    }

    /// As [`Builder::ancestors`](crate::Builder::ancestors).
    pub fn ancestors(mut self, add: bool) -> Self {
        self.tables.ancestors = add;
        self
    }

    /// Builds on this many threads; 0 counts as 1. They share one tree, or build a shard each.
    pub fn threads(self, threads: usize) -> Self {
        Self { threads: threads.max(1), ..self }
    }

    /// Keeps a build within `bytes`, of which 6 MiB are left for the program itself. One tree that
    /// would not fit is refused, early. Shards are cut to fit, and queries on them keep to it too.
    ///
    /// Shards have a default: for a new folder half of the available memory, and then its own.
    pub fn max_memory(self, bytes: impl Into<Option<u64>>) -> Self {
        Self { max_memory: bytes.into(), ..self }
    }

    /// Stops reading with [`Error::TooLong`](crate::Error::TooLong) once there are more symbols and
    /// documents than this for one tree.
    pub fn max_len(self, max_len: usize) -> Self {
        Self { max_len, ..self }
    }

    /// Makes [`write`](Self::write) write a folder of shards, so that any text fits any budget.
    pub fn shards(self, shards: bool) -> Self {
        Self { shards, ..self }
    }

    /// Gives no shard of a new folder many more symbols and documents than this, even if they fit.
    pub fn shard_len(self, len: impl Into<Option<usize>>) -> Self {
        Self { shard_len: len.into().map(|len| len.max(2)), ..self }
    }

    /// Makes [`add`](Self::add) and [`append`](Self::append) remove the documents that have the name
    /// of a new one. Lines go with their file.
    pub fn replace(self, replace: bool) -> Self {
        Self { replace, ..self }
    }

    /// Tells `monitor` of the work, here and in the indexes that are returned.
    pub fn monitor(self, monitor: Monitor) -> Self {
        Self { monitor, ..self }
    }

    /// Maps index files instead of reading them into memory.
    ///
    /// # Safety
    /// As for [`Index::map`], of every index file that this builder or a clone of it opens.
    #[expect(unsafe_code)]
    pub unsafe fn map_files(self) -> Self {
        // SAFETY: the caller's promise is the one that is needed.
        Self { access: unsafe { Access::mapped() }, ..self }
    }
}

/// The work.
///
/// # Errors
/// [`IndexError::Input`] or [`IndexError::File`] for a fault of a file, which it names;
/// [`IndexError::OverBudget`]; [`IndexError::Refused`] if the options do not fit each other or an
/// index; and [`IndexError::Cancelled`]. An index on disk is then as it was.
impl IndexBuilder {
    /// Opens the index file or the folder of shards at `path`.
    pub fn open(&self, path: impl AsRef<Path>) -> Result<Index> {
        let index = self.open_path(path.as_ref())?.monitored(self.monitor.clone());
        self.check_fit(&index).map(|()| index)
    }

    /// The quickest way to search `sources`. Indexes are searched as one, in whatever form they
    /// have, and anything else is [built](Self::build).
    pub fn load<'a>(&self, sources: impl IntoIterator<Item: Into<Source<'a>>>) -> Result<Index> {
        match self.open_fit(self.list(sources)?)? {
            Opened::Index(index) => {
                let own = index.whole.recipe.form.stride;
                if self.stride.is_some_and(|stride| stride != own) {
                    self.monitor.notify(Notice::Hint {
                        text: format!("the index keeps its stride of {own}"),
                        option: None,
                    });
                }
                Ok(index)
            }
            files => self.one_tree(files),
        }
    }

    /// Builds one tree of `sources` in memory. Linear time, and no unpacked copy of a file is held.
    pub fn build<'a>(&self, sources: impl IntoIterator<Item: Into<Source<'a>>>) -> Result<Index> {
        self.one_tree(self.open_fit(self.list(sources)?)?)
    }

    /// Builds the index of `sources`, and saves it as the file or the folder of [`shards`](Self::shards)
    /// at `path`, atomically and durably. `-` is standard output.
    ///
    /// A `path` that is one of the sources is refused, and another file there that is no index is
    /// [kept](Notice::KeptAside). A build of shards that was interrupted reuses those it finished.
    pub fn write<'a>(
        &self,
        sources: impl IntoIterator<Item: Into<Source<'a>>>,
        path: impl AsRef<Path>,
    ) -> Result {
        let (sources, path) = (self.list(sources)?, path.as_ref());
        if self.shards {
            return self.write_shards(sources, path);
        }
        Destination::check_apart(path, sources.paths())?;
        let destination = Destination::for_index(path)?;
        self.one_tree(self.open_fit(sources)?)?.save_tree(destination, None)
    }

    /// Reads `sources` as the queries of [`Index::overlap`]: with the symbols and the folding of
    /// `index`, and unless another is set here, in its format. They take about the room of their text.
    pub fn queries<'a>(
        &self,
        index: &Index,
        sources: impl IntoIterator<Item: Into<Source<'a>>>,
    ) -> Result<Index> {
        let (mut sources, own) = (self.list(sources)?, index.reading());
        let is_plain =
            own.format == Format::Jsonl && sources.paths().next().is_some_and(is_no_json);
        let format = self
            .schema
            .format
            .or(is_plain.then_some(Format::Text))
            .or(own.schema.format)
            .or(sources.implied_format());
        let schema = Schema { format, words: own.kind() == Kind::Words, ..self.schema.clone() };
        let schema =
            if format == own.schema.format { schema.continuing(&own.schema)? } else { schema };
        let form = Self {
            schema,
            folding: own.folding,
            stride: Some(Form::BARE.stride),
            tables: Form::BARE,
            ..self.clone()
        };
        match form.open_sources(sources)? {
            Opened::Index(queries) => Ok(queries),
            files => form.one_tree(files),
        }
    }

    fn open_fit<'a>(&self, sources: Sources<'a>) -> Result<Opened<'a>> {
        self.form(Form::PLAIN).builder().check_stride()?;
        let opened = self.open_sources(sources)?;
        if let Opened::Index(index) = &opened {
            self.check_fit(index)?;
        }
        Ok(opened)
    }

    /// An index keeps its way of reading, so the options may only repeat it.
    fn check_fit(&self, index: &Index) -> Result {
        let (own, asked) = (index.reading(), self.schema.clone());
        let format = if asked.words && own.format == Format::Words { None } else { asked.format };
        let problem = match format.filter(|&format| format != own.format) {
            Some(format) => {
                format!("was built with the format {}, and cannot be read as {format}", own.format)
            }
            None if asked.words && own.kind() != Kind::Words => "is not of words".into(),
            None if self.folding.case && !own.folding.case && own.format != Format::Fasta => {
                "was not built to ignore case".into()
            }
            None if self.folding.punctuation && !own.folding.punctuation => {
                "was not built to ignore punctuation".into()
            }
            None => return Ok(()),
        };
        Err(IndexError::refused(format_args!("{}: the index {problem}", index.file_name())))
    }

    /// What the options make of the form that an index has.
    fn form(&self, own: Form) -> Form {
        Form { stride: self.stride.unwrap_or(own.stride), ..own }.union(self.tables)
    }

    /// How `sources` are read into a new index.
    fn reading(&self, sources: &mut Sources<'_>) -> Result<(Reading, Reader)> {
        let format = self.schema.format.or_else(|| sources.implied_format());
        let schema = Schema { format, ..self.schema.clone() }.checked()?;
        let reading = Reading::new(&schema, self.folding);
        match reading.kind() {
            Kind::Tokens if self.folding.case => Err(IndexError::refused("token ids have no case")),
            Kind::Bytes | Kind::Tokens if self.folding.punctuation => Err(IndexError::refused(
                "punctuation can be ignored only where the symbols are words",
            )),
            _ => Ok((reading, Reader::new(schema, None))),
        }
    }
}

/// Whether `path` is a regular file that starts with something other than an object.
fn is_no_json(path: &Path) -> bool {
    let first = || {
        let mut file = Decoded::new(File::open(path).ok()?, Options::new()).ok()?;
        file.fill_buf().ok()?.trim_ascii_start().first().copied()
    };
    path.is_file() && first().is_some_and(|first| first != b'{')
}
