//! Decompression, chosen by magic number.

use alloc::{boxed::Box, format};
use std::io::{self, BufRead, Read};

use bzip2::bufread::BzDecoder;
use flate2::bufread::GzDecoder;

use super::{Buffered, Meter, invalid, xz, zstd};

/// Enough for every magic number and for the fixed part of gzip's header.
const MAGIC_LEN: usize = 10;

/// bzip2 takes this much for each of its levels, 1 to 9.
const BZIP2_BYTES_PER_LEVEL: u64 = 400_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Compression {
    Gzip,
    Bzip2,
    Xz,
    Zstd,
}

impl Compression {
    pub(crate) fn of(head: &[u8]) -> Option<Self> {
        match head {
            [0x1f, 0x8b] | [0x1f, 0x8b, 8, ..] => Some(Self::Gzip),
            // Text may start with "BZh1" too. A block follows, or the end of an empty stream.
            [b'B', b'Z', b'h', b'1'..=b'9', b'1', b'A', ..]
            | [b'B', b'Z', b'h', b'1'..=b'9', 0x17, 0x72, ..] => Some(Self::Bzip2),
            [0xfd, b'7', b'z', b'X', b'Z', 0, ..] => Some(Self::Xz),
            // The second is a skippable frame, with which `pzstd` starts its files.
            [0x28, 0xb5, 0x2f, 0xfd, ..] | [0x50..=0x5f, 0x2a, 0x4d, 0x18, ..] => Some(Self::Zstd),
            _ => None,
        }
    }

    fn name(self) -> &'static str {
        match self {
            Self::Gzip => "gzip",
            Self::Bzip2 => "bzip2",
            Self::Xz => "xz",
            Self::Zstd => "zstd",
        }
    }

    /// Whether `rest` is a member, or what a cut has left of one.
    fn continues_with(self, rest: &[u8]) -> bool {
        let magic: &[u8] = match self {
            Self::Gzip => b"\x1f\x8b",
            Self::Bzip2 => b"BZh",
            Self::Xz => b"\xfd7zXZ",
            Self::Zstd => b"\x28\xb5\x2f\xfd",
        };
        Self::of(rest) == Some(self) || magic.iter().zip(rest).all(|(a, b)| a == b)
    }
}

/// The content of `file` if it is compressed, or else `file` itself.
///
/// Token ids can start with gzip's short magic number by chance, so with `has_ids` the rest of its
/// header must fit too.
pub(crate) fn unpack(mut file: Buffered<'_>, has_ids: bool) -> io::Result<Buffered<'_>> {
    let head = file.peek(MAGIC_LEN)?;
    let fits_gzip = matches!(head, [_, _, _, ..0x20, _, _, _, _, 0 | 2 | 4, ..=19 | 255]);
    Ok(match Compression::of(head) {
        Some(Compression::Gzip) if has_ids && !fits_gzip => file,
        None => file,
        Some(compression) => file.through(|packed| {
            let state = Some(State::Between(packed));
            Members { compression, state, unpacked: 0, more_is_due: false }
        }),
    })
}

/// A gzip member, a bzip2 or xz stream, or a zstd frame.
pub(super) trait Member<'a>: Read {
    fn into_rest(self: Box<Self>) -> Buffered<'a>;

    /// Whether the file must not end here, if this member has content.
    fn promises_more(&self) -> bool {
        false
    }
}

impl<'a> Member<'a> for GzDecoder<Buffered<'a>> {
    fn into_rest(self: Box<Self>) -> Buffered<'a> {
        self.into_inner()
    }

    /// bgzip ends with an empty block, so that a cut between two blocks shows.
    fn promises_more(&self) -> bool {
        self.header().and_then(|header| header.extra()).is_some_and(|e| e.starts_with(b"BC"))
    }
}

struct Bzip2<'a> {
    decoder: BzDecoder<Buffered<'a>>,
    _block: Meter<'a>,
}

