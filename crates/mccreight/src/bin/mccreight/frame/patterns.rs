//! `PATTERN SOURCE...`, and the flags that `count` and `find` share.

use std::{ffi::OsString, path::PathBuf};

use clap::{Args, ValueHint};
use mccreight::index::{Index, Phrase, Search};
use mccreight::input::{Format, PatternFile};

use super::{Context, Failure, Result, SourceOptions, output::Row, paths, warnings};

#[derive(Args)]
pub struct PatternOptions {
    /// The pattern, unless -e or -f gives it; then indexes, or files and directories (- is standard
    /// input)
    #[arg(value_name = "PATTERN SOURCE", required = true, value_hint = ValueHint::AnyPath)]
    arguments: Vec<OsString>,
    /// A pattern; may be repeated
    #[arg(short = 'e', long = "pattern", value_name = "PATTERN", allow_hyphen_values = true)]
    patterns: Vec<OsString>,
    /// A file with a pattern on each line, or in each FASTA or FASTQ record; may be repeated
    #[arg(short = 'f', long = "file", value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Patterns are pairs of hex digits
    #[arg(long)]
    hex: bool,
    /// Let up to K symbols differ
    #[arg(short = 'k', long, value_name = "K")]
    pub mismatches: Option<usize>,
    /// Also match the reverse complement
    #[arg(long)]
    pub both_strands: bool,
    /// An ambiguity code in a pattern matches each of its bases, and U matches T
    #[arg(long)]
    iupac: bool,
}

pub struct Pattern {
    /// As it was given, which is how it is printed.
    pub given: Vec<u8>,
    pub name: Option<Vec<u8>>,
    /// What it stands for, if that is not the same bytes.
    meaning: Option<Phrase<'static>>,
}

impl PatternOptions {
    pub fn search(&self) -> Search {
        (Search::new().mismatches(self.mismatches.unwrap_or(0)))
            .both_strands(self.both_strands)
            .iupac(self.iupac)
            .explain(!self.hex)
    }

    /// The index and the patterns. What is wrong with these is found first, as far as it can be.
    pub fn load(&self, source: &SourceOptions) -> Result<(Index, Vec<Pattern>)> {
        let is_first = self.patterns.is_empty() && self.files.is_empty();
        let (first, sources) = self.arguments.split_at(is_first.into());
        if sources.is_empty() {
            return Err(Failure::new("a SOURCE must follow the pattern; - is standard input"));
        }
        let given = first.iter().chain(&self.patterns);
        let given = given.map(|it| self.pattern(it.as_encoded_bytes().into(), None));
        let mut patterns = given.collect::<Result<Vec<_>, _>>().map_err(Failure::new)?;
        let read = |path: &PathBuf| {
            Ok(PatternFile::read(&path.display().to_string(), paths::open(path)?, source.encoding)?)
        };
        let files = self.files.iter().map(read).collect::<Result<Vec<_>>>()?;
        let index = source.load(&Vec::from_iter(sources.iter().map(PathBuf::from)))?;
        let format = if self.hex { Format::Bytes } else { index.format() };
        for (path, file) in self.files.iter().zip(files) {
            let (found, warnings) = file.patterns(format)?;
            warnings.iter().for_each(warnings::about_input);
            for it in found {
                let place = format_args!("{}: line {}", path.display(), it.line);
                patterns.push(self.pattern(it.text, it.name).about(place)?);
            }
        }
        for pattern in patterns.iter_mut().filter(|_| index.holds_tokens()) {
            let ids = pattern.phrase().to_tokens().about(sources[0].display())?.into_owned();
            pattern.meaning = Some(ids.into());
        }
        Ok((index, patterns))
    }

    fn pattern(&self, given: Vec<u8>, name: Option<Vec<u8>>) -> Result<Pattern, String> {
        if if self.hex { given.trim_ascii() } else { &given }.is_empty() {
            return Err("the pattern is empty".into());
        }
        let meaning = self.hex.then(|| Phrase::from_hex(&given)).transpose();
        Ok(Pattern { meaning: meaning.map_err(|error| error.to_string())?, given, name })
    }
}

impl Pattern {
    pub fn phrase(&self) -> Phrase<'_> {
        self.meaning.as_ref().map_or_else(|| (&self.given).into(), Phrase::from)
    }

    /// Adds what only some patterns have to a row.
    pub fn describe<'a>(&self, mut row: Row<'a>) -> Row<'a> {
        if let Some(name) = &self.name {
            row = row.text("pattern_name", name);
        }
        match &self.meaning {
            Some(tokens @ Phrase::Tokens(_)) if row.is_json() => row.phrase("tokens", tokens),
            _ => row,
        }
    }
}
