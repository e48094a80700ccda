//! The tree of a picture, in each arc store.

use mccreight::quasi::{ArcStore, Grid, GridTree};
use mccreight_oracle::quasi::locate_rectangle;

use super::{Engine, Section, parameterized::measure};
use crate::report::{
    Result,
    measure::Trial,
    page::{Page, row},
    results::Figures,
};

const SMALL: &str = "map-1e6";
const LARGE: &str = "map-1e7";
const PACKED: &str = "packed table";
const INPUTS: &[&str] = &[SMALL, LARGE, "noise-1e6", "flat-1e6"];
const SPRITE_SIDE: usize = 8;

pub const SECTION: Section = Section {
    name: "grids",
    title: "Grids",
    engines: &[
        Engine::new(PACKED, INPUTS, |trial| build(trial, ArcStore::Packed)),
        Engine::new("hashbrown", &[SMALL], |trial| build(trial, ArcStore::Hashbrown)),
        Engine::new("perfect hashing", &[SMALL], |trial| build(trial, ArcStore::Perfect)),
    ],
    write,
};

fn picture(name: &str, side: usize) -> Vec<Vec<u32>> {
    let colour = |seed: usize| fastrand::Rng::with_seed(seed as u64).u32(..1 << 24);
    let pixel = |row: usize, column: usize| match name.split('-').next() {
        Some("flat") => 0,
        Some("noise") => colour(row * side + column),
        _ => {
            let sprite = colour(row / SPRITE_SIDE * side + column / SPRITE_SIDE) as usize % 16;
            let within = row % SPRITE_SIDE * SPRITE_SIDE + column % SPRITE_SIDE;
            colour(sprite * SPRITE_SIDE * SPRITE_SIDE + within) % 16
        }
    };
    (0..side).map(|row| (0..side).map(|column| pixel(row, column)).collect()).collect()
}

fn build(trial: &mut Trial, store: ArcStore) -> Result {
    let side = trial.input.size().ok_or("the input has no size")?.isqrt();
    let rows = picture(&trial.input.name, side);
    let tree =
        measure(trial, side * side, || GridTree::with_store(Grid::from_rows(&rows)?, store))??;
    trial.record_each("index_bytes", tree.memory_usage().total(), side * side);

    let mut random = fastrand::Rng::with_seed(1);
    for (metric, height, width) in [("square_ns", 16, 16), ("rectangle_ns", 16, 40)] {
        let (top, left) = (random.usize(..=side - height), random.usize(..=side - width));
        let cut = rows[top..top + height].iter().map(|row| row[left..left + width].to_vec());
        let pattern: Vec<_> = cut.collect();
        let cells = Grid::from_rows(&pattern)?;
        let count = trial.time(metric, 1, || tree.count(&cells));
        assert_eq!(count, locate_rectangle(&rows, &pattern).len());
    }
    Ok(())
}

fn write(figures: &Figures<'_>, page: &mut Page) -> Result {
    page.text(
        "A `GridTree` of a generated square picture with 32-bit cells. `map` is laid out from 16 \
         sprites of 8 × 8 cells, `noise` has random 24-bit colours and `flat` has one colour. The \
         build includes the proof that no fingerprints collided. The peak is what the build adds \
         to the process. Each count is of one pattern, with a cold cache.",
    );
    let rows = INPUTS.iter().flat_map(|input| {
        let engines = SECTION.engines.iter().filter(|engine| engine.inputs.contains(input));
        engines.map(move |engine| {
            let get = |metric| figures.get(engine.name, input, metric);
            let (time, index, peak) = (get("build_ns"), get("index_bytes"), get("peak_bytes"));
            let (square, rectangle) = (get("square_ns") * 1e-3, get("rectangle_ns") * 1e-3);
            row![input, engine.name, time, index, peak, square, rectangle]
        })
    });
    let header = [
        "input",
        "arc store",
        "build, ns per cell",
        "bytes per cell",
        "at peak",
        "count 16 × 16, µs",
        "count 16 × 40, µs",
    ];
    page.table(&header, rows);
    let growth = figures.get(PACKED, LARGE, "build_ns") / figures.get(PACKED, SMALL, "build_ns");
    page.text(format!("Time per cell, `{LARGE}` over `{SMALL}`: {growth}."));
    Ok(())
}
