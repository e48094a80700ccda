//! `mccreight repeats`.

use std::{num::NonZeroUsize, path::PathBuf};

use clap::Args;
use mccreight::index::RepeatSearch;

use super::passages;
use crate::frame::{Output, Result, SourceOptions, options, ranking::Top};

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
        let index = options::load_full(self.source.builder(), &self.sources)?;
        let search = RepeatSearch::new().min_len(self.min_length).min_count(self.min_count.get());
        passages::print(
            &index,
            search.acgt_only(self.acgt_only),
            self.longest,
            self.top,
            output,
            |row, repeat, places| {
                let row = row.number("count", repeat.count).objects(
                    "occurrences",
                    places,
                    |row, place| row.number("doc", place.document).number("offset", place.offset),
                )?;
                Ok(row)
            },
        )
    }
}
