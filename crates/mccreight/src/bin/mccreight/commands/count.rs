//! `mccreight count`.

use super::*;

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
        let phrases = patterns.iter().map(Pattern::phrase);
        let counts = index.count_with(self.patterns.search(), phrases)?;
        patterns.iter().zip(counts).try_for_each(|(pattern, count)| {
            let row = output.row().text("pattern", &pattern.given).number("count", count);
            pattern.describe(row).end()
        })
    }
}
