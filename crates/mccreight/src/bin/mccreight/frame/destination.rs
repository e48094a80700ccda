//! Where `build` and `add` put an index, and what they put in it.

use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};

use clap::Args;
use mccreight::Builder;
use mccreight::file::FileError;
use mccreight::input::AnyIndex;
use same_file::Handle;

use super::paths::{is_regular_file, is_standard_stream};
use super::source::with_index;
use super::{Context, Failure, Output, Result, progress::Progress};

/// The tables that an index has.
#[derive(Args)]
#[command(next_help_heading = "Tables")]
pub struct TableOptions {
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
    pub fn builder(&self) -> Builder {
        (Builder::new().suffix_links(!self.search_only))
            .leaf_counts(self.leaf_counts)
            .ancestors(self.ancestors)
    }

    /// Whether these options could change the tables of `index`.
    pub fn affect(&self, index: &AnyIndex) -> bool {
        let has_links = with_index!(index, |index| index.tree().has_suffix_links());
        self.search_only && has_links || self.leaf_counts || self.ancestors
    }
}

/// A file, or standard output for `-`, that has been found fit to take an index.
pub struct Destination<'a>(&'a Path);

impl<'a> Destination<'a> {
    /// Refuses, before the work, a place that cannot be written to or that is one of `inputs`.
    pub fn new(path: &'a Path, inputs: &[PathBuf]) -> Result<Self> {
        let name = path.display();
        if is_standard_stream(path) {
            if io::stdout().is_terminal() {
                return Err(Failure::new("an index is binary, and standard output is a terminal"));
            }
        } else if path.is_dir() {
            return Err(Failure::new(format!("{name}: the output is a directory")));
        } else if !path.exists() && !path.is_symlink() {
            let directory = path.parent().filter(|parent| *parent != "").unwrap_or(Path::new("."));
            let subject = format!("{name}: cannot write in {}", directory.display());
            directory.metadata().about(&subject)?;
            // The error of `tempfile` would name a file that the user has never heard of.
            tempfile::tempfile_in(directory).map_err(|error| error.kind()).about(&subject)?;
        }
        if let Some(output) = identity(path, Handle::stdout) {
            let is_output = |input| identity(input, Handle::stdin).is_some_and(|id| id == output);
            if let Some(input) = inputs.iter().find(|input| is_output(input)) {
                let input = input.display();
                return Err(Failure::new(format!("{name}: the output is also the input {input}")));
            }
        }
        Ok(Self(path))
    }

    pub fn write(self, index: &AnyIndex, output: &mut Output) -> Result {
        let _progress = Progress::unmeasured("writing");
        if !is_standard_stream(self.0) {
            return with_index!(index, |index| index.tree().save(self.0)).about(self.0.display());
        }
        with_index!(index, |index| index.tree().write_to(output)).map_err(|error| match error {
            FileError::Io(error) => error.into(),
            error => Failure::new(error),
        })
    }
}

/// What all names of a regular file have in common. Opening a pipe to ask would block.
fn identity(path: &Path, standard_stream: fn() -> io::Result<Handle>) -> Option<Handle> {
    let is_regular = |handle: &Handle| handle.as_file().metadata().is_ok_and(|it| it.is_file());
    if is_standard_stream(path) {
        return standard_stream().ok().filter(is_regular);
    }
    is_regular_file(path).then(|| Handle::from_path(path).ok())?
}
