//! Dynamic perfect hashing against the standard map.

use std::collections::HashMap;

use mccreight::quasi::PerfectMap;

use crate::checks::{decode::Decoder, sample};

/// Inserts or removes runs of evenly spaced keys, so that a few bytes grow and shrink the map
/// through its rebuilds.
pub(super) fn fuzz(decoder: &mut Decoder<'_>) {
    let (mut map, mut model) = (PerfectMap::with_seed(decoder.byte().into()), HashMap::new());
    while !decoder.is_empty() {
        let (inserts, shift) = (decoder.flag(), [0, 32, 55][decoder.below(3)]);
        let (first, len) = (u64::from(decoder.byte()), u64::from(decoder.byte()));
        let len = len % sample::limit(256, 12) as u64;
        for number in 2 * first..2 * (first + len) {
            let (key, value) = (number.wrapping_neg() << shift, number ^ len);
            assert_eq!(map.get(key), model.get(&key));
            if inserts {
                assert_eq!(map.insert(key, value), model.insert(key, value));
            } else {
                assert_eq!(map.remove(key), model.remove(&key));
            }
            assert_eq!(map.len(), model.len());
        }
    }
    assert!(model.iter().all(|(&key, value)| map.get(key) == Some(value)));
}
