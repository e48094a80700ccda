//! A text the size of a human genome, with a stride and in shards.

use std::collections::HashMap;
use std::fs::{self, File};
use std::io::Write;

use rustc_hash::FxBuildHasher;

use super::{Engine, ON_REQUEST, Section};
use crate::report::{
    Result,
    measure::{Input, Piece, Trial, process},
    page::{Page, row},
    results::Figures,
};

const INPUT: &str = "dna-3e9";
/// Short enough that most patterns occur several times.
const PATTERN_LEN: usize = 16;
const PATTERNS: usize = 1000;

pub const SECTION: Section = Section {
    name: ON_REQUEST,
    title: "Three billion bases",
    engines: &[
        Engine::new("--stride 8", &[INPUT], measure).running_command(),
        Engine::new("--shards --max-memory 1G --threads 2", &[INPUT], measure).running_command(),
    ],
    write,
};

fn measure(trial: &mut Trial) -> Result {
    let folder = tempfile::tempdir()?;
    let [text, index, list] = ["text", "index", "patterns"].map(|name| folder.path().join(name));
    let (mut file, mut patterns, mut pieces) = (File::create(&text)?, Vec::new(), 0);
    let spacing = (trial.input.rough_len() >> 16).div_ceil(PATTERNS / 2).max(1);
    trial.input.read(|piece| {
        let Piece::Symbols(bases) = piece else { return Ok(()) };
        if let Some(pattern) = bases.get(..PATTERN_LEN).filter(|_| pieces % spacing == 0) {
            patterns.extend([pattern.to_vec(), pattern.iter().rev().copied().collect()]);
        }
        pieces += 1;
        Ok(file.write_all(bases)?)
    })?;
    file.sync_all()?;
    fs::write(&list, patterns.join(&b'\n'))?;

    let mut build = process::mccreight()?;
    let built = process::run(
        build.arg("build").arg(&text).arg("-o").arg(&index).args(trial.engine.split(' ')),
    )?;
    let found = process::run(process::mccreight()?.args(["find", "-f"]).args([&list, &index]))?;
    let stats = process::run(process::mccreight()?.args(["stats", "--json"]).arg(&index))?;
    let stats: serde_json::Value = serde_json::from_str(&stats.output)?;
    let offsets = found.output.lines().map(|line| line.rsplit('\t').next()?.parse().ok());
    assert_eq!(offsets.collect::<Option<Vec<usize>>>(), Some(scan(&trial.input, &patterns)?));

    trial.record("build_ns", built.nanoseconds as f64);
    trial.record("peak_bytes", built.peak_bytes as f64);
    trial.record("hits", found.output.lines().count() as f64);
    for key in ["index_bytes", "shards"] {
        trial.record(key, stats[key].as_f64().ok_or("`stats` lacks a key")?);
    }
    Ok(())
}

/// The offsets of each pattern in turn.
fn scan(input: &Input, patterns: &[Vec<u8>]) -> Result<Vec<usize>> {
    // These two bits tell A, C, G and T apart, and a pattern's fill a `u32`.
    let shift_in = |key: u32, base: &u8| key << 2 | u32::from(base >> 1 & 3);
    let keys = || patterns.iter().map(|pattern| pattern.iter().fold(0, shift_in));
    let mut offsets =
        HashMap::<_, _, FxBuildHasher>::from_iter(keys().map(|key| (key, Vec::new())));
    let (mut key, mut end) = (0, 0_usize);
    input.read(|piece| {
        let Piece::Symbols(bases) = piece else { return Ok(()) };
        for base in bases {
            (key, end) = (shift_in(key, base), end + 1);
            if let Some(found) = offsets.get_mut(&key) {
                found.extend(end.checked_sub(PATTERN_LEN));
            }
        }
        Ok(())
    })?;
    Ok(keys().flat_map(|key| offsets[&key].clone()).collect())
}

fn write(figures: &Figures<'_>, page: &mut Page) -> Result {
    page.text(format!(
        "`mccreight build` on a file of 3 × 10⁹ random bases, once, with reading it and saving the \
         index. Then `find` looks for about {PATTERNS} patterns of {PATTERN_LEN} bases, half of them \
         from the text, and its hits are checked against a scan."
    ));
    let rows = SECTION.engines.iter().map(|Engine { name, .. }| {
        let get = |metric| figures.get(name, INPUT, metric);
        row![
            format!("`{name}`"),
            get("build_ns") * 1e-9,
            get("peak_bytes") * 1e-9,
            get("index_bytes") * 1e-9,
            get("shards"),
            get("hits")
        ]
    });
    page.table(&["", "seconds", "peak, GB", "index, GB", "shards", "hits checked"], rows);
    Ok(())
}
