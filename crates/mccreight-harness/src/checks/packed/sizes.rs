//! Inputs too large for the oracle, and what the trees hold in memory.

use mccreight::{Builder, Navigate, NodeId, OnlineTree, SuffixTree, Symbol};

use super::{Recipe, text, widen};
use crate::words;

const MILLION: usize = 1_000_000;

/// Checks the tree of a million documents, of which number `k` is `kinds[k % kinds.len()]`.
fn check_a_million(kinds: &[&str], patterns: &[&str]) {
    let tree = SuffixTree::from_documents(kinds.iter().cycle().take(MILLION)).unwrap();
    assert_eq!(tree.document_count(), MILLION);
    assert_eq!(tree.alphabet_len(), words::alphabet(kinds.concat().as_bytes()).len());
    assert!(tree.memory_usage().total() < 16 * tree.step_count(), "{:?}", tree.memory_usage());
    for pattern in patterns {
        let in_kinds = mccreight_oracle::search::locate(kinds, pattern.as_bytes());
        let rounds = (0..MILLION).step_by(kinds.len());
        let expected =
            rounds.flat_map(|first| in_kinds.iter().map(move |&(k, at)| (first + k, at)));
        let mut found: Vec<_> =
            tree.locate(pattern).map(|at| (at.document.index(), at.offset)).collect();
        found.sort_unstable();
        assert!(found.into_iter().eq(expected), "locate {pattern:?}");
    }
}

#[test]
fn a_million_empty_documents() {
    check_a_million(&[""], &["", "a"]);
}

#[test]
fn a_million_identical_documents() {
    check_a_million(&["ab"], &["b", "ba"]);
}

#[test]
fn a_million_short_documents() {
    check_a_million(&["a", "", "ba", "c", "aab", "b", "", "cb"], &["aa", "c", "ac"]);
}

#[test]
fn a_very_deep_tree_needs_no_stack() {
    let tree = SuffixTree::new(words::periodic(b"a", 200_000)).unwrap();
    assert_eq!(tree.count("a"), 200_000);
    assert_eq!(tree.traverse(NodeId::ROOT).count(), 3 * 200_000 + 1);
}

/// The cursor, which is checked against brute force elsewhere, is the reference here.
#[test]
fn matching_statistics_of_a_query_of_many_batches() {
    let text = [words::random(b"acgt", 70_000, 1), words::periodic(b"acg", 3000)].concat();
    let unrelated = words::repetitive(b"acgtn", 15_000, 2);
    let query = [&text[500..9000], &unrelated, &words::periodic(b"cga", 9000)].concat();
    let tree = SuffixTree::new(text).unwrap();
    let mut cursor = tree.cursor();
    let expected = (0..query.len()).map(|start| {
        cursor.drop_first().unwrap();
        while query.get(start + cursor.locus().depth).is_some_and(|&next| cursor.extend(next)) {}
        cursor.locus()
    });
    assert!(tree.matching_statistics(&query).unwrap().eq(expected));
}

/// What `make` makes, and the bytes that it leaves allocated on the heap.
fn with_heap<T>(make: impl FnOnce() -> T) -> (T, usize) {
    let mut made = None;
    let heap = allocation_counter::measure(|| made = Some(make()));
    (made.unwrap(), heap.bytes_current as usize)
}

/// These trees are too small for pages of their own; `tests/memory.rs` has one that is not.
fn check_memory_usage<S: Symbol>(documents: &[Vec<S>]) {
    let appended = Recipe { append_after: Some(1), ..Recipe::BATCHED };
    let search_only = Recipe { suffix_links: false, ..Recipe::BATCHED };
    let with_side_tables = Recipe { side_tables: true, ..Recipe::BATCHED };
    let compact = Recipe { compact: true, ..Recipe::BATCHED };
    let stressed = Recipe { stress: Some(3), ..Recipe::BATCHED };
    for recipe in [Recipe::BATCHED, appended, search_only, with_side_tables, stressed, compact] {
        let (tree, heap) = with_heap(|| recipe.build(documents));
        assert_eq!(tree.memory_usage().total(), heap, "{recipe:?}: {:?}", tree.memory_usage());
    }
    let (copy, heap) = with_heap(|| {
        let mut tree = Builder::new().build(text(documents)).unwrap();
        tree.attach("note", vec![7; 100]);
        tree.clone()
    });
    assert_eq!(copy.memory_usage().total(), heap, "a clone: {:?}", copy.memory_usage());
    let (online, heap) = with_heap(|| {
        let mut tree = OnlineTree::new();
        documents.iter().for_each(|document| tree.push(document).unwrap());
        tree
    });
    assert_eq!(online.memory_usage().total(), heap, "on-line: {:?}", online.memory_usage());
}

#[test]
fn memory_usage_is_what_is_allocated() {
    let bytes: Vec<u8> = (0..=u8::MAX).collect();
    let wide = [words::random(&bytes, 3000, 1), words::repetitive(&bytes, 3000, 2)];
    check_memory_usage::<u8>(&[]);
    check_memory_usage(&[words::random(b"acgt", 20_000, 1)]);
    check_memory_usage(&words::families(300));
    check_memory_usage(&wide);
    check_memory_usage(&widen::<u32>(&wide));
}
