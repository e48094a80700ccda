//! Decompression, chosen by magic number.

use alloc::{boxed::Box, format};
use std::io::{self, BufRead, BufReader, Read};

use flate2::bufread::GzDecoder;
use lzma_rust2::XzReader;

use super::{Stream, invalid, peek, zstd};

type Packed<'a> = BufReader<Stream<'a>>;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Compression {
    Gzip,
    Xz,
    Zstd,
}

impl Compression {
    const MAGIC_LEN: usize = 6;

    fn of(head: &[u8]) -> Option<Self> {
        match head {
            [0x1f, 0x8b] | [0x1f, 0x8b, 8, ..] => Some(Self::Gzip),
            [0xfd, b'7', b'z', b'X', b'Z', 0, ..] => Some(Self::Xz),
            // The second is a skippable frame, with which `pzstd` starts its files.
            [0x28, 0xb5, 0x2f, 0xfd, ..] | [0x50..=0x5f, 0x2a, 0x4d, 0x18, ..] => Some(Self::Zstd),
            _ => None,
        }
    }

    fn name(self) -> &'static str {
        match self {
            Self::Gzip => "gzip",
            Self::Xz => "xz",
            Self::Zstd => "zstd",
        }
    }
}

/// The name of the compression that `head` starts with, if it is common but not unpacked here.
pub(crate) fn unsupported_compression(head: &[u8]) -> Option<&'static str> {
    match head {
        [b'B', b'Z', b'h', b'1'..=b'9', b'1', b'A', b'Y', ..] => Some("bzip2"),
        [b'P', b'K', 3, 4, ..] => Some("zip"),
        [0x04, 0x22, 0x4d, 0x18, ..] => Some("lz4"),
        [b'7', b'z', 0xbc, 0xaf, ..] => Some("7z"),
        _ => Compression::of(head).map(|_| "twice compressed"),
    }
}

/// The content of `file` if it is compressed, or else `file` itself.
pub(crate) fn unpack(file: Stream<'_>, chunk_len: usize) -> io::Result<Stream<'_>> {
    let (head, file) = peek(file, Compression::MAGIC_LEN)?;
    let Some(compression) = Compression::of(&head) else { return Ok(file) };
    let member = Some(Member::new(compression, BufReader::with_capacity(chunk_len, file)));
    Ok(Box::new(Members { compression, member, unpacked: 0, member_start: 0 }))
}

/// A gzip member, an xz stream or a zstd frame.
enum Member<'a> {
    Gzip(Box<GzDecoder<Packed<'a>>>),
    Xz(Box<XzReader<Packed<'a>>>),
    Zstd(Box<zstd::Frame<Packed<'a>>>),
}

impl<'a> Member<'a> {
    fn new(compression: Compression, packed: Packed<'a>) -> Self {
        match compression {
            Compression::Gzip => Self::Gzip(Box::new(GzDecoder::new(packed))),
            Compression::Xz => Self::Xz(Box::new(XzReader::new(packed, false))),
            Compression::Zstd => Self::Zstd(Box::new(zstd::Frame::new(packed))),
        }
    }

    fn decoder(&mut self) -> &mut dyn Read {
        match self {
            Self::Gzip(decoder) => decoder,
            Self::Xz(decoder) => decoder,
            Self::Zstd(decoder) => decoder,
        }
    }

    fn is_bgzip_block(&self) -> bool {
        let Self::Gzip(decoder) = self else { return false };
        decoder.header().and_then(|header| header.extra()).is_some_and(|e| e.starts_with(b"BC"))
    }

    fn into_rest(self) -> Packed<'a> {
        match self {
            Self::Gzip(decoder) => decoder.into_inner(),
            Self::Xz(decoder) => decoder.into_inner(),
            Self::Zstd(decoder) => decoder.into_inner(),
        }
    }
}

/// All the members of a file, one after another, as `cat a.gz b.gz` leaves them.
struct Members<'a> {
    compression: Compression,
    member: Option<Member<'a>>,
    unpacked: u64,
    member_start: u64,
}

impl Members<'_> {
    fn read_on(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while let Some(mut member) = self.member.take() {
            let len = member.decoder().read(buffer)?;
            if len > 0 {
                self.member = Some(member);
                self.unpacked += len as u64;
                return Ok(len);
            }
            // bgzip ends with an empty block, so that a cut between two blocks shows.
            let more_is_due = member.is_bgzip_block() && self.unpacked > self.member_start;
            let mut rest = member.into_rest();
            if skip_padding(&mut rest)? {
                self.member = Some(Member::new(self.compression, rest));
                self.member_start = self.unpacked;
            } else if more_is_due {
                return Err(invalid("the last bgzip block is missing"));
            }
        }
        Ok(0)
    }
}

impl Read for Members<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        // The decoders would take an empty buffer for the end of a block.
        if buffer.is_empty() {
            return Ok(0);
        }
        self.read_on(buffer).map_err(|cause| {
            let (name, unpacked) = (self.compression.name(), self.unpacked);
            let place = format!("after {unpacked} unpacked bytes");
            match cause.kind() {
                _ if cause.raw_os_error().is_some() => cause,
                io::ErrorKind::UnexpectedEof => {
                    invalid(format!("the {name} data is truncated {place}"))
                }
                _ => invalid(format!("the {name} data is damaged or truncated {place}: {cause}")),
            }
        })
    }
}

/// Passes the zeros that may follow a member, and says whether anything comes after them.
fn skip_padding(packed: &mut impl BufRead) -> io::Result<bool> {
    loop {
        let chunk = packed.fill_buf()?;
        let zeros = chunk.iter().take_while(|&&byte| byte == 0).count();
        if zeros == 0 {
            return Ok(!chunk.is_empty());
        }
        packed.consume(zeros);
    }
}
