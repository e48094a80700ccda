//! An index of named documents: build it from files, save it, open it, search it.
//!
//! ```
//! use mccreight::index::{Index, IndexBuilder};
//!
//! # let folder = tempfile::tempdir()?;
//! # let [genome, path] = ["genome.fa", "genome.mcc"].map(|name| folder.path().join(name));
//! std::fs::write(&genome, ">plasmid\nGATTACA\n>phage lambda\nacagatt\n")?;
//! IndexBuilder::new().write([&genome], &path)?;
//!
//! let index = Index::open(&path)?;
//! assert_eq!(index.count("gatt")?, 2);
//! let hit = index.find("caga")?[0];
//! assert_eq!((index.name(hit.document)?, hit.offset), ("phage".into(), 1));
//! assert_eq!(index.context(&hit, 2)?, ["A".into(), "TT".into()]);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! | to | call |
//! |---|---|
//! | build, with a stride, shards or a budget | [`IndexBuilder`] |
//! | open and save | [`Index::open`], [`Index::map`], [`Index::save`] |
//! | add and remove documents | [`IndexBuilder::add`], [`IndexBuilder::remove`] |
//! | count and find, with mismatches or on both strands | [`Index::count`], [`Index::find`], [`Search`] |
//! | get text back | [`Index::name`], [`Index::text`], [`Index::context`], [`Index::line`] |
//! | serve an n-gram model | [`Index::next_counts`], [`Index::longest_suffix`] |
//! | find what repeats | [`Index::duplicates`], [`Index::repeats`] |
//! | compare documents with a corpus | [`Index::overlap`], [`Index::overlap_pairs`] |
//! | match genomes | [`Index::matches`], [`DotPlot`] |
//! | show progress, hear warnings, cancel | [`Monitor`] |
//!
//! Results implement `serde::Serialize`.

mod build;
mod byte_size;
mod catalog;
pub(crate) mod destination;
mod draft;
mod error;
mod folder;
mod folding;
mod handle;
mod matches;
mod monitor;
mod phrase;
mod query;
mod reading;
mod ruler;
mod shard;
mod text;
mod tree;
pub(crate) mod typed;

use std::io::Write;
use std::path::Path;

pub use build::{BuiltShard, IndexBuilder, Rewrite, ShardPlan, Source};
pub use byte_size::ByteSize;
pub use error::IndexError;
pub use handle::Index;
pub use matches::{DotPlot, Matching, MaximalMatch};
pub use monitor::{Monitor, Notice, Progress, Stage};
pub use phrase::Phrase;
pub use query::{
    Completion, Duplicate, Duplicates, Hit, NextCounts, Overlap, Passage, Repeat, RepeatSearch,
    Search, Stats, Strand,
};
pub use ruler::Line;

use error::{About, Result};

/// The short ways to an index. [`IndexBuilder`] has the options.
impl Index {
    /// The index of documents in memory: strings, bytes or token ids. Linear time.
    ///
    /// # Example
    /// ```
    /// let index = mccreight::index::Index::from_documents(["mississippi", "missouri"])?;
    /// assert_eq!(index.count_many(["iss", "ou"])?, [3, 1]);
    /// # Ok::<(), mccreight::index::IndexError>(())
    /// ```
    pub fn from_documents<'a>(
        documents: impl IntoIterator<Item: Into<Phrase<'a>>, IntoIter: 'a>,
    ) -> Result<Self> {
        IndexBuilder::new().build([Source::documents(documents)])
    }

    /// Whether `path` is an index file, by its first bytes, or a folder of shards.
    pub fn is_at(path: impl AsRef<Path>) -> bool {
        let (path, is_index) =
            (path.as_ref(), |header: alloc::vec::Vec<u8>| crate::file::is_index(&header));
        crate::input::holds_shards(path)
            || path.is_file()
                && std::fs::File::open(path).and_then(tree::read_header).is_ok_and(is_index)
    }

    /// Reads an index file into memory and checks its checksums. Of a folder, each shard is read
    /// when it is needed, and kept while there is room in half of the available memory.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        IndexBuilder::new().open(path)
    }

    /// Opens an index file or a folder of shards by memory map, in a time that does not depend on
    /// the length of the text. The system reads only the pages that queries touch, and no checksum
    /// is checked: a damaged file may give wrong answers until it is [verified](Self::verify).
    ///
    /// # Safety
    /// No one may write to a file of the index or cut it short while the index, a clone of it or an
    /// index that was made from it lives. This crate never does: it puts a new file in the old one's place.
    #[expect(unsafe_code)]
    pub unsafe fn map(path: impl AsRef<Path>) -> Result<Self> {
        // SAFETY: the caller's promise is the one that is needed.
        unsafe { IndexBuilder::new().map_files() }.open(path)
    }

    /// Saves the index as [`IndexBuilder::write`] does: as a folder if it is one, and else as a file.
    pub fn save(&self, path: impl AsRef<Path>) -> Result {
        let memory = Some(self.whole.recipe.limits.memory).filter(|&bytes| bytes < u64::MAX);
        let builder = IndexBuilder::new().monitor(self.monitor.clone());
        builder.shards(memory.is_some()).max_memory(memory).write([self.clone()], path)
    }

    /// Writes the index as one file. [`Source::reader`] reads it back.
    pub fn write_to(&self, mut writer: impl Write) -> Result {
        let one = IndexBuilder::new().monitor(self.monitor.clone()).build([self.clone()])?;
        one.only_tree()?
            .ok_or(IndexError::NotOneTree)?
            .write_to(&mut writer)
            .about(self.file_name())
    }
}
