//! `--format` and `--encoding`.

use serde_json::json;

use crate::support::{Sandbox, dna};

fn detected(content: impl AsRef<[u8]>) -> String {
    Sandbox::with("a", content).json("stats a")[0]["format"].as_str().unwrap().into()
}

#[test]
fn sequences_are_detected() {
    let long_name = format!(">{} x\nACGT\n", "n".repeat(100_000));
    let long_read = format!("@read\n{}\n+\n{}\n", dna(100_000, 1), "I".repeat(100_000));
    for content in [
        ">a\nACGT",
        "\n; comment\n> a b\nac gt\n\nnn\n",
        ">gapped\nAC--------GT\n",
        ">iupac\nACGTRYKMSWBDHVN\n",
        ">sp|P1|X Some protein, putative.\nMKVLAAGIVGLLLAQW*\n",
        ">p\nmkv laa giv\n",
        "> p\nMKVLAAGIVG LLLAQWERTY\n",
        ">toy\nbanana\n",
        ">empty\n>also_empty\n",
        "@r\nAC\n+\nII\n",
        "@empty\n\n+\n\n",
        &long_name,
        &long_read,
    ] {
        assert_eq!(detected(content), "fasta", "{:?}", &content[..content.len().min(60)]);
    }
}

#[test]
fn quotations_and_scripts_are_text() {
    for content in [
        "> To be or not to be\n\nThat is the question.\n",
        "> only a quotation\n> in two lines\n",
        "> Are you coming?\nYes\n",
        ">did you see it\nno I did not\n",
        ">From the top\nThanks\n",
        ">>> 1 + 1\n2\n",
        "> Привет\nПока\n",
        "> note\n---\n",
        "@echo off\nset x=1\n",
        "@alice\nthanks\n+ one from me\n",
        "",
    ] {
        assert_eq!(detected(content), "text", "{content:?}");
    }
}

#[test]
fn binary_data_is_bytes_even_after_a_utf16_mark() {
    let content = b"\xff\xfe\x00\x00\x01\x00\x02";
    assert_eq!(detected(content), "bytes");
    assert_eq!(Sandbox::with("a", content).column("stats a", "symbols"), json!([7]));
}

#[test]
fn messy_fasta_equals_clean_fasta() {
    let expected = "GTAC\t1\tone\t2\nGTAC\t3\tone\t0\n";
    for content in [
        ">none\n>one\nACGTAC\n>\n>one\nGTAC\n",
        "\u{feff}>none\r\n\r\n>one first\r\nacg\r\n;note\r\nT A\tC\r\n>\r\n\u{feff}>one\r\nGTAC",
        ">none\r>one\rACG\rTAC\r>\r>one\rGTAC\r\x1a",
        "@none\n+\n@one\nACG\nTAC\n+one\n@II\n+II\n@\n\n+\n\n@one\nGTAC\n+\n>>>>",
    ] {
        assert_eq!(Sandbox::with("a", content).run("find GTAC a").success(), expected);
    }
    assert_eq!(Sandbox::with("a", ">a\nACgt").run("count cG a").success(), "cG\t1\n");
}

#[test]
fn broken_records_are_errors_with_their_line() {
    for (content, words) in [
        ("@a\nACGT\n+\nIIII\n@b\nACGT\n+\nII", ["a: line 5", "4 residues but 2 qualities"]),
        ("@a\nACGT\n+\nIIIII\n", ["a: line 1", "5 qualities"]),
        ("@a\nACGTAC\n+\nI\n@\nA\n+\nII\n", ["a: line 1", "1 qualities"]),
        ("@a\r\nACGT\r\nIIII\r\n@b\r\n", ["a: line 1", "no '+' line"]),
        ("@a\nACGT\n+\nIIII\nACGT\n", ["a: line 5", "header"]),
        (">a\nACGTACGTACGT\nACGTACGT>b\nACGT\n", ["a: line 3", "'>' is not a residue"]),
    ] {
        Sandbox::with("a", content).run("stats a").assert_error(&words);
    }
    Sandbox::with("a", "\nACGT\n")
        .run("stats a --format fasta")
        .assert_error(&["line 2", "header"]);
}

#[test]
fn encodings_are_decoded() {
    let text = "a café in the street";
    let units = |mark: &str| format!("{mark}{text}").encode_utf16().collect::<Vec<_>>().into_iter();
    for (content, options) in [
        (format!("\u{feff}{text}").into_bytes(), ""),
        (units("\u{feff}").flat_map(u16::to_le_bytes).collect(), ""),
        (units("\u{feff}").flat_map(u16::to_be_bytes).collect(), "--encoding latin1"),
        (units("").flat_map(u16::to_le_bytes).collect(), ""),
        (units("").map(|unit| unit as u8).collect(), "--encoding latin-1"),
    ] {
        let run = Sandbox::with("a", content).run(&format!("find é a {options}"));
        assert_eq!((run.success(), &*run.stderr), ("é\t0\ta\t5\n", ""));
    }
}

