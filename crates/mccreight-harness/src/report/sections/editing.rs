//! One-symbol edits in place against building the packed tree again.

use fastrand::Rng;
use mccreight::{DocumentId, Navigate, edit::EditableTree};

use super::{Engine, Section};
use crate::report::{
    Result,
    engines::{Index, OURS, trials},
    figure::Figure,
    measure::{PATTERN_LEN, Questions, Trial, process, timed},
    page::{Page, row},
    results::Figures,
};

const INPUTS: &[&str] = &["ecoli", "saureus5"];
const EDITABLE: &str = "editable tree";
/// How many edits are timed on the fresh tree.
const TIMED_EDITS: usize = 10_000;
/// The input that goes on to [`WEARING_EDITS`].
const WORN: &str = "ecoli";
const WEARING_EDITS: usize = 1_000_000;

pub const SECTION: Section = Section {
    name: "editing",
    title: "Editing",
    engines: &[
        Engine::new(OURS, INPUTS, trials::build),
        Engine::new(EDITABLE, INPUTS, measure).needing(48),
    ],
    write,
};

fn measure(trial: &mut Trial) -> Result {
    let text = trial.input.joined()?;
    let tree = trial.time("build_ns", text.len(), || EditableTree::new(&text))?;
    trial.record_each("peak_bytes", process::peak_bytes()?, text.len());
    trial.record_each("index_bytes", tree.memory_usage().total(), text.len());

    let mut editor = Editor::new(tree, &text);
    let (timed_edits, steps) = (trial.input.scaled(TIMED_EDITS), editor.tree.work());
    let mut times = editor.edit(timed_edits)?;
    trial.record("edit_ns", Figure::of(&times).value().unwrap_or(f64::NAN));
    trial.record("mean_edit_ns", times.iter().sum::<f64>() / times.len() as f64);
    trial.record_each("steps", (editor.tree.work() - steps) as usize, times.len());
    times.sort_by(f64::total_cmp);
    trial.record("slow_edit_ns", times[times.len() * 99 / 100]);

    if trial.input.name == WORN {
        editor.edit(trial.input.scaled(WEARING_EDITS))?;
        trial.record_each("worn_bytes", editor.tree.memory_usage().total(), text.len());
        trial.record_each("worn_peak_bytes", process::peak_bytes()?, text.len());
    }
    editor.check(trial);
    Ok(())
}

/// Makes random edits to a tree, and to a copy of its text that the tree is checked against.
struct Editor {
    tree: EditableTree,
    /// The copy, in blocks so that an insertion moves little.
    blocks: Vec<Vec<u8>>,
    rng: Rng,
}

impl Editor {
    const BLOCK_LEN: usize = 4096;

    fn new(tree: EditableTree, text: &[u8]) -> Self {
        let blocks = text.chunks(Self::BLOCK_LEN).map(Vec::from).collect();
        Self { tree, blocks, rng: Rng::with_seed(1976) }
    }

    /// Substitutes, inserts and deletes in turn, `count` times or up to twice more so as to keep the
    /// length. Returns the nanoseconds of each edit.
    fn edit(&mut self, count: usize) -> Result<Vec<f64>> {
        let turns = [(1, 1), (0, 1), (1, 0)].into_iter().cycle().take(count.next_multiple_of(3));
        turns.map(|(removed, added)| self.edit_once(removed, added)).collect()
    }

    fn edit_once(&mut self, removed: usize, added: usize) -> Result<f64> {
        let start = self.rng.usize(..self.tree.len());
        let (block, index) = self.place(start);
        let old = self.blocks[block][index];
        let others = b"ACGT".iter().copied().filter(|&base| removed == 0 || base != old);
        let new = self.rng.choose_multiple(others, added);
        let (outcome, nanoseconds) = timed(|| self.tree.replace(start..start + removed, &new));
        outcome?;
        self.blocks[block].splice(index..index + removed, new);
        Ok(nanoseconds as f64)
    }

    /// The block that holds `offset`, and the index in it.
    fn place(&self, mut offset: usize) -> (usize, usize) {
        let mut block = 0;
        while let Some(rest) = offset.checked_sub(self.blocks[block].len()) {
            (block, offset) = (block + 1, rest);
        }
        (block, offset)
    }

    fn check(&self, trial: &mut Trial) {
        let documents = [self.blocks.concat()];
        let text = self.tree.text(DocumentId::new(0), 0..usize::MAX);
        assert!(text.eq(documents[0].iter().copied()), "the edited text is wrong");
        let questions = Questions::mixed(&documents, trials::CHECKED_PATTERNS, PATTERN_LEN);
        trials::count(trial, &self.tree, &questions);
        trials::locate(trial, &self.tree, &questions);
    }
}

impl Index for EditableTree {
    fn count(&self, pattern: &[u8]) -> usize {
        Navigate::count(self, pattern)
    }

    fn offset_sum(&self, pattern: &[u8]) -> Option<usize> {
        Some(self.locate(pattern).map(|occurrence| occurrence.offset).sum())
    }
}

fn write(figures: &Figures<'_>, page: &mut Page) -> Result {
    page.text(
        "Ten thousand edits of one base at random places of a fresh `EditableTree`: substitutions, \
         insertions and deletions in turn, each timed alone. An edit costs the length of the repeat \
         that it touches, and saureus5 is mostly long repeats. The million further edits keep the \
         length.",
    );
    let editable = |metric, unit| move |input| figures.get(EDITABLE, input, metric) * unit;
    let packed = |metric| move |input| figures.get(OURS, input, metric);
    let rebuild =
        |input| packed("build_ns")(input) * packed("symbols")(input).value().unwrap_or(0.0);
    let ratio =
        |above, below| move |input| editable(above, 1.0)(input) / editable(below, 1.0)(input);
    let measures: [(&str, &dyn Fn(&'static str) -> Figure); _] = [
        ("median edit, µs", &editable("edit_ns", 1e-3)),
        ("mean edit, µs", &editable("mean_edit_ns", 1e-3)),
        ("99th percentile, µs", &editable("slow_edit_ns", 1e-3)),
        ("mean steps per edit", &editable("steps", 1.0)),
        ("rebuilding the packed tree, ms", &|input| rebuild(input) * 1e-6),
        ("rebuilding / median edit", &|input| rebuild(input) / editable("edit_ns", 1.0)(input)),
        ("build, ns per symbol", &editable("build_ns", 1.0)),
        ("count a 20-mer, ns", &editable("count_ns", 1.0)),
        ("the same in the packed tree, ns", &packed("count_ns")),
        ("tree, bytes per symbol", &editable("index_bytes", 1.0)),
        ("peak, bytes per symbol", &editable("peak_bytes", 1.0)),
        ("tree after a million edits / fresh", &ratio("worn_bytes", "index_bytes")),
        ("peak after a million edits / fresh", &ratio("worn_peak_bytes", "peak_bytes")),
    ];
    let rows = measures.map(|(title, figure)| row![title, figure(INPUTS[0]), figure(INPUTS[1])]);
    page.table(&["", INPUTS[0], INPUTS[1]], rows);
    Ok(())
}
