use mccreight::quasi::source::{CloneFinder, Language};
use mccreight::quasi::{Grid, GridReader, GridTree, ParameterizedTree, QuasiError, QuasiTrie};
use mccreight::{Error, input::Options};

use super::parameterized::{convert, tokens};
use super::trie::{Liar, Listed, blurred};
use super::*;
use crate::checks::testing::{quickcheck, replay_seeds};
use crate::words;

#[test]
fn random_cases() {
    quickcheck(1200, 90, (|data: Vec<u8>| fuzz(&data)) as fn(Vec<u8>));
}

#[test]
fn seeds() {
    replay_seeds("quasi", fuzz);
}

#[test]
fn every_short_collection() {
    for (documents, store) in words::short_collections(3, 6).zip(STORES.into_iter().cycle()) {
        let strings = blurred(&documents, |letter| usize::from(letter - b'a'));
        trie::check(&Listed { strings, symbol_bits: 2 }, store);
        parameterized::check(&Vec::from_iter(documents.iter().map(|d| tokens(d, 2))), store);
    }
}

#[test]
fn no_documents() {
    parameterized::check(&[], ArcStore::default());
    clones::check(&[], 1, 0);
}

#[test]
fn periodic_and_repetitive_words() {
    for (word, store) in words::families(70).into_iter().zip(STORES.into_iter().cycle()) {
        parameterized::check(&[tokens(&word, 3)], store);
        clones::check(&[word.clone(), word[word.len() / 3..].to_vec()], 1, 2);
    }
}

#[test]
fn tries_with_back_propagated_nodes() {
    let mut back_propagated = 0;
    for (seed, store) in (0..6).zip(STORES.into_iter().cycle()) {
        let text = words::random(b"abc", 500, seed);
        let strings = blurred(&[text], |letter| [0, 4, 9][usize::from(letter - b'a')]);
        let collection = Listed { strings, symbol_bits: 7 };
        trie::check(&collection, store);
        back_propagated += QuasiTrie::new(collection).unwrap().work().back_propagated_nodes;
    }
    assert!(back_propagated > 0);
}

#[test]
fn stores_agree_while_they_grow() {
    let letters = words::repetitive(&words::letters(150), 40_000, 1);
    let text = convert(&tokens(&letters, 100));
    let [packed, hashbrown, perfect] = STORES.map(|store| {
        let tree = ParameterizedTree::with_store([&text], store).unwrap();
        let counts: Vec<_> = text.windows(3).map(|pattern| tree.count(pattern)).collect();
        assert!(!counts.contains(&0));
        (counts, tree.work(), Vec::from_iter(tree.repeats(1).map(|r| (r.len, r.occurrences.len()))))
    });
    assert!(packed == hashbrown && packed == perfect);
}

#[test]
fn parameterized_work_is_linear() {
    for (small, large) in words::families(600).into_iter().zip(words::families(60_000)) {
        for word in [small, large] {
            let work = ParameterizedTree::new(convert(&tokens(&word, 3))).unwrap().work();
            let extra_nodes = work.imaginary_nodes + work.back_propagated_nodes;
            let len = word.len() as u64;
            assert!(work.steps() <= 5 * len && extra_nodes <= len, "{work:?} for {len}");
        }
    }
}

#[test]
fn broken_oracles_get_an_error_or_a_tree() {
    let mut outcomes = Vec::new();
    for (seed, word) in (0..).zip(words::families(2000)) {
        for (patience, store) in [1, 30, 3000, usize::MAX].into_iter().zip(STORES.iter().cycle()) {
            outcomes.push(trie::check_broken(&Liar::new(word.clone(), patience, seed), *store));
        }
    }
    assert!(outcomes.contains(&true) && outcomes.contains(&false));
}

#[test]
fn every_small_grid_with_and_without_collisions() {
    for cells in words::short_strings(2, 9) {
        for width in (1..=cells.len()).filter(|width| cells.len() % width == 0) {
            let rows: Vec<_> = cells.chunks(width).map(<[u8]>::to_vec).collect();
            grid::check(&rows, 4, ArcStore::Hashbrown, 61);
            grid::check(&rows, 4, ArcStore::Hashbrown, 1);
        }
    }
}

#[test]
fn periodic_and_repetitive_grids() {
    for (word, width) in words::families(1200).into_iter().zip([30, 4, 100].into_iter().cycle()) {
        let rows: Vec<_> = word.chunks_exact(word.len().min(width)).map(<[u8]>::to_vec).collect();
        grid::check(&rows, 30, ArcStore::Packed, 61);
        grid::check(&rows, 30, ArcStore::Packed, 5);
    }
}

#[test]
fn a_budget_follows_the_size_of_the_tree() {
    for cells in [vec![b'a'; 10_000], words::random(b"abcd", 10_000, 1)] {
        let text = Vec::from_iter(cells.chunks(100)).join(&b'\n');
        let locate = |budget: Option<u64>| {
            let mut reader = GridReader::new(Options::new());
            let [pattern, grid] = [&b"a"[..], &text].map(|file| reader.read("", file).unwrap());
            let size = GridTree::new(grid.clone()).unwrap().memory_usage().total() as u64;
            reader.max_memory(budget).locate(&pattern, grid).map(|_| size)
        };
        let size = locate(None).unwrap();
        assert!(matches!(locate(Some(size)), Err(QuasiError::Tree(Error::OverBudget { .. }))));
        assert_eq!(locate(Some(size + size / 5)), Ok(size));
    }
}

#[test]
fn a_file_that_passes_the_budget_leaves_the_others_as_they_were() {
    let mut finder = CloneFinder::new().max_memory(200_000);
    finder.insert_document(Language::C, "a = b + 1;").unwrap();
    assert!(finder.insert_document(Language::C, "x\n".repeat(20_000)).is_err());
    finder.insert_document(Language::C, "\nc = d\n+ 1;").unwrap();
    let places = finder.find(6).unwrap().next().unwrap().occurrences;
    let lines = places.iter().map(|at| (at.document.index(), at.first_line, at.last_line));
    assert_eq!(Vec::from_iter(lines), [(0, 1, 1), (1, 2, 3)]);
}

#[test]
fn ragged_and_empty_grids_are_refused() {
    let ragged = Grid::<u8>::from_rows(["ab", "ab", "a"]).unwrap_err();
    assert_eq!(ragged.to_string(), "row 2 has 1 cells, but the grid is 2 wide");
    assert_eq!(Grid::new(2, *b"ababa"), Err(ragged));
    assert_eq!(Grid::<u8>::from_rows(["", ""]), Err(QuasiError::EmptyGrid));
    assert_eq!(Grid::new(0, *b"a"), Err(QuasiError::EmptyGrid));
}
