use super::*;
use crate::checks::testing::{quickcheck, replay_seeds};
use crate::words::short_strings;

#[test]
fn random_cases() {
    quickcheck(600, 120, (|data: Vec<u8>| fuzz(&data)) as fn(Vec<u8>));
}

#[test]
fn seeds() {
    replay_seeds("input", fuzz);
}

/// Every short string over `letters`.
fn short_files(letters: &[u8], max_len: usize) -> impl Iterator<Item = Vec<u8>> {
    let spell = |word: Vec<u8>| word.iter().map(|&c| letters[usize::from(c - b'a')]).collect();
    short_strings(letters.len() as u8, max_len).map(spell)
}

#[test]
fn every_short_file_of_lines() {
    for file in short_files(b"a\r\n", 6) {
        for chunk_len in 1..4 {
            let found = read(&file, Options::new().format(Format::Lines), chunk_len).unwrap();
            assert_eq!(found.texts, oracle::lines(&file), "{file:?}");
        }
    }
}

#[test]
fn every_short_file_of_fasta_marks() {
    for file in short_files(b">@+a\r\n", 4) {
        check_any_file(&file, Options::new().format(Format::Fasta), 1);
    }
}

#[test]
fn the_warning_has_the_offset_of_the_first_invalid_byte() {
    for file in short_files(b"a\xe3\x81\xf0", 5) {
        let warnings = read(&file, Options::new().format(Format::Text), 2).unwrap().warnings;
        let offsets = warnings.iter().map(|warning| match warning {
            Warning::NotUtf8 { offset, .. } => *offset as usize,
            other => panic!("{other}"),
        });
        let expected = str::from_utf8(&file).err().map(|error| error.valid_up_to());
        assert!(offsets.eq(expected), "{file:?}");
    }
}

#[test]
fn every_short_value_is_judged_as_serde_json_judges_it() {
    for value in short_files(b"[]{}\",:1", 5) {
        let file = [br#"{"text":"a","b":"#, &value[..], b"}"].concat();
        let is_json = serde_json::from_slice::<serde_json::Value>(&file).is_ok();
        let copy = rewrite::rewrite(&file, &Format::Jsonl.into(), &[], false);
        assert_eq!(copy.is_ok(), is_json, "{}", file.escape_ascii());
    }
}
