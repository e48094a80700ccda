//! The on-line tree against building at once.

use super::{Engine, Section};
use crate::report::{
    Result,
    engines::{ON_LINE, OURS, trials},
    page::{Page, row},
    results::Figures,
};

const INPUT: &str = "ecoli";

pub const SECTION: Section = Section {
    name: "streaming",
    title: "Streaming",
    engines: &[
        Engine::new(OURS, &[INPUT], trials::build),
        Engine::new(ON_LINE, &[INPUT], trials::build),
    ],
    write,
};

fn write(figures: &Figures<'_>, page: &mut Page) -> Result {
    page.text(
        "Pushing ecoli into an `OnlineTree` in chunks of 64 KiB and finishing it, with neither \
         length nor alphabet known in advance.",
    );
    let measures = [
        ("build_ns", "ns per symbol"),
        ("peak_bytes", "peak, bytes per symbol"),
        ("index_bytes", "index, bytes per symbol"),
    ];
    let rows = measures.map(|(metric, title)| {
        let [streamed, at_once] = [ON_LINE, OURS].map(|engine| figures.get(engine, INPUT, metric));
        row![title, streamed, at_once, streamed / at_once]
    });
    page.table(&["", "streamed", "at once", "streamed / at once"], rows);
    Ok(())
}
