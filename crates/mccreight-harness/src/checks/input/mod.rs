//! The readers: chunk boundaries never matter, and a messy or packed file equals the clean one.

mod rewrite;

use std::io::{self, Read, Write};

use flate2::{Compression, write::GzEncoder};
use mccreight::input::{
    AnyIndex, Corpus, Decoded, Format, Index, InputError, Options, Records, Warning,
};
use mccreight::{Builder, DocumentId, Navigate, Symbol};
use mccreight_oracle::input as oracle;

use super::decode::Decoder;
use rewrite::Stencil;

const MAX_CASE_LEN: usize = 1024;
/// A file that unpacks to more than this is only unpacked that far.
const MAX_UNPACKED_LEN: u64 = 1 << 13;
const FORMATS: [Format; 5] =
    [Format::Bytes, Format::Text, Format::Lines, Format::Words, Format::Fasta];

/// Checks any bytes as a file, or a file of some format made from them.
pub fn fuzz(data: &[u8]) {
    let mut choices = Decoder::new(data, MAX_CASE_LEN);
    let (kind, chunk_len) = (choices.below(6), 1 + choices.below(9));
    match kind {
        0 => {
            let format = FORMATS.get(choices.below(6)).copied();
            let encoding = ["", "", "latin1", "utf-16be", "shift_jis", "gb18030", "iso-2022-jp"];
            let encoding = encoding[choices.below(encoding.len())].parse().ok();
            let file = &data[data.len().min(4)..data.len().min(MAX_CASE_LEN)];
            check_any_file(file, Options::new().format(format).encoding(encoding), chunk_len);
        }
        1 => check_text(&mut choices, chunk_len),
        2 => check_fasta(&mut choices, chunk_len),
        3 => rewrite::check_json_lines(&mut choices, chunk_len),
        4 => rewrite::check_ids(&mut choices, chunk_len),
        _ => rewrite::check_any_file(data.get(3..).unwrap_or_default(), &mut choices, chunk_len),
    }
}

/// All that reading gives.
#[derive(Debug, PartialEq)]
struct Outcome {
    format: Format,
    names: Vec<Vec<u8>>,
    symbols: Vec<Vec<u32>>,
    texts: Vec<Vec<u8>>,
    warnings: Vec<Warning>,
}

/// Gives a few bytes at a time, and is interrupted in between, as a pipe may be.
struct Trickle<'a> {
    rest: &'a [u8],
    chunk_len: usize,
    interrupt: bool,
}

impl Read for Trickle<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.interrupt = !self.interrupt;
        if self.interrupt {
            return Err(io::ErrorKind::Interrupted.into());
        }
        (&mut self.rest).take(self.chunk_len as u64).read(buffer)
    }
}

fn read(file: &[u8], options: Options, chunk_len: usize) -> Result<Outcome, InputError> {
    let file = Trickle { rest: file, chunk_len, interrupt: false };
    let corpus = Corpus::new(options.chunk_len(chunk_len)).read("file", file)?;
    let warnings = corpus.warnings().to_vec();
    Ok(match corpus.build(&Builder::new())? {
        AnyIndex::Bytes(index) => outcome(&index, warnings),
        AnyIndex::Words(index) => outcome(&index, warnings),
    })
}

fn outcome<S: Symbol + Into<u32>>(index: &Index<S>, warnings: Vec<Warning>) -> Outcome {
    index.verify_catalog().unwrap();
    let documents = || (0..index.tree().document_count()).map(DocumentId::new);
    let text = |document| index.tree().text(document, 0..usize::MAX);
    for document in documents() {
        assert!(text(document).eq(index.encode(index.decode(text(document)))));
    }
    Outcome {
        format: index.format(),
        names: documents().map(|document| index.name(document).into_owned()).collect(),
        symbols: documents().map(|document| text(document).map(Into::into).collect()).collect(),
        texts: documents().map(|document| index.decode(text(document))).collect(),
        warnings,
    }
}

fn is_too_long(file: &[u8]) -> bool {
    let latin1 = Options::new().encoding("latin1".parse().ok());
    let unpacked_len = Decoded::new(file, latin1)
        .and_then(|decoded| io::copy(&mut decoded.take(MAX_UNPACKED_LEN), &mut io::sink()));
    unpacked_len.is_ok_and(|len| len == MAX_UNPACKED_LEN)
}

fn check_any_file(file: &[u8], options: Options, chunk_len: usize) {
    if is_too_long(file) {
        return;
    }
    match (read(file, options, 1 << 16), read(file, options, chunk_len)) {
        // How far a decompressor gets before it fails depends on its buffer.
        (Err(InputError::Read { .. }), Err(InputError::Read { .. })) => {}
        (whole, chunked) => assert_eq!(
            whole.map_err(|error| error.to_string()),
            chunked.map_err(|error| error.to_string())
        ),
    }
}

