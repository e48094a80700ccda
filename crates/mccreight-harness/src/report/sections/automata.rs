//! The suffix automaton and the minimal suffix tree, beside the packed tree.

use mccreight::{
    SuffixTree,
    automaton::{MinimalTree, SuffixAutomaton},
};

use super::{Engine, Section};
use crate::report::{
    Result,
    engines::{Index, trials},
    measure::{Input, PATTERN_LEN, Piece, Questions, Trial, process},
    page::{Page, row},
    results::Figures,
};

const INPUTS: &[&str] = &["ecoli", "saureus5", SHORT, LONG];
/// The first so many symbols of a corpus.
const SHORT: &str = "chrx-5e6";
const LONG: &str = "chrx-5e7";
const AUTOMATON: &str = "suffix automaton";
const MINIMAL: &str = "minimal tree";

pub const SECTION: Section = Section {
    name: "automata",
    title: "Automata",
    engines: &[Engine::new(AUTOMATON, INPUTS, automaton), Engine::new(MINIMAL, INPUTS, minimal)],
    write,
};

fn documents(input: &Input) -> Result<Vec<Vec<u8>>> {
    let (Some(len), Some((corpus, _))) = (input.size(), input.name.split_once('-')) else {
        return input.documents();
    };
    let mut text = Vec::with_capacity(len);
    input.shelf.input(corpus).read(|piece| {
        if let Piece::Symbols(symbols) = piece {
            text.extend(symbols.iter().take(len - text.len()));
        }
        Ok(())
    })?;
    Ok(vec![text])
}

fn automaton(trial: &mut Trial) -> Result {
    // An automaton has one text, and no record holds a line feed.
    let text = documents(&trial.input)?.join(&b'\n');
    let automaton = trial.time("build_ns", text.len(), || SuffixAutomaton::new(&text))?;
    trial.record_each("index_bytes", automaton.memory_usage().total(), text.len());
    trial.record_each("peak_bytes", process::peak_bytes()?, text.len());
    trial.record_each("nodes", automaton.state_count(), text.len());
    let questions = Questions::mixed(&[text], trials::CHECKED_PATTERNS, PATTERN_LEN);
    trials::count(trial, &automaton, &questions);
    Ok(())
}

fn minimal(trial: &mut Trial) -> Result {
    let documents = documents(&trial.input)?;
    let symbols = documents.iter().map(Vec::len).sum();
    let tree = trial.time("tree_ns", symbols, || SuffixTree::from_documents(&documents))?;
    trial.record_each("tree_bytes", tree.memory_usage().total(), symbols);
    trial.record_each("tree_nodes", tree.internal_node_count(), symbols);
    let minimal = trial.time("build_ns", symbols, || MinimalTree::from_packed(&tree))?;
    trial.record_each("index_bytes", minimal.memory_usage().total(), symbols);
    trial.record_each("peak_bytes", process::peak_bytes()?, symbols);
    trial.record_each("nodes", minimal.internal_node_count(), symbols);
    let questions = Questions::mixed(&documents, trials::CHECKED_PATTERNS, PATTERN_LEN);
    trials::count(trial, &minimal, &questions);
    Ok(())
}

impl Index for SuffixAutomaton {
    fn count(&self, pattern: &[u8]) -> usize {
        self.contains(pattern).into()
    }

    fn count_limit(&self) -> usize {
        1
    }
}

impl Index for MinimalTree {
    fn count(&self, pattern: &[u8]) -> usize {
        self.count(pattern)
    }
}

fn write(figures: &Figures<'_>, page: &mut Page) -> Result {
    page.text(format!(
        "Times and sizes are for each symbol. {SHORT} and {LONG} are the first so many bases of \
         chrx. The minimal tree is made from the packed tree: its time is on top of that tree's, and \
         its peak includes that tree. Every peak includes the text as bytes."
    ));
    let rows = INPUTS.iter().flat_map(|&input| {
        let tree = |metric| figures.get(MINIMAL, input, metric);
        let [time, size, nodes] = ["tree_ns", "tree_bytes", "tree_nodes"].map(tree);
        let own = [AUTOMATON, MINIMAL].map(|engine| {
            let get = |metric| figures.get(engine, input, metric);
            let [time, own_size, peak, nodes, search] =
                ["build_ns", "index_bytes", "peak_bytes", "nodes", "count_ns"].map(get);
            row![input, engine, time, own_size, own_size / size, peak, nodes, search]
        });
        [row![input, "packed tree", time, size, "–", "–", nodes, "–"]].into_iter().chain(own)
    });
    let nodes = "states or internal nodes";
    page.table(
        &["input", "", "build, ns", "bytes", "/ packed", "peak, bytes", nodes, "a 20-mer, ns"],
        rows,
    );

    let time = |engine, input| figures.get(engine, input, "build_ns");
    let growth = |engine| time(engine, LONG) / time(engine, SHORT);
    page.text(format!(
        "From {SHORT} to {LONG}, the time per symbol is multiplied by {} for the suffix automaton and \
         by {} for the minimal tree.",
        growth(AUTOMATON),
        growth(MINIMAL)
    ));
    Ok(())
}
