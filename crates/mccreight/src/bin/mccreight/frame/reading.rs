//! Input files into a corpus.

use std::cell::Cell;
use std::io::{self, Read};
use std::ops::ControlFlow;
use std::path::PathBuf;

use mccreight::input::{Corpus, Size, Warning};

use super::{Result, paths, warn};

/// A directory of legacy files would otherwise bury the results in warnings.
const MAX_WARNINGS: usize = 5;

/// Files to index.
pub struct Inputs {
    pub paths: Vec<PathBuf>,
    /// The first file, if it has been opened: a pipe cannot be opened again.
    pub first: Option<Box<dyn Read>>,
}

impl Inputs {
    pub fn new(paths: Vec<PathBuf>) -> Self {
        Self { paths, first: None }
    }

    /// The length of all files, if it is known.
    pub fn total_len(&self) -> Option<u64> {
        self.paths.iter().try_fold(0_u64, |total, path| {
            total.checked_add(path.metadata().ok().filter(|_| paths::is_regular_file(path))?.len())
        })
    }

    /// Reads the files, and tells `watch` the size so far and how many bytes it came from.
    pub fn read(
        mut self,
        mut corpus: Corpus,
        watch: impl Fn(Size, u64) -> Result,
    ) -> Result<Corpus> {
        let (bytes_read, mut objection) = (Cell::new(0), None);
        for path in &self.paths {
            let file = self.first.take().map_or_else(|| paths::open(path), Ok)?;
            let file = Counted { file, bytes_read: &bytes_read };
            let outcome = corpus.read_watched(&path.display().to_string(), file, |size| {
                objection = watch(size, bytes_read.get()).err();
                if objection.is_some() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
            });
            corpus = outcome.map_err(|error| objection.take().unwrap_or_else(|| error.into()))?;
        }
        Ok(corpus)
    }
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

pub fn report(warnings: &[Warning]) {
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
