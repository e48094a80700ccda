//! `mccreight add`.

use std::fs::TryLockError;
use std::path::{Path, PathBuf};

use clap::Args;
use mccreight::Builder;
use mccreight::input::{AnyIndex, Corpus};
use same_file::Handle;

use crate::frame::destination::{Destination, TableOptions};
use crate::frame::index_file::Peeked;
use crate::frame::{Context, Failure, Output, Result, SourceOptions, with_index};
use crate::frame::{failure::say, paths, reading::Inputs};

/// Append documents to an index file, reading them as it read its own
#[derive(Args)]
pub struct Add {
    /// The index, which is replaced only when the new one is complete
    index: PathBuf,
    /// Files and directories (- is standard input)
    #[arg(value_name = "INPUT", required = true)]
    inputs: Vec<PathBuf>,
    #[command(flatten)]
    tables: TableOptions,
    #[command(flatten)]
    source: SourceOptions,
}

impl Add {
    pub fn run(self, output: &mut Output) -> Result {
        let (name, options) = (self.index.display().to_string(), self.source.input.options()?);
        let files = paths::expand(&self.inputs)?;
        let _turn = wait_for_turn(&self.index)?;
        let destination = Destination::new(&self.index, &files)?;

        let (builder, name) = (self.tables.builder(), name.as_str());
        self.admit(&Peeked::open(&self.index)?.into_index(None)?, &builder, name)?;

        // A mapped index would be copied, and so be resident twice.
        let index = Peeked::open(&self.index)?.unmapped().into_index(None)?;
        let corpus = Corpus::continuing(index, options).about(name)?;
        let index = self.source.build.index(corpus, Inputs::new(files), builder, |_| Ok(()));
        destination.write(&index.map_err(|failure| failure.in_index(name))?, output)
    }

    /// The refusals that need only a few pages of the index.
    fn admit(&self, index: &AnyIndex, builder: &Builder, name: &str) -> Result {
        self.source.input.check_format(index, name)?;
        if !with_index!(index, |index| index.tree().has_suffix_links()) {
            let problem = "the index is search-only; build it without --search-only to add to it";
            return Err(Failure::new(format!("{name}: {problem}")));
        }
        self.source.build.admit(index, builder)
    }
}

/// Locks the index, since of two `add`s at once the later would drop the documents of the earlier.
fn wait_for_turn(path: &Path) -> Result<Handle> {
    let name = path.display();
    if paths::is_standard_stream(path) || !path.metadata().about(&name)?.is_file() {
        return Err(Failure::new(format!("{name}: the index to add to must be a regular file")));
    }
    loop {
        let locked = Handle::from_path(path).about(&name)?;
        // A file system without locks gives another error, and is used without.
        if let Err(TryLockError::WouldBlock) = locked.as_file().try_lock() {
            say(&format!("{name}: waiting for another process to finish with it"));
            locked.as_file().lock().about(&name)?;
        }
        // Whoever held the lock has most likely put a new file in its place.
        if Handle::from_path(path).about(&name)? == locked {
            return Ok(locked);
        }
    }
}
