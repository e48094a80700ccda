//! `mccreight count`.

use clap::Args;

use crate::frame::patterns::{Pattern, PatternOptions};
use crate::frame::{Output, Result, SourceOptions};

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
        let (index, patterns) = self.patterns.load(&self.source)?;
        let counts =
            index.count_with(self.patterns.search(), patterns.iter().map(Pattern::phrase))?;
        patterns.iter().zip(counts).try_for_each(|(pattern, count)| {
            pattern
                .describe(output.row().text("pattern", &pattern.given).number("count", count))
                .end()
        })
    }
}
