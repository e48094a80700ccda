use alloc::{format, string::String, vec, vec::Vec};

use super::*;
use crate::input::Format;
use crate::input::testing::{Log, npy, schema};

type Cut = (usize, Range<usize>);

fn rewrite(
    schema: Schema,
    files: &[&[u8]],
    cuts: &[Cut],
    name: &str,
    drop_empty: bool,
) -> Result<Vec<u8>, InputError> {
    let mut output = Vec::new();
    let mut writer = Rewriter::new(schema, cuts.to_vec(), name, &mut output).drop_empty(drop_empty);
    for (file, name) in files.iter().zip(["/d/a.gz", "../b", "c"]) {
        writer.copy(name, *file)?;
    }
    writer.finish()?;
    Ok(output)
}

/// Checks the output as it is, and without blank documents.
#[track_caller]
fn check<T: AsRef<[u8]>>(json: &str, files: &[T], cuts: &[Cut], expected: [T; 2]) {
    let files: Vec<_> = files.iter().map(T::as_ref).collect();
    for (expected, drop_empty) in expected.iter().zip([false, true]) {
        for chunk_len in [Some(1), None] {
            let found =
                rewrite(Schema { chunk_len, ..schema(json) }, &files, cuts, "out", drop_empty);
            let shown = |bytes: &[u8]| format!("{}", bytes.escape_ascii());
            assert_eq!(shown(&found.unwrap()), shown(expected.as_ref()));
        }
    }
}

#[test]
fn lines_keep_their_ends() {
    let (files, cuts) = (
        ["\u{feff}abc\r\nde f\r\ng", "\u{feff}h\ni"],
        [(0, 1..2), (1, 0..2), (1, 3..4), (4, 0..1)],
    );
    check(
        r#"{"format":"lines"}"#,
        &files,
        &cuts,
        ["\u{feff}ac\r\n \r\ng\nh\n\n", "\u{feff}ac\r\ng\nh\n"],
    );
    check("{}", &[" ", "abc", "d"], &[(1, 0..2), (1, 1..2)], [" \nc\nd", "c\nd"]);
}

#[test]
fn json_keeps_all_but_the_text_that_is_cut() {
    let file = "{\"a\": 1.50, \"text\" : \"x\\u00e9\\/é\\ud83d\\ude00\"}\r\n\n{\"text\":\"y\\n\", \"b\":[]}\n";
    let first = "{\"a\": 1.50, \"text\" : \"x\\/\\ud83d\\ude00\"}\r\n\n";
    let both = format!("{first}{{\"text\":\"\\n\", \"b\":[]}}\n");
    check(r#"{"format":"jsonl"}"#, &[file], &[(0, 1..3), (0, 4..6), (1, 0..1)], [&both, first]);
}

#[test]
fn a_word_goes_with_one_of_its_spaces() {
    check(
        r#"{"format":"words"}"#,
        &["a b\u{a0}c\nd e f\n"],
        &[(0, 0..1), (0, 2..3), (0, 5..6)],
        ["b\nd e\n"; 2],
    );
    let (file, cut) = (r#"{"text":"a\tb\u00e9 c"}"#, r#"{"text":"a c"}"#);
    check(r#"{"format":"jsonl","words":true}"#, &[file], &[(0, 1..2)], [cut; 2]);
}

#[test]
fn records_are_wrapped_again() {
    let file = "#c\r\n>a x\r\nACgt\r\nTTGA\r\nCC\r\n>b\nA C\nGGG\n>c\nAC\n>d\n";
    let kept = "#c\r\n>a x\r\nAtTT\r\nGAC\r\n>b\nA C\nGGG\n";
    check("{}", &[file], &[(0, 1..3), (0, 9..10), (2, 0..2)], [&format!("{kept}>c\n\n>d\n"), kept]);
    let (file, kept) = ("@a\nACGT\n+a\n1234\n@b\nAC\n+\n56\n@c\n\n+\n\n", "@a\nAT\n+a\n14\n");
    check("{}", &[file], &[(0, 1..3), (1, 0..2)], [&format!("{kept}@b\n\n+\n\n@c\n\n+\n\n"), kept]);
}

#[test]
fn ids_keep_the_type_of_the_first_file() {
    let (json, cuts) = (r#"{"format":"u16","separator":9}"#, [(0, 0..1), (1, 0..1)]);
    let (raw, array) = (vec![1, 0, 9, 0, 2, 0, 3, 0], npy("|i1", "(4,)", &[1, 9, 2, 3]));
    let expected =
        [vec![9, 0, 3, 0, 9, 0, 1, 0, 9, 0, 2, 0, 3, 0], vec![3, 0, 9, 0, 1, 0, 9, 0, 2, 0, 3, 0]];
    check(json, &[raw, array.clone()], &cuts, expected);
    check(
        json,
        core::slice::from_ref(&array),
        &cuts,
        [npy("|i1", "(2,)", &[9, 3]), npy("|i1", "(1,)", &[3])],
    );
    assert!(rewrite(schema(json), &[&array, &[200, 0]], &[], "out", false).is_err());
    let rows = npy("|u1", "(2, 2)", &[1, 2, 3, 4]);
    assert!(rewrite(Format::U16.into(), &[&rows], &[], "out", false).is_err());
}

#[test]
fn the_encoding_stays() {
    check(r#"{"encoding":"latin1"}"#, &[&b"a\xe9b\xe8"[..]], &[(0, 1..3)], [b"ab\xe8"; 2]);
    check("{}", &[&b"\xfe\xff\0a\0b"[..], b"c"], &[(0, 0..1)], [b"\xfe\xff\0b\0\n\0c"; 2]);
}

#[test]
fn the_name_chooses_the_packing() {
    let (files, cuts): ([&[u8]; 3], _) = ([b"abc", b"d", b"e"], [(0, 1..2), (1, 0..1)]);
    for (extension, magic) in [("gz", 0x1f), ("bz2", b'B'), ("xz", 0xfd), ("ZST", 0x28)] {
        let read = |files: &[&[u8]], cuts: &[Cut], name: String| {
            let packed = rewrite(Schema::default(), files, cuts, &name, true).unwrap();
            assert_eq!(packed[0], magic);
            Log::of(&Schema::default(), packed).unwrap()
        };
        assert_eq!(read(&files, &cuts, format!("o.{extension}")).texts, ["ac\ne"]);
        assert_eq!(read(&[], &[], format!("o.{extension}")).texts, [""]);
        let log = read(&files, &cuts, format!("o.tar.{extension}"));
        assert_eq!([log.names, log.texts], [["f/d/a", "f/c"], ["ac", "e"]]);
    }
}

#[test]
fn what_is_held_may_be_long() {
    let kept = format!("{{\"a\":\"{}\",\"text\":\"b\"}}\n", "x".repeat(1_200_000));
    let (file, cuts) = (kept.repeat(2), [(0, 0..1)]);
    let found = rewrite(Format::Jsonl.into(), &[file.as_bytes()], &cuts, "o.tar", true).unwrap();
    assert!(found[512..].starts_with(kept.as_bytes()) && found[512 + kept.len()] == 0);
}

#[test]
fn cuts_must_fit_the_input() {
    for cuts in [&[(0, 1..3)][..], &[(2, 0..1)], &[(1, 0..1), (0, 0..1)], &[(0, 1..2), (0, 0..1)]] {
        let outcome = rewrite(Format::Lines.into(), &[b"ab\ncd"], cuts, "out", false);
        assert!(matches!(outcome, Err(InputError::Cuts { .. })), "{cuts:?}");
    }
}
