//! `mccreight find`.

use mccreight::index::Hit;

use super::*;

/// Print the places of each pattern, in order of pattern, document and offset
#[derive(Args)]
#[command(override_usage = "mccreight find [OPTIONS] <PATTERN> <SOURCE>...\n       \
                            mccreight find [OPTIONS] <-e PATTERN|-f FILE>... <SOURCE>...")]
pub struct Find {
    /// Print only the first N places of each pattern
    #[arg(short = 'm', long, value_name = "N")]
    max_count: Option<usize>,
    /// Also print the line of each place, its number and the column
    #[arg(long)]
    line: bool,
    /// Also print the N symbols before and after each place
    #[arg(long, value_name = "N")]
    context: Option<usize>,
    /// Print BED6: name, start, end, pattern, mismatches and strand
    #[arg(long, conflicts_with_all = ["line", "context"])]
    bed: bool,
    #[command(flatten)]
    patterns: PatternOptions,
    #[command(flatten)]
    source: SourceOptions,
}

impl Find {
    pub fn run(self, output: &mut Output) -> Result<ExitCode> {
        let (index, patterns) = self.patterns.load(&self.source)?;
        let search = self.patterns.search().limit(self.max_count);
        let (mut last, mut name) = (None, Vec::new());
        index.find_with(search, patterns.iter().map(Pattern::phrase), |pattern, hit| {
            if last.replace(hit.document) != Some(hit.document) {
                name = index.name(hit.document)?;
            }
            let pattern = &patterns[pattern];
            if self.bed {
                return print_bed(pattern, &name, hit, output);
            }
            let line = self.line.then(|| index.line(&hit)).transpose()?;
            let context = self.context.map(|len| index.context(&hit, len)).transpose()?;
            let row = output.row().text("pattern", &pattern.given).number("doc", hit.document);
            let mut row = row.text("name", &name).number("offset", hit.offset);
            if self.patterns.mismatches.is_some() {
                row = row.number("mismatches", hit.mismatches);
            }
            if self.patterns.both_strands {
                row = row.text("strand", hit.strand.to_string());
            }
            row = pattern.describe(row);
            if let Some(line) = line {
                row = row.number("line", line.number).number("column", line.column);
                row = row.phrase("text", &line.text);
            }
            if let Some([before, after]) = context {
                row = row.phrase("before", &before).phrase("after", &after);
            }
            row.end()
        })?;
        Ok(ExitCode::from(u8::from(last.is_none())))
    }
}

fn print_bed(pattern: &Pattern, name: &[u8], hit: Hit, output: &mut Output) -> Result {
    let row = output.row().text("name", name).number("start", hit.offset);
    let row = row.number("end", hit.offset + hit.length);
    let row = row.text("pattern", pattern.name.as_ref().unwrap_or(&pattern.given));
    let row = row.number("mismatches", hit.mismatches);
    row.text("strand", hit.strand.to_string()).end()
}
