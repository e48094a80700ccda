//! `mccreight repeats`.

use std::{num::NonZeroUsize, path::PathBuf};

use clap::Args;
use mccreight::input::{AnyIndex, Index};
use mccreight::{Symbol, analysis};

use super::passages::{self, Search};
use crate::frame::{Output, Result, SourceOptions, ranking::Top};

/// Print the maximal repeats, longest first
#[derive(Args)]
pub struct Repeats {
    #[arg(value_name = "SOURCE", required = true, help = super::SOURCES)]
    sources: Vec<PathBuf>,
    /// Only repeats of at least L symbols
    #[arg(long, value_name = "L", default_value = "1")]
    min_length: usize,
    /// Only repeats that occur at least K times
    #[arg(long, value_name = "K", default_value = "2")]
    min_count: NonZeroUsize,
    /// Only the longest substrings that occur K times, all ties
    #[arg(long)]
    longest: bool,
    /// Only repeats of A, C, G and T, which leaves out runs of N
    #[arg(long)]
    acgt_only: bool,
    #[command(flatten)]
    top: Top,
    #[command(flatten)]
    source: SourceOptions,
}

impl Repeats {
    pub fn run(self, output: &mut Output) -> Result {
        match self.source.load_whole(&self.sources)? {
            AnyIndex::Bytes(index) => {
                let search = passages::within_bytes(&index, self.search(&index), self.acgt_only);
                self.print(&index, search, output)
            }
            AnyIndex::Words(index) => {
                let search = passages::within_words(self.search(&index), self.acgt_only)?;
                self.print(&index, search, output)
            }
        }
    }

    fn search<'a, S: Symbol>(&self, index: &'a Index<S>) -> Search<'a, S> {
        analysis::repeats(index.tree()).min_len(self.min_length).min_count(self.min_count.get())
    }

    fn print<S: Symbol>(&self, index: &Index<S>, search: Search<S>, output: &mut Output) -> Result {
        passages::print(index, search, self.longest, self.top, output, |row, repeat, places| {
            let row = row.number("count", repeat.count);
            let row = row.objects("occurrences", places.iter(), |row, place| {
                row.number("doc", place.document).number("offset", place.offset)
            })?;
            Ok(places.mark(row))
        })
    }
}
