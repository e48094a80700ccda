//! Signs that a file is not what it is about to be read as.

use alloc::{collections::BTreeMap, format};

use super::detect::holds_sequences;
use super::scan::NPY_MAGIC;
use super::stream::{Compression, invalid, may_be_wide};
use super::{Format, InputError, Warning};

pub(super) const TAR_HEADER_LEN: usize = 512;

/// Fewer ids say nothing about their width.
const ENOUGH_ID_BYTES: usize = 256;

pub(super) fn is_tar(head: &[u8]) -> bool {
    head.get(257..)
        .is_some_and(|rest| rest.starts_with(b"ustar\0") || rest.starts_with(b"ustar  \0"))
}

/// A known kind of file whose text or sequence cannot be seen in its bytes.
#[derive(Clone, Copy)]
pub(super) enum Foreign {
    Packed(&'static str),
    Encoded(&'static str),
}

impl Foreign {
    /// `head` is unpacked.
    pub(super) fn of(head: &[u8]) -> Option<Self> {
        let is_binary = || head.iter().any(|&byte| byte < b'\t');
        Some(match head {
            [b'P', b'K', 3, 4, ..] => Self::Packed("zip"),
            [0x04, 0x22, 0x4d, 0x18, ..] => Self::Packed("lz4"),
            [b'7', b'z', 0xbc, 0xaf, ..] => Self::Packed("7z"),
            [b'R', b'a', b'r', b'!', 0x1a, 7, ..] => Self::Packed("rar"),
            [b'L', b'Z', b'I', b'P', 1, ..] => Self::Packed("lzip"),
            [0x89, b'L', b'Z', b'O', ..] => Self::Packed("lzop"),
            [0x5d, 0, 0, _, _, 0xff, 0xff, 0xff, 0xff, ..] => Self::Packed("lzma"),
            [0x1f, 0x9d, 0x8c..=0x90, ..] => Self::Packed("compress"),
            [0xff, 6, 0, 0, b's', b'N', b'a', b'P', ..] => Self::Packed("snappy"),
            _ if Compression::of(head).is_some() => Self::Packed("twice compressed"),
            _ if is_tar(head) => Self::Encoded("a tar archive"),
            [b'B', b'A', b'M', 1, ..] => Self::Encoded("BAM"),
            [b'C', b'R', b'A', b'M', 1..=4, ..] => Self::Encoded("CRAM"),
            [b'B', b'C', b'F', 2 | 4, ..] => Self::Encoded("BCF"),
            [0x43, 0x27, 0x41, 0x1a, ..] | [0x1a, 0x41, 0x27, 0x43, ..] => Self::Encoded("2bit"),
            [0x8b, b'P', b'O', b'D', ..] => Self::Encoded("POD5"),
            [0x89, b'H', b'D', b'F', ..] => Self::Encoded("HDF5"),
            [0xd0, 0xcf, 0x11, 0xe0, ..] => Self::Encoded("an Office document"),
            [b'O', b'b', b'j', 1, ..] => Self::Encoded("Avro"),
            [0x80, 4 | 5, 0x95, ..] => Self::Encoded("a Python pickle"),
            [b'%', b'P', b'D', b'F', b'-', b'1' | b'2', b'.', ..] => Self::Encoded("PDF"),
            _ if !is_binary() => return None,
            _ if head.starts_with(b"NCBI.sra") => Self::Encoded("SRA"),
            _ if head.starts_with(b"ABIF") => Self::Encoded("an ABI trace"),
            _ if head.starts_with(b".sff") => Self::Encoded("SFF"),
            _ if head.starts_with(b"PAR1") => Self::Encoded("Parquet"),
            _ if head.starts_with(b"ARROW1") => Self::Encoded("Arrow"),
            _ if head.starts_with(b"SQLite format 3") => Self::Encoded("an SQLite database"),
            _ => return None,
        })
    }

    /// Whether its magic number is too long for token ids to start with it by chance.
    pub(super) fn is_certain(self) -> bool {
        !matches!(
            self,
            Self::Packed("twice compressed" | "compress") | Self::Encoded("a Python pickle")
        )
    }

    pub(super) fn warning(self, name: &str) -> Warning {
        match self {
            Self::Packed(compression) => Warning::StillPacked { name: name.into(), compression },
            Self::Encoded(kind) => Warning::Opaque { name: name.into(), kind },
        }
    }

    pub(super) fn refusal(self, name: &str) -> InputError {
        let problem = match self {
            Self::Packed(kind) => format!("this file is packed ({kind}); unpack it first"),
            Self::Encoded(kind) => format!("this is {kind}, which is not read; convert it first"),
        };
        InputError::read(name, invalid(problem))
    }
}

/// What looks wrong about reading a file that starts with `head` as `format`, which either the user
/// has chosen or the content.
pub(super) fn suspicion(
    name: &str,
    head: &[u8],
    format: Format,
    is_chosen: bool,
) -> Option<Warning> {
    let looks_like = |format| Some(Warning::LooksLike { name: name.into(), format });
    match format {
        Format::Fasta | Format::Jsonl => None,
        Format::U16 | Format::U32 if is_plain_text(head) => looks_like(Format::Text),
        Format::U16 | Format::U32 => looks_like(width_of_ids(head).filter(|&seen| seen != format)?),
        _ if head.starts_with(NPY_MAGIC) => {
            let is_narrow = head.windows(3).take(100).any(|kind| kind == b"u2'");
            looks_like(if is_narrow { Format::U16 } else { Format::U32 })
        }
        _ if may_be_wide(head) => Some(Warning::WideText { name: name.into() }),
        Format::Bytes => looks_like(width_of_ids(head)?),
        _ if has_json_escapes(head) => Some(Warning::Escapes { name: name.into() }),
        Format::Lines if !head.contains(&b'\n') && head.trim_ascii_end().contains(&b'\r') => {
            Some(Warning::OnlyCarriageReturns { name: name.into() })
        }
        _ if is_chosen => None,
        _ if is_json_lines(name, head) => looks_like(Format::Jsonl),
        _ if holds_sequences(head) => looks_like(Format::Fasta),
        _ => None,
    }
}

fn starts_json_object(text: &[u8]) -> bool {
    let rest = text.trim_ascii_start().strip_prefix(b"{");
    rest.is_some_and(|rest| rest.trim_ascii_start().starts_with(b"\""))
}

/// A file called `.json` with a single line is more likely to be one value.
fn is_json_lines(name: &str, head: &[u8]) -> bool {
    let mut lines = head.split(|&byte| byte == b'\n').filter(|line| !line.trim_ascii().is_empty());
    lines.next().is_some_and(starts_json_object)
        && lines.next().map_or(!name.ends_with(".json"), starts_json_object)
}

fn has_json_escapes(head: &[u8]) -> bool {
    let value = head.trim_ascii_start();
    let item = value.strip_prefix(b"[").map(<[u8]>::trim_ascii_start);
    let is_escape = |at: usize| {
        head.get(at + 2..at + 6).is_some_and(|digits| digits.iter().all(u8::is_ascii_hexdigit))
    };
    (starts_json_object(item.unwrap_or(value)) || item.unwrap_or(value).starts_with(b"\""))
        && memchr::memmem::find_iter(head, b"\\u").any(is_escape)
}

fn is_plain_text(head: &[u8]) -> bool {
    let is_printable = |byte: &u8| byte.is_ascii_graphic() || byte.is_ascii_whitespace();
    head.len() >= 16 && head.iter().all(is_printable) && head.iter().any(u8::is_ascii_whitespace)
}

/// The format of a file that seems to be a tokeniser's raw ids.
fn width_of_ids(head: &[u8]) -> Option<Format> {
    if head.len() < ENOUGH_ID_BYTES || head.starts_with(NPY_MAGIC) {
        return None;
    }
    let fours = &head.as_chunks::<4>().0[..head.len().min(16 * ENOUGH_ID_BYTES) / 4];
    // No vocabulary has more than a few times 65,536 ids.
    let small = fours.iter().filter(|&&id| u32::from_le_bytes(id) >> 18 == 0).count();
    if small == fours.len() {
        return (fours.iter().filter(|id| id[1] > 0).count() * 4 > small).then_some(Format::U32);
    }
    // The commonest token is so at odd and at even places, and is no filler such as 0 or 0x2020.
    let [even, odd] = [0, 2].map(|at| {
        let mut counts = BTreeMap::new();
        fours.iter().for_each(|id| *counts.entry([id[at], id[at + 1]]).or_insert(0) += 1);
        counts.into_iter().max_by_key(|&(_, count)| count).map(|(id, _)| id)
    });
    let is_narrow = even == odd && even.is_some_and(|[low, high]| low != high && high < 4);
    (is_narrow && small * 2 < fours.len()).then_some(Format::U16)
}
