//! What the tests of every check share.

use std::{fs, panic, path::Path};

use quickcheck::{Gen, QuickCheck, Testable};

/// Tries `property` on `cases` random cases of about `size` elements, and shrinks one that fails.
/// The cases are the same on every run, unless `MCCREIGHT_SEED` is set to another number.
pub fn quickcheck(cases: u64, size: usize, property: impl Testable) {
    let seed = std::env::var("MCCREIGHT_SEED")
        .map_or(1976, |seed| seed.parse().expect("MCCREIGHT_SEED should be a number"));
    QuickCheck::new().rng(Gen::from_size_and_seed(size, seed)).tests(cases).quickcheck(property);
}

/// Runs `fuzz` on each file in `fuzz/seeds/<target>`, whole and as its target does.
pub fn replay_seeds(target: &str, fuzz: fn(&[u8])) {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../fuzz/seeds").join(target);
    let seeds: Vec<_> = fs::read_dir(&folder).into_iter().flatten().flatten().collect();
    assert!(!seeds.is_empty(), "no seeds in {}", folder.display());
    for seed in seeds {
        let data = fs::read(seed.path()).unwrap();
        let replay = || [fuzz(&data), super::sample::run(&data, fuzz)];
        assert!(panic::catch_unwind(replay).is_ok(), "on {}", seed.path().display());
    }
}

/// The inputs and the expected answer of each recorded edge case of the operation `op`.
pub fn edge_cases(op: &str) -> Vec<(serde_json::Value, serde_json::Value)> {
    let cases: Vec<_> = include_str!("../../../mccreight/tests/data/edge-cases.jsonl")
        .lines()
        .map(|line| serde_json::from_str::<serde_json::Value>(line).unwrap())
        .filter(|case| case["op"] == op)
        .map(|mut case| (case["inputs"].take(), case["expected"].take()))
        .collect();
    assert!(!cases.is_empty(), "no edge cases of {op}");
    cases
}
