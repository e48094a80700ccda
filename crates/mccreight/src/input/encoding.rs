//! Character encodings, and the names that people call them by.

use alloc::{format, string::String};
use core::{fmt, str::FromStr};

use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

use super::UnknownName;

/// A character encoding, parsed from one of its labels in the WHATWG Encoding Standard, such as
/// `latin1`, `windows-1251`, `shift_jis` or `utf-16le`, from `utf-32`, or from the name of a
/// Windows code page, such as `cp932`. Case, hyphens and underscores do not matter.
///
/// `utf-16` and `utf-32` leave the byte order to the content.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Encoding(pub(super) Scheme);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Scheme {
    /// UTF-8 or a legacy encoding.
    Narrow(&'static encoding_rs::Encoding),
    Wide(Wide),
    /// UTF-16 or UTF-32, by the length of its units, in either byte order.
    EitherOrder(usize),
}

/// UTF-16 or UTF-32.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Wide {
    pub(super) unit_len: usize,
    pub(super) is_big_endian: bool,
}

impl fmt::Display for Encoding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0 {
            Scheme::Narrow(encoding) => f.pad(encoding.name()),
            Scheme::Wide(Wide { unit_len, is_big_endian }) => {
                f.pad(&format!("UTF-{}{}", 8 * unit_len, if is_big_endian { "BE" } else { "LE" }))
            }
            Scheme::EitherOrder(unit_len) => f.pad(&format!("UTF-{}", 8 * unit_len)),
        }
    }
}

impl FromStr for Encoding {
    type Err = UnknownName;

    fn from_str(label: &str) -> Result<Self, UnknownName> {
        let wide = |unit_len, is_big_endian| Some(Scheme::Wide(Wide { unit_len, is_big_endian }));
        let bare = label.trim().to_ascii_lowercase().replace(['-', '_', ' '], "");
        let scheme = match &*bare {
            "utf16" | "ucs2" => Some(Scheme::EitherOrder(2)),
            "utf32" | "ucs4" => Some(Scheme::EitherOrder(4)),
            "ucs2le" | "cp1200" => wide(2, false),
            "ucs2be" | "cp1201" => wide(2, true),
            "utf32le" | "ucs4le" => wide(4, false),
            "utf32be" | "ucs4be" => wide(4, true),
            "utf8sig" | "utf8bom" | "cp65001" => standard("utf-8"),
            "cp874" => standard("windows-874"),
            "cp932" | "windows932" => standard("shift_jis"),
            "cp936" | "windows936" => standard("gbk"),
            "cp949" | "uhc" => standard("euc-kr"),
            "cp950" | "windows950" => standard("big5"),
            "macroman" => standard("macintosh"),
            "maccyrillic" => standard("x-mac-cyrillic"),
            "iso2022jp" => standard("iso-2022-jp"),
            "latin9" => standard("l9"),
            _ => {
                let hyphenated = |(at, _)| standard(&format!("{}-{}", &bare[..at], &bare[at..]));
                [label, &label.replace('_', "-"), &bare]
                    .into_iter()
                    .find_map(standard)
                    .or_else(|| bare.char_indices().find_map(hyphenated))
            }
        };
        scheme.map(Self).ok_or_else(|| UnknownName { kind: "encoding", name: label.into() })
    }
}

fn standard(label: &str) -> Option<Scheme> {
    let encoding = encoding_rs::Encoding::for_label_no_replacement(label.as_bytes())?;
    let is_big_endian = encoding == encoding_rs::UTF_16BE;
    Some(if is_big_endian || encoding == encoding_rs::UTF_16LE {
        Scheme::Wide(Wide { unit_len: 2, is_big_endian })
    } else {
        Scheme::Narrow(encoding)
    })
}

impl Serialize for Encoding {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

impl<'de> Deserialize<'de> for Encoding {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        String::deserialize(deserializer)?.parse().map_err(de::Error::custom)
    }
}

#[cfg(test)]
mod tests {
    use alloc::string::ToString;

    use super::*;

    #[test]
    fn labels_are_taken_as_people_write_them() {
        for (labels, name) in [
            ("utf16 UTF-16 utf_16", "UTF-16"),
            ("utf16le UTF-16-LE utf_16_le unicode", "UTF-16LE"),
            ("utf16be", "UTF-16BE"),
            ("utf-32be", "UTF-32BE"),
            ("cp932 CP-932 sjis shiftjis", "Shift_JIS"),
            ("latin-1 cp1252 windows1252 ISO_8859-1", "windows-1252"),
            ("eucjp euc_jp", "EUC-JP"),
            ("utf8 utf-8-sig", "UTF-8"),
        ] {
            for label in labels.split(' ') {
                let encoding: Encoding = label.parse().unwrap();
                assert_eq!((&*encoding.to_string(), name.parse()), (name, Ok(encoding)), "{label}");
            }
        }
        assert!(["", "é", "utf-7"].iter().all(|label| label.parse::<Encoding>().is_err()));
    }
}
