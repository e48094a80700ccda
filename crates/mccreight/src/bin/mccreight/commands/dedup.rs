//! `mccreight dedup`.

use mccreight::index::{Duplicate, Index};
use mccreight::input::Format;

use super::*;

/// Print the passages that repeat earlier text, or write the input without them
#[derive(Args)]
pub struct Dedup {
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
    sources: Sources,
}

impl Dedup {
    pub fn run(self, output: &mut Output) -> Result {
        let (paths, builder) = (&self.sources.paths, self.sources.options.builder());
        if self.output.is_some() && paths.iter().any(Index::is_at) {
            let advice = "name them as SOURCE, and their index with --index";
            return Err(Failure::new(format!("-o writes files again, so {advice}")));
        }
        let rewrite = self.output.as_ref().map(|out| builder.rewrite(paths, out)).transpose()?;
        let index = match (&rewrite, &self.index) {
            (_, Some(path)) => builder.open(path)?,
            (Some(rewrite), None) => rewrite.index()?,
            (None, None) => builder.load(paths)?,
        };
        let (mut ranges, mut symbols, mut printed) = (0, 0, Ok(()));
        let is_listed = self.output.as_ref().is_none_or(|path| *path != *"-");
        let mut note = |cut: &Duplicate| {
            (ranges, symbols) = (ranges + 1, symbols + cut.length);
            if is_listed { print(&index, cut, output) } else { Ok(()) }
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
        let summary =
            format!("{verb}: {symbols} of {all} symbols ({percent:.2}%); ranges: {ranges}");
        say(&if self.drop_empty {
            format!("{summary}; documents dropped: {dropped}")
        } else {
            summary
        });
        Ok(())
    }
}

fn print(index: &Index, cut: &Duplicate, output: &mut Output) -> Result {
    let name = index.name(cut.document)?;
    let row = output.row().number("doc", cut.document).text("name", name);
    let mut row = row.number("offset", cut.offset).number("length", cut.length);
    let is_text = matches!(index.format(), Format::Text | Format::Lines | Format::Jsonl);
    if is_text && !index.holds_words() {
        row = row.number("char_offset", cut.char_offset).number("char_length", cut.char_length);
    }
    row.end()
}