impl<'a> Bzip2<'a> {
    fn new(mut packed: Buffered<'a>) -> io::Result<Self> {
        let level = packed.peek(4)?.get(3).and_then(|&digit| char::from(digit).to_digit(10));
        let mut block = packed.meter.another();
        block.hold(u64::from(level.unwrap_or(0)) * BZIP2_BYTES_PER_LEVEL)?;
        Ok(Self { decoder: BzDecoder::new(packed), _block: block })
    }
}

impl Read for Bzip2<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.decoder.read(buffer)
    }
}

impl<'a> Member<'a> for Bzip2<'a> {
    fn into_rest(self: Box<Self>) -> Buffered<'a> {
        self.decoder.into_inner()
    }
}

/// All the members of a file, one after another, as `cat a.gz b.gz` leaves them.
struct Members<'a> {
    compression: Compression,
    /// `None` after an error.
    state: Option<State<'a>>,
    unpacked: u64,
    more_is_due: bool,
}

enum State<'a> {
    Between(Buffered<'a>),
    /// A member, and how much had been unpacked before it.
    Within(Box<dyn Member<'a> + 'a>, u64),
}

impl<'a> Members<'a> {
    fn open(&self, packed: Buffered<'a>) -> io::Result<Box<dyn Member<'a> + 'a>> {
        Ok(match self.compression {
            Compression::Gzip => Box::new(GzDecoder::new(packed)),
            Compression::Bzip2 => Box::new(Bzip2::new(packed)?),
            Compression::Xz => Box::new(xz::Stream::new(packed)),
            Compression::Zstd => Box::new(zstd::Frame::new(packed)?),
        })
    }

    /// Says where a decoder failed.
    fn placed(&self, cause: io::Error) -> io::Error {
        let (name, unpacked) = (self.compression.name(), self.unpacked);
        let place = format!("after {unpacked} unpacked bytes");
        match cause.kind() {
            _ if cause.raw_os_error().is_some() => cause,
            io::ErrorKind::Unsupported | io::ErrorKind::OutOfMemory => {
                invalid(format!("the {name} data cannot be unpacked: {cause}"))
            }
            io::ErrorKind::UnexpectedEof => {
                invalid(format!("the {name} data is truncated {place}"))
            }
            _ => invalid(format!("the {name} data is damaged {place}: {cause}")),
        }
    }
}

impl Read for Members<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        // The decoders would take an empty buffer for the end of a block.
        while !buffer.is_empty() {
            let name = self.compression.name();
            match self.state.take() {
                None => return Err(invalid(format!("the {name} data could not be unpacked"))),
                Some(State::Within(mut member, start)) => {
                    let len = member.read(buffer).map_err(|cause| self.placed(cause))?;
                    self.unpacked += len as u64;
                    if len > 0 {
                        self.state = Some(State::Within(member, start));
                        return Ok(len);
                    }
                    self.more_is_due = member.promises_more() && self.unpacked > start;
                    self.state = Some(State::Between(member.into_rest()));
                }
                Some(State::Between(mut packed)) => match after_padding(&mut packed)? {
                    [] if self.more_is_due => {
                        return Err(invalid(
                            "the file is truncated: its last bgzip block is missing",
                        ));
                    }
                    [] => {
                        self.state = Some(State::Between(packed));
                        break;
                    }
                    rest if self.compression.continues_with(rest) => {
                        let member = self.open(packed).map_err(|cause| self.placed(cause))?;
                        self.state = Some(State::Within(member, self.unpacked));
                    }
                    _ => {
                        return Err(invalid(format!(
                            "the {name} data ends after {} unpacked bytes, and the trailing bytes \
                             are not {name}: they are damaged, or something was appended",
                            self.unpacked
                        )));
                    }
                },
            }
        }
        Ok(0)
    }
}

/// Passes the zeros that may follow a member, and gives the start of what comes after them.
fn after_padding<'b>(packed: &'b mut Buffered<'_>) -> io::Result<&'b [u8]> {
    while let zeros @ 1.. = packed.fill_buf()?.iter().take_while(|&&byte| byte == 0).count() {
        packed.consume(zeros);
    }
    packed.peek(MAGIC_LEN)
}
