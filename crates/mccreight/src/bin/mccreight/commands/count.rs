//! `mccreight count`.

use clap::Args;
use mccreight::Symbol;
use mccreight::input::Index;

use crate::frame::patterns::{PatternOptions, Patterns};
use crate::frame::{Output, Result, SourceOptions, with_index};

/// Count the occurrences of each pattern
#[derive(Args)]
#[command(override_usage = "mccreight count [OPTIONS] <PATTERN> <SOURCE>...\n       \
                            mccreight count [OPTIONS] <-e PATTERN|-f FILE>... <SOURCE>...")]
pub struct Count {
    #[command(flatten)]
    patterns: PatternOptions,
    #[command(flatten)]
    source: SourceOptions,
}

impl Count {
    pub fn run(self, output: &mut Output) -> Result {
        let (patterns, sources) = self.patterns.split(self.source.input.encoding)?;
        with_index!(self.source.load(&sources)?, |index| print(&index, &patterns, output))
    }
}

fn print<S: Symbol>(index: &Index<S>, patterns: &Patterns, output: &mut Output) -> Result {
    let encoded = patterns.encode(index)?;
    let counts = index.tree().count_many(&encoded);
    for (pattern, count) in patterns.given.iter().zip(counts) {
        output.row().text("pattern", pattern).number("count", count).end()?;
    }
    Ok(())
}
