//! Tells UTF-16 and UTF-32, and their byte order, from other data.

use crate::input::encoding::Wide;

/// Enough to tell them.
pub(super) const SAMPLE_LEN: usize = 4096;

/// UTF-32 comes first, since its little-endian mark starts with that of UTF-16.
const ALL: [Wide; 4] = [
    Wide { unit_len: 4, is_big_endian: false },
    Wide { unit_len: 4, is_big_endian: true },
    Wide { unit_len: 2, is_big_endian: false },
    Wide { unit_len: 2, is_big_endian: true },
];

impl Wide {
    pub(super) fn units(self, bytes: &[u8]) -> impl Iterator<Item = u32> {
        let push = |unit: u32, &byte: &u8| unit << 8 | u32::from(byte);
        bytes.chunks_exact(self.unit_len).map(move |unit| match self.is_big_endian {
            true => unit.iter().fold(0, push),
            false => unit.iter().rfold(0, push),
        })
    }

    fn marks(self, sample: &[u8]) -> bool {
        self.units(sample).next() == Some(0xfeff)
    }
}

/// The encoding whose mark `sample` starts with. Binary data may start so by chance.
pub(super) fn marked(sample: &[u8], may_be_binary: bool) -> Option<Wide> {
    ALL.into_iter().filter(|wide| wide.marks(sample)).find(|&wide| {
        let tally = Tally::of(&sample[wide.unit_len..], wide);
        !may_be_binary && wide.unit_len == 2
            || tally.is_valid && tally.controls <= (tally.units / 2).max(2)
            || tally.ascii * 2 > tally.units
    })
}

/// Without a mark, they show by their zero bytes if the text is mostly ASCII or in one alphabet.
pub(super) fn unmarked(sample: &[u8], is_text: bool) -> Option<Wide> {
    // A few bytes prove nothing, unless they are known to be text.
    if sample.len() < if is_text { 4 } else { 16 } || !sample.contains(&0) {
        return None;
    }
    ALL.into_iter().find(|&wide| {
        let tally = Tally::of(sample, wide);
        let in_alphabet = tally.alphabets.into_iter().max().unwrap_or(0);
        tally.is_clean()
            && (tally.ascii * 2 > tally.units
                || tally.spaces > 0 && (tally.ascii + in_alphabet) * 10 >= tally.units * 9)
    })
}

/// The byte order in which `sample` has more of the characters that texts are made of.
pub(super) fn likelier_order(sample: &[u8], unit_len: usize) -> Wide {
    let orders = [true, false].map(|is_big_endian| Wide { unit_len, is_big_endian });
    // ASCII in the wrong order reads as ideographs, so those count for less.
    let likelihood = |&wide: &Wide| {
        let tally = Tally::of(sample, wide);
        (tally.is_valid, 3 * tally.common - tally.ideographs)
    };
    core::cmp::max_by_key(orders[0], orders[1], likelihood)
}

/// Whether a file that was not decoded could be text in one of them all the same.
pub(crate) fn may_be_wide(head: &[u8]) -> bool {
    let sample = &head[..head.len().min(SAMPLE_LEN)];
    let reads_well = |wide| {
        let tally = Tally::of(sample, wide);
        tally.is_clean()
            && tally.common * 10 >= tally.units * 9
            && (tally.spaces > 0 || tally.ascii == tally.units)
    };
    sample.len() >= 4
        && sample.contains(&0)
        && ALL.into_iter().any(|wide| wide.marks(sample) || reads_well(wide))
}

/// What a sample is made of, if it is read in some encoding.
#[derive(Default)]
struct Tally {
    is_valid: bool,
    units: usize,
    /// Control codes that text does not usually have.
    controls: usize,
    /// The rest of ASCII.
    ascii: usize,
    spaces: usize,
    /// The alphabets from Greek to Georgian, by block of 256.
    alphabets: [usize; 0x11],
    ideographs: usize,
    /// ASCII, letters, punctuation and ideographs.
    common: usize,
}

impl Tally {
    fn of(sample: &[u8], wide: Wide) -> Self {
        let mut tally = Self::default();
        for unit in wide.units(sample) {
            tally.units += 1;
            match unit {
                0x0a | 0x20 => (tally.spaces, tally.ascii) = (tally.spaces + 1, tally.ascii + 1),
                0x07..=0x0d | 0x1a | 0x1b | 0x21..0x80 => tally.ascii += 1,
                ..0x20 => {
                    tally.controls += 1;
                    continue;
                }
                0x370..0x1100 => tally.alphabets[unit as usize >> 8] += 1,
                0x4e00..0xa000 | 0xac00..0xd7a4 => tally.ideographs += 1,
                0xa0..0x370 | 0x2010..0x2030 | 0x3000..0x3100 | 0xff00..0xff60 => {}
                _ => continue,
            }
            tally.common += 1;
        }
        tally.is_valid = sample.len().is_multiple_of(wide.unit_len)
            && if wide.unit_len == 4 {
                wide.units(sample).all(|unit| char::from_u32(unit).is_some())
            } else {
                // The sample may end in the middle of a surrogate pair.
                let units = wide.units(sample).map(|unit| unit as u16);
                char::decode_utf16(units).skip_while(Result::is_ok).nth(1).is_none()
            };
        tally
    }

    fn is_clean(&self) -> bool {
        self.is_valid && self.controls <= (self.units + 8) / 16
    }
}
