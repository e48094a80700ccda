//! The other strand of DNA.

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
    dna.as_ref().iter().rev().map(|&base| COMPLEMENTS[usize::from(base)]).collect()
}
