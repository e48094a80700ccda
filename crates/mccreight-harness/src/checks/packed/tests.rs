use mccreight::{NodeId, iter, navigate::Visit};
use serde_json::Value;

use super::*;
use crate::{checks::testing, words};

const PLAIN: Recipe = Recipe { algorithm: Algorithm::Plain, ..Recipe::BATCHED };
const COMPACT: Recipe = Recipe { compact: true, ..Recipe::BATCHED };

fn stressed(seed: u64) -> Recipe {
    Recipe { stress: Some(seed), ..Recipe::BATCHED }
}

fn every_recipe(seed: u64) -> [Recipe; 11] {
    [
        PLAIN,
        Recipe::BATCHED,
        stressed(seed),
        Recipe { stress: Some(seed), ..PLAIN },
        Recipe { side_tables: true, ..stressed(seed + 1) },
        Recipe { threads: 2, ..stressed(seed + 2) },
        Recipe { suffix_links: false, ..stressed(seed + 3) },
        Recipe { append_after: Some(1), side_tables: true, ..stressed(seed + 4) },
        Recipe { append_after: Some(2), ..PLAIN },
        COMPACT,
        Recipe { compact: true, append_after: Some(1), side_tables: true, ..stressed(seed + 5) },
    ]
}

#[test]
fn all_short_strings() {
    for (seed, word) in (0..).zip(words::short_strings(2, 10).chain(words::short_strings(3, 6))) {
        check(&[word], &[PLAIN, Recipe { compact: seed % 2 == 0, ..stressed(seed) }]);
    }
}

#[test]
fn all_short_lists_of_documents() {
    for (seed, documents) in (0..).zip(words::short_collections(2, 6)) {
        let appended = Recipe { append_after: Some(1), side_tables: true, ..stressed(seed + 1) };
        check(&documents, &[Recipe { compact: true, ..PLAIN }, stressed(seed), appended]);
    }
}

#[test]
fn no_documents_and_empty_ones() {
    for count in [0, 1, 2, 300] {
        check::<u8>(&vec![vec![]; count], &every_recipe(0));
    }
}

#[test]
fn families_of_words() {
    for (seed, word) in (0..).zip(words::families(700)) {
        check(&[word], &every_recipe(seed));
    }
}

#[test]
fn identical_and_nested_documents() {
    let word = words::fibonacci(40);
    let prefixes = (0..40).map(|len| word[..len].to_vec()).collect();
    let suffixes = (0..40).map(|start| word[start..].to_vec()).collect();
    let many_short = (0..40).flat_map(|_| words::short_strings(2, 3)).collect();
    for documents in [vec![word; 30], prefixes, suffixes, many_short, words::families(50)] {
        check(&documents, &every_recipe(7));
    }
}

#[test]
fn nodes_with_hundreds_of_children() {
    let bytes: Vec<u8> = (0..=u8::MAX).collect();
    let after_one_byte: Vec<u8> = bytes.iter().flat_map(|&byte| [7, byte]).collect();
    let documents = [after_one_byte, words::random(&bytes, 500, 1), bytes];
    check(&documents, &every_recipe(1));
    check(&widen::<u16>(&documents), &[PLAIN, stressed(2)]);

    let after_a_pair = (0..900).flat_map(|token| [u32::MAX, 0, token * 4_000_037]).collect();
    check(&[vec![0, u32::MAX], after_a_pair], &every_recipe(3));
}

/// Long enough for several batches and for growth at their real sizes.
#[test]
fn longer_texts_without_stress() {
    let dna = [words::random(b"acgt", 25_000, 1), words::repetitive(b"acgtn", 15_000, 2)];
    let appended = Recipe { append_after: Some(1), side_tables: true, ..Recipe::BATCHED };
    check(&dna, &[COMPACT, Recipe { threads: 2, ..appended }]);
    let tokens: Vec<u32> = (0..3000).collect();
    check(&[words::repetitive(&tokens, 20_000, 3)], &[COMPACT]);
}

/// Enough patterns that some get a wrong node from the hashed jump table, and documents that end
/// at the depths which that table holds.
#[test]
fn jumps_over_a_large_alphabet() {
    let alphabet: Vec<u8> = (0..100).collect();
    let text = words::repetitive(&alphabet, 30_000, 1);
    let mut documents: Vec<_> = text.chunks(8).take(200).flat_map(|line| [line; 4]).collect();
    documents.push(&text);
    let tree = SuffixTree::from_documents(documents).unwrap();
    tree.verify().unwrap();
    assert!(
        text.windows(17).all(|pattern| tree.locus(pattern) == Some(tree.longest_prefix(pattern)))
    );
}

/// A step that did not follow its suffix link would pass every node of the first run again.
#[test]
fn two_long_runs_build_in_linear_time() {
    let text = [vec![b'a'; 200_000], vec![b'b'], vec![b'a'; 200_000], vec![b'c']].concat();
    for recipe in [PLAIN, Recipe::BATCHED] {
        assert_eq!(recipe.build(std::slice::from_ref(&text)).count([b'a'; 199_999]), 4);
    }
}

