//! Maximal unique matches between two genomes: `mccreight mummer` against `mummer`.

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

const REFERENCE: &str = "ecoli";
const QUERY: &str = "ec536";
const OURS: &str = "mccreight mummer";
const THEIRS: &str = "mummer";

pub const SECTION: Section = Section {
    name: "matches",
    title: "Matching two genomes",
    engines: &[
        Engine::new(OURS, &[REFERENCE], |trial| {
            measure(trial, process::mccreight()?.args(["mummer", "--threads", "1"]))
        })
        .running_command(),
        Engine::new(THEIRS, &[REFERENCE], |trial| measure(trial, &mut Command::new("mummer"))),
    ],
    write,
};

fn measure(trial: &mut Trial, command: &mut Command) -> Result {
    let files = [trial.input.file()?, trial.input.shelf.input(QUERY).file()?];
    let finished = process::run(command.args(["-mum", "-b", "-c"]).args(files))?;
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
    page.text(
        "`-mum -b -c` with ecoli as the reference and ec536 as the query: the whole process, with one \
         thread. The two must print the same lines.",
    );
    let measures =
        [("ns", "seconds", 1e-9), ("peak_bytes", "peak, MB", 1e-6), ("matches", "matches", 1.0)];
    let rows = measures.map(|(metric, title, unit)| {
        let [ours, theirs] = [OURS, THEIRS].map(|name| figures.get(name, REFERENCE, metric) * unit);
        row![title, ours, theirs, theirs / ours]
    });
    page.table(&["", "`mccreight mummer`", "`mummer`", "`mummer` / ours"], rows);
    Ok(())
}
