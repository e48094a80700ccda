//! Periodic text, on which a careless builder goes quadratic.

use super::{Engine, Section};
use crate::report::{
    Result,
    engines::{OURS, trials},
    page::{Page, row},
    results::Figures,
};

const INPUTS: &[&str] = &["ecoli", "run-1e7", "fibonacci-1e7"];

pub const SECTION: Section = Section {
    name: "periodic",
    title: "Periodic text",
    engines: &[Engine::new(OURS, INPUTS, trials::build)],
    write,
};

fn write(figures: &Figures<'_>, page: &mut Page) -> Result {
    page.text("Building from a run of one letter and from the Fibonacci word, beside a genome.");
    let time = |input| figures.get(OURS, input, "build_ns");
    let size = |input| figures.get(OURS, input, "index_bytes");
    page.table(
        &["input", "ns per symbol", "time / ecoli's", "index, bytes per symbol"],
        INPUTS
            .iter()
            .map(|&input| row![input, time(input), time(input) / time("ecoli"), size(input)]),
    );
    Ok(())
}
