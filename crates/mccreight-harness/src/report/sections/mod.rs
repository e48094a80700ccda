//! The sections of the report. Each says what to measure, and how to show it.

mod analyses;
mod automata;
pub mod build;
mod corpora;
mod dial;
mod editing;
mod files;
mod grids;
mod growth;
mod hashing;
mod losses;
mod matches;
mod parameterized;
mod periodic;
mod primers;
mod queries;
mod scale;
mod shards;
mod side_tables;
mod streaming;

use super::{Result, measure::Trial, page::Page, results::Figures};

/// In the order of the report.
pub const SECTIONS: &[Section] = &[
    build::SECTION,
    queries::SECTION,
    dial::SECTION,
    shards::SECTION,
    growth::SECTION,
    periodic::SECTION,
    analyses::SECTION,
    matches::SECTION,
    primers::SECTION,
    corpora::SECTION,
    streaming::SECTION,
    editing::SECTION,
    automata::SECTION,
    parameterized::SECTION,
    grids::SECTION,
    hashing::SECTION,
    files::SECTION,
    side_tables::SECTION,
    scale::SECTION,
];

/// The section that takes too long to be part of every run.
pub const ON_REQUEST: &str = "scale";

#[derive(Debug)]
pub struct Section {
    /// What `--only` takes.
    pub name: &'static str,
    pub title: &'static str,
    pub engines: &'static [Engine],
    /// Writes all between the heading and the list of what was skipped.
    pub write: fn(&Figures<'_>, &mut Page) -> Result,
}

impl Section {
    /// The inputs of all engines, each once.
    pub fn inputs(&self) -> Vec<&'static str> {
        let mut seen = std::collections::HashSet::new();
        let all = self.engines.iter().flat_map(|engine| engine.inputs);
        all.copied().filter(|&input| seen.insert(input)).collect()
    }
}

/// Something that a section measures. Each run on each input is a process of its own.
#[derive(Debug)]
pub struct Engine {
    /// Unique within the section.
    pub name: &'static str,
    pub inputs: &'static [&'static str],
    pub measure: fn(&mut Trial) -> Result,
    /// Its rough peak, if that is so high that it must be held against the memory limit; else 0.
    pub bytes_per_symbol: usize,
    /// Whether it runs the `mccreight` command, which must then be built first.
    pub runs_command: bool,
}

impl Engine {
    pub const fn new(
        name: &'static str,
        inputs: &'static [&'static str],
        measure: fn(&mut Trial) -> Result,
    ) -> Self {
        Self { name, inputs, measure, bytes_per_symbol: 0, runs_command: false }
    }

    pub const fn needing(self, bytes_per_symbol: usize) -> Self {
        Self { bytes_per_symbol, ..self }
    }

    pub const fn running_command(self) -> Self {
        Self { runs_command: true, ..self }
    }
}
