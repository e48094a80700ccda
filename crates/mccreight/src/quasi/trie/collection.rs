//! The character oracle.

/// A single or multiple quasi-suffix collection, read one symbol at a time.
///
/// Strings count from 0. In a multiple collection, the strings of one collection follow those of
/// the one before. The trie gives each string an end mark of its own, so strings may be equal or
/// prefixes of each other, and the paper's three conditions come down to two:
///
/// 1. Each string is at most one symbol longer than the next, and the last string of a collection
///    has at most one symbol.
/// 2. If strings `i` and `j` share a prefix of `l > 1` symbols, then strings `i + 1` and `j + 1`
///    share at least `l - 1`.
///
/// An oracle that breaks them gives
/// [`BrokenCollection`](crate::quasi::QuasiError::BrokenCollection) or a trie with wrong answers,
/// in linear time all the same.
pub trait QuasiSuffixes {
    /// The number of strings in all collections.
    fn string_count(&self) -> usize;

    /// The symbol at `offset` of `string`, or `None` if that is its length. Should take constant
    /// time. While the conditions hold, the trie never asks about a greater offset.
    fn symbol(&self, string: usize, offset: usize) -> Option<u64>;

    /// How many bits most symbols fit. Arcs get keys of this width, or of 31 bits if that is less.
    /// Wider symbols are still told apart, at the price of one more call of
    /// [`symbol`](Self::symbol) for each arc followed.
    fn symbol_bits(&self) -> u32 {
        u64::BITS
    }
}

impl<C: QuasiSuffixes + ?Sized> QuasiSuffixes for &C {
    fn string_count(&self) -> usize {
        (**self).string_count()
    }

    #[inline]
    fn symbol(&self, string: usize, offset: usize) -> Option<u64> {
        (**self).symbol(string, offset)
    }

    fn symbol_bits(&self) -> u32 {
        (**self).symbol_bits()
    }
}
