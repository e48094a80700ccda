//! Many primers on both strands of a genome: `mccreight find` against `seqkit locate`.

use std::{io::Write, process::Command};

use super::{Engine, Section};
use crate::report::{
    Result,
    measure::{Piece, Trial, process},
    page::{Page, row},
    results::Figures,
};

const GENOME: &str = "ecoli";
const PEER: &str = "seqkit locate -F";
const PRIMERS: usize = 10_000;
const PRIMER_LEN: usize = 20;
const SPACING: usize = 450;

pub const SECTION: Section = Section {
    name: "primers",
    title: "Primers",
    engines: &[
        Engine::new("mccreight find", &[GENOME], |trial| find(trial, "1")).running_command(),
        Engine::new("mccreight find --stride 4", &[GENOME], |trial| find(trial, "4"))
            .running_command(),
        Engine::new(PEER, &[GENOME], |trial| {
            measure(trial, Command::new("seqkit").args(["locate", "-F", "-j", "1"]))
        }),
    ],
    write,
};

fn find(trial: &mut Trial, stride: &str) -> Result {
    measure(trial, process::mccreight()?.args(["find", "--both-strands", "--stride", stride]))
}

fn measure(trial: &mut Trial, command: &mut Command) -> Result {
    let (mut file, mut numbers) = (tempfile::NamedTempFile::new()?, 0..PRIMERS);
    trial.input.read(|piece| {
        let Piece::Symbols(bases) = piece else { return Ok(()) };
        for (primer, number) in bases.windows(PRIMER_LEN).step_by(SPACING).zip(&mut numbers) {
            file.write_all(&[format!(">p{number}\n").as_bytes(), primer, b"\n"].concat())?;
        }
        Ok(())
    })?;
    let finished =
        process::run(command.args(["--bed", "-f"]).arg(file.path()).arg(trial.input.file()?))?;
    finished.record(trial, finished.output.lines().collect());
    Ok(())
}

fn write(figures: &Figures<'_>, page: &mut Page) -> Result {
    page.text(format!(
        "10,000 primers of {PRIMER_LEN} bases from {GENOME}, on both strands of it. The whole process, \
         with one thread and the index built on the way. All must print the same BED lines."
    ));
    let rows = SECTION.engines.iter().map(|Engine { name, .. }| {
        let [[time, peak], [peer_time, peer_peak]] = [*name, PEER]
            .map(|name| ["ns", "peak_bytes"].map(|metric| figures.get(name, GENOME, metric)));
        row![format!("`{name}`"), time * 1e-9, peak * 1e-6, peer_time / time, peer_peak / peak]
    });
    page.table(&["", "seconds", "peak, MB", "`seqkit`'s time / this", "its peak / this"], rows);
    Ok(())
}
