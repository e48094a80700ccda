//! A corpus that is written back has lost just the ranges that were cut. JSON lines and token ids
//! are checked this way too, since a wrong reading would cut in the wrong place.

use std::ops::Range;

use mccreight::input::{Decoded, Format, InputError, Options, Rewriter, Schema};
use serde_json::Value;

use super::{Decoder, MAX_CASE_LEN, Outcome, Wrapping, is_too_long, oracle, read};

type Cut = (usize, Range<usize>);

/// Which units of a corpus to cut: those whose bit is set, over and over.
#[derive(Clone, Copy)]
pub(super) struct Stencil {
    bits: u8,
    drop_empty: bool,
}

impl Stencil {
    pub(super) fn choose(choices: &mut Decoder) -> Self {
        let bits = choices.byte();
        Self { bits, drop_empty: bits.count_ones() % 2 == 1 }
    }

    /// The ranges, where a unit has `len` symbols, and what they leave of each document.
    fn apply<T: Clone>(
        mut self,
        documents: &[Vec<T>],
        len: fn(&T) -> usize,
    ) -> (Vec<Cut>, Vec<Vec<T>>) {
        let (mut cuts, mut left) = (Vec::new(), vec![Vec::new(); documents.len()]);
        for (document, units) in documents.iter().enumerate() {
            let mut start = 0;
            for unit in units {
                self.bits = self.bits.rotate_right(1);
                match self.bits & 1 {
                    1 => cuts.push((document, start..start + len(unit))),
                    _ => left[document].push(unit.clone()),
                }
                start += len(unit);
            }
        }
        (cuts, left)
    }

    /// The same for texts, by character or by word.
    fn apply_to_texts(self, texts: &[String], has_words: bool) -> (Vec<Cut>, Vec<String>) {
        let units = |text: &String| match has_words {
            true => text.split_whitespace().map(String::from).collect(),
            false => text.chars().map(String::from).collect(),
        };
        let documents: Vec<Vec<_>> = texts.iter().map(units).collect();
        let (cuts, left) = self.apply(&documents, if has_words { |_| 1 } else { String::len });
        (cuts, left.iter().map(|units| units.join(if has_words { " " } else { "" })).collect())
    }
}

pub(super) fn rewrite(
    file: &[u8],
    schema: &Schema,
    cuts: &[Cut],
    drop_empty: bool,
) -> Result<Vec<u8>, InputError> {
    let mut output = Vec::new();
    let writer = Rewriter::new(schema.clone(), cuts.iter().cloned(), "output", &mut output);
    let mut writer = writer.drop_empty(drop_empty);
    writer.copy("file", file)?;
    writer.finish()?;
    Ok(output)
}

fn schema(format: Format, chunk_len: usize) -> Schema {
    Options::new().format(format).chunk_len(chunk_len).into()
}

fn decoded(file: &[u8]) -> String {
    std::io::read_to_string(Decoded::new(file, Options::new()).unwrap()).unwrap()
}

fn single_spaced(text: &str) -> String {
    Vec::from_iter(text.split_whitespace()).join(" ")
}

/// Whatever can be read is copied alike in chunks of any length, and a second copy is the same.
pub(super) fn check_any_file(file: &[u8], choices: &mut Decoder, chunk_len: usize) {
    let (file, choice) = (&file[..file.len().min(MAX_CASE_LEN)], choices.below(8));
    let format = [Format::Jsonl, Format::U16, Format::U32, Format::Fasta][choice / 2];
    let copy = |file: &[u8], chunk_len| {
        let mut schema = schema(format, chunk_len);
        if choice % 2 == 1 {
            (schema.id_field, schema.like_mummer) = (Some("id".into()), true);
            schema.separator = format.has_ids().then_some(0);
        }
        rewrite(file, &schema, &[], false).ok()
    };
    if is_too_long(file) {
        return;
    }
    let whole = copy(file, 1 << 16);
    assert_eq!(whole, copy(file, chunk_len));
    let is_plain = file.iter().all(|byte| matches!(byte, b'\n' | b'\r' | b' '..=b'~'));
    if let Some(whole) = whole.filter(|_| is_plain && choice != 7) {
        assert_eq!(whole, file);
    }
}

pub(super) fn check_text(file: &[u8], text: &str, stencil: Stencil, chunk_len: usize) {
    let written = |format, cuts: &[Cut]| {
        decoded(&rewrite(file, &schema(format, chunk_len), cuts, false).unwrap())
    };
    let (cuts, left) = stencil.apply_to_texts(&[text.into()], false);
    assert_eq!(written(Format::Text, &cuts), left[0]);
    let (cuts, left) = stencil.apply_to_texts(&[text.into()], true);
    assert_eq!(single_spaced(&written(Format::Words, &cuts)), left[0]);

    let lines = |text: &str| {
        Vec::from_iter(oracle::lines(text.as_bytes()).into_iter().flat_map(String::from_utf8))
    };
    let (cuts, left) = stencil.apply_to_texts(&lines(text), false);
    // A CR that comes to stand before an LF reads as part of the line end.
    let trimmed = |lines: Vec<String>| lines.into_iter().map(|line| line.replace('\r', ""));
    assert!(trimmed(lines(&written(Format::Lines, &cuts))).eq(trimmed(left)));
}

