//! Index files that the release wrote, one of each kind. They are never written anew.

use std::fs::{self, File};
use std::path::{Path, PathBuf};

use mccreight::file::{self, FileError};
use mccreight::input::{Format, Index};
use mccreight::{Builder, DocumentId, Error, Navigate, SuffixTree, Symbol, Text};
use serde_json::json;

use crate::command::Shell;
use crate::{at, sorted};

fn golden(name: &str) -> PathBuf {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../mccreight-harness/golden/v1");
    folder.join(name).with_extension("mcc")
}

fn scattered(alphabet_len: u32, len: usize) -> Vec<u8> {
    let states = std::iter::successors(Some(1976_u32), |state| {
        Some(state.wrapping_mul(1_664_525).wrapping_add(1_013_904_223))
    });
    states.map(|state| b'a' + ((state >> 16) % alphabet_len) as u8).take(len).collect()
}

fn few_letters() -> Vec<Vec<u8>> {
    let text = scattered(3, 330);
    [&text[..], b"", &text[20..190], &[b'a'; 40], b"ab", b"ab", b"ab"].map(<[u8]>::to_vec).into()
}

fn many_letters<S>(symbol: fn(u8) -> S) -> Vec<Vec<S>> {
    let mut text = scattered(40, 200);
    text.copy_within(..17, 20);
    text.chunks(90).map(|chunk| chunk.iter().copied().map(symbol).collect()).collect()
}

fn token(letter: u8) -> u32 {
    match letter - b'a' {
        1 => u32::MAX,
        rank => u32::from(rank).wrapping_mul(0x9E37_79B1),
    }
}

/// Compares the tree with a scan of `documents`.
fn assert_holds<S: Symbol>(tree: &SuffixTree<S>, documents: &[Vec<S>]) {
    tree.verify().unwrap();
    assert_eq!(tree.document_count(), documents.len());
    for (index, document) in documents.iter().enumerate() {
        assert!(tree.text(DocumentId::new(index), 0..document.len()).eq(document.iter().copied()));
    }
    // Some of these reach across the end of a document.
    let joined = documents.concat();
    for pattern in [1, 2, 5, 30].into_iter().flat_map(|len| joined.windows(len).step_by(7)) {
        let mut places = Vec::new();
        for (index, document) in documents.iter().enumerate() {
            let starts = (0..document.len()).filter(|&at| document[at..].starts_with(pattern));
            places.extend(starts.map(|offset| at(index, offset)));
        }
        assert_eq!((tree.count(pattern), sorted(tree.locate(pattern))), (places.len(), places));
    }
    if tree.has_suffix_links()
        && let Some(first) = documents.first()
    {
        let depths = tree.matching_statistics(first).unwrap().map(|locus| locus.depth);
        assert!(depths.eq((1..=first.len()).rev()));
    }
}

/// Opens the file in each way, asks it, saves it again and appends `more` to it.
#[expect(unsafe_code)]
fn assert_works<S: Symbol>(name: &str, documents: &[Vec<S>], more: &[S]) {
    let bytes = fs::read(golden(name)).unwrap();
    assert!(file::is_index(&bytes));
    assert_eq!(file::symbol_width(&bytes[..file::HEADER_LEN]).unwrap(), size_of::<S>());
    assert_holds(&SuffixTree::from_bytes(&bytes).unwrap(), documents);

    let (folder, mut text) = (tempfile::tempdir().unwrap(), Text::new());
    let reopened = |tree: &SuffixTree<S>| {
        tree.save(folder.path().join(name)).unwrap();
        SuffixTree::read_from(File::open(folder.path().join(name)).unwrap()).unwrap()
    };
    text.push(more).unwrap();
    // SAFETY: nothing writes to the committed files.
    let mapped = unsafe { SuffixTree::map(&File::open(golden(name)).unwrap()) };
    for tree in [mapped.unwrap(), SuffixTree::read_from(&bytes[..]).unwrap()] {
        assert_eq!(tree.has_suffix_links(), name != "search-only");
        assert_eq!([tree.has_leaf_counts(), tree.has_ancestors()], [name == "side-tables"; 2]);
        assert_holds(&tree, documents);
        assert_holds(&reopened(&tree), documents);
        let longer = Builder::new().append(tree, &text);
        if name == "search-only" {
            assert_eq!(longer.err(), Some(Error::NoSuffixLinks));
        } else {
            assert_holds(&reopened(&longer.unwrap()), &[documents, &[more.to_vec()]].concat());
        }
    }
}

