//! `mccreight dedup`.

use std::io::Write;
use std::{num::NonZeroUsize, path::PathBuf};

use clap::Args;
use mccreight::index::{Duplicate, Index};
use mccreight::input::Format;

use crate::frame::{Failure, Output, Result, SourceOptions, failure::say};

/// Print the passages that repeat earlier text, or write the input without them
#[derive(Args)]
pub struct Dedup {
    #[arg(value_name = "SOURCE", required = true, help = super::SOURCES)]
    sources: Vec<PathBuf>,
    /// Only passages of at least L symbols
    #[arg(long, value_name = "L")]
    min_length: NonZeroUsize,
    /// Write the files without those passages, in their own format (- is standard output)
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
    /// Leave out the documents that are then blank
    #[arg(long, requires = "output")]
    drop_empty: bool,
    /// Use this index of the files, such as a folder of shards, instead of building one
    #[arg(long, value_name = "INDEX", requires = "output")]
    index: Option<PathBuf>,
    #[command(flatten)]
    source: SourceOptions,
}

impl Dedup {
    pub fn run(self, output: &mut Output) -> Result {
        if self.output.is_some() && self.sources.iter().any(Index::is_at) {
            return Err(Failure::new(
                "-o writes files again, so name them as SOURCE, and their index with --index",
            ));
        }
        let builder = self.source.builder();
        let rewrite =
            self.output.as_ref().map(|path| builder.rewrite(&self.sources, path)).transpose()?;
        let index = match (&rewrite, &self.index) {
            (_, Some(path)) => builder.open(path)?,
            (Some(rewrite), None) => rewrite.index()?,
            (None, None) => builder.load(&self.sources)?,
        };
        let (mut ranges, mut symbols, mut printed) = (0, 0, Ok(()));
        let mut note = |cut: &Duplicate| {
            (ranges, symbols) = (ranges + 1, symbols + cut.length);
            if self.output.as_ref().is_some_and(|path| *path == *"-") {
                Ok(())
            } else {
                print(&index, cut, output)
            }
        };
        let mut cuts = index.duplicates(self.min_length.get())?;
        let dropped = match rewrite {
            // The file is written even if nobody reads the list to its end.
            Some(rewrite) => {
                let noted = cuts.inspect(|cut| {
                    printed = std::mem::replace(&mut printed, Ok(()))
                        .and(cut.as_ref().map_or(Ok(()), &mut note))
                });
                rewrite.write(&index, noted, self.drop_empty)?
            }
            None => cuts.try_for_each(|cut| note(&cut?)).map(|()| 0)?,
        };
        printed?;
        output.flush()?;
        let (all, percent) = (index.len(), 100.0 * symbols as f64 / index.len().max(1) as f64);
        let verb = if self.output.is_some() { "removed" } else { "repeated" };
        let dropped =
            if self.drop_empty { format!("; documents dropped: {dropped}") } else { String::new() };
        say(&format!(
            "{verb}: {symbols} of {all} symbols ({percent:.2}%); ranges: {ranges}{dropped}"
        ));
        Ok(())
    }
}

fn print(index: &Index, cut: &Duplicate, output: &mut Output) -> Result {
    let name = index.name(cut.document)?;
    let mut row = output
        .row()
        .number("doc", cut.document)
        .text("name", name)
        .number("offset", cut.offset)
        .number("length", cut.length);
    if matches!(index.format(), Format::Text | Format::Lines | Format::Jsonl)
        && !index.holds_words()
    {
        row = row.number("char_offset", cut.char_offset).number("char_length", cut.char_length);
    }
    row.end()
}