pub(super) fn check_records(file: &[u8], whole: &Outcome, stencil: Stencil, chunk_len: usize) {
    let (cuts, left) = stencil.apply(&whole.texts, |_| 1);
    let written = rewrite(file, &schema(Format::Fasta, chunk_len), &cuts, stencil.drop_empty);
    let found = read(&written.unwrap(), Options::new().format(Format::Fasta), 1 << 16).unwrap();
    let stays = |(_, residues): &(_, &Vec<u8>)| !stencil.drop_empty || !residues.is_empty();
    let expected = whole.names.iter().zip(&left).filter(stays);
    assert!(found.names.iter().zip(&found.texts).eq(expected), "{found:?}");
}

pub(super) fn check_json_lines(choices: &mut Decoder, chunk_len: usize) {
    const PIECES: [&str; 12] = [
        "a",
        "b",
        " ",
        r"\n",
        r#"\""#,
        r"\\",
        r"\/",
        "é",
        r"\u00E9",
        "😀",
        r"\ud83d\ude00",
        r"\u3000",
    ];
    const OTHERS: [&str; 4] =
        ["", r#""n": -1.50e3 ,"#, r#""m":{"text":["}",{},null]},"#, r#""te\"xt":"\\","#];
    let (wrapping, stencil) = (Wrapping::choose(choices), Stencil::choose(choices));
    let mut schema = schema(Format::Jsonl, chunk_len);
    (schema.words, schema.id_field) = (choices.flag(), choices.flag().then(|| "id".into()));
    let mut file = String::new();
    while !choices.is_empty() {
        let (other, end) = (OTHERS[choices.below(4)], ["\n", "\r\n", " \n\n"][choices.below(3)]);
        let text: String = (0..choices.below(9)).map(|_| PIECES[choices.below(12)]).collect();
        file += &format!(r#"{{{other}"text": "{text}", "id": {}}}{end}"#, file.len());
    }
    // Each line's text, and the rest of it.
    let parse = |file: &str| -> Vec<(String, Value)> {
        let objects = serde_json::Deserializer::from_str(file).into_iter().map(Result::unwrap);
        objects
            .map(|mut line: Value| (line["text"].take().as_str().unwrap().into(), line))
            .collect()
    };
    let (texts, rests): (Vec<_>, Vec<_>) = parse(&file).into_iter().unzip();
    let (cuts, left) = stencil.apply_to_texts(&texts, schema.words);
    let packed = wrapping.apply(&file);
    assert_eq!(decoded(&rewrite(&packed, &schema, &[], false).unwrap()), file);

    let mut found = parse(&decoded(&rewrite(&packed, &schema, &cuts, stencil.drop_empty).unwrap()));
    if schema.words {
        found.iter_mut().for_each(|(text, _)| *text = single_spaced(text));
    }
    let stays = |(text, _): &(String, _)| !stencil.drop_empty || !text.trim().is_empty();
    assert_eq!(found, Vec::from_iter(left.into_iter().zip(rests).filter(stays)), "{file}");
}

pub(super) fn check_ids(choices: &mut Decoder, chunk_len: usize) {
    const SEPARATOR: u32 = 300;
    let (stencil, is_npy, is_wide) = (Stencil::choose(choices), choices.flag(), choices.flag());
    let (format, width) = if is_wide { (Format::U32, 4) } else { (Format::U16, 2) };
    let mut schema = schema(format, chunk_len);
    schema.separator = Some(SEPARATOR);
    let mut documents = Vec::new();
    while !choices.is_empty() {
        let ids = (0..choices.below(6)).map(|_| u32::from(choices.byte()) * 257);
        documents.push(Vec::from_iter(ids));
    }
    let file = |documents: &[Vec<u32>]| {
        let ids = Vec::from_iter(documents.iter().flat_map(|ids| ids.iter().chain(&[SEPARATOR])));
        let (kind, len) = (format!("'<u{width}', 'fortran_order': False"), ids.len());
        let fields = format!("{:117}\n", format!("{{'descr': {kind}, 'shape': ({len},), }}"));
        let header = [b"\x93NUMPY\x01\0\x76\0", fields.as_bytes()].concat();
        let ids = ids.iter().flat_map(|id| id.to_le_bytes().into_iter().take(width));
        Vec::from_iter(header.into_iter().filter(|_| is_npy).chain(ids))
    };
    let (cuts, mut left) = stencil.apply(&documents, |_| 1);
    left.retain(|ids| !stencil.drop_empty || !ids.is_empty());
    assert_eq!(
        rewrite(&file(&documents), &schema, &cuts, stencil.drop_empty).unwrap(),
        file(&left)
    );
}
