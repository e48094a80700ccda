//! The `compare` command.

use std::path::{Path, PathBuf};

use super::{
    Result,
    engines::{HASH_MAP, ORACLE, OURS},
    measure::Shelf,
    page::{Page, row},
    results::Figures,
    runner::{self, Effort, Runner},
    sections::build::SECTION,
};

const GENERATED: [&str; 3] = ["dna-1e6", "repetitive-1e6", "fibonacci-1e6"];

/// Compares the packed tree, the oracle and a plain hash map of arcs on size and speed.
#[derive(Debug, clap::Args)]
pub struct Compare {
    /// Each is indexed alone: as FASTA if it ends in .fa, .faa, .fna or .fasta, else as bytes
    /// [default: generated texts]
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
    #[command(flatten)]
    effort: Effort,
}

impl Compare {
    /// Runs the command.
    ///
    /// # Errors
    /// If a file cannot be read, or an engine fails.
    pub fn run(self) -> Result {
        if cfg!(debug_assertions) {
            eprintln!(
                "warning: this is a debug build; use --release for times that mean something"
            );
        }
        let mut inputs =
            self.files.iter().map(|file| input_name(file)).collect::<Result<Vec<_>>>()?;
        if inputs.is_empty() {
            inputs = GENERATED.map(String::from).into();
        }
        let engines: Vec<_> = (SECTION.engines.iter())
            .filter(|engine| [OURS, HASH_MAP, ORACLE].contains(&engine.name))
            .collect();
        let runner = Runner::new(Shelf { folder: ".".into(), smoke: false }, self.effort);
        for input in inputs {
            let records = runner.measure(SECTION.name, &engines, &input)?;
            let figures = Figures { records: records.iter().collect() };
            let mut page = Page::default();
            page.text(input.escape_debug());
            let rows = records.iter().map(|record| {
                let get = |metric| figures.get(&record.engine, &input, metric);
                let why = record.sample.missing.as_ref().map(|why| format!(" ({why})"));
                let name = record.engine.clone() + &why.unwrap_or_default();
                row![name, get("index_bytes"), get("peak_bytes"), get("build_ns"), get("count_ns")]
            });
            let header =
                ["", "index, bytes per symbol", "peak", "build, ns per symbol", "count, ns"];
            page.table(&header, rows);
            println!("{}", page.markdown);
            runner::refuse_failures(&records)?;
        }
        Ok(())
    }
}

/// An absolute path, which cannot be taken for the name of a corpus.
fn input_name(file: &Path) -> Result<String> {
    let problem = |cause: &dyn std::fmt::Display| format!("{}: {cause}", file.display());
    let path = file.canonicalize().map_err(|error| problem(&error))?;
    // Each engine reads it again.
    if !path.is_file() {
        return Err(problem(&"not a regular file").into());
    }
    Ok(path.to_str().ok_or_else(|| problem(&"the path is not UTF-8"))?.into())
}