#[test]
fn each_opens_verifies_answers_and_takes_an_append() {
    let bytes = |documents: &[&str]| documents.iter().map(|&text| text.into()).collect::<Vec<_>>();
    assert_works("empty", &[], b"abab");
    for name in ["bytes", "search-only", "side-tables"] {
        assert_works(name, &few_letters(), b"abcabz");
    }
    assert_works("overflow", &many_letters(|letter| letter), b"abcab!");
    assert_works("u16", &many_letters(|letter| token(letter) as u16), &[0, 7, 0, 7]);
    assert_works("u32", &many_letters(token), &[0, 7, 0, 7]);
    assert_works("fasta", &bytes(&["GATTACA", "", "ACAGATT"]), b"TACAN");
    assert_works("lines", &bytes(&["the rain in Spain", "stays mainly in the plain"]), b"again");
    let words = Index::new(load::<u32>("words").unwrap()).unwrap();
    let verse = words.encode("the rain in Spain stays mainly in the plain");
    assert_works("words", &[verse], &words.encode("in the rain"));
}

fn load<S: Symbol>(name: &str) -> Result<SuffixTree<S>, FileError> {
    SuffixTree::read_from(File::open(golden(name))?)
}

#[test]
fn names_and_formats_come_back() {
    let index = Index::new(load::<u8>("fasta").unwrap()).unwrap();
    index.verify_catalog().unwrap();
    assert_eq!(index.format(), Format::Fasta);
    assert_eq!(*index.name(DocumentId::new(2)), *b"phage");
}

#[test]
fn a_wrong_file_is_refused_with_its_reason() {
    assert!(matches!(load::<u8>("u32"), Err(FileError::SymbolWidth { found: 4, expected: 1, .. })));
    let read = |bytes: &[u8]| SuffixTree::<u8>::read_from(bytes).unwrap_err();
    let mut bytes = fs::read(golden("bytes")).unwrap();
    assert!(matches!(read(&[b'x'; 100]), FileError::NotAnIndex));
    assert!(matches!(read(&bytes[..5000]), FileError::Truncated));
    bytes[5000] ^= 1;
    assert!(matches!(read(&bytes), FileError::Damaged { .. }));
}

#[test]
fn the_command_verifies_searches_and_adds_to_them() {
    let shell = Shell::new();
    shell.write("more.txt", "mainly xyz\n").write("more.fa", ">new\nNNCAGA\n");
    for (name, more, pattern, places) in [
        ("empty", "more.txt", "xyz", &[(0, 7)][..]),
        ("bytes", "more.txt", "xyz", &[(7, 7)]),
        ("side-tables", "more.txt", "xyz", &[(7, 7)]),
        ("overflow", "more.txt", "xyz", &[(3, 7)]),
        ("fasta", "more.fa", "caga", &[(2, 1), (3, 2)]),
        ("lines", "more.txt", "mainly", &[(1, 6), (2, 0)]),
        ("words", "more.txt", "mainly", &[(0, 5), (1, 0)]),
    ] {
        shell.write(name, fs::read(golden(name)).unwrap());
        let (verify, count) = (format!("verify {name}"), format!("count {pattern} {name}"));
        shell.assert_json(&verify, json!([{"status": "ok"}]));
        shell.assert_json(&count, json!([{"count": places.len() - 1}]));
        shell.output(&format!("add {name} {more}"));
        shell.assert_json(&verify, json!([{"status": "ok"}]));
        let rows = places.iter().map(|(doc, offset)| json!({"doc": doc, "offset": offset}));
        shell.assert_json(&format!("find {pattern} {name}"), rows.collect());
    }
}
