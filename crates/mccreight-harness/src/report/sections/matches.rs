//! Maximal matches between genomes: `mccreight mummer` against `mummer`.

use std::{
    collections::BTreeMap,
    hash::{BuildHasher, BuildHasherDefault, DefaultHasher},
    process::Command,
};

use super::{Engine, Section};
use crate::report::{
    Result,
    measure::{Trial, process},
    page::{Page, row},
    results::Figures,
};

const OURS: &str = "mccreight mummer";
const THEIRS: &str = "mummer";

/// Each reference, with its query and the flags.
const CASES: [(&str, &str, &str); 2] =
    [("ecoli", "ec536", "-mum -b -c"), ("saureus5", "saureus5", "-maxmatch -b -l 50")];
const REFERENCES: &[&str] = &[CASES[0].0, CASES[1].0];

pub const SECTION: Section = Section {
    name: "matches",
    title: "Matching genomes",
    engines: &[
        Engine::new(OURS, REFERENCES, |trial| {
            measure(trial, process::mccreight()?.args(["mummer", "--threads", "1"]))
        })
        .running_command(),
        Engine::new(THEIRS, REFERENCES, |trial| measure(trial, &mut Command::new("mummer"))),
    ],
    write,
};

fn measure(trial: &mut Trial, command: &mut Command) -> Result {
    let case = CASES.into_iter().find(|case| case.0 == trial.input.name);
    let (_, query, flags) = case.ok_or("the reference has no query")?;
    let files = [trial.input.file()?, trial.input.shelf.input(query).file()?];
    let finished = process::run(command.args(flags.split(' ')).args(files))?;
    trial.record("ns", finished.nanoseconds as f64);
    trial.record("peak_bytes", finished.peak_bytes as f64);

    // The order of the matches under a header is free.
    let mut matches: BTreeMap<&str, Vec<&str>> = BTreeMap::new();
    let mut header = "";
    for line in finished.output.lines() {
        if line.starts_with('>') {
            header = line;
        } else {
            matches.entry(header).or_default().push(line);
        }
    }
    matches.values_mut().for_each(|lines| lines.sort_unstable());
    trial.record("matches", matches.values().map(Vec::len).sum::<usize>() as f64);
    let digest = BuildHasherDefault::<DefaultHasher>::new().hash_one(matches);
    trial.sample.answer = Some(format!("{digest:016x}"));
    Ok(())
}

fn write(figures: &Figures<'_>, page: &mut Page) -> Result {
    page.text("The whole process, with one thread. The two commands must print the same lines.");
    let measures =
        [("ns", "seconds", 1e-9), ("peak_bytes", "peak, MB", 1e-6), ("matches", "matches", 1.0)];
    let rows = CASES.into_iter().flat_map(|(reference, query, flags)| {
        measures.map(|(metric, title, unit)| {
            let [ours, theirs] =
                [OURS, THEIRS].map(|name| figures.get(name, reference, metric) * unit);
            row![format!("`{flags}` {reference} {query}"), title, ours, theirs, theirs / ours]
        })
    });
    page.table(&["arguments", "", "`mccreight mummer`", "`mummer`", "`mummer` / ours"], rows);
    Ok(())
}
