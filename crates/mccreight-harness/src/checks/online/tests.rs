use mccreight::{Algorithm, Navigate};

use super::{Operation::*, *};
use crate::{checks::testing, words};

fn in_pieces<S: Clone>(text: &[S], len: usize) -> Vec<Operation<S>> {
    text.chunks(len).map(|piece| Push(piece.to_vec())).collect()
}

/// Every shorter string is a state on the way to one of these.
#[test]
fn all_short_strings_a_symbol_at_a_time() {
    let longest = |letters, len| words::short_strings(letters, len).filter(move |w| w.len() == len);
    for (seed, word) in (0..).zip(longest(2, 9).chain(longest(3, 5))) {
        check(&Builder::new().stress(seed), &in_pieces(&word, 1));
    }
}

#[test]
fn all_short_scripts() {
    let push = |piece: &str| Push(Vec::from(piece));
    let operations = [push(""), push("a"), push("b"), push("aba"), EndDocument, Reopen];
    for (seed, choices) in (0..).zip(words::short_strings(6, 4)) {
        let script = choices.iter().map(|choice| operations[usize::from(choice - b'a')].clone());
        check(&Builder::new().stress(seed), &script.collect::<Vec<_>>());
    }
}

#[test]
fn families_of_words_twice_over() {
    for (seed, word) in (0..).zip(words::families(120)) {
        let script = [in_pieces(&word, 17), vec![EndDocument], in_pieces(&word, 29)].concat();
        check(&Builder::new().stress(seed), &script);
        check(&Builder::new().algorithm(Algorithm::Plain), &in_pieces(&word, 41));
    }
}

#[test]
fn an_alphabet_that_keeps_growing() {
    let tokens: Vec<u32> = (0..300).flat_map(|token| [0, token * 14_000_029, u32::MAX]).collect();
    check(&Builder::new(), &in_pieces(&tokens, 100));
    check(&Builder::new().stress(1), &in_pieces(&tokens, 230));
}

/// Long enough for batches and for growth at their real sizes.
#[test]
fn a_longer_text_without_stress() {
    let text = [words::random(b"acgt", 60_000, 1), words::repetitive(b"acgtn", 20_000, 2)].concat();
    let mut tree = OnlineTree::new();
    text.chunks(3000).for_each(|piece| tree.push(piece).unwrap());
    check_so_far(&tree, &[text], true);
}

#[test]
fn occurrences_without_a_leaf_are_found() {
    let mut tree = OnlineTree::new();
    tree.push("bababababab").unwrap();
    assert_eq!(tree.count("aba"), 4);
}

#[test]
fn random_scripts() {
    testing::quickcheck(120, 100, (|data: Vec<u8>| fuzz(&data)) as fn(Vec<u8>));
}

#[test]
fn fuzz_seeds() {
    testing::replay_seeds("online", fuzz);
}
