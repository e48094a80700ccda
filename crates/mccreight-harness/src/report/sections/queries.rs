//! Counting and locating patterns, beside a suffix array and an FM-index.

use std::{collections::HashMap, ops::RangeInclusive};

use mccreight::{SuffixTree, Symbol};

use super::{Engine, Section, losses};
use crate::report::{
    Result,
    engines::{self, COMPACT, GENEDEX, Index, LEAF_COUNTS, LIBSAIS, OURS, SUFFIX, trials},
    figure::Figure,
    measure::{PATTERN_LEN, Questions, Trial, timed},
    page::{Page, row},
    results::Figures,
};

const GENOME: &str = "ecoli";
const PROSE: &str = "english";
const BOTH: &[&str] = &[GENOME, PROSE];
const WORDS: &str = "mccreight, words";

/// Enough that one pass does not leave the answers to the next in the cache.
const COUNTED: usize = 200_000;
const LOCATED: usize = 2000;
const LOCATED_BYTES: usize = 7;
const LOCATED_WORDS: usize = 2;
/// Patterns this frequent cost their occurrences, not the search for them.
const FREQUENT: RangeInclusive<usize> = 100..=10_000;
/// The query of matching statistics is this long, with one symbol in so many changed.
const MATCHED: usize = 500_000;
const CHANGED_SHARE: usize = 40;
const PASSES: usize = 3;

pub const SECTION: Section = Section {
    name: "queries",
    title: "Searching",
    engines: &[
        Engine::new(OURS, BOTH, measure_bytes),
        Engine::new(LEAF_COUNTS, BOTH, measure_bytes),
        Engine::new(COMPACT, BOTH, measure_bytes),
        Engine::new(WORDS, &[PROSE], measure_words),
        Engine::new(LIBSAIS, BOTH, measure_bytes),
        Engine::new(SUFFIX, &[GENOME], measure_bytes),
        Engine::new(GENEDEX, BOTH, measure_bytes),
    ],
    write,
};

fn measure_bytes(trial: &mut Trial) -> Result {
    let index = engines::build(trial.engine, &trial.input)?;
    let documents = trial.input.documents()?;
    let questions = Questions::present(&documents, trial.input.scaled(COUNTED), PATTERN_LEN);
    for _ in 0..PASSES {
        trials::count(trial, &*index, &questions);
        trials::count_many(trial, &*index, &questions);
    }
    locate_frequent(trial, &*index, &documents, LOCATED_BYTES);
    match_changed_copy(trial, &*index, &documents[0]);
    Ok(())
}

fn match_changed_copy(trial: &mut Trial, index: &dyn Index, text: &[u8]) {
    let mut query = text[text.len().saturating_sub(trial.input.scaled(MATCHED))..].to_vec();
    (0..query.len()).step_by(CHANGED_SHARE).for_each(|at| query[at] = text[at]);
    for _ in 0..PASSES {
        if let (Some(sum), nanoseconds) = timed(|| index.match_sum(&query)) {
            trial.record_each("match_ns", nanoseconds, query.len());
            trial.sample.answer = Some(sum.to_string());
        }
    }
}

fn measure_words(trial: &mut Trial) -> Result {
    let text = trial.input.joined()?;
    let mut numbers = HashMap::new();
    let number = |word| {
        let next = numbers.len() as u32;
        *numbers.entry(word).or_insert(next)
    };
    let words = text.split(|byte| !byte.is_ascii_alphanumeric()).filter(|word| !word.is_empty());
    let documents = [words.map(number).collect::<Vec<_>>()];
    locate_frequent(trial, &SuffixTree::from_documents(&documents)?, &documents, LOCATED_WORDS);
    Ok(())
}

fn locate_frequent<S: Symbol>(
    trial: &mut Trial,
    index: &dyn Index<S>,
    documents: &[Vec<S>],
    pattern_len: usize,
) {
    let frequent = trial.input.scaled(*FREQUENT.start())..=*FREQUENT.end();
    let questions = Questions::present(documents, LOCATED, pattern_len).occurring(frequent);
    (0..PASSES).for_each(|_| trials::locate(trial, index, &questions));
}

fn write(figures: &Figures<'_>, page: &mut Page) -> Result {
    page.text(format!(
        "*Count* takes the distinct patterns of {PATTERN_LEN} bytes at {} random places of \
         the text, one call each or all in one batch. *Locate* takes patterns of {LOCATED_BYTES} bytes, or \
         {LOCATED_WORDS} words, that occur {} to {} times. A word is a run of letters and digits. `libsais` \
         has no search of its own, so its array gets a plain binary search. Each process makes \
         {PASSES} passes.",
        Figure::from(COUNTED as f64),
        FREQUENT.start(),
        Figure::from(*FREQUENT.end() as f64),
    ));
    let measures = [
        ("count_ns", "count, ns per pattern"),
        ("count_many_ns", "count in a batch, ns per pattern"),
        ("locate_ns", "locate, ns per occurrence"),
    ];
    for &corpus in BOTH {
        let engines = SECTION.engines.iter().filter(|engine| engine.inputs.contains(&corpus));
        let rows = engines.map(|engine| {
            let [one, batch, locate] = measures.map(|m| figures.get(engine.name, corpus, m.0));
            row![engine.name, one, batch, locate]
        });
        page.table(&[corpus, measures[0].1, measures[1].1, measures[2].1], rows);
    }

    let over = |peer, ours, corpus, metric| {
        figures.get(peer, corpus, metric) / figures.get(ours, corpus, metric)
    };
    let counts = [
        ("ecoli, one at a time: `genedex` / ours", over(GENEDEX, OURS, GENOME, "count_ns")),
        ("ecoli, in a batch: `genedex` / ours", over(GENEDEX, OURS, GENOME, "count_many_ns")),
        (
            "english, one at a time: suffix array / ours with leaf counts",
            over(LIBSAIS, LEAF_COUNTS, PROSE, "count_ns"),
        ),
    ];
    page.table(&["count", "ratio of times"], counts.map(|(name, ratio)| row![name, ratio]));
    let locates = [("english as bytes / ecoli", OURS), ("english as words / ecoli", WORDS)];
    let locates = locates.map(|(name, engine)| {
        row![name, figures.get(engine, PROSE, "locate_ns") / figures.get(OURS, GENOME, "locate_ns")]
    });
    page.table(&["locate, an occurrence", "ratio of times"], locates);

    page.text(format!(
        "The compact form beside the tree as built. Matching statistics are of the end of the text, \
         with one symbol in {CHANGED_SHARE} overwritten."
    ));
    let matching = ("match_ns", "matching statistics, ns per symbol");
    let rows = measures.into_iter().chain([matching]).map(|(metric, title)| {
        let [genome, prose] = [GENOME, PROSE].map(|corpus| figures.get(OURS, corpus, metric));
        let slower = |corpus| over(COMPACT, OURS, corpus, metric);
        row![title, genome, slower(GENOME), prose, slower(PROSE)]
    });
    page.table(&["", GENOME, "compact / as built", PROSE, "compact / as built"], rows);

    page.text("### Where searching loses");
    page.text(
        "The best peer, wherever one beats `mccreight`: without leaf counts on ecoli, and with \
         them on english. A suffix array holds a pattern's occurrences side by side; a tree has to \
         walk to each.",
    );
    let cases = [(OURS, GENOME), (LEAF_COUNTS, PROSE)];
    losses::write(figures, page, &cases, &[LIBSAIS, SUFFIX, GENEDEX], &measures);
    Ok(())
}
