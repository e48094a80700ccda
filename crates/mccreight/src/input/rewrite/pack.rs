//! Compression, chosen by name.

use alloc::{boxed::Box, format, string::String, vec::Vec};
use std::io::{self, Write};

use bzip2::write::BzEncoder;
use flate2::write::GzEncoder;
use lzma_rust2::{XzOptions, XzWriter};
use ruzstd::encoding::{CompressionLevel, compress_to_vec};

use crate::input::stream::Compression;

/// On DNA, gzip's default would take as long as building the index.
const GZIP_LEVEL: flate2::Compression = flate2::Compression::new(4);

/// xz's default would take 94 MiB, and this takes 9.
const XZ_PRESET: u32 = 1;

/// The zstd encoder pulls its input, so it is given a frame at a time.
const ZSTD_FRAME_LEN: usize = 1 << 20;

/// What a file called `name` is called once it is unpacked, and the compression that it names.
pub(super) fn without_compression(name: &str) -> (String, Option<Compression>) {
    let (stem, extension) = name.rsplit_once('.').unwrap_or_default();
    let extension = extension.to_ascii_lowercase();
    let compression = match &*extension {
        "gz" | "tgz" => Compression::Gzip,
        "bz2" | "tbz2" => Compression::Bzip2,
        "xz" | "txz" => Compression::Xz,
        "zst" | "zstd" | "tzst" => Compression::Zstd,
        _ => return (name.into(), None),
    };
    let archive = if extension.starts_with('t') { ".tar" } else { "" };
    (format!("{stem}{archive}"), Some(compression))
}

/// Compresses into memory and passes that on, so that an encoder that is dropped after an error
/// cannot complete the output.
pub(super) struct Packer<'a> {
    output: Box<dyn Write + 'a>,
    compression: Option<Compression>,
    encoder: Option<Encoder>,
}

enum Encoder {
    Gzip(GzEncoder<Vec<u8>>),
    Bzip2(BzEncoder<Vec<u8>>),
    Xz(Box<XzWriter<Vec<u8>>>),
    /// What is not yet compressed.
    Zstd(Vec<u8>),
}

impl<'a> Packer<'a> {
    pub(super) fn new(output: Box<dyn Write + 'a>, compression: Option<Compression>) -> Self {
        Self { output, compression, encoder: None }
    }

    pub(super) fn finish(&mut self) -> io::Result<()> {
        // Even an empty output has a member.
        self.write(&[]).and_then(|_| self.end_member())?;
        self.output.flush()
    }

    fn end_member(&mut self) -> io::Result<()> {
        let rest = match self.encoder.take() {
            None => Vec::new(),
            Some(Encoder::Gzip(encoder)) => encoder.finish()?,
            Some(Encoder::Bzip2(encoder)) => encoder.finish()?,
            Some(Encoder::Xz(encoder)) => encoder.finish()?,
            Some(Encoder::Zstd(plain)) => compress_to_vec(&plain[..], CompressionLevel::Fastest),
        };
        self.output.write_all(&rest)
    }
}

impl Encoder {
    fn new(compression: Compression) -> io::Result<Self> {
        Ok(match compression {
            Compression::Gzip => Self::Gzip(GzEncoder::new(Vec::new(), GZIP_LEVEL)),
            Compression::Bzip2 => Self::Bzip2(BzEncoder::new(Vec::new(), Default::default())),
            Compression::Xz => {
                Self::Xz(Box::new(XzWriter::new(Vec::new(), XzOptions::with_preset(XZ_PRESET))?))
            }
            Compression::Zstd => Self::Zstd(Vec::new()),
        })
    }
}

impl Write for Packer<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let Some(compression) = self.compression else { return self.output.write(bytes) };
        if matches!(&self.encoder, Some(Encoder::Zstd(plain)) if plain.len() >= ZSTD_FRAME_LEN) {
            self.end_member()?;
        }
        let encoder = self.encoder.take().map_or_else(|| Encoder::new(compression), Ok)?;
        let packed = match self.encoder.insert(encoder) {
            Encoder::Gzip(encoder) => encoder.write_all(bytes).map(|()| encoder.get_mut())?,
            Encoder::Bzip2(encoder) => encoder.write_all(bytes).map(|()| encoder.get_mut())?,
            Encoder::Xz(encoder) => encoder.write_all(bytes).map(|()| encoder.inner_mut())?,
            Encoder::Zstd(plain) => return plain.write(bytes),
        };
        self.output.write_all(packed)?;
        packed.clear();
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.output.flush()
    }
}
