//! `dedup` and `overlap`, against the build that they need.

use std::fs;

use super::{Engine, Section};
use crate::report::{
    Result,
    engines::OURS,
    measure::{Piece, Trial, process},
    page::{Page, row},
    results::Figures,
};

const INPUT: &str = "english";
/// The query takes this many symbols from each piece of the text, forward and backward in turn.
const STRETCH_LEN: usize = 1700;

/// Each command's metric and arguments.
const COMMANDS: [(&str, &str); 5] = [
    ("stats", "stats TEXT"),
    ("build", "build TEXT -o INDEX"),
    ("dedup", "dedup TEXT --min-length 100"),
    ("rewrite", "dedup TEXT --min-length 100 -o OUT"),
    ("overlap", "overlap QUERY --in INDEX --min-length 50"),
];

pub const SECTION: Section = Section {
    name: "corpora",
    title: "Duplicates and overlap",
    engines: &[Engine::new(OURS, &[INPUT], measure).running_command()],
    write,
};

fn measure(trial: &mut Trial) -> Result {
    let (folder, mut query, mut copied) = (tempfile::tempdir()?, Vec::new(), 0);
    trial.input.read(|piece| {
        let Piece::Symbols(text) = piece else { return Ok(()) };
        let stretch = text.iter().take(STRETCH_LEN);
        if (query.len() / STRETCH_LEN).is_multiple_of(2) {
            copied += stretch.len();
            query.extend(stretch);
        } else {
            query.extend(stretch.rev());
        }
        Ok(())
    })?;
    fs::write(folder.path().join("QUERY"), query)?;
    fs::copy(trial.input.file()?, folder.path().join("TEXT"))?;
    let len = |name| fs::metadata(folder.path().join(name)).map(|file| file.len() as usize);
    for (metric, arguments) in COMMANDS {
        let finished =
            process::run(process::mccreight()?.args(arguments.split(' ')).current_dir(&folder))?;
        let fourth = finished
            .output
            .lines()
            .filter_map(|line| line.split('\t').nth(3)?.parse::<usize>().ok());
        match metric {
            "rewrite" => assert_eq!(len("OUT")? + fourth.sum::<usize>(), len("TEXT")?),
            "overlap" => assert!((copied..=len("QUERY")?).contains(&fourth.sum())),
            _ => {}
        }
        trial.record(&format!("{metric}_ns"), finished.nanoseconds as f64);
        trial.record(&format!("{metric}_bytes"), finished.peak_bytes as f64);
    }
    Ok(())
}

fn write(figures: &Figures<'_>, page: &mut Page) -> Result {
    page.text(format!(
        "Whole processes on {INPUT}, with one thread. `stats` builds the tree and saves nothing. The \
         query is 1 MB from all over the text, half of it reversed."
    ));
    let get = |metric, unit| figures.get(OURS, INPUT, &format!("{metric}_{unit}"));
    let rows = COMMANDS.map(|(metric, arguments)| {
        let [time, peak] = ["ns", "bytes"].map(|unit| get(metric, unit));
        row![
            format!("`{arguments}`"),
            time * 1e-9,
            peak * 1e-6,
            time / get("stats", "ns"),
            peak / get("stats", "bytes")
        ]
    });
    page.table(
        &["", "seconds", "peak, MB", "time / that of `stats`", "peak / that of `stats`"],
        rows,
    );
    Ok(())
}