#[test]
fn every_way_to_build_ends_at_about_one_size() {
    // Batches have begun by the time that one node gains thousands of children.
    let mut text = words::random(&[0_u32, 1, 2], 70_000, 1);
    text.extend((3..20_000).flat_map(|token| [0, 1, token]));
    let mut online = mccreight::OnlineTree::new();
    text.chunks(4096).for_each(|chunk| online.push(chunk).unwrap());
    let documents = [text];
    let sizes =
        [PLAIN.build(&documents), Recipe::BATCHED.build(&documents), online.finish().unwrap()]
            .map(|tree| tree.memory_usage().total());
    assert!(sizes.iter().all(|size| size.abs_diff(sizes[0]) < sizes[0] / 16), "{sizes:?}");
}

#[test]
fn batches_of_every_size() {
    let documents = [words::repetitive(b"abc", 2000, 1)];
    let tree = SuffixTree::from_documents(&documents).unwrap();
    let patterns: Vec<_> = words::short_strings(3, 5).collect();
    let count = |pattern: &Vec<u8>| mccreight_oracle::search::locate(&documents, pattern).len();
    let counts: Vec<_> = patterns.iter().map(count).collect();
    for len in 0..=patterns.len() {
        let (patterns, counts) = (&patterns[patterns.len() - len..], &counts[counts.len() - len..]);
        assert_eq!(tree.count_many(patterns).collect::<Vec<_>>(), counts);
        assert_eq!(tree.locate_many(patterns).map(Iterator::count).collect::<Vec<_>>(), counts);
    }
}

#[test]
fn worked_examples_of_the_papers() {
    for (text, expected) in [
        ("ababc", "2:ab 3:b"),
        ("cacao", "2:ca 3:a"),
        ("mississippi", "3:s 4:issi 5:ssi 6:si 7:i 9:p"),
        (
            "bbbbbababbbaabbbbbc",
            "1:bbbb 2:bbb 3:bb 4:b 6:bab 7:ab 8:bbba 9:bba 10:ba 11:a 12:abbb 13:bbbbb",
        ),
    ] {
        let tree = SuffixTree::new(text).unwrap();
        let mut internal: Vec<_> = (tree.traverse(NodeId::ROOT).skip(1))
            .filter_map(|visit| if let Visit::Enter(node) = visit { Some(node) } else { None })
            .collect();
        internal.sort_by_key(|&node| tree.number(node));
        let describe = |&node: &NodeId| {
            let path: String = tree.path(node, 0..usize::MAX).map(char::from).collect();
            format!("{}:{path}", tree.number(node))
        };
        assert_eq!(internal.iter().map(describe).collect::<Vec<_>>().join(" "), expected);
    }
}

#[test]
fn recorded_edge_cases() {
    let utf8: fn(&str) -> Vec<u8> = |text| text.into();
    let hex: fn(&str) -> Vec<u8> = |digits| {
        let byte = |at| u8::from_str_radix(&digits[at..at + 2], 16).unwrap();
        (0..digits.len()).step_by(2).map(byte).collect()
    };
    for (op, key_suffix, decode) in [("locate", "", utf8), ("locate_bytes", "_hex", hex)] {
        for (inputs, expected) in testing::edge_cases(op) {
            let strings = |key: &str| -> Vec<Vec<u8>> {
                let list = inputs[format!("{key}{key_suffix}")].as_array().unwrap();
                list.iter().map(|string| decode(string.as_str().unwrap())).collect()
            };
            let tree = SuffixTree::from_documents(strings("docs")).unwrap();
            let places = |pattern: Vec<u8>| {
                let mut places: Vec<_> =
                    tree.locate(pattern).map(|at| [at.document.index(), at.offset]).collect();
                places.sort_unstable();
                places
            };
            assert_eq!(Value::from_iter(strings("patterns").into_iter().map(places)), expected);
            check(&strings("docs"), &every_recipe(5));
        }
    }
}

#[test]
fn the_trees_can_be_shared_between_threads() {
    fn is_send_and_sync<T: Send + Sync>() {}
    is_send_and_sync::<(SuffixTree<u32>, mccreight::OnlineTree<u16>, Text<u8>, Builder, Error)>();
    is_send_and_sync::<(iter::Occurrences<'_>, iter::MatchingStatistics<'_>)>();

    let tree = std::sync::Arc::new(SuffixTree::new("mississippi").unwrap());
    assert_eq!(std::thread::spawn(move || tree.count("ssi")).join().unwrap(), 2);
}

#[test]
fn random_cases() {
    testing::quickcheck(600, 200, (|data: Vec<u8>| fuzz(&data)) as fn(Vec<u8>));
}

#[test]
fn fuzz_seeds() {
    testing::replay_seeds("packed", fuzz);
}
