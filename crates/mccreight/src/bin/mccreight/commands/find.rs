//! `mccreight find`.

use std::process::ExitCode;

use clap::Args;
use mccreight::input::Index;
use mccreight::{Navigate, Occurrence, Symbol, analysis};

use crate::frame::patterns::{PatternOptions, Patterns};
use crate::frame::{Output, Result, SourceOptions, sorted::Sorted, with_index};

/// Print the places of each pattern, in order of pattern, document and offset
#[derive(Args)]
#[command(override_usage = "mccreight find [OPTIONS] <PATTERN> <SOURCE>...\n       \
                            mccreight find [OPTIONS] <-e PATTERN|-f FILE>... <SOURCE>...")]
pub struct Find {
    #[command(flatten)]
    patterns: PatternOptions,
    #[command(flatten)]
    search: Search,
    #[command(flatten)]
    source: SourceOptions,
}

#[derive(Args)]
struct Search {
    /// Print only the first N places of each pattern
    #[arg(short = 'm', long, value_name = "N")]
    max_count: Option<usize>,
    /// Let up to K symbols differ
    #[arg(short = 'k', long, value_name = "K")]
    mismatches: Option<usize>,
}

impl Find {
    pub fn run(self, output: &mut Output) -> Result<ExitCode> {
        let (patterns, sources) = self.patterns.split(self.source.input.encoding)?;
        let any = self.source.load(&sources)?;
        let found = with_index!(any, |index| self.search.run(&index, &patterns, output))?;
        Ok(if found { ExitCode::SUCCESS } else { ExitCode::from(1) })
    }
}

impl Search {
    /// Says whether it printed any place.
    fn run<S: Symbol>(
        &self,
        index: &Index<S>,
        patterns: &Patterns,
        output: &mut Output,
    ) -> Result<bool> {
        let (tree, encoded) = (index.tree(), patterns.encode(index)?);
        let places: Box<dyn Iterator<Item = Sorted>> = match self.mismatches {
            None | Some(0) => {
                Box::new(tree.locate_many(&encoded).map(|places| Sorted::new(tree, places)))
            }
            Some(mismatches) => Box::new(encoded.iter().map(move |pattern| {
                let hits = analysis::locate_with_mismatches(tree, pattern, mismatches);
                Sorted::new(tree, hits.map(|hit| hit.occurrence))
            })),
        };
        let mut found = false;
        for ((given, pattern), places) in patterns.given.iter().zip(&encoded).zip(places) {
            for place in places.iter().take(self.max_count.unwrap_or(usize::MAX)) {
                found = true;
                let mut row = (output.row().text("pattern", given))
                    .number("doc", place.document)
                    .text("name", index.name(place.document))
                    .number("offset", place.offset);
                if self.mismatches.is_some() {
                    row = row.number("mismatches", mismatches_at(tree, place, pattern));
                }
                row.end()?;
            }
        }
        Ok(found)
    }
}

/// Counting again costs less than carrying the counts through the sort.
fn mismatches_at<T: Navigate>(tree: &T, place: Occurrence, pattern: &[T::Symbol]) -> usize {
    let text = tree.text(place.document, place.offset..usize::MAX);
    text.zip(pattern).filter(|(found, wanted)| found != *wanted).count()
}
