//! The parameterized tree in each arc store, against plain Algorithm M on the same tokens.

use std::{collections::HashMap, env, fs, path::PathBuf};

use mccreight::quasi::source::{Language, LexemeKind, Lexer};
use mccreight::quasi::{ArcStore, ParameterizedTree, Token};
use mccreight::{Algorithm, Builder, Navigate, Text, input};
use mccreight_oracle::quasi as oracle;

use super::{Engine, Section};
use crate::checks::quasi::parameterized::{convert, tokens};
use crate::report::{
    Result,
    measure::{Input, Trial, process, skip},
    page::{Page, row},
    results::Figures,
};
use crate::words;

const REAL: &str = "rust-4e6";
const SMALL: &str = "tokens-2e6";
const LARGE: &str = "tokens-2e7";
const PLAIN: &str = "plain Algorithm M";
const PACKED: &str = "packed table";
const CHECKED_PATTERNS: usize = 4;
const PATTERN_LEN: usize = 12;

pub const SECTION: Section = Section {
    name: "parameterized",
    title: "Parameterized strings",
    engines: &[
        Engine::new(PLAIN, &[REAL, SMALL], plain),
        Engine::new(PACKED, &[REAL, SMALL, LARGE], |trial| build(trial, ArcStore::Packed)),
        Engine::new("hashbrown", &[REAL, SMALL], |trial| build(trial, ArcStore::Hashbrown)),
        Engine::new("perfect hashing", &[REAL, SMALL], |trial| build(trial, ArcStore::Perfect)),
    ],
    write,
};

fn documents(input: &Input) -> Result<Vec<Vec<oracle::Token>>> {
    let len = input.size().ok_or("the input has no size")?;
    if input.name == REAL {
        return rust_sources(len);
    }
    let letters = words::repetitive(&words::letters(64), len, 1);
    Ok(letters.chunks(10_000).map(|letters| tokens(letters, 32)).collect())
}

/// Up to `len` tokens of the crates that Cargo has downloaded, in an order that is random but fixed.
fn rust_sources(mut len: usize) -> Result<Vec<Vec<oracle::Token>>> {
    let home = env::var_os("CARGO_HOME").map(PathBuf::from);
    let home = home.or_else(|| Some(env::home_dir()?.join(".cargo"))).unwrap_or_default();
    let mut files = input::files(home.join("registry/src")).unwrap_or_default();
    files.retain(|file| file.extension().is_some_and(|extension| extension == "rs"));
    fastrand::Rng::with_seed(1).shuffle(&mut files);
    let (mut numbers, mut documents) = (HashMap::new(), Vec::new());
    while let Some(file) = files.pop().filter(|_| len > 0) {
        let source = fs::read(file)?;
        let tokens = Lexer::new(Language::Rust, &source).take(len).map(|lexeme| {
            let next = numbers.len() as u32;
            let number = *numbers.entry(lexeme.text.to_vec()).or_insert(next);
            (lexeme.kind == LexemeKind::Identifier, number)
        });
        let mut tokens: Vec<_> = tokens.collect();
        tokens.shrink_to_fit();
        len -= tokens.len();
        documents.push(tokens);
    }
    if documents.is_empty() { skip("Cargo's registry cache has no sources") } else { Ok(documents) }
}

fn patterns(documents: &[Vec<oracle::Token>]) -> impl Iterator<Item = &[oracle::Token]> {
    let middles =
        documents.iter().filter_map(|tokens| tokens[tokens.len() / 2..].get(..PATTERN_LEN));
    middles.take(CHECKED_PATTERNS)
}

/// Times `build`, and records how far it raised the peak of the process. Both are for each unit.
pub(super) fn measure<T>(trial: &mut Trial, units: usize, build: impl FnOnce() -> T) -> Result<T> {
    let resident = process::resident_bytes()?;
    let built = trial.time("build_ns", units, build);
    trial.record_each("peak_bytes", process::peak_bytes()?.saturating_sub(resident), units);
    Ok(built)
}

fn plain(trial: &mut Trial) -> Result {
    let documents = documents(&trial.input)?;
    let len = documents.iter().map(Vec::len).sum();
    let symbols = |tokens: &[oracle::Token]| -> Vec<u32> {
        tokens.iter().map(|&(is_parameter, name)| name << 1 | u32::from(is_parameter)).collect()
    };
    let tree = measure(trial, len, || {
        let mut text = Text::new();
        for document in &documents {
            text.push(symbols(document))?;
            text.end_document()?;
        }
        Builder::new().algorithm(Algorithm::Plain).build(text)
    })??;
    trial.record_each("index_bytes", tree.memory_usage().total(), len);
    for pattern in patterns(&documents) {
        let expected = mccreight_oracle::search::locate(&documents, pattern);
        assert_eq!(tree.count(symbols(pattern)), expected.len());
    }
    Ok(())
}

fn build(trial: &mut Trial, store: ArcStore) -> Result {
    let documents = documents(&trial.input)?;
    let len = documents.iter().map(Vec::len).sum();
    let converted = documents.iter().map(|tokens| convert(tokens));
    let tree = measure(trial, len, || ParameterizedTree::with_store(converted, store))??;
    trial.record_each("index_bytes", tree.memory_usage().total(), len);
    trial.record_each("steps", tree.work().steps() as usize, len);

    for pattern in patterns(&documents) {
        // Comparing the fixed tokens first keeps the scan quick.
        let alike = |(a, b): (&oracle::Token, &oracle::Token)| a == b || a.0 && b.0;
        let windows = documents.iter().flat_map(|tokens| tokens.windows(PATTERN_LEN));
        let matches = windows
            .filter(|window| window.iter().zip(pattern).all(alike))
            .filter(|window| oracle::renamed_prefix_len(window, pattern) == PATTERN_LEN);
        assert_eq!(tree.count(convert(pattern)), matches.count());
    }
    let pieces = documents.iter().flat_map(|tokens| tokens.chunks(PATTERN_LEN));
    let pieces: Vec<Vec<Token>> = pieces.step_by(1 + len / 500_000).map(convert).collect();
    assert!(trial.time("count_ns", pieces.len(), || pieces.iter().all(|p| tree.count(p) > 0)));
    Ok(())
}

fn write(figures: &Figures<'_>, page: &mut Page) -> Result {
    page.text(format!(
        "A `ParameterizedTree` in each arc store, beside the ordinary suffix tree of the same \
         tokens. `{REAL}` is up to four million tokens of the crates in Cargo's registry cache, so \
         it differs between machines. `tokens` is generated, mostly of copies, from 32 parameters \
         and 32 fixed tokens. The peak is what the build adds to the process. The packed table is \
         the default."
    ));
    let rows = SECTION.inputs().into_iter().flat_map(|input| {
        let engines = SECTION.engines.iter().filter(move |engine| engine.inputs.contains(&input));
        engines.map(move |engine| {
            let get = |metric| figures.get(engine.name, input, metric);
            let (time, plain) = (get("build_ns"), figures.get(PLAIN, input, "build_ns"));
            let (index, peak) = (get("index_bytes"), get("peak_bytes"));
            row![input, engine.name, time, time / plain, index, peak, get("steps"), get("count_ns")]
        })
    });
    let header = [
        "input",
        "tree",
        "build, ns per token",
        "over plain",
        "bytes per token",
        "at peak",
        "steps per token",
        "count 12 tokens, ns",
    ];
    page.table(&header, rows);
    let growth = figures.get(PACKED, LARGE, "build_ns") / figures.get(PACKED, SMALL, "build_ns");
    page.text(format!("Time per token, `{LARGE}` over `{SMALL}`: {growth}."));
    Ok(())
}
