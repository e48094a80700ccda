//! The other strand of DNA, and the bases that an ambiguity code stands for.

use alloc::vec::Vec;

/// Each IUPAC code that has a complement, beside it.
const PAIRS: [&[u8; 2]; 8] = [b"AT", b"CG", b"RY", b"KM", b"BV", b"DH", b"SS", b"WW"];

const COMPLEMENTS: [u8; 256] = {
    let mut table = [b'N'; 256];
    let mut letter = b'a';
    while letter <= b'z' {
        table[letter as usize] = b'n';
        letter += 1;
    }
    let mut index = 0;
    while index < 2 * PAIRS.len() {
        let (base, complement) = (PAIRS[index / 2][index % 2], PAIRS[index / 2][1 - index % 2]);
        table[base as usize] = complement;
        table[base.to_ascii_lowercase() as usize] = complement.to_ascii_lowercase();
        index += 1;
    }
    table
};

/// The other strand of `dna`, read in its own direction. `O(m)`.
///
/// Case is kept and IUPAC ambiguity codes are complemented. Anything else becomes `N`. Offset `i`
/// of the result pairs with offset `dna.len() - 1 - i`.
///
/// # Example
/// ```
/// assert_eq!(mccreight::analysis::reverse_complement("GATtaRN-"), b"NNYtaATC");
/// ```
pub fn reverse_complement(dna: impl AsRef<[u8]>) -> Vec<u8> {
    dna.as_ref().iter().rev().map(|&base| complement(base)).collect()
}

#[inline]
pub(crate) fn complement(base: u8) -> u8 {
    COMPLEMENTS[usize::from(base)]
}

/// The letters of a text that the upper-case `code` of a pattern matches. `T` and `U` are one base,
/// no code matches an ambiguity code of the text, and any other byte matches itself.
#[cfg(feature = "input")]
pub(crate) fn iupac_bases(code: u8) -> &'static [u8] {
    static BYTES: [u8; 256] = {
        let (mut bytes, mut byte) = ([0; 256], 0);
        while byte < 256 {
            (bytes[byte], byte) = (byte as u8, byte + 1);
        }
        bytes
    };
    match code {
        b'T' | b'U' => b"TU",
        b'R' => b"AG",
        b'Y' => b"CTU",
        b'S' => b"CG",
        b'W' => b"ATU",
        b'K' => b"GTU",
        b'M' => b"AC",
        b'B' => b"CGTU",
        b'D' => b"AGTU",
        b'H' => b"ACTU",
        b'V' => b"ACG",
        b'N' => b"ACGTU",
        other => core::slice::from_ref(&BYTES[usize::from(other)]),
    }
}

#[cfg(all(test, feature = "input"))]
mod tests {
    use super::{iupac_bases, reverse_complement};

    #[test]
    fn the_complement_of_a_code_stands_for_the_complements_of_its_bases() {
        let dna = |code| iupac_bases(code).strip_suffix(b"U").unwrap_or(iupac_bases(code));
        for &code in b"ACGTRYSWKMBDHVN" {
            assert_eq!(reverse_complement(dna(code)), dna(reverse_complement([code])[0]));
            assert_eq!(iupac_bases(code).contains(&b'T'), iupac_bases(code).contains(&b'U'));
        }
        assert_eq!([b'R', b'K', b'B', b'-'].map(iupac_bases), [&b"AG"[..], b"GTU", b"CGTU", b"-"]);
    }
}
