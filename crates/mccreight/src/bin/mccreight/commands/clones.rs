//! `mccreight clones`.

use std::collections::HashSet;
use std::io::Read;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::slice;

use clap::{Args, ValueEnum};
use mccreight::input::{Decoded, Encoding, Options};
use mccreight::quasi::source::{CloneFinder, Language};

use super::allowance::Allowance;
use crate::frame::{
    Context, Failure, Output, Result, paths, progress::Progress, ranking::Top, warn,
};

/// Half as much again as the peak on one long run, which has a node for every token.
const BYTES_A_TOKEN: u64 = 64;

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
    #[arg(long, value_enum)]
    language: Option<LanguageChoice>,
    /// The encoding of text that has no byte-order mark, such as latin1 or shift_jis
    #[arg(long, value_name = "NAME")]
    encoding: Option<Encoding>,
    #[command(flatten)]
    allowance: Allowance,
}

#[derive(Clone, Copy, ValueEnum)]
enum LanguageChoice {
    #[value(alias = "cpp", alias = "c++")]
    C,
    Csharp,
    Go,
    Java,
    #[value(alias = "typescript")]
    Javascript,
    Python,
    Rust,
}

impl From<LanguageChoice> for Language {
    fn from(choice: LanguageChoice) -> Self {
        match choice {
            LanguageChoice::C => Self::C,
            LanguageChoice::Csharp => Self::CSharp,
            LanguageChoice::Go => Self::Go,
            LanguageChoice::Java => Self::Java,
            LanguageChoice::Javascript => Self::JavaScript,
            LanguageChoice::Python => Self::Python,
            LanguageChoice::Rust => Self::Rust,
        }
    }
}

impl Clones {
    pub fn run(self, output: &mut Output) -> Result {
        let files = self.source_files()?;
        let finder = self.read(&files)?;
        self.allowance.check(finder.len() as u64 * BYTES_A_TOKEN)?;
        let progress = Progress::unmeasured("indexing");
        let clones = finder.find(self.min_tokens.get()).map_err(Failure::new)?;
        drop(progress);
        self.top.print(output, clones, |output, clone| {
            let row = output.row().number("tokens", clone.len);
            let row = row.number("count", clone.occurrences.len());
            row.objects("occurrences", clone.occurrences, |row, place| {
                row.text("name", files[place.document.index()].0.display().to_string())
                    .number("first_line", place.first_line)
                    .number("last_line", place.last_line)
            })?
            .end()
        })
    }

    fn source_files(&self) -> Result<Vec<(PathBuf, Language)>> {
        let (chosen, mut files) = (self.language.map(Language::from), Vec::new());
        for path in &self.files {
            let found = paths::expand(slice::from_ref(path))?;
            if found.first() == Some(path) {
                files.push((path.clone(), chosen.unwrap_or_else(|| guess_language(path))));
                continue;
            }
            let (earlier, is_empty) = (files.len(), found.is_empty());
            files.extend(found.into_iter().filter_map(|file| {
                let language = language_of(&file)?;
                chosen.is_none_or(|chosen| chosen == language).then_some((file, language))
            }));
            if files.len() == earlier && !is_empty {
                warn(format_args!("{}: there are no source files in it", path.display()));
            }
        }
        // A file that is reached by two names is no copy of itself.
        let mut seen = HashSet::new();
        files.retain(|(path, _)| seen.insert(path.canonicalize().unwrap_or_else(|_| path.clone())));
        Ok(files)
    }

    fn read(&self, files: &[(PathBuf, Language)]) -> Result<CloneFinder> {
        let (options, progress) =
            (Options::new().encoding(self.encoding), Progress::new("reading"));
        let (mut finder, mut text) = (CloneFinder::new(), Vec::new());
        for (done, (path, language)) in files.iter().enumerate() {
            progress.set(done as u64, Some(files.len() as u64));
            text.clear();
            let file = Decoded::new(paths::open(path)?, options).about(path.display())?;
            // One byte past the limit is enough to be refused.
            file.take(1 << 32).read_to_end(&mut text).about(path.display())?;
            finder.insert_document(*language, &text).about(path.display())?;
        }
        Ok(finder)
    }
}

fn language_of(path: &Path) -> Option<Language> {
    Language::from_extension(path.extension()?.to_str()?)
}

fn guess_language(path: &Path) -> Language {
    language_of(path).unwrap_or_else(|| {
        warn(format_args!("{}: read as C; --language names another language", path.display()));
        Language::C
    })
}
