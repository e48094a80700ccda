//! Runs each trial in a process of its own, so that no engine inherits another's memory.

use std::{
    path::PathBuf,
    process::{Command, Stdio},
    time::{Duration, Instant},
};

use super::{
    Result,
    figure::Figure,
    machine,
    measure::{Sample, Shelf, Skipped, Trial},
    results::Record,
    sections::{Engine, SECTIONS},
};

/// How the reason of a case that went wrong starts.
const FAILED: &str = "failed";

/// Runs one trial, and prints what it found.
#[derive(Debug, clap::Args)]
pub struct Worker {
    section: String,
    engine: String,
    input: String,
    corpora: PathBuf,
    #[arg(long)]
    smoke: bool,
}

impl Worker {
    /// Runs the command.
    ///
    /// # Errors
    /// If there is no such engine, or it fails.
    pub fn run(self) -> Result {
        let engines = SECTIONS.iter().filter(|s| s.name == self.section).flat_map(|s| s.engines);
        let engine = { engines }.find(|e| e.name == self.engine).ok_or("no such engine")?;
        let input = Shelf { folder: self.corpora, smoke: self.smoke }.input(&self.input);
        let mut trial = Trial { engine: engine.name, input, sample: Sample::default() };
        let sample = match (engine.measure)(&mut trial) {
            Ok(()) => trial.sample,
            Err(error) if error.is::<Skipped>() => Sample::missing(error.to_string()),
            Err(error) => return Err(error),
        };
        println!("{}", serde_json::to_string(&sample)?);
        Ok(())
    }
}

/// How much to spend on a case.
#[derive(Clone, Copy, Debug, clap::Args)]
pub struct Effort {
    /// Run each case exactly N times [default: up to 3 times, as fit in 12 seconds]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..))]
    runs: Option<u16>,
    /// Skip a pointer- or map-based tree that would need more memory than this
    #[arg(long, value_name = "GB", default_value_t = 2.0)]
    memory_limit: f64,
}

impl Effort {
    pub const USUAL_RUNS: usize = 3;
    pub const PATIENCE: Duration = Duration::from_secs(12);

    fn allows_another(self, done: usize, spent: Duration) -> bool {
        let next_fits = || spent + spent / done as u32 <= Self::PATIENCE;
        match self.runs {
            Some(runs) => done < runs.into(),
            None => done == 0 || (done < Self::USUAL_RUNS && next_fits()),
        }
    }
}

/// Starts workers.
#[derive(Debug)]
pub struct Runner {
    shelf: Shelf,
    effort: Effort,
    stamp: String,
}

impl Runner {
    pub fn new(shelf: Shelf, effort: Effort) -> Self {
        Self { shelf, effort, stamp: machine::stamp() }
    }

    /// Measures `engines` on `input`. They take turns, so that a noisy minute falls on all alike,
    /// and in shuffled order, so that none always starts in the wake of the same other one.
    pub fn measure(&self, section: &str, engines: &[&Engine], input: &str) -> Result<Vec<Record>> {
        let start = |engine: &&Engine| Record {
            section: section.into(),
            engine: engine.name.into(),
            input: input.into(),
            measured: self.stamp.clone(),
            runs: 0,
            sample: self.too_large(engine, input).map_or_else(Sample::default, Sample::missing),
        };
        let mut records: Vec<_> = engines.iter().map(start).collect();
        let mut spent = vec![Duration::ZERO; records.len()];
        let (mut answer, mut rng) = (None, fastrand::Rng::with_seed(0));
        let is_due = |record: &Record, spent| {
            record.sample.missing.is_none() && self.effort.allows_another(record.runs, spent)
        };
        while let Some(turn) = (0..records.len())
            .filter(|&turn| is_due(&records[turn], spent[turn]))
            .min_by_key(|&turn| (records[turn].runs, rng.u32(..)))
        {
            let started = Instant::now();
            let mut sample = self.spawn(&records[turn])?;
            spent[turn] += started.elapsed();
            if sample.answer.as_ref().is_some_and(|own| answer.get_or_insert(own.clone()) != own) {
                sample = Sample::missing(format!("{FAILED}: the engines' answers differ"));
            }
            eprintln!("{section}, {input}, {}: {}", records[turn].engine, summary(&sample));
            add_run(&mut records[turn], sample);
        }
        Ok(records)
    }

    fn too_large(&self, engine: &Engine, input: &str) -> Option<String> {
        let needed = (engine.bytes_per_symbol * self.shelf.input(input).rough_len()) as f64 / 1e9;
        let limit = self.effort.memory_limit;
        (needed > limit).then(|| {
            format!("skipped: needs about {needed:.1} GB, and `--memory-limit` is {limit}")
        })
    }

    fn spawn(&self, case: &Record) -> Result<Sample> {
        let output = Command::new(std::env::current_exe()?)
            .args(["worker"].into_iter().chain(self.shelf.smoke.then_some("--smoke")))
            .args(["--", &case.section, &case.engine, &case.input])
            .arg(&self.shelf.folder)
            // A peer that would use every core gets one, like the rest.
            .env("RAYON_NUM_THREADS", "1")
            .env("OMP_NUM_THREADS", "1")
            .stderr(Stdio::inherit())
            .output()?;
        if !output.status.success() {
            return Ok(Sample::missing(format!("{FAILED}: {}", output.status)));
        }
        Ok(serde_json::from_slice(&output.stdout)?)
    }
}

/// An error that names the cases of `records` that went wrong, if any did.
pub fn refuse_failures(records: &[Record]) -> Result {
    let failures: Vec<_> = (records.iter())
        .filter(|record| record.sample.missing.as_ref().is_some_and(|why| why.starts_with(FAILED)))
        .map(|record| format!("{} on {} ({})", record.engine, record.input, record.section))
        .collect();
    if failures.is_empty() {
        Ok(())
    } else {
        Err(format!("{FAILED}: {}", failures.join(", ")).into())
    }
}

fn add_run(record: &mut Record, sample: Sample) {
    if sample.missing.is_some() {
        (record.runs, record.sample) = (0, sample);
        return;
    }
    record.runs += 1;
    record.sample.answer = sample.answer;
    for (metric, values) in sample.values {
        record.sample.values.entry(metric).or_default().extend(values);
    }
}

/// The times of a run, for whoever is watching.
fn summary(sample: &Sample) -> String {
    let times = sample.values.iter().filter(|(metric, _)| metric.ends_with("ns"));
    let times = times.map(|(metric, values)| format!("{metric} {}", Figure::of(values)));
    sample.missing.clone().unwrap_or_else(|| times.collect::<Vec<_>>().join(", "))
}
