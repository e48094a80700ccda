//! Measuring a build, of an index in this process or of a command, and searches.

use std::{io::Write, process::Command};

use super::Index;
use crate::report::{
    Result,
    measure::{PATTERN_LEN, Piece, Questions, Trial, process, timed},
};

/// How the name of a metric starts that is the size of a part of the index.
pub const PART: &str = "part: ";
/// How many patterns are drawn to check a build.
pub const CHECKED_PATTERNS: usize = 2000;

type Documents = Vec<Vec<u8>>;

/// Builds the engine's index, and records `build_ns`, `peak_bytes`, `index_bytes` and the parts, for
/// each symbol. Returns it with the documents.
pub fn record_building(trial: &mut Trial) -> Result<(Box<dyn Index>, Documents)> {
    let resident_before = process::resident_bytes()?;
    let (index, nanoseconds) = timed(|| super::build(trial.engine, &trial.input));
    let (index, peak) = (index?, process::peak_bytes()?);
    let grown = process::resident_bytes()?.saturating_sub(resident_before);

    let documents = trial.input.documents()?;
    let symbols = record_build(trial, &documents, nanoseconds, peak);
    let parts = index.parts().unwrap_or_else(|| vec![("all", grown)]);
    trial.record_each("index_bytes", parts.iter().map(|(_, bytes)| bytes).sum(), symbols);
    for (name, bytes) in parts.iter().filter(|&&(_, bytes)| parts.len() > 1 && bytes > 0) {
        trial.record_each(&format!("{PART}{name}"), *bytes, symbols);
    }
    Ok((index, documents))
}

/// [`record_building`], and a check of the index with [`count`] and [`locate`].
pub fn build(trial: &mut Trial) -> Result {
    let (index, documents) = record_building(trial)?;
    let questions = Questions::mixed(&documents, CHECKED_PATTERNS, PATTERN_LEN);
    count(trial, &*index, &questions);
    if let [_] = documents[..] {
        locate(trial, &*index, &questions);
    }
    trial.sample.answer = index.digest();
    // Freeing a pointer-based tree takes seconds, and the process is about to end.
    std::mem::forget(index);
    Ok(())
}

/// Counts the patterns one at a time, checks the counts, and records `count_ns`.
pub fn count(trial: &mut Trial, index: &dyn Index, questions: &Questions<u8>) {
    let Questions { patterns, counts, .. } = questions;
    let found: Vec<_> = trial.time("count_ns", patterns.len(), || {
        patterns.iter().map(|pattern| index.count(pattern)).collect()
    });
    let expected = counts.iter().map(|&count| count.min(index.count_limit()));
    assert!(found.into_iter().eq(expected), "{} counts wrongly", trial.engine);
}

/// Counts the patterns in one batch, if the index can, checks the counts, and records
/// `count_many_ns`.
pub fn count_many(trial: &mut Trial, index: &dyn Index, questions: &Questions<u8>) {
    if let (Some(found), nanoseconds) = timed(|| index.count_many(&questions.patterns)) {
        assert!(found == questions.counts, "{} counts wrongly in a batch", trial.engine);
        trial.record_each("count_many_ns", nanoseconds, found.len());
    }
}

/// Locates the patterns, if the index can, checks the offsets, and records `locate_ns` for each
/// occurrence.
pub fn locate<S>(trial: &mut Trial, index: &dyn Index<S>, questions: &Questions<S>) {
    let sums = || questions.patterns.iter().map(|pattern| index.offset_sum(pattern)).collect();
    if let (Some(found), nanoseconds) = timed::<Option<Vec<_>>>(sums) {
        assert!(found == questions.offset_sums, "{} locates wrongly", trial.engine);
        trial.record_each("locate_ns", nanoseconds, questions.counts.iter().sum());
    }
}

/// Runs `mccreight stats`, and records what [`build`] does.
pub fn stats_command(trial: &mut Trial) -> Result {
    let arguments = ["stats", "--json", "--threads", "1"];
    let finished = process::run(process::mccreight()?.args(arguments).arg(trial.input.file()?))?;
    let stats: serde_json::Value = serde_json::from_str(&finished.output)?;
    let documents = trial.input.documents()?;
    let symbols = record_build(trial, &documents, finished.nanoseconds, finished.peak_bytes);
    assert_eq!([&stats["symbols"], &stats["documents"]], [symbols, documents.len()]);
    let index_bytes = stats["index_bytes"].as_u64().ok_or("stats gave no index_bytes")?;
    trial.record_each("index_bytes", index_bytes as usize, symbols);
    Ok(())
}

/// Runs `mummer` with one short query, so that nearly all of its time goes into its suffix tree.
pub fn mummer(trial: &mut Trial) -> Result {
    const QUERY_LEN: usize = 60;
    let mut query = None;
    trial.input.read(|piece| {
        if let (Piece::Symbols(symbols), None) = (piece, &query) {
            // A run of N would match in millions of places.
            query =
                symbols.windows(QUERY_LEN).find(|window| !window.contains(&b'N')).map(Vec::from);
        }
        Ok(())
    })?;
    let query = query.ok_or("the reference is too short to take a query from")?;
    let mut file = tempfile::NamedTempFile::new()?;
    file.write_all(&[&b">query\n"[..], &query, b"\n"].concat())?;

    let mut command = Command::new("mummer");
    command.args(["-maxmatch", "-l", &QUERY_LEN.to_string()]).arg(trial.input.file()?);
    let finished = process::run(command.arg(file.path()))?;
    let documents = trial.input.documents()?;
    record_build(trial, &documents, finished.nanoseconds, finished.peak_bytes);
    let matches = finished.output.lines().filter(|line| !line.starts_with('>')).count();
    assert_eq!(matches, mccreight_oracle::search::locate(&documents, &query).len());
    Ok(())
}

/// Returns the number of symbols.
fn record_build(
    trial: &mut Trial,
    documents: &[Vec<u8>],
    nanoseconds: usize,
    peak: usize,
) -> usize {
    let symbols = documents.iter().map(Vec::len).sum();
    trial.record("symbols", symbols as f64);
    trial.record("documents", documents.len() as f64);
    trial.record("alphabet", crate::words::alphabet(documents.iter().flatten()).len() as f64);
    trial.record_each("build_ns", nanoseconds, symbols);
    trial.record_each("peak_bytes", peak, symbols);
    symbols
}
