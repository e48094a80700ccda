use mccreight::index::{Index, IndexBuilder, Source};

use super::*;
use crate::checks::testing::{quickcheck, replay_seeds};

fn case(layout: Layout, stride: usize, documents: Vec<Vec<u8>>, query: &[u8]) -> Case {
    Case {
        spelling: Spelling::Bytes,
        layout,
        stride,
        tables: 0,
        removed: 0,
        documents,
        query: query.into(),
    }
}

#[test]
fn every_short_text_with_every_cut() {
    for len in 0..=4 {
        for number in 0..3_usize.pow(len) {
            let letters = Vec::from_iter((0..len).map(|at| b"ab|"[number / 3_usize.pow(at) % 3]));
            let documents = Vec::from_iter(letters.split(|&it| it == b'|').map(<[u8]>::to_vec));
            for (layout, stride) in
                [(Layout::Whole, 1), (Layout::Whole, 2), (Layout::Cut(2), 1), (Layout::Cut(3), 2)]
            {
                case(layout, stride, documents.clone(), b"abaab").check();
            }
        }
    }
}

#[test]
fn random_cases() {
    quickcheck(80, 100, (|data: Vec<u8>| fuzz(&data)) as fn(Vec<u8>));
    quickcheck(80, 100, (|data: Vec<u8>| fuzz_shards(&data)) as fn(Vec<u8>));
}

#[test]
fn seeds() {
    replay_seeds("index", fuzz);
    replay_seeds("shards", fuzz_shards);
}

#[test]
fn an_append_between_two_samples_may_bring_new_symbols() {
    for (new_symbols, tables) in [(3, 0), (20, 0), (50, 0), (50, 1), (50, 2)] {
        let added = Vec::from_iter((b'c'..).take(new_symbols));
        let documents = vec![b"ab".repeat(33), added.clone()];
        Case { tables, ..case(Layout::Appended, 64, documents, &added) }.check();
    }
}

/// Longer than what chooses a passage's source, than a seam's first reach, and than a ruler's block.
#[test]
fn long_matches_cross_many_cuts() {
    let mut random = fastrand::Rng::with_seed(1);
    let text = Vec::from_iter((0..12_000).map(|_| random.u8(b'a'..=b'd')));
    let (folder, documents) = (scratch(), [&text[..2000], &text, &text[500..11_000]]);
    IndexBuilder::new()
        .shards(true)
        .shard_len(1500)
        .write([Source::documents(documents)], &folder)
        .unwrap();
    let query = Index::from_documents([&text[100..]]).unwrap();
    for index in [Index::open(&folder).unwrap(), Index::from_documents(documents).unwrap()] {
        assert_eq!(index.count_many([&text[..], &text[600..10_000]]).unwrap(), [1, 2]);
        assert_eq!(index.longest_suffix(&text[..11_999]).unwrap(), 11_999);
        assert!(index.longest_suffixes(&text[..11_999]).unwrap().into_iter().eq(1..12_000));
        let found = index.overlap(&query, 30).unwrap().remove(0).passages;
        assert_eq!(
            Vec::from_iter(found.iter().map(|it| (it.length, it.source_document.index()))),
            [(11_900, 1)]
        );
        let repeated =
            index.duplicates(30).unwrap().map(|it| it.map(|it| (it.offset, it.length)).unwrap());
        assert_eq!(Vec::from_iter(repeated), [(0, 2000), (0, 10_500)]);
    }
}

#[test]
fn many_small_adds_make_few_shards() {
    let (folder, builder) = (scratch(), IndexBuilder::new());
    builder.clone().shards(true).write([Source::document("first", "x")], &folder).unwrap();
    for number in 0..200 {
        builder
            .add(&folder, [Source::document(format!("{number}"), format!("<{number}>"))])
            .unwrap();
        assert!(Index::open(&folder).unwrap().shard_count() <= 8);
    }
    let index = Index::open(&folder).unwrap();
    assert_eq!(
        (index.count("<").unwrap(), index.find("<77>").unwrap()[0].document.index()),
        (200, 78)
    );
    assert_eq!(std::fs::read_dir(&folder).unwrap().count(), index.shard_count() + 3);
}

#[test]
fn a_shard_that_is_mostly_removed_is_built_again() {
    let (folder, builder) = (scratch(), IndexBuilder::new());
    let documents = [("large", "ab".repeat(500)), ("small", "abc".into()), ("tiny", "c".into())];
    builder
        .clone()
        .shards(true)
        .write(documents.map(|(name, it)| Source::document(name, it)), &folder)
        .unwrap();
    let nodes = || Index::open(&folder).unwrap().stats().unwrap().internal_nodes;
    let before = nodes();
    builder.remove(&folder, ["tiny"]).unwrap();
    assert_eq!(nodes(), before);
    builder.remove(&folder, ["large"]).unwrap();
    assert_eq!(nodes(), 1);
}
