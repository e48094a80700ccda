//! The `report` command.

use std::{fs, path::PathBuf, process::Command};

use clap::builder::PossibleValuesParser;

use super::{
    Result, document, machine,
    measure::Shelf,
    page::{ASSETS, Page},
    results::{Record, Results},
    runner::{self, Effort, Runner},
    sections::{Engine, ON_REQUEST, SECTIONS, Section},
    workspace_root,
};

/// Measures, and regenerates the benchmark report, its plots and its raw results.
///
/// What is measured replaces its earlier results; the rest are kept.
#[derive(Debug, clap::Args)]
pub struct Report {
    /// Measure only these sections [default: all but `scale`]
    #[arg(long, value_name = "SECTION", value_delimiter = ',')]
    #[arg(value_parser = PossibleValuesParser::new(SECTIONS.iter().map(|section| section.name)))]
    only: Vec<String>,
    /// Measure only on these inputs, such as `ecoli` or `dna-1e7`
    #[arg(long, value_name = "NAME", value_delimiter = ',')]
    corpus: Vec<String>,
    /// Measure only this engine; may be repeated
    #[arg(long, value_name = "NAME")]
    engine: Vec<String>,
    #[command(flatten)]
    effort: Effort,
    /// Where `benches/corpora.sh` put the corpora [default: corpora/ in the checkout]
    #[arg(long, value_name = "FOLDER")]
    corpora: Option<PathBuf>,
    /// Where to write [default: docs/ in the checkout]
    #[arg(long, value_name = "FOLDER")]
    out: Option<PathBuf>,
    /// Try the report out on small generated stand-ins; the figures mean nothing
    #[arg(long, requires = "out", conflicts_with = "corpora")]
    smoke: bool,
    /// Measure nothing; write the report from the raw results
    #[arg(long, conflicts_with_all = ["only", "corpus", "engine", "smoke"])]
    render: bool,
}

/// Engines that are measured side by side on one input.
struct Heat {
    section: &'static Section,
    input: &'static str,
    engines: Vec<&'static Engine>,
}

impl Report {
    /// Runs the command.
    ///
    /// # Errors
    /// If a file cannot be read or written, or, once all is written, if an engine failed.
    pub fn run(self) -> Result {
        let out = self.out.clone().unwrap_or_else(|| workspace_root().join("docs"));
        let assets = out.join(ASSETS);
        fs::create_dir_all(&assets).map_err(|error| format!("{}: {error}", assets.display()))?;
        let raw = assets.join("results.jsonl");
        let mut results = Results::load(&raw)?;

        let mut fresh = Vec::new();
        if !self.render {
            let heats = self.heats()?;
            self.claim(&mut results)?;
            let stand_ins = tempfile::tempdir()?;
            let runner = self.prepare(&heats, stand_ins.path())?;
            for Heat { section, input, engines } in heats {
                let records = runner.measure(section.name, &engines, input)?;
                records.iter().for_each(|record| results.merge(record.clone()));
                results.save(&raw)?;
                fresh.extend(records);
            }
        }

        let page = document::write(&results)?;
        fs::write(out.join("benchmarks.md"), page.markdown)?;
        page.plots.iter().try_for_each(|(name, svg)| fs::write(assets.join(name), svg))?;
        print_sections(&results, &fresh)?;
        runner::refuse_failures(&fresh)
    }

    fn heats(&self) -> Result<Vec<Heat>> {
        let allows = |names: &[String], name| names.is_empty() || names.iter().any(|n| n == name);
        let mut heats: Vec<Heat> = Vec::new();
        for section in SECTIONS.iter().filter(|section| allows(&self.only, section.name)) {
            if self.only.is_empty() && section.name == ON_REQUEST {
                continue;
            }
            for input in section.inputs().into_iter().filter(|input| allows(&self.corpus, input)) {
                let engines = section.engines.iter().filter(|engine| {
                    engine.inputs.contains(&input) && allows(&self.engine, engine.name)
                });
                heats.push(Heat { section, input, engines: engines.collect() });
            }
        }
        heats.retain(|heat| !heat.engines.is_empty());
        let is_used = |name: &String| {
            heats
                .iter()
                .any(|heat| heat.input == name || heat.engines.iter().any(|e| e.name == name))
        };
        match self.corpus.iter().chain(&self.engine).find(|name| !is_used(name)) {
            Some(name) => Err(format!("none of the chosen cases has `{name}`").into()),
            None => Ok(heats),
        }
    }

    /// Makes `results` this machine's. Figures of two machines are never mixed.
    fn claim(&self, results: &mut Results) -> Result {
        let machine = machine::describe();
        let is_ours = results.machine.starts_with(&machine[..machine::HARDWARE_FACTS]);
        let is_whole = self.only.is_empty() && self.corpus.is_empty() && self.engine.is_empty();
        if !is_ours && !is_whole && !results.records.is_empty() {
            return Err("the raw results are another machine's: measure all, or use --out".into());
        }
        results.records.retain(|record| is_ours && (!is_whole || record.section == ON_REQUEST));
        results.machine = machine;
        Ok(())
    }

    fn prepare(&self, heats: &[Heat], stand_ins: &std::path::Path) -> Result<Runner> {
        let shelf = if self.smoke {
            Shelf::with_stand_ins(stand_ins)?
        } else if cfg!(debug_assertions) {
            return Err("a debug build's figures mean nothing: use --release, or --smoke".into());
        } else {
            let folder = self.corpora.clone().unwrap_or_else(|| workspace_root().join("corpora"));
            if !folder.is_dir() {
                let folder = folder.display();
                return Err(format!("no corpora in {folder}: run benches/corpora.sh").into());
            }
            Shelf { folder, smoke: false }
        };
        if heats.iter().flat_map(|heat| &heat.engines).any(|engine| engine.runs_command) {
            build_command()?;
        }
        Ok(Runner::new(shelf, self.effort))
    }
}

/// Under `cargo run`, brings the `mccreight` command up to date, so that no stale one is measured.
fn build_command() -> Result {
    let Some(cargo) = std::env::var_os("CARGO") else { return Ok(()) };
    // With the same packages and features, what is already compiled is reused.
    let status = Command::new(cargo)
        .args(["build", "--workspace", "--bin", "mccreight"])
        .args(cfg!(not(debug_assertions)).then_some("--release"))
        .args(cfg!(feature = "peers").then_some("--features=mccreight-harness/peers"))
        .current_dir(workspace_root())
        .status()?;
    if status.success() { Ok(()) } else { Err("could not build the mccreight command".into()) }
}

fn print_sections(results: &Results, fresh: &[Record]) -> Result {
    let mut page = Page::default();
    for section in SECTIONS.iter().filter(|s| fresh.iter().any(|record| record.section == s.name)) {
        document::write_section(section, results, &mut page)?;
    }
    print!("{}", page.markdown);
    Ok(())
}
