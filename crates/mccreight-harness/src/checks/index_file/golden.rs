//! The index files that building gives now, one of each kind.
//!
//! `MCCREIGHT_BLESS=1 cargo test -p mccreight-harness golden` writes them anew.

use std::{fs, path::PathBuf, sync::Once};

use mccreight::input::{AnyIndex, Corpus, Format, Index, Options};
use mccreight::{Builder, DocumentId, Navigate, SuffixTree, Symbol, Text};

use super::{Fate, Forgery, bytes_of, check};
use crate::checks::packed::{Expected, widen};
use crate::words;

const FASTA: &str = ">plasmid\nGATTACA\n>empty\n>phage lambda\nacagatt\n";
const VERSE: &str = "the rain in Spain\nstays mainly in the plain\n";
/// The files that are also seeds of the fuzz target.
const SEEDS: [&str; 4] = ["bytes", "compact", "side-tables", "u32"];

/// Scattered letters from a generator that is part of this file, and so can never change.
fn scattered(alphabet_len: u32, len: usize) -> Vec<u8> {
    let states = std::iter::successors(Some(1976_u32), |state| {
        Some(state.wrapping_mul(1_664_525).wrapping_add(1_013_904_223))
    });
    states.map(|state| b'a' + ((state >> 16) % alphabet_len) as u8).take(len).collect()
}

/// Enough for a dense jump table, a repeat that spills the depths, and a chain of end marks.
pub(super) fn few_letters() -> Vec<Vec<u8>> {
    let text = scattered(3, 330);
    let run = words::periodic(b"a", 40);
    [&text[..], b"", &text[20..190], &run, b"ab", b"ab", b"ab"].map(<[u8]>::to_vec).into()
}

/// Enough for wide nodes, labels that do not fit a tag, and entries in a hashed jump table.
pub(super) fn many_letters() -> Vec<Vec<u8>> {
    let mut text = scattered(40, 200);
    text.copy_within(..17, 20);
    text.chunks(90).map(<[u8]>::to_vec).collect()
}

pub(super) fn file_of<S: Symbol>(builder: &Builder, documents: &[Vec<S>]) -> Vec<u8> {
    let mut text = Text::new();
    for document in documents {
        text.push(document).unwrap();
        text.end_document().unwrap();
    }
    bytes_of(&builder.build(text).unwrap())
}

fn file_of_input(format: Format, input: &str) -> Vec<u8> {
    let corpus = Corpus::new(Options::new().format(format)).read("input", input.as_bytes());
    match corpus.unwrap().build(&Builder::new()).unwrap() {
        AnyIndex::Bytes(index) => bytes_of(index.tree()),
        AnyIndex::Words(index) => bytes_of(index.tree()),
    }
}

/// The name of each kind, and the file that building it gives now.
pub(super) fn built() -> Vec<(&'static str, Vec<u8>)> {
    let plain = Builder::new();
    vec![
        ("empty", file_of::<u8>(&plain, &[])),
        ("bytes", file_of(&plain, &few_letters())),
        ("search-only", file_of(&plain.clone().suffix_links(false), &few_letters())),
        ("side-tables", file_of(&plain.clone().leaf_counts(true).ancestors(true), &few_letters())),
        ("compact", file_of(&plain.clone().compact(true), &few_letters())),
        ("compact-wide", file_of(&plain.clone().compact(true).leaf_counts(true), &many_letters())),
        ("u16", file_of(&plain, &widen::<u16>(&many_letters()))),
        ("u32", file_of(&plain, &widen::<u32>(&many_letters()))),
        // Buckets of two slots fill the stash, and values are wider than 32 bits.
        ("overflow", file_of(&plain.clone().stress(7), &many_letters())),
        ("fasta", file_of_input(Format::Fasta, FASTA)),
        ("lines", file_of_input(Format::Lines, VERSE)),
        ("words", file_of_input(Format::Words, VERSE)),
    ]
}

fn committed(name: &str) -> Vec<u8> {
    let root = PathBuf::from(env!("CARGO_MANIFEST_DIR"));
    let path = |folder: &str, name: &str| root.join(folder).join(name).with_extension("mcc");
    static BLESS: Once = Once::new();
    if std::env::var_os("MCCREIGHT_BLESS").is_some() {
        BLESS.call_once(|| {
            for (name, file) in built() {
                fs::write(path("golden", name), &file).unwrap();
                if SEEDS.contains(&name) {
                    fs::write(path("../../fuzz/seeds/index_file", name), &file).unwrap();
                }
            }
        });
    }
    fs::read(path("golden", name)).unwrap()
}

fn open<S: Symbol>(name: &str) -> SuffixTree<S> {
    SuffixTree::read_from(&committed(name)[..]).unwrap()
}

#[test]
fn building_gives_the_committed_bytes() {
    for (name, file) in built() {
        assert!(
            file == committed(name),
            "{name}.mcc differs; see \"Golden files\" in docs/format.md"
        );
    }
}

#[test]
fn each_verifies_and_has_the_documented_frame() {
    for (name, _) in built() {
        let file = committed(name);
        assert_eq!(check(&file), Fate::Sound, "{name}");
        assert!(Forgery::parse(&file).to_bytes() == file, "{name}");
    }
}

#[test]
fn each_holds_its_text_and_its_tables() {
    Expected::<u8>::new(&[]).check(&open("empty"));
    let expected = Expected::new(&few_letters());
    for name in ["bytes", "search-only", "side-tables", "compact"] {
        let tree = open(name);
        expected.check(&tree);
        assert_eq!(tree.has_suffix_links(), name != "search-only");
        assert_eq!([tree.has_leaf_counts(), tree.has_ancestors()], [name == "side-tables"; 2]);
    }
    Expected::new(&many_letters()).check(&open("overflow"));
    Expected::new(&many_letters()).check(&open("compact-wide"));
    Expected::new(&widen::<u16>(&many_letters())).check(&open("u16"));
    Expected::new(&widen::<u32>(&many_letters())).check(&open("u32"));
}

#[test]
fn names_formats_and_words_come_back() {
    fn assert_finds<S: Symbol>(name: &str, format: Format, pattern: &str, place: (&str, usize)) {
        let index = Index::new(open::<S>(name)).unwrap();
        index.verify_catalog().unwrap();
        assert_eq!(index.format(), format);
        let hit = index.tree().first_occurrence(index.encode(pattern)).unwrap();
        assert_eq!((&*index.name(hit.document), hit.offset), (place.0.as_bytes(), place.1));
    }
    assert_finds::<u8>("fasta", Format::Fasta, "caga", ("phage", 1));
    assert_finds::<u8>("lines", Format::Lines, "mainly", ("input:2", 6));
    assert_finds::<u32>("words", Format::Words, "in the", ("input", 6));
    assert_eq!(open::<u8>("fasta").document_len(DocumentId::new(1)), Some(0));
}
