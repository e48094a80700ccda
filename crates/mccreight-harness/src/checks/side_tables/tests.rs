use mccreight::{Builder, Text};

use super::*;
use crate::words;

fn with_both(documents: &[Vec<u8>]) -> SuffixTree {
    let mut tree = SuffixTree::from_documents(documents).unwrap();
    tree.add_leaf_counts().unwrap();
    tree.add_ancestors().unwrap();
    assert!(tree.has_leaf_counts() && tree.has_ancestors());
    tree
}

#[test]
fn all_short_lists_of_documents() {
    check(&with_both(&[]));
    words::short_collections(2, 6).for_each(|documents| check(&with_both(&documents)));
}

#[test]
fn families_of_words() {
    for word in words::families(3000) {
        check(&with_both(&[word]));
    }
}

#[test]
fn a_text_with_several_rows_of_spans() {
    let text = words::repetitive(b"ACGT", 40_000, 1);
    check(&with_both(&text.chunks(999).map(<[u8]>::to_vec).collect::<Vec<_>>()));
}

#[test]
fn each_table_comes_alone_and_is_rebuilt_for_more_text() {
    let mut text = Text::new();
    text.push(words::fibonacci(200)).unwrap();
    for (counts, ancestors) in [(false, false), (true, false), (false, true), (true, true)] {
        let builder = Builder::new().leaf_counts(counts).ancestors(ancestors);
        let built = builder.build(text.clone()).unwrap();
        let mut online = built.clone().into_online().unwrap();
        online.push("abaab").unwrap();
        assert_eq!(online.count("abaab"), built.count("abaab") + 1);
        let appended = Builder::new().append(built.clone(), &text).unwrap();
        for tree in [built, appended, online.finish().unwrap()] {
            assert_eq!((tree.has_leaf_counts(), tree.has_ancestors()), (counts, ancestors));
            check(&tree);
        }
    }
}

#[test]
fn counting_many_reads_the_table() {
    let text = words::random(b"ab", 5000, 2);
    let (plain, counted) = (SuffixTree::new(&text).unwrap(), with_both(&[text]));
    let patterns: Vec<_> = words::short_strings(3, 5).collect();
    assert!(counted.count_many(&patterns).eq(patterns.iter().map(|it| plain.count(it))));
}

#[test]
fn leaf_counts_take_at_most_four_fifths_of_a_byte_a_symbol() {
    let long_words = words::families(30_000).into_iter().filter(|word| word.len() > 100);
    for (family, word) in long_words.enumerate() {
        let mut tree = SuffixTree::new(&word).unwrap();
        let before = tree.memory_usage().total();
        tree.add_leaf_counts().unwrap();
        let bytes = tree.memory_usage().total() - before;
        assert!(5 * bytes <= 4 * word.len(), "family {family}: {bytes} bytes for {}", word.len());
    }
}
