//! The position of a word's n-th set bit.
//!
//! `pdep` would do it in two instructions, but takes about 70 ns on AMD processors before Zen 3.

const ONES: u64 = 0x0101_0101_0101_0101;

/// `IN_BYTE[rank][byte]` is the position of the set bit of `byte` that has `rank` below it.
static IN_BYTE: [[u8; 256]; 8] = {
    let mut table = [[0; 256]; 8];
    let mut byte = 0;
    while byte < 256 {
        let (mut rest, mut rank) = (byte, 0);
        while rest != 0 {
            table[rank][byte] = (rest as u8).trailing_zeros() as u8;
            rest &= rest - 1;
            rank += 1;
        }
        byte += 1;
    }
    table
};

/// The position of the set bit of `word` that has `rank` set bits below it, if there is one.
#[inline(always)]
pub(crate) fn select(word: u64, rank: u32) -> u32 {
    let rank = u64::from(rank % 64);
    let pairs = word - (word >> 1 & (0x55 * ONES));
    let nibbles = (pairs & (0x33 * ONES)) + (pairs >> 2 & (0x33 * ONES));
    let sums = ((nibbles + (nibbles >> 4)) & (0x0F * ONES)).wrapping_mul(ONES);
    let past_rank = (sums + (0x7F - rank) * ONES) & (0x80 * ONES);
    let shift = past_rank.trailing_zeros() & 0x38;
    let rank_in_byte = rank.wrapping_sub(sums << 8 >> shift) % 8;
    shift + u32::from(IN_BYTE[rank_in_byte as usize][usize::from((word >> shift) as u8)])
}

#[cfg(test)]
mod tests {
    use crate::bits::mix;

    #[test]
    fn finds_every_set_bit() {
        let dense_and_sparse = (1..500).flat_map(|i| [mix(i), mix(i) & mix(!i), mix(i) | mix(!i)]);
        for word in dense_and_sparse.chain([1, 1 << 63, u64::MAX]) {
            for (rank, position) in (0..).zip((0..64).filter(|bit| word >> bit & 1 == 1)) {
                assert_eq!(super::select(word, rank), position);
            }
        }
    }
}