#[test]
fn text_that_is_not_utf8_is_indexed_as_bytes_with_a_warning() {
    let run = Sandbox::with("a", b"\xa9 caf\xe9 \xa9 caf\xe9").run("repeats --longest a");
    assert_eq!(run.success(), "6\t2\t0:0 0:7\t\\xa9 caf\\xe9\n");
    assert!(
        run.stderr.contains("a: not valid UTF-8 at byte 0") && run.stderr.contains("--encoding")
    );
}

#[test]
fn text_that_cannot_be_decoded_is_an_error() {
    let sandbox = Sandbox::with("a", b"ab\x81");
    sandbox.run("stats a --encoding shift_jis").assert_error(&["a: not valid Shift_JIS at byte 2"]);
    sandbox.run("stats a --encoding klingon").assert_error(&["klingon"]);
    sandbox.run("stats a --encoding latin1 --format bytes").assert_error(&["--encoding"]);
    sandbox
        .write("b", b"\xff\xfea\0b\0c")
        .run("stats b --format text")
        .assert_error(&["UTF-16LE at byte 6"]);
}

#[test]
fn lines_are_named_by_file_and_number() {
    let sandbox = Sandbox::with("a", "x\r\n\r\nx");
    sandbox.write("empty", "").write("b", "y\nx\n");
    let line = "find x a empty b --format lines";
    assert_eq!(sandbox.column(line, "name"), json!(["a:1", "a:3", "b:2"]));
    assert_eq!(sandbox.column(line, "doc"), json!([0, 2, 4]));
    assert_eq!(sandbox.column("stats a --format lines", "symbols"), json!([2]));
}

#[test]
fn words_match_whole_and_across_any_white_space() {
    let sandbox = Sandbox::with("a", "the cat\n\tsat on the\u{a0}cat the cats");
    let run = sandbox.run_args(&["find", "-e", "the  cat", "-e", "ca", "a", "--format", "words"]);
    assert_eq!(run.success(), "the  cat\t0\ta\t0\nthe  cat\t0\ta\t4\n");
}

#[test]
fn many_words_keep_their_identity() {
    let words: Vec<_> = (0..20_000).map(|number| format!("w{}", number % 7001)).collect();
    let sandbox = Sandbox::with("a", words.join(" "));
    assert_eq!(sandbox.column("stats a --format words", "alphabet"), json!([7001]));
    let longest = sandbox.column("repeats a --format words --longest", "text");
    assert_eq!(longest, json!([words[7001..].join(" ")]));
}

#[test]
fn fasta_and_other_files_do_not_mix_unasked() {
    let sandbox = Sandbox::with("a.fa", ">a\nACGT\n");
    sandbox.write("empty", "").write("notes", "ACGT is DNA\n").write("binary", b"\0ACGT");
    sandbox.run("stats a.fa notes").assert_error(&["notes", "--format"]);
    sandbox.run("stats notes a.fa").assert_error(&["a.fa", "--format"]);
    assert_eq!(sandbox.column("find ACGT a.fa notes --format text", "doc"), json!([0, 1]));
    assert_eq!(sandbox.column("find ACGT empty a.fa empty a.fa", "doc"), json!([0, 1]));
    assert_eq!(sandbox.column("find ACGT empty binary empty notes", "doc"), json!([1, 3]));
}

#[test]
fn a_stray_zero_byte_makes_neither_text_nor_fasta_binary() {
    let sandbox = Sandbox::with("a", "кота котб, and padding\0");
    assert_eq!(sandbox.column("repeats --longest a", "text"), json!(["кот"]));
    sandbox.write("b", format!(">b\n{}\nAC\0\n", dna(200, 1)));
    sandbox.run("stats b").assert_error(&["b: line 3", "\\x00"]);
}

#[test]
fn a_pattern_that_the_text_spells_otherwise_gets_a_warning() {
    for (text, pattern, cause) in [
        ("cafe\u{301}", "caf\u{e9}", "NFD"),
        ("caf\u{e9}", "cafe\u{301}", "NFC"),
        ("one\r\ntwo", "one\ntwo", "CRLF"),
        ("is 10\u{a0}km away", "is 10 km", "no-break"),
    ] {
        let run = Sandbox::with("a", text).run_args(&["find", pattern, "a"]);
        assert!(run.status == 1 && run.stderr.contains(cause), "{run:?}");
        let both = Sandbox::with("a", format!("{text} {pattern}"));
        assert_eq!(both.run_args(&["find", pattern, "a"]).stderr, "");
    }
}
