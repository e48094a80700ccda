//! gzip, xz and zstd.

use std::io::Write;

use flate2::{Compression, GzBuilder};
use mccreight::input::{Decoded, Options};
use serde_json::json;

use crate::support::Sandbox;

/// Each of these unpacks to [`FASTA`].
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
    for member in [&gzip(GzBuilder::new(), FASTA)[..], XZ, ZSTD, ZSTD_LONG] {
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
    for member in [&gzip(GzBuilder::new(), FASTA)[..], XZ, ZSTD] {
        for at in MAGIC_LEN..member.len() {
            assert!(unpack(&member[..at], 64).is_err(), "cut at {at}");
            assert!(unpack(&[member, &member[..at]].concat(), 64).is_err(), "second cut at {at}");
            for bit in 0..8 {
                let mut flipped = member.to_vec();
                flipped[at] ^= 1 << bit;
                assert!(unpack(&flipped, 64).ok().is_none_or(|text| text.as_bytes() == FASTA));
            }
        }
    }
}

#[test]
fn errors_name_the_file_and_the_compression() {
    for (member, name) in [(&gzip(GzBuilder::new(), FASTA)[..], "gzip"), (XZ, "xz"), (ZSTD, "zstd")]
    {
        let sandbox = Sandbox::with("cut", &member[..member.len() - 5]);
        sandbox.run("stats cut").assert_error(&["cut: ", name, "truncated"]);
        sandbox.write("tail", [member, b"and some other bytes"].concat());
        sandbox.run("stats tail").assert_error(&["tail: ", name, "damaged"]);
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
fn other_compressions_get_a_warning() {
    let run = Sandbox::with("a", b"BZh91AY&SY\0\x01").run("stats a");
    assert!(run.status == 0 && run.stderr.contains("bzip2"), "{run:?}");
}
