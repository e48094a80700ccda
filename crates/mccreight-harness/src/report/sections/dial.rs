//! The stride as a dial: memory against build and search time, with the peers beside it.

use std::time::{Duration, Instant};

use super::{Engine, Section};
use crate::report::{
    Result,
    engines::{GENEDEX, Index, LIBSAIS, STRIDE, trials},
    measure::{Questions, Trial, timed},
    page::{Page, row},
    plots::{Series, plot},
    results::Figures,
};

const GENOME: &str = "ecoli";
const CHROMOSOME: &str = "chrx";
const PROSE: &str = "english";
const DNA: &[&str] = &[GENOME, CHROMOSOME];
const USUAL: &str = "stride 8";

/// Each length of pattern, with its metric and its name.
const LENGTHS: [(usize, &str, &str); 4] = [
    (32, "count_32_ns", "32 bases"),
    (20, "count_20_ns", "20 bases"),
    (12, "count_12_ns", "12 bases"),
    (6, "count_6_ns", "6 bases"),
];
const DRAWS: usize = 100_000;
/// No further batch of one length is started after this long.
const PATIENCE: Duration = Duration::from_millis(200);

pub const SECTION: Section = Section {
    name: "dial",
    title: "The memory dial",
    engines: &[
        Engine::new("stride 1", DNA, measure),
        Engine::new("stride 2", DNA, measure),
        Engine::new("stride 4", DNA, measure),
        Engine::new(USUAL, &[GENOME, CHROMOSOME, PROSE], measure),
        Engine::new("stride 16", DNA, measure),
        Engine::new("stride 32", DNA, measure),
        Engine::new(GENEDEX, DNA, measure),
        Engine::new(LIBSAIS, DNA, measure),
    ],
    write,
};

fn measure(trial: &mut Trial) -> Result {
    let (index, documents) = trials::record_building(trial)?;
    for (len, metric, _) in LENGTHS {
        let Questions { patterns, counts, .. } =
            Questions::present(&documents, trial.input.scaled(DRAWS), len);
        // Nobody looks for the gaps of an assembly.
        let is_gap = |pattern: &[u8]| trial.input.name != PROSE && pattern.contains(&b'N');
        let (patterns, counts): (Vec<_>, Vec<_>) =
            patterns.into_iter().zip(counts).filter(|(pattern, _)| !is_gap(pattern)).unzip();
        let (found, nanoseconds) = timed(|| count_for_a_while(&*index, &patterns));
        assert!(counts.starts_with(&found), "{} counts wrongly", trial.engine);
        trial.record_each(metric, nanoseconds, found.len());
    }
    Ok(())
}

/// The counts of the first of `patterns`, in ever larger batches.
fn count_for_a_while(index: &dyn Index, patterns: &[Vec<u8>]) -> Vec<usize> {
    let (mut found, start) = (Vec::new(), Instant::now());
    while found.len() < patterns.len() && start.elapsed() < PATIENCE {
        let batch = &patterns[found.len()..patterns.len().min(2 * found.len() + 4)];
        let one_by_one = || batch.iter().map(|pattern| index.count(pattern)).collect();
        found.extend(index.count_many(batch).unwrap_or_else(one_by_one));
    }
    found
}

fn write(figures: &Figures<'_>, page: &mut Page) -> Result {
    page.text(
        "One thread, through the `Index` handle, from opening the file on. Sizes are bytes per symbol, \
         with the text. Patterns come from random places of the text and hold no N. They are counted \
         in batches for about a fifth of a second, and `libsais` takes them one at a time. A short \
         one costs the full tree its occurrences, and a large stride a scan of the text.",
    );
    for input in SECTION.inputs() {
        let engines = SECTION.engines.iter().filter(|engine| engine.inputs.contains(&input));
        let rows = engines.map(|Engine { name, .. }| {
            let get = |metric| figures.get(name, input, metric);
            let mut row = row![name, get("index_bytes"), get("peak_bytes"), get("build_ns")];
            row.extend(LENGTHS.map(|(_, metric, _)| (get(metric) * 1e-3).to_string()));
            row
        });
        let counts = ["count 32 symbols, µs", "20", "12", "6"];
        page.table(&[[input, "index", "peak", "build, ns per symbol"], counts].concat(), rows);
    }
    let ratios = [
        ("peak", "peak_bytes"),
        ("time to build", "build_ns"),
        ("time to count 32 bases", LENGTHS[0].1),
    ];
    let rows = ratios.map(|(title, metric)| {
        let ratio = |input| figures.get(USUAL, input, metric) / figures.get(GENEDEX, input, metric);
        row![title, ratio(GENOME), ratio(CHROMOSOME)]
    });
    page.table(&["stride 8 / `genedex`", GENOME, CHROMOSOME], rows);
    write_plots(figures, page)
}

fn write_plots(figures: &Figures<'_>, page: &mut Page) -> Result {
    let series = |name, engines: &[Engine], metric| {
        let point = |engine: &Engine| {
            let get = |metric| figures.get(engine.name, CHROMOSOME, metric).value();
            get("peak_bytes").zip(get(metric))
        };
        let points = engines.iter().rev().filter_map(point).collect();
        Series { name, is_ours: engines[0].name.starts_with(STRIDE), points }
    };
    let named = |metric| SECTION.engines.chunks(1).map(move |one| series(one[0].name, one, metric));
    let ours =
        &SECTION.engines[..SECTION.engines.partition_point(|it| it.name.starts_with(STRIDE))];
    let peak = "peak while building, bytes per symbol";

    let all = Vec::from_iter(named("build_ns").chain([series("", ours, "build_ns")]));
    let svg = plot("Building chrx", [peak, "ns per symbol"], &all)?;
    page.plot("dial-build.svg", "Peak memory against build time, by stride", svg);

    let lines = LENGTHS.map(|(_, metric, name)| series(name, ours, metric));
    let all = Vec::from_iter(lines.into_iter().chain(named(LENGTHS[0].1)));
    let svg = plot("Counting in chrx (the peers: 32 bases)", [peak, "ns per pattern"], &all)?;
    page.plot("dial-count.svg", "Peak memory against the time to count, by stride and length", svg);
    Ok(())
}
