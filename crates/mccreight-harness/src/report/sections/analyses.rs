//! The analyses of a whole text, beside the build that comes before them.

use mccreight::analysis::{self, Repeat};
use mccreight::{Navigate, SuffixTree};

use super::{Engine, Section};
use crate::report::{
    Result,
    engines::{OURS, packed},
    measure::{Trial, process, timed},
    page::{Page, row},
    results::Figures,
};

const REPEATS: Engine = Engine::new("repeats", &["english", "chrx"], longest_repeats);
const COMMON: Engine = Engine::new("common", &["saureus5"], longest_common);
const WHOLE: Engine = Engine::new("whole text", &["ecoli", "saureus5"], whole_text);

/// As many results as the command shows, and the one that tells it that there are more.
const TOP: usize = 21;

pub const SECTION: Section =
    Section { name: "analyses", title: "Analyses", engines: &[REPEATS, COMMON, WHOLE], write };

fn build(trial: &mut Trial) -> Result<SuffixTree> {
    let (tree, nanoseconds) = timed(|| packed::build(OURS, &trial.input));
    let tree = tree?;
    trial.record_each("build_ns", nanoseconds, tree.len());
    Ok(tree)
}

/// Runs `search`, and checks that each result is at all the places that the tree gives for it.
fn ranked(trial: &mut Trial, search: fn(&SuffixTree) -> Vec<Repeat>) -> Result {
    let tree = build(trial)?;
    let found = trial.time("ns", tree.len(), || search(&tree));
    trial.record_each("peak", process::peak_bytes()?, tree.memory_usage().total());
    for repeat in &found {
        let copies = tree.locate_at(Some(repeat.locus)).filter(|place| {
            let end = place.offset + repeat.locus.depth;
            tree.text(place.document, place.offset..end)
                .take(4096)
                .eq(repeat.symbols(&tree).take(4096))
        });
        assert_eq!(copies.count(), repeat.count);
    }
    trial.record("longest", found.first().map_or(0, |repeat| repeat.locus.depth) as f64);
    Ok(())
}

fn longest_repeats(trial: &mut Trial) -> Result {
    ranked(trial, |tree| analysis::repeats(tree).longest_first(TOP).collect())
}

fn longest_common(trial: &mut Trial) -> Result {
    ranked(trial, |tree| analysis::common(tree, tree.document_count()).longest())
}

fn whole_text(trial: &mut Trial) -> Result {
    let tree = &build(trial)?;
    let len = tree.len();
    let longest = trial.time("repeats_ns", len, || {
        analysis::repeats(tree).into_iter().map(|repeat| repeat.locus.depth).max()
    });
    assert_eq!(longest, tree.head_lengths().max());

    let distinct = trial.time("distinct_ns", len, || analysis::distinct_substrings(tree));
    let new_prefixes = trial.time("suffix_array_ns", len, || {
        let rows = analysis::suffix_array(tree);
        rows.map(|row| tree.document_len(row.start.document).unwrap() - row.start.offset - row.lcp)
            .sum::<usize>()
    });
    assert_eq!(new_prefixes as u128, distinct);

    let covered = trial.time("lz77_ns", len, || analysis::lz77(tree).map(|p| p.len).sum::<usize>());
    assert_eq!(covered, len);
    Ok(())
}

fn write(figures: &Figures<'_>, page: &mut Page) -> Result {
    page.text(
        "The searches behind `mccreight repeats` (the 20 longest) and `mccreight common` (the longest \
         in all records), on one thread. Times are in ns for each symbol of the text. The peak is \
         that of the process, the build included.",
    );
    let rows = [REPEATS, COMMON].into_iter().flat_map(|Engine { name, inputs, .. }| {
        inputs.iter().map(move |input| {
            let get = |metric| figures.get(name, input, metric);
            row![name, input, get("longest"), get("ns"), get("build_ns"), get("peak")]
        })
    });
    page.table(&["search", "input", "longest result", "search", "build", "peak / index"], rows);

    page.text("Analyses whose results are taken in full, in ns for each symbol of the text.");
    let metrics = ["repeats_ns", "distinct_ns", "suffix_array_ns", "lz77_ns", "build_ns"];
    let rows = WHOLE.inputs.iter().map(|input| {
        let [repeats, distinct, array, lz77, build] =
            metrics.map(|metric| figures.get(WHOLE.name, input, metric));
        row![input, repeats, distinct, array, lz77, build]
    });
    let titles =
        ["input", "maximal repeats", "distinct substrings", "suffix array", "LZ77", "build"];
    page.table(&titles, rows);
    Ok(())
}
