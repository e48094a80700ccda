//! Seeds against the search of every offset, which the harness checks against brute force.

use alloc::vec::Vec;

use quickcheck::{Gen, QuickCheck};

use super::seeds::{Sampling, Seeds};
use super::{Uniqueness, matches};
use crate::SuffixTree;

/// Letters with a bias, so that frequent, rare and absent seeds mix. `d` is a barrier.
fn letters(bytes: &[u8]) -> Vec<u8> {
    bytes.iter().map(|byte| b"aaaaaaaaaaaaaaaaabbbbbbbbbbbbccd"[usize::from(byte % 32)]).collect()
}

fn every_sampling_gives_the_same_matches(text: Vec<u8>, noise: Vec<u8>) {
    let (text, noise) = (letters(&text), letters(&noise));
    let (front, back) = text.split_at(text.len() / 3);
    let query = [back, &noise, front, &back[back.len() / 2..]].concat();
    let tree = SuffixTree::from_documents([front, back, &front[front.len() / 2..]]).unwrap();
    for uniqueness in [Uniqueness::Any, Uniqueness::InText, Uniqueness::InBoth] {
        for (min_len, seed_len) in [(3, 3), (4, 1), (6, 4), (9, 7), (12, 6)] {
            let found = |max_places: Option<usize>| {
                let mut search = matches(&tree, &query, min_len, uniqueness).unwrap();
                let sampling = max_places.map(|max_places| Sampling { seed_len, max_places });
                search.seeds = sampling.map(|sampling| Seeds::new(sampling, min_len));
                let mut found: Vec<_> = search.barriers(|letter| letter == b'd').collect();
                found.sort_unstable();
                found
            };
            let expected = found(None);
            for max_places in [0, 1, 4, 64] {
                let case = (uniqueness, min_len, seed_len, max_places);
                assert_eq!(found(Some(max_places)), expected, "{case:?}");
            }
        }
    }
}

#[test]
fn seeds_find_what_every_offset_does() {
    let property: fn(Vec<u8>, Vec<u8>) = every_sampling_gives_the_same_matches;
    QuickCheck::new().rng(Gen::from_size_and_seed(120, 1976)).tests(150).quickcheck(property);
}

#[test]
fn a_genome_is_sampled_unless_matches_may_be_short() {
    let dna = |index: u64| b"ACGT"[(crate::bits::mix(index) >> 62) as usize];
    let query: Vec<_> = (0..100_000).map(dna).collect();
    let seed_len = |min_len| Sampling::choose(5_000_000, &query, min_len).map(|s| s.seed_len);
    assert_eq!([12, 20, 200].map(seed_len), [None, Some(13), Some(66)]);
    assert!(Sampling::choose(5_000_000, &[b'N'; 1000], 20).is_none());
}
