//! Arithmetic modulo the prime `2^61 - 1`, for Karp-Rabin fingerprints.

pub(crate) const BITS: u32 = 61;
pub(crate) const PRIME: u64 = super::low_mask(BITS);

/// `value`, which is below `2^124`, modulo the prime. As `2^61` is 1, high bits add to low ones.
#[inline]
pub(crate) fn reduce(value: u128) -> u64 {
    let folded = (value as u64 & PRIME) + (value >> BITS) as u64;
    let folded = (folded & PRIME) + (folded >> BITS);
    if folded >= PRIME { folded - PRIME } else { folded }
}

#[inline]
pub(crate) fn multiply(a: u64, b: u64) -> u64 {
    multiply_add(a, b, 0)
}

#[inline]
pub(crate) fn multiply_add(a: u64, b: u64, c: u64) -> u64 {
    reduce(u128::from(a) * u128::from(b) + u128::from(c))
}
