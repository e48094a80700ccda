//! The module `input`.

use std::ops::ControlFlow;
use std::{fs, io};

use mccreight::input::{self, AnyIndex, Corpus, Decoded, Encoding, Format, InputError, Options};
use mccreight::input::{Records, Warning};
use mccreight::{Builder, DocumentId, Navigate};

fn corpus(format: impl Into<Option<Format>>, content: &[u8]) -> Corpus {
    Corpus::new(Options::new().format(format)).read("input", content).unwrap()
}

fn build(corpus: Corpus) -> AnyIndex {
    corpus.build(&Builder::new()).unwrap()
}

#[test]
fn fasta_is_recognised_and_can_be_continued() {
    let first = build(corpus(None, b">one plasmid\nGAT\ntaca\n"));
    let more = Corpus::continuing(first, Options::new()).unwrap();
    let index = build(more.read("more", &b">two\nTTAC\n"[..]).unwrap()).into_bytes().unwrap();
    assert_eq!((index.format(), index.size().symbols), (Format::Fasta, 11));
    assert_eq!(index.tree().count(index.encode("ttac")), 2);
    assert_eq!(*index.name(DocumentId::new(1)), *b"two");

    let mut records = Records::new("reads", &b"@r\nacg\n+\nIII\n"[..], Options::new()).unwrap();
    let record = records.next().unwrap().unwrap();
    assert_eq!((&*record.name, &*record.sequence), (&b"r"[..], &b"ACG"[..]));
}

#[test]
fn words_are_tokens() {
    let index = build(corpus(Format::Words, b"to be or not\nto  be")).into_words().unwrap();
    assert_eq!(index.tree().count(index.encode("to be")), 2);
    assert_eq!(index.decode(index.encode("or  not")), b"or not");
}

#[test]
fn names_of_formats_and_encodings_parse() {
    for name in ["bytes", "text", "lines", "words", "fasta"] {
        assert_eq!(name.parse::<Format>().unwrap().to_string(), name);
    }
    assert!("no such format".parse::<Format>().is_err());
    let options = Options::new().encoding("latin1".parse::<Encoding>().unwrap());
    let decoded = Decoded::new(&b"caf\xe9"[..], options).unwrap();
    assert_eq!(io::read_to_string(decoded).unwrap(), "café");
}

#[test]
fn folders_are_read_in_order_of_name() {
    let folder = tempfile::tempdir().unwrap();
    let paths = ["a", "b"].map(|name| folder.path().join(name));
    paths.iter().rev().for_each(|path| fs::write(path, "text").unwrap());
    assert_eq!(input::files(folder.path()).unwrap(), paths);
    assert_eq!(Corpus::new(Options::new()).read_path(folder.path()).unwrap().size().documents, 2);
}

#[test]
fn trouble_is_a_warning_or_an_error() {
    let is_latin1 = |warning: &Warning| matches!(warning, Warning::NotUtf8 { offset: 3, .. });
    assert!(corpus(None, b"caf\xe9 noir").warnings().iter().any(is_latin1));
    let new = || Corpus::new(Options::new());
    assert!(matches!(new().read_path("no such file"), Err(InputError::Read { .. })));
    let stopped = new().read_watched("input", &b"text"[..], |_| ControlFlow::Break(()));
    assert!(matches!(stopped, Err(InputError::Stopped)));
}
