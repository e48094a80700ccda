use alloc::{format, string::String, vec, vec::Vec};

use super::testing::{Log, npy, schema};
use super::*;

#[track_caller]
fn assert_fails(schema: &Schema, file: impl AsRef<[u8]>, words: &str) {
    let error = Log::of(schema, file).unwrap_err();
    assert!(error.contains(words), "{words:?} in {error:?}");
}

#[test]
fn json_lines_give_one_field_unescaped() {
    let file = concat!(
        "\u{feff}{\"text\": \"caf\\u00e9 \\ud83d\\ude00\\n\\\"\\\\\", \"id\": 7}\r\n\r\n \n",
        "\u{feff}{\"m\": {\"text\": [1e5, NaN, {}, [], \"}\"]}, \"id\": \"é\", \"t\\u0065xt\": \"\"}",
    );
    let log = Log::of(&Format::Jsonl.into(), file).unwrap();
    assert_eq!([log.names, log.texts], [["f:1", "f:4"], ["café 😀\n\"\\", ""]]);
    let log = Log::of(&schema(r#"{"format":"jsonl","id_field":"id","words":true}"#), file).unwrap();
    assert_eq!([log.names, log.texts], [["7", "é"], ["café|😀|\"\\|", ""]]);

    let log = Log::of(&Format::Jsonl.into(), r#"{"text":"\ud83d\u0041\ude00"}"#).unwrap();
    assert_eq!(log.texts, ["\u{fffd}A\u{fffd}"]);
    assert_eq!(log.warnings, ["f: line 1: half a surrogate pair is read as U+FFFD"]);
}

#[test]
fn a_bad_line_of_json_is_named() {
    for (line, problem) in [
        (r#"{"body":"a","id":1}"#, r#"there is no field "text"; the line has body, id"#),
        (r#"{"text":"a"}"#, r#"there is no field "id""#),
        (r#"{"text":null}"#, r#"the field "text" is null"#),
        (r#"{"text":"a","text":"b"}"#, r#"the field "text" is there twice"#),
        (r#"{"text":"a"#, "not valid JSON"),
        (r#"{"text":"\x"}"#, "not valid JSON"),
        (r#"{"text":"a","id":1,}"#, "not valid JSON"),
        (r#"{"text":"a","id":1,"b":[1}}"#, "not valid JSON"),
        (r#"{"text":"a","id":1}{"#, "not valid JSON"),
        (r#"["text"]"#, "not valid JSON"),
    ] {
        let file = format!("{{\"text\":\"\",\"id\":0}}\n\n{line}\n");
        let schema = schema(r#"{"format":"jsonl","id_field":"id"}"#);
        assert_fails(&schema, file, &format!("f: line 3: {problem}"));
    }
}

#[test]
fn ids_are_raw_or_in_an_array() {
    let texts = |json, file: &[u8]| Log::of(&schema(json), file).unwrap().texts;
    let (narrow, cut) = (r#"{"format":"u16"}"#, r#"{"format":"u16","separator":0}"#);
    assert_eq!(texts(narrow, b"\xff\xfe\0\0"), ["65279|0|"]);
    assert_eq!(texts(narrow, b"\x1f\x8b\x08\0\x01\0"), ["35615|8|1|"]);
    assert_eq!(texts(narrow, b""), [""]);
    assert_eq!(texts(r#"{"format":"u32"}"#, b"\xff\xff\xff\xff"), ["4294967295|"]);
    assert_eq!(texts(cut, b"\x01\0\0\0\0\0\x02\0"), ["1|", "", "2|"]);
    assert_eq!(texts(cut, b"\x01\0\0\0"), ["1|"]);
    assert_eq!(texts(narrow, &npy("<i8", "(1,)", &70_000_i64.to_le_bytes())), ["70000|"]);
    assert_eq!(texts(narrow, &npy(">u2", "(1, 2)", b"\0\x01\x01\0")), ["1|256|"]);
    assert_eq!(texts(narrow, &npy("|u1", "(2, 2)", &[1, 2, 3, 4])), ["1|2|", "3|4|"]);
    assert_eq!(texts(cut, &npy("|u1", "(2, 2)", &[1, 0, 0, 4])), ["1|", "", "4|"]);
}

#[test]
fn a_bad_id_is_named() {
    for (file, problem) in [
        (vec![1, 0, 2], "within the id at byte 2"),
        (npy("<i2", "(2,)", b"\x01\0\x9c\xff"), "element 1, at byte 130, is -100"),
        (npy("<u8", "(1,)", &(1_u64 << 32).to_le_bytes()), "is 4294967296"),
        (npy("<u2", "(2,)", b"\x01\0\x02"), "truncated at byte 130"),
        (npy("<u2", "(1,)", b"\x01\0\x02\0"), "more after its 1 ids"),
        (npy("<f4", "(0,)", b""), "\"<f4\""),
        (npy("<u2", "(0,)", b"")[..20].into(), "header is damaged"),
    ] {
        assert_fails(&Format::U16.into(), file, problem);
    }
    assert_fails(&schema(r#"{"format":"u16","separator":65536}"#), "", "65536 is too large");
}

#[test]
fn ids_of_another_width_get_a_warning() {
    let ids = || (0..500_u32).map(|at| if at % 3 == 0 { 262 } else { at * 97 });
    let narrow: Vec<_> = ids().flat_map(|id| (id as u16).to_le_bytes()).collect();
    let wide: Vec<_> = ids().flat_map(u32::to_le_bytes).collect();
    for (file, right, wrong) in
        [(narrow, Format::U16, Format::U32), (wide, Format::U32, Format::U16)]
    {
        assert!(Log::of(&right.into(), &file).unwrap().warnings.is_empty());
        for schema in [wrong.into(), Schema::default()] {
            let warnings = Log::default().read(&schema, &file).unwrap().warnings;
            assert!(warnings[0].contains(&format!("looks like {right}")), "{warnings:?}");
        }
    }
}

#[test]
fn a_huge_line_comes_in_small_pieces() {
    let text = "ACGT".repeat(600_000);
    for (json, file) in [
        (r#"{"format":"lines"}"#, text.clone()),
        (r#"{"format":"fasta"}"#, format!("@a\n{text}\n+\n{text}")),
        (
            r#"{"format":"jsonl","id_field":"id"}"#,
            format!(r#"{{"{text}":"{text}","text":"{text}","id":1}}"#),
        ),
    ] {
        let log = Log::default().read(&schema(json), file.as_bytes()).unwrap();
        assert!(
            log.texts == [&*text] && log.longest_piece <= 1 << 17 && log.most_held == 0,
            "{json}"
        );
    }
    let within = |budget| Log { budget: Some(budget), ..Log::default() };
    assert!(within(1 << 20).read(&Format::Words.into(), text.as_bytes()).is_err());
    let spaced = text.replace('T', "\u{3000}");
    assert!(within(0).read(&Format::Words.into(), spaced.as_bytes()).is_ok());
}

#[test]
fn a_window_is_asked_for_as_it_fills() {
    // A frame with a window of 1 GiB, and blocks that each repeat a byte 128 Ki times.
    let zstd = |blocks: usize| {
        [&b"\x28\xb5\x2f\xfd\0\xa0"[..], &b"\x02\0\x10a".repeat(blocks), b"\x01\0\0"].concat()
    };
    let read = |budget, file: &[u8]| {
        let log = Log { budget: Some(budget), ..Log::default() }.read(&Format::Text.into(), file);
        log.map(|log| log.texts[0].len())
    };
    assert_eq!(read(1 << 20, &zstd(7)), Ok(7 << 17));
    assert_eq!(read(1 << 20, &zstd(8000)), Err("the reading was stopped".into()));
    // Two million times one letter, with a window of 64 MiB.
    let xz = include_bytes!("../../tests/data/packed/run.xz");
    assert_eq!((read(4 << 20, xz), read(1 << 20, xz).ok()), (Ok(2_000_000), None));
    let bzip2 = include_bytes!("../../tests/data/packed/record.fa.bz2");
    assert!(read(4 << 20, bzip2).is_ok() && read(1 << 20, bzip2).is_err());
}

/// The positions of matches in `mummer` 3.23 show that it reads each file so.
#[test]
fn mummer_has_no_comments() {
    for (file, names, texts) in [
        (";c\n>a\nAC\n;x y\n1 GT\n", &["a"][..], &[";CAC;XY1GT"][..]),
        ("hel>lo x\nAC\n> b\nG\n@x\n+", &["lo", ""], &["HELAC", "G@X+"]),
        ("\u{feff}@r\nAC\n+\nII\n", &["r"], &["AC"]),
    ] {
        let log = Log::of(&schema(r#"{"format":"fasta","like_mummer":true}"#), file).unwrap();
        assert!(log.names == names && log.texts == texts, "{log:?}");
    }
    assert_fails(&schema(r#"{"format":"fasta","like_mummer":true}"#), "\nAC\n", "line 2");
}

#[test]
fn digits_are_residues_where_they_are_the_sequence() {
    assert_eq!(Log::of(&Format::Fasta.into(), ">a\nT0123\n0012\n").unwrap().texts, ["T01230012"]);
}

#[test]
fn patterns_are_lines_or_records() {
    let patterns = |file: &[u8], format| {
        let file = PatternFile::read("f", file, "latin1".parse().ok()).unwrap();
        let (patterns, warnings) = file.patterns(format).map_err(|error| format!("{error}"))?;
        let shown = patterns.into_iter().map(|Pattern { name, text, line }| {
            let [name, text] =
                [name.unwrap_or_default(), text].map(|s| String::from_utf8(s).unwrap());
            format!("{line}{name}={text} ")
        });
        Ok::<_, String>(shown.collect::<String>() + &"!".repeat(warnings.len()))
    };
    for file in [&b"a\n\xc3\xa9"[..], b"a\r\n\xe9\r\n\r\n", b"a\r\xe9\r", b"\xff\xfea\0\n\0\xe9\0"]
    {
        assert_eq!(patterns(file, Format::Text).unwrap(), "1=a 2=é ");
    }
    assert_eq!(patterns(b"a\rb\n", Format::Text).unwrap(), "1=a\rb !");
    assert_eq!(patterns("A\rC\r\n\u{feff}G\n".as_bytes(), Format::Fasta).unwrap(), "1=A 2=C 3=G ");
    assert_eq!(patterns(b"> p\nac\ngt\n@q\nA\n+\nI", Format::Fasta).unwrap(), "1p=ACGT 4q=A ");
    assert_eq!(patterns(b">p\nACGT\n", Format::Text).unwrap(), "1=>p 2=ACGT !");
    for file in [&b"A\n\nC\n"[..], b"\n>p\n>q\nA"] {
        assert_eq!(patterns(file, Format::Fasta).unwrap_err(), "f: line 2: the pattern is empty");
    }
}
