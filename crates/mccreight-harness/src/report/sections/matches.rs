//! Maximal matches between genomes: `mccreight mummer` against `mummer` and `e-mem`.

use std::process::Command;

use super::{Engine, Section};
use crate::report::{
    Result,
    measure::{Trial, process},
    page::{Page, row},
    results::Figures,
};

const OURS: &str = "mccreight mummer";
const MUMMER: &str = "mummer";
const E_MEM: &str = "e-mem";

/// Each reference with its query, the flags that both commands get, those that only ours does, and
/// the peer.
const CASES: [[&str; 5]; 3] = [
    ["ecoli", "ec536", "-mum -b -c", "", MUMMER],
    ["saureus5", "saureus5", "-maxmatch -b -l 50", "", MUMMER],
    ["ec536", "ecoli", "-n -b -l 50", "--stride 16 -maxmatch ", E_MEM],
];

pub const SECTION: Section = Section {
    name: "matches",
    title: "Matching genomes",
    engines: &[
        Engine::new(OURS, &[CASES[0][0], CASES[1][0], CASES[2][0]], measure).running_command(),
        Engine::new(MUMMER, &[CASES[0][0], CASES[1][0]], measure),
        Engine::new(E_MEM, &[CASES[2][0]], measure),
    ],
    write,
};

fn measure(trial: &mut Trial) -> Result {
    let case = CASES.into_iter().find(|case| case[0] == trial.input.name);
    let [_, query, flags, own_flags, peer] = case.ok_or("the reference has no query")?;
    let mut command = if trial.engine == OURS { process::mccreight()? } else { Command::new(peer) };
    if trial.engine == OURS {
        command.arg("mummer").args(own_flags.split_whitespace());
    }
    command.args(flags.split(' '));
    for input in [&trial.input, &trial.input.shelf.input(query)] {
        command.arg(input.file()?.canonicalize()?);
    }
    // `e-mem` keeps its matches in files where it runs.
    let folder = tempfile::tempdir()?;
    let finished = process::run(command.current_dir(&folder))?;

    // The order of the matches under a header is free, and `e-mem` spaces them in its own way.
    let (mut matches, mut headers) = (Vec::new(), 0);
    for line in finished.output.lines().filter(|line| !line.trim().is_empty()) {
        if line.starts_with('>') {
            headers += 1;
        } else {
            matches.push((headers, Vec::from_iter(line.split_whitespace())));
        }
    }
    finished.record(trial, matches);
    Ok(())
}

fn write(figures: &Figures<'_>, page: &mut Page) -> Result {
    page.text("The whole process, with one thread. The two commands must find the same matches.");
    let measures =
        [("ns", "seconds", 1e-9), ("peak_bytes", "peak, MB", 1e-6), ("lines", "matches", 1.0)];
    let rows = CASES.into_iter().flat_map(|[reference, query, flags, own_flags, peer]| {
        measures.map(|(metric, title, unit)| {
            let [ours, theirs] =
                [OURS, peer].map(|name| figures.get(name, reference, metric) * unit);
            let arguments = format!("`{own_flags}{flags}` {reference} {query}");
            row![arguments, title, ours, format!("`{peer}`"), theirs, theirs / ours]
        })
    });
    page.table(&["arguments", "", "`mccreight mummer`", "peer", "its figure", "peer / ours"], rows);
    Ok(())
}
