//! `mccreight clones`.

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use mccreight::index::Stage;
use mccreight::quasi::source::{CloneFinder, Language, SourceFiles};

use super::*;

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
    #[command(flatten)]
    allowance: Allowance,
    #[command(flatten)]
    walk: WalkOptions,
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
        let allowance = &self.allowance;
        let mut files = SourceFiles::list(&self.files, &self.walk.walk(), self.language)?;
        let report = |done, all| progress::show(Stage::Reading, done as u64, Some(all as u64));
        let finder = CloneFinder::new().max_memory(allowance.bytes());
        let read = || files.read(finder, allowance.options(), report);
        let finder = progress::during(Stage::Reading, read);
        files.warnings().iter().for_each(warnings::about_input);
        let finder = finder.map_err(|error| allowance.input_failure(error))?;
        let clones = progress::during(Stage::Searching, || finder.find(self.min_tokens.get()));
        let clones = clones.map_err(|error| allowance.failure(error))?;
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
