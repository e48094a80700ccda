//! How the cost of a symbol grows with the length of the text.

use super::{Engine, Section};
use crate::report::{
    Result,
    engines::{HASH_MAP, LIBSAIS, OURS, trials},
    page::{Page, row},
    plots::{Series, plot},
    results::Figures,
};

const INPUTS: &[&str] = &["dna-1e5", "dna-1e6", "dna-1e7", "dna-1e8"];

pub const SECTION: Section = Section {
    name: "growth",
    title: "Growth with length",
    engines: &[
        Engine::new(OURS, INPUTS, trials::build),
        Engine::new(LIBSAIS, INPUTS, trials::build),
        Engine::new(HASH_MAP, INPUTS.split_at(3).0, trials::build).needing(60),
    ],
    write,
};

fn write(figures: &Figures<'_>, page: &mut Page) -> Result {
    page.text(
        "Building from random DNA, in ns per symbol. Generating the text is part of every time. \
         *Growth* is the time per symbol over that at a tenth of the length.",
    );
    let time = |engine, input| figures.get(engine, input, "build_ns");
    let rows = INPUTS.iter().zip([""].iter().chain(INPUTS)).map(|(&input, &tenth)| {
        let growth = |engine| time(engine, input) / time(engine, tenth);
        let size = figures.get(OURS, input, "index_bytes");
        let (ours, floor) = (time(OURS, input), time(LIBSAIS, input));
        row![input, size, ours, growth(OURS), floor, growth(LIBSAIS), time(HASH_MAP, input)]
    });
    page.table(
        &["input", "index, bytes per symbol", OURS, "growth", LIBSAIS, "growth", HASH_MAP],
        rows,
    );

    let line = |engine: &Engine| {
        let name = engine.name;
        let point =
            |&input| figures.get(name, input, "symbols").value().zip(time(name, input).value());
        Series { name, is_ours: name == OURS, points: INPUTS.iter().filter_map(point).collect() }
    };
    let series: Vec<_> = SECTION.engines.iter().map(line).collect();
    let svg = plot("Building from random DNA", ["symbols", "build time, ns per symbol"], &series)?;
    page.plot("growth.svg", "Build time per symbol against the length of the text", svg);
    Ok(())
}
