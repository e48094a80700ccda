//! What the side tables and `verify` cost, beside the build.

use mccreight::{DocumentId, Navigate, NodeId, Occurrence, SuffixTree};

use super::{Engine, Section};
use crate::report::{
    Result,
    engines::{OURS, packed},
    measure::{Trial, process, timed},
    page::{Page, row},
    results::Figures,
};

const INPUTS: &[&str] = &["ecoli", "saureus5", "english", "fibonacci-1e7", "run-1e7"];
const PAIRS: usize = 100_000;

pub const SECTION: Section = Section {
    name: "side-tables",
    title: "Side tables and verifying",
    engines: &[Engine::new(OURS, INPUTS, measure)],
    write,
};

fn measure(trial: &mut Trial) -> Result {
    let (tree, build_ns) = timed(|| packed::build(OURS, &trial.input));
    let mut tree = tree?;
    let (len, size) = (tree.len(), |tree: &SuffixTree| tree.memory_usage().total());
    trial.record_each("build_ns", build_ns, len);

    let plain = size(&tree);
    trial.time("counts_ns", len, || tree.add_leaf_counts())?;
    trial.record_each("counts_bytes", size(&tree) - plain, len);
    trial.record_each("counts_peak", process::peak_bytes()?, size(&tree));

    let counted = size(&tree);
    trial.time("ancestors_ns", len, || tree.add_ancestors())?;
    trial.record_each("ancestors_bytes", size(&tree) - counted, len);
    time_ancestors(trial, &tree)?;
    drop(tree);

    let tree = packed::build(OURS, &trial.input)?;
    Ok(trial.time("verify_ns", len, || tree.verify())?)
}

fn time_ancestors(trial: &mut Trial, tree: &SuffixTree) -> Result {
    let (mut rng, first) = (fastrand::Rng::with_seed(1), DocumentId::new(0));
    let len = tree.document_len(first).ok_or("the input is empty")?;
    let mut leaf = || tree.leaf(Occurrence::new(first, rng.usize(..=len))).unwrap_or(NodeId::ROOT);
    let pairs: Vec<_> = (0..trial.input.scaled(PAIRS)).map(|_| [leaf(), leaf()]).collect();
    let common: std::result::Result<Vec<_>, _> = trial.time("common_ns", pairs.len(), || {
        pairs.iter().map(|&[a, b]| tree.lowest_common_ancestor(a, b)).collect()
    });
    for (pair, node) in pairs.into_iter().zip(common?).take(5) {
        let [a, b] = pair.map(|leaf| tree.path(leaf, 0..usize::MAX));
        assert_eq!(tree.depth(node), a.zip(b).take_while(|(a, b)| a == b).count());
    }
    Ok(())
}

fn write(figures: &Figures<'_>, page: &mut Page) -> Result {
    page.text(
        "Leaf counts and then ancestors are added to a finished tree. `verify` runs on a tree \
         without them. Lowest common ancestors are of random pairs of leaves.",
    );
    let measures = [
        ("build_ns", "reading and building, ns per symbol"),
        ("counts_ns", "leaf counts, ns per symbol"),
        ("counts_bytes", "leaf counts, bytes per symbol"),
        ("counts_peak", "peak so far / tree with leaf counts"),
        ("ancestors_ns", "ancestors, ns per symbol"),
        ("ancestors_bytes", "ancestors, bytes per symbol"),
        ("common_ns", "one lowest common ancestor, ns"),
        ("verify_ns", "`verify`, ns per symbol"),
    ];
    let rows = measures.map(|(metric, title)| {
        let [a, b, c, d, e] = [0, 1, 2, 3, 4].map(|at| figures.get(OURS, INPUTS[at], metric));
        row![title, a, b, c, d, e]
    });
    page.table(&[&[""], INPUTS].concat(), rows);
    Ok(())
}
