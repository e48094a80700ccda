//! Compressed files and archives.

use std::io::Write;

use flate2::{Compression, GzBuilder};
use mccreight::input::{Decoded, Options};
use serde_json::json;

use crate::support::Sandbox;

/// Each of these unpacks to [`FASTA`].
const BZIP2: &[u8] = include_bytes!("../data/packed/record.fa.bz2");
const XZ: &[u8] = include_bytes!("../data/packed/record.fa.xz");
const ZSTD: &[u8] = include_bytes!("../data/packed/record.fa.zst");
/// Made by `zstd --long=30` from a pipe, so it asks for a window of 1 GiB.
const ZSTD_LONG: &[u8] = include_bytes!("../data/packed/long-window.fa.zst");
const FASTA: &[u8] = b">a\nGATTACAGATTACAGATTACAGATTACAGATTACA\n";

fn gzip(builder: GzBuilder, content: &[u8]) -> Vec<u8> {
    let mut encoder = builder.write(Vec::new(), Compression::default());
    encoder.write_all(content).unwrap();
    encoder.finish().unwrap()
}

fn unpack(file: &[u8], chunk_len: usize) -> std::io::Result<String> {
    std::io::read_to_string(Decoded::new(file, Options::new().chunk_len(chunk_len))?)
}

#[test]
fn every_member_is_read_and_padding_is_not() {
    for member in [&gzip(GzBuilder::new(), FASTA)[..], BZIP2, XZ, ZSTD, ZSTD_LONG] {
        let file = [member, member, &[0; 4], member, &[0; 8]].concat();
        assert_eq!(Sandbox::new().pipe("count gattaca -", &file).success(), "gattaca\t15\n");
        assert_eq!(unpack(&file, 1).unwrap().as_bytes(), FASTA.repeat(3));
        let as_it_is = Sandbox::with("a", &file).column("stats a --format bytes", "symbols");
        assert_eq!(as_it_is, json!([file.len()]));
    }
}

#[test]
fn damage_is_never_read_as_other_text() {
    const MAGIC_LEN: usize = 6;
    for member in [&gzip(GzBuilder::new(), FASTA)[..], BZIP2, XZ, ZSTD] {
        for at in MAGIC_LEN..member.len() {
            assert!(unpack(&member[..at], 64).is_err(), "cut at {at}");
            assert!(unpack(&[member, &member[..at]].concat(), 64).is_err(), "second cut at {at}");
            for bit in 0..8 {
                let mut flipped = member.to_vec();
                flipped[at] ^= 1 << bit;
                match unpack(&flipped, 64) {
                    Ok(text) => assert_eq!(text.as_bytes(), FASTA),
                    Err(error) => assert!(!error.to_string().contains(['{', '(']), "{error}"),
                }
            }
        }
    }
}

#[test]
fn errors_name_the_file_and_the_compression() {
    for (member, name) in
        [(&gzip(GzBuilder::new(), FASTA)[..], "gzip"), (BZIP2, "bzip2"), (XZ, "xz"), (ZSTD, "zstd")]
    {
        let sandbox = Sandbox::with("cut", &member[..member.len() - 5]);
        sandbox.run("stats cut").assert_error(&["cut: ", name, "truncated"]);
        sandbox.write("tail", [member, b"and some other bytes"].concat());
        let run = sandbox.run("stats tail");
        run.assert_error(&["tail: ", name, "trailing bytes"]);
        assert!(!run.stderr.contains("truncated"), "{run:?}");
    }
}

#[test]
fn bgzip_must_have_its_last_block() {
    let block = |content| gzip(GzBuilder::new().extra(*b"BC\x02\0\0\0"), content);
    let sandbox =
        Sandbox::with("whole", [block(&FASTA[..9]), block(&FASTA[9..]), block(b"")].concat());
    assert_eq!(sandbox.column("count GATTACA whole", "count"), json!([5]));
    sandbox.write("cut", block(&FASTA[..9])).run("stats cut").assert_error(&["cut: ", "bgzip"]);
}

#[test]
fn what_is_not_unpacked_is_named() {
    let bam = gzip(GzBuilder::new(), b"BAM\x01\0\0\0\0");
    for (content, kind) in
        [(&b"PK\x03\x04\0\0"[..], "zip"), (&bam, "BAM"), (b"PAR1\x15\x04", "Parquet")]
    {
        let sandbox = Sandbox::with("a", content);
        let run = sandbox.run("stats a");
        assert!(run.status == 0 && run.stderr.contains(kind), "{run:?}");
        sandbox.write("b.fa", FASTA);
        for line in ["stats a --format fasta", "stats b.fa a", "mummer b.fa a"] {
            sandbox.run(line).assert_error(&["a: ", kind]);
        }
    }
    assert_eq!(Sandbox::with("a", "BZh9 PAR1 is text").run("count text a").stderr, "");
}

fn tar(members: &[(&str, &[u8])]) -> Vec<u8> {
    let mut archive = tar::Builder::new(Vec::new());
    for &(name, content) in members {
        let mut header = tar::Header::new_gnu();
        header.set_size(content.len() as u64);
        archive.append_data(&mut header, name, content).unwrap();
    }
    archive.into_inner().unwrap()
}

#[test]
fn the_members_of_a_tar_archive_are_files() {
    let long_name = "n".repeat(200);
    let packed = gzip(GzBuilder::new(), b"a cat");
    let first = tar(&[("./d/._a", b"\0\x05\x16\x07cat"), ("./d/a", b"cat"), ("b.gz", &packed)]);
    let both = [first, tar(&[(&long_name, b"cat")])].concat();
    let sandbox = Sandbox::with("t", gzip(GzBuilder::new(), &both));
    let names = json!(["t/d/a", "t/b.gz", format!("t/{long_name}")]);
    assert_eq!(sandbox.column("find cat t", "name"), names);

    let genome = tar(&[("g.fa", FASTA), ("g.fa.fai", b"a\t35\t3\t35\t36\n"), ("h.fa.xz", XZ)]);
    assert_eq!(sandbox.pipe("count gattaca -", &genome).success(), "gattaca\t10\n");
    for len in [300, 520, 600, 1100] {
        sandbox.write("cut", &genome[..len]).run("stats cut").assert_error(&["cut", "truncated"]);
    }
}
