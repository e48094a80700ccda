//! `mccreight common`.

use std::{num::NonZeroUsize, path::PathBuf};

use clap::Args;
use mccreight::index::RepeatSearch;

use super::passages;
use crate::frame::{Output, Result, SourceOptions, options, ranking::Top, warn};

/// Print the longest substrings that documents share
#[derive(Args)]
pub struct Common {
    #[arg(value_name = "SOURCE", required = true, help = super::SOURCES)]
    sources: Vec<PathBuf>,
    /// Shared by at least K documents [default: all]
    #[arg(long, value_name = "K")]
    min_docs: Option<NonZeroUsize>,
    /// Every maximal shared passage of at least L symbols, not only the longest
    #[arg(long, value_name = "L")]
    min_length: Option<usize>,
    /// Only passages of A, C, G and T, which leaves out runs of N
    #[arg(long)]
    acgt_only: bool,
    #[command(flatten)]
    top: Top,
    #[command(flatten)]
    source: SourceOptions,
}

impl Common {
    pub fn run(self, output: &mut Output) -> Result {
        let index = options::load_full(self.source.builder(), &self.sources)?;
        let documents = index.document_count();
        let min_docs = self.min_docs.map_or(documents, NonZeroUsize::get);
        if min_docs > documents {
            warn(format_args!(
                "--min-docs is {min_docs}, but the number of documents is {documents}"
            ));
        } else if documents == 1 {
            warn("there is only one document; `repeats` finds what repeats within it");
        }
        let search = RepeatSearch::common(min_docs)
            .min_len(self.min_length.unwrap_or(1))
            .acgt_only(self.acgt_only);
        passages::print(
            &index,
            search,
            self.min_length.is_none(),
            self.top,
            output,
            |row, _, places| {
                let mut last = None;
                let firsts = Vec::from_iter(
                    places.filter(|place| last.replace(place.document) != Some(place.document)),
                );
                row.numbers("docs", firsts.iter().map(|place| place.document))?
                    .numbers("offsets", firsts.iter().map(|place| place.offset))
            },
        )
    }
}