fn check_text(choices: &mut Decoder, chunk_len: usize) {
    const PIECES: [&str; 12] =
        ["a", "b", " ", "\n", "\r\n", "\r", "\t", "é", "山", "😀", "\u{a0}", "\u{3000}"];
    let (wrapping, stencil) = (Wrapping::choose(choices), Stencil::choose(choices));
    let mut text = String::new();
    while !choices.is_empty() {
        text += PIECES[choices.below(PIECES.len())];
    }
    let file = wrapping.apply(&text);
    let read_as = |format| read(&file, Options::new().format(format), chunk_len).unwrap();
    assert_eq!(read_as(Some(Format::Bytes)).texts, [&file[..]]);
    assert_eq!(read_as(Some(Format::Text)).texts, [text.as_bytes()]);
    assert_eq!(read_as(None), read_as(Some(Format::Text)));
    assert_eq!(read_as(Some(Format::Words)).symbols, [oracle::tokens(&text)]);
    let lines = read_as(Some(Format::Lines));
    assert_eq!(lines.texts, oracle::lines(text.as_bytes()));
    assert!((1..).zip(&lines.names).all(|(line, name)| name == format!("file:{line}").as_bytes()));
    rewrite::check_text(&file, &text, stencil, chunk_len);
}

fn check_fasta(choices: &mut Decoder, chunk_len: usize) {
    let (wrapping, is_fastq) = (Wrapping::choose(choices), choices.flag());
    let (line_end, stencil) = (["\n", "\r\n", "\r"][choices.below(3)], Stencil::choose(choices));
    let (mut names, mut sequences, mut messy) = (Vec::new(), Vec::new(), String::new());
    while !choices.is_empty() {
        let name = String::from_utf8(choices.string(3, 3)).unwrap();
        messy += ["", "\n", "; a > comment\n", " \t\n", "# @\n"][choices.below(5)];
        messy += if is_fastq { "@" } else { ">" };
        messy += if !name.is_empty() && choices.flag() { " " } else { "" };
        messy += &name;
        messy +=
            ["\n", " a >description\n", "\té\n"][choices.below(3) * usize::from(!name.is_empty())];
        let (mut sequence, mut qualities) = (Vec::new(), String::new());
        for _ in 0..choices.below(12) {
            let residue = b"ACGTNacgtn"[choices.below(10)];
            sequence.push(residue.to_ascii_uppercase());
            messy.push(residue.into());
            qualities.push(b"I@+>;"[choices.below(5)].into());
            let gap = ["", "", "", " ", "\t", "\n", "\n\n", "\n;x\n"][choices.below(8)];
            messy += gap;
            qualities += if gap == "\n" && choices.flag() { "\n" } else { "" };
        }
        messy += &if is_fastq { format!("\n+{name}\n{qualities}\n") } else { "\n".into() };
        names.push(name.into_bytes());
        sequences.push(sequence);
    }
    let messy = if names.len() % 2 == 0 { messy.trim_end() } else { &messy };
    let file = wrapping.apply(&messy.replace('\n', line_end));

    let options = Options::new().format(Format::Fasta).chunk_len(chunk_len);
    let found = read(&file, options, chunk_len).unwrap();
    assert_eq!((&found.names, &found.texts), (&names, &sequences), "{messy:?}");
    rewrite::check_records(&file, &found, stencil, chunk_len);
    let records = Records::new("file", &file[..], options).unwrap().map(Result::unwrap);
    assert!(
        records.map(|record| (record.name, record.sequence)).eq(names.into_iter().zip(sequences))
    );
    if !is_fastq && found.texts.iter().any(|sequence| !sequence.is_empty()) {
        assert_eq!(read(&file, Options::new(), chunk_len).unwrap(), found, "{messy:?}");
    }
}

/// An encoding, and a compression in several members.
struct Wrapping {
    encoding: usize,
    compression: usize,
    member_len: usize,
}

impl Wrapping {
    fn choose(choices: &mut Decoder) -> Self {
        let (encoding, compression) = (choices.below(5), choices.below(3));
        Self { encoding, compression, member_len: 7 + choices.below(200) }
    }

    fn apply(&self, text: &str) -> Vec<u8> {
        let marked = format!("\u{feff}{text}");
        let encoded: Vec<u8> = match self.encoding {
            0 => text.into(),
            1 => marked.into(),
            2 => marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            3 => marked.chars().flat_map(|character| u32::from(character).to_le_bytes()).collect(),
            _ => marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        };
        let members = encoded.chunks(self.member_len).chain([&[][..]]);
        match self.compression {
            0 => encoded.clone(),
            1 => members.flat_map(gzip_member).collect(),
            _ => members.flat_map(zstd_frames).collect(),
        }
    }
}

fn gzip_member(content: &[u8]) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::fast());
    encoder.write_all(content).unwrap();
    encoder.finish().unwrap()
}

/// A skippable frame, then a frame that stores fewer than 256 bytes in one raw block.
fn zstd_frames(content: &[u8]) -> Vec<u8> {
    let skippable = b"\x5a\x2a\x4d\x18\x02\0\0\0hi";
    let header = [0x28, 0xb5, 0x2f, 0xfd, 0x20, content.len() as u8];
    let last_raw_block = ((content.len() as u32) << 3 | 1).to_le_bytes();
    [skippable, &header[..], &last_raw_block[..3], content].concat()
}

#[cfg(test)]
mod tests;
