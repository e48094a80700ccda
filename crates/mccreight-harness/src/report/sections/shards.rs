//! A folder of shards against one index of the same text.

use std::{fs, io::Write};

use super::{Engine, Section};
use crate::report::{
    Result,
    measure::{Piece, Trial, process},
    page::{Page, row},
    results::Figures,
};

const INPUT: &str = "chrx";
const WHOLE: &str = "--threads 1";
const SHARDS: &str = "--shards --max-memory 96M";
const TWO_THREADS: &str = "--shards --max-memory 96M --threads 2";
const PATTERN_LEN: usize = 32;
const SPACING: usize = 700;

pub const SECTION: Section = Section {
    name: "shards",
    title: "Shards",
    engines: &[
        Engine::new(WHOLE, &[INPUT], measure).running_command(),
        Engine::new(SHARDS, &[INPUT], measure).running_command(),
        Engine::new(TWO_THREADS, &[INPUT], measure).running_command(),
    ],
    write,
};

fn measure(trial: &mut Trial) -> Result {
    let folder = tempfile::tempdir()?;
    let [index, list, small] = ["index", "patterns", "small.fa"].map(|it| folder.path().join(it));
    let mut patterns = std::io::BufWriter::new(fs::File::create(&list)?);
    trial.input.read(|piece| {
        let Piece::Symbols(bases) = piece else { return Ok(()) };
        for pattern in bases.windows(PATTERN_LEN).step_by(SPACING).filter(|it| !it.contains(&b'N'))
        {
            patterns.write_all(&[pattern, b"\n"].concat())?;
        }
        Ok(())
    })?;
    patterns.flush()?;
    fs::write(&small, [&b">small\n"[..], &crate::words::random(b"ACGT", 10_000, 1)].concat())?;

    let (file, flags) = (trial.input.file()?, trial.engine.split(' '));
    let built = process::run(
        process::mccreight()?.arg("build").arg(file).arg("-o").arg(&index).args(flags),
    )?;
    let stats = process::run(process::mccreight()?.args(["stats", "--json"]).arg(&index))?;
    let counted = process::run(process::mccreight()?.args(["count", "-f"]).args([&list, &index]))?;
    let added = process::run(process::mccreight()?.arg("add").args([&index, &small]))?;
    trial.record(
        "shards",
        serde_json::from_str::<serde_json::Value>(&stats.output)?["shards"]
            .as_f64()
            .unwrap_or(f64::NAN),
    );
    trial.record("build_ns", built.nanoseconds as f64);
    trial.record("build_peak_bytes", built.peak_bytes as f64);
    trial.record("add_ns", added.nanoseconds as f64);
    counted.record(trial, counted.output.lines().enumerate().collect());
    Ok(())
}

fn write(figures: &Figures<'_>, page: &mut Page) -> Result {
    page.text(format!(
        "Whole processes on {INPUT}, with reading and saving. `count` takes a pattern of {PATTERN_LEN} \
         bases from every {SPACING}th place, and all must print the same. `add` is of 10,000 bases. \
         Peaks are resident memory, mapped pages included."
    ));
    let get = |engine, metric| figures.get(engine, INPUT, metric);
    let measures = [
        ("shards", "shards", 1.0),
        ("build_ns", "`build`, seconds", 1e-9),
        ("build_peak_bytes", "its peak, MiB", 1.0 / f64::from(1 << 20)),
        ("ns", "`count`, seconds", 1e-9),
        ("peak_bytes", "its peak, MiB", 1.0 / f64::from(1 << 20)),
        ("add_ns", "`add`, seconds", 1e-9),
    ];
    let rows = measures.map(|(metric, title, unit)| {
        let [whole, shards, two] = [WHOLE, SHARDS, TWO_THREADS].map(|it| get(it, metric));
        row![title, whole * unit, shards * unit, two * unit, shards / whole, shards / two]
    });
    let shards = format!("`{SHARDS}`");
    page.table(
        &["", "one file", &shards, "with two threads", "shards / file", "one thread / two"],
        rows,
    );
    Ok(())
}
