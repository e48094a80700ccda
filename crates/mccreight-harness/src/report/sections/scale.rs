//! One very large build.

use super::{Engine, ON_REQUEST, Section};
use crate::report::{
    Result,
    engines::{OURS, trials},
    measure::PATTERN_LEN,
    page::{Page, row},
    results::Figures,
};

const INPUT: &str = "dna-1e9";

pub const SECTION: Section = Section {
    name: ON_REQUEST,
    title: "A billion symbols",
    engines: &[Engine::new(OURS, &[INPUT], trials::build)],
    write,
};

fn write(figures: &Figures<'_>, page: &mut Page) -> Result {
    page.text(format!(
        "One build from random DNA, with one thread. Then {} patterns of {PATTERN_LEN} symbols, \
         half of them taken from the text, are counted and located, and checked against a scan.",
        trials::CHECKED_PATTERNS
    ));
    let get = |metric| figures.get(OURS, INPUT, metric);
    let billions = get("symbols").value().unwrap_or(f64::NAN) / 1e9;
    let rows = [
        row!["symbols", get("symbols")],
        row!["build, seconds", get("build_ns") * billions],
        row!["index, GB", get("index_bytes") * billions],
        row!["peak, GB", get("peak_bytes") * billions],
        row!["count, ns a pattern", get("count_ns")],
    ];
    page.table(&["", OURS], rows);
    Ok(())
}
