//! The trees with missing suffix links, and perfect hashing, against brute force.

pub mod clones;
pub mod grid;
pub mod parameterized;
pub mod perfect;
#[cfg(test)]
mod tests;
pub mod trie;

use mccreight::quasi::ArcStore;

use super::{decode::Decoder, sample};

/// Every store, since all must give the same answers.
pub const STORES: [ArcStore; 3] = [ArcStore::Packed, ArcStore::Hashbrown, ArcStore::Perfect];

/// Each decodes the rest of the bytes into a case of its own.
const CHECKS: [fn(&mut Decoder<'_>, ArcStore); 6] =
    [trie::fuzz, trie::fuzz_broken, parameterized::fuzz, grid::fuzz, clones::fuzz, |decoder, _| {
        perfect::fuzz(decoder)
    }];

/// The first byte picks a check, and the second a store.
pub fn fuzz(data: &[u8]) {
    let mut decoder = Decoder::new(data, sample::limit(200, 24));
    let check = CHECKS[decoder.below(CHECKS.len())];
    let store = STORES[decoder.below(STORES.len())];
    check(&mut decoder, store);
}

fn sorted<T: Ord>(items: impl IntoIterator<Item = T>) -> Vec<T> {
    let mut items = Vec::from_iter(items);
    items.sort();
    items
}
