//! `mccreight clones`.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use clap::Args;
use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use mccreight::input::{Walk, Warning};
use mccreight::quasi::source::{CloneFinder, Language, SourceFiles};

use super::allowance::Allowance;
use crate::frame::{Output, Result, progress::Progress, ranking::Top, warn};

/// Print source code that repeats up to a consistent renaming of identifiers, longest first
#[derive(Args)]
pub struct Clones {
    /// Source files, or directories to search for them (- is standard input)
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,
    /// Only clones of at least N tokens
    #[arg(long, value_name = "N", default_value = "50")]
    min_tokens: NonZeroUsize,
    #[command(flatten)]
    top: Top,
    /// Read named files as this language, and in directories only its files [default: by extension]
    #[arg(long, value_parser = languages())]
    language: Option<Language>,
    /// In directories, leave out what matches this glob; may be repeated
    #[arg(long, value_name = "GLOB")]
    exclude: Vec<String>,
    /// In directories, leave out .git and what .gitignore files name
    #[arg(long)]
    gitignore: bool,
    /// In directories, leave out what cannot be read, with a warning
    #[arg(long)]
    skip_unreadable: bool,
    #[command(flatten)]
    allowance: Allowance,
}

fn languages() -> impl TypedValueParser<Value = Language> {
    let shown = ["c", "csharp", "go", "java", "javascript", "kotlin", "python", "rust"]
        .map(PossibleValue::new);
    let aliases = ["cpp", "c++", "typescript"].map(|name| PossibleValue::new(name).hide(true));
    PossibleValuesParser::new(shown.into_iter().chain(aliases))
        .try_map(|name| Language::from_name(&name).ok_or("no such language"))
}

impl Clones {
    pub fn run(self, output: &mut Output) -> Result {
        let (allowance, mut walk) = (&self.allowance, Walk::default());
        (walk.exclude, walk.gitignore, walk.skip_unreadable) =
            (self.exclude, self.gitignore, self.skip_unreadable);
        let mut files = SourceFiles::list(&self.files, &walk, self.language)?;
        let (finder, progress) =
            (CloneFinder::new().max_memory(allowance.bytes()), Progress::new("reading"));
        let finder = files.read(finder, allowance.options(), |done, all| {
            progress.set(done as u64, Some(all as u64))
        });
        drop(progress);
        for warning in files.warnings() {
            match warning {
                Warning::ReadAsC { .. } => {
                    warn(format_args!("{warning}; --language names another language"))
                }
                Warning::IgnoredByGit { .. } => {
                    warn(format_args!("{warning}; --gitignore leaves it out"))
                }
                _ => warn(warning),
            }
        }
        let finder = finder.map_err(|error| allowance.input_failure(error))?;
        let progress = Progress::unmeasured("indexing");
        let clones =
            finder.find(self.min_tokens.get()).map_err(|error| allowance.failure(error))?;
        drop(progress);
        self.top.print(output, clones, |output, clone| {
            let row = output.row().number("tokens", clone.len);
            let row = row.number("count", clone.occurrences.len());
            row.objects("occurrences", clone.occurrences, |row, place| {
                row.text("name", files.paths()[place.document.index()].display().to_string())
                    .number("first_line", place.first_line)
                    .number("last_line", place.last_line)
            })?
            .end()
        })
    }
}
