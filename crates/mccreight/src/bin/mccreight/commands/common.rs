//! `mccreight common`.

use std::{num::NonZeroUsize, path::PathBuf};

use clap::Args;
use mccreight::input::{AnyIndex, Index};
use mccreight::{Navigate, Symbol, analysis};

use super::passages::{self, Search};
use crate::frame::{Output, Result, SourceOptions, ranking::Top, warn};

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
        let documents = index.tree().document_count();
        let min_docs = self.min_docs.map_or(documents, NonZeroUsize::get);
        if min_docs > documents {
            warn(format_args!(
                "--min-docs is {min_docs}, but the number of documents is {documents}"
            ));
        } else if documents == 1 {
            warn("there is only one document; `repeats` finds what repeats within it");
        }
        analysis::common(index.tree(), min_docs).min_len(self.min_length.unwrap_or(1))
    }

    fn print<S: Symbol>(&self, index: &Index<S>, search: Search<S>, output: &mut Output) -> Result {
        let longest = self.min_length.is_none();
        passages::print(index, search, longest, self.top, output, |row, _, places| {
            let firsts = || {
                let mut last = None;
                places
                    .iter()
                    .filter(move |place| last.replace(place.document) != Some(place.document))
            };
            let row = places.mark(row.numbers("docs", firsts().map(|place| place.document))?);
            Ok(places.mark(row.numbers("offsets", firsts().map(|place| place.offset))?))
        })
    }
}
