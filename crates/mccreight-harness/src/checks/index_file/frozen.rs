//! The files of format version 2 as they were released. They are never written anew.

use std::{fs, path::PathBuf};

use mccreight::index::{Index, IndexBuilder, Source};
use mccreight::{SuffixTree, Symbol};

use super::golden::{few_letters, many_letters};
use super::{Fate, check};
use crate::checks::packed::{Expected, widen};

fn path(name: &str) -> PathBuf {
    PathBuf::from(env!("CARGO_MANIFEST_DIR")).join("golden/v2").join(name).with_extension("mcc")
}

/// Checks the file's tree against the oracle, and that it verifies and takes an append.
fn assert_holds<S: Symbol + From<u8>>(name: &str, documents: &[Vec<S>]) {
    let file = fs::read(path(name)).unwrap();
    assert_eq!((file[8], check(&file)), (2, Fate::Sound), "{name}");
    let tree = SuffixTree::<S>::read_from(&file[..]).unwrap();
    Expected::new(documents).check(&tree);
    assert_eq!(tree.is_compact(), name.starts_with("compact"));
    assert_eq!(tree.has_suffix_links(), name != "search-only");
    assert_eq!(tree.has_ancestors(), name == "side-tables");
}

#[test]
fn each_full_tree_verifies_answers_and_takes_an_append() {
    assert_holds::<u8>("empty", &[]);
    for name in ["bytes", "search-only", "side-tables", "compact"] {
        assert_holds(name, &few_letters());
    }
    assert_holds("overflow", &many_letters());
    assert_holds("compact-wide", &many_letters());
    assert_holds("u16", &widen::<u16>(&many_letters()));
    assert_holds("u32", &widen::<u32>(&many_letters()));
}

#[test]
fn each_sparse_tree_verifies_answers_and_takes_an_append() {
    for (name, stride) in [("stride", 3), ("stride-compact", 2)] {
        let (mut documents, mut index) = (few_letters(), Index::open(path(name)).unwrap());
        for _ in 0..2 {
            index.verify().unwrap();
            assert_eq!(index.stats().unwrap().stride, stride);
            let text = documents.concat();
            for pattern in [1, 4, 9, 30].into_iter().flat_map(|len| text.windows(len).step_by(11)) {
                let hits = index.find(pattern).unwrap();
                let places = hits.iter().map(|hit| (hit.document.index(), hit.offset));
                assert!(places.eq(mccreight_oracle::search::locate(&documents, pattern)), "{name}");
            }
            documents.push(text[100..200].to_vec());
            let more = Source::document("more", &text[100..200]);
            index = IndexBuilder::new().append(index, [more]).unwrap();
        }
    }
}
