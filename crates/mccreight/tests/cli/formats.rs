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
        "# made by a pipeline\n\n>p\nMKVLAAGIVG\n",
        ">a\n..............AC--GU-UG---CAUG\n~~~~~~CC??\n",
        ">p\n....MKV..LAAgivGLS..\nMKVLAAGIVG.\n",
        "> my protein\nmkvlaagivg lsdeqwrtph\nyncfeklmd\n",
        ">p\nMKVLAAGIVGLS*>q second, putative\nMSTNPKPQRKTK\n",
        ">p\n  1 mkvlaagivg lsdeqwrtph\n 21 yncfeklmd\n",
        ">a\nacgtacgtac gtacgtacgt 20\n# checked, twice\nacgt 24\n//\n",
        "# run 7\n@r\nAC.GT\n+\n#IIII\n",
        "@colours\nT0123\n+\nIIIII\n",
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
        "# Title\n>note\nHello\n",
        "# Title\n>quote\n",
        "> see\nwww.example.com\n",
        ">how many\n1 apple\n2 pears\n",
        ">score\n42\n",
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
        "#c\n> none\n>\tone x\n 1 acg\n#c\n 4 tac 6>\n>one\n1GTAC\n",
        "@none\n+\n@one\nACGTAC\n+\nII\n@I\n+I\n@\n\n+\n\n@one\nGT\nAC\n+\n#;II\n",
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
        ("@a\nACGT\n+\nII\n@b\nACGT\n+\nIIII\n", ["a: line 6", "header"]),
        ("@a\nACGTAC\n+\nII\n@long\nAC\n+\nII\n", ["a: line 1", "2 qualities"]),
        ("@a\nACGT\nAC>b\n+\nIIII\n", ["a: line 3", "'>' is not a residue"]),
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
        (units("").flat_map(u16::to_be_bytes).collect(), "--encoding utf16"),
        (units("").flat_map(u16::to_le_bytes).collect(), "--encoding utf-16"),
        (units("").flat_map(|unit| u32::from(unit).to_le_bytes()).collect(), ""),
        (units("").flat_map(|unit| u32::from(unit).to_be_bytes()).collect(), ""),
        (units("\u{feff}").flat_map(|unit| u32::from(unit).to_le_bytes()).collect(), ""),
        (units("\u{feff}").chain([1]).flat_map(u16::to_le_bytes).collect(), ""),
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
    sandbox.run("stats a --encoding latin1 --format bytes").assert_error(&["encoding"]);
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
        let stderr = both.run_args(&["find", pattern, "a"]).stderr;
        assert_eq!(stderr.is_empty(), !cause.starts_with("NF"), "{stderr}");
    }
}

#[test]
fn wide_text_in_other_scripts_is_decoded() {
    for (text, options) in
        [("Привет, как твои дела", ""), ("一つの日本語の文章です", "--encoding utf-16")]
    {
        let word: String = text.chars().skip(3).take(3).collect();
        for bytes in [u16::to_le_bytes, u16::to_be_bytes] {
            let sandbox = Sandbox::with("a", Vec::from_iter(text.encode_utf16().flat_map(bytes)));
            assert_eq!(sandbox.column(&format!("count {word} a {options}"), "count"), json!([1]));
        }
    }
}

#[test]
fn a_doubtful_reading_gets_a_warning() {
    let bases = dna(60, 1);
    let japanese: Vec<_> = "日本語の文章です\n".encode_utf16().flat_map(u16::to_le_bytes).collect();
    for (content, warning) in [
        (format!("From Bob:\n>a\n{bases}\n").as_bytes(), "not read as FASTA"),
        (format!("{bases}\n{bases}\n").as_bytes(), "not read as FASTA"),
        (format!("LOCUS x\nORIGIN\n 1 {bases}\n61 {bases}\n//\n").as_bytes(), "not read as FASTA"),
        (b"> peptide\nmkvlaa\ngivgls\n", "not read as FASTA"),
        (format!(">a\n{bases}\n% checked\n").as_bytes(), "line 3: '%' is counted as a residue"),
        (b">a\n1 acgtacgt\n", "line 2: digits"),
        (b"{\"text\": \"a\"}\n{\"text\": \"b\"}\n", "jsonl"),
        (b"[{\"text\": \"caf\\u00e9\"}]", "\\u escapes"),
        (b"\x93NUMPY\x01\0\x10\0{'descr': '<u2',", "u16"),
        (b"h\0i\0", "UTF-16"),
        (&japanese, "UTF-16"),
        ("\u{304c} \u{304b}\u{3099}".as_bytes(), "normal forms"),
    ] {
        let run = Sandbox::with("a", content).run("stats a");
        assert!(run.status == 0 && run.stderr.contains(warning), "{warning}: {run:?}");
    }
    for content in
        ["> Are you coming?\nYes\nThanks\n", "{\n  \"a\": 1\n}\n", "é and x\u{301}", &bases]
    {
        assert_eq!(Sandbox::with("a", content).run("stats a").stderr, "", "{content}");
    }
}
