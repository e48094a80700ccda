//! The lengths in McCreight's bound on the cost of an edit, by comparing with every other place.

use crate::search::{Place, common_prefix_len, suffixes};

/// The length of the longest string that ends at `place` and also somewhere else: `|α*|`.
pub fn repeat_before<S: Eq>(documents: &[impl AsRef<[S]>], place: Place) -> usize {
    let backwards = |(document, offset): Place| documents[document].as_ref()[..offset].iter().rev();
    let others = suffixes(documents).map(|(other, _)| other).filter(|&other| other != place);
    let agreed = |other| backwards(other).zip(backwards(place)).take_while(|(a, b)| a == b).count();
    others.map(agreed).max().unwrap_or(0)
}

/// The length of the longest string that starts at `place` and also somewhere else: `|γ*|`.
pub fn repeat_from<S: Eq>(documents: &[impl AsRef<[S]>], place: Place) -> usize {
    let suffix = &documents[place.0].as_ref()[place.1..];
    let others = suffixes(documents).filter(|&(other, _)| other != place);
    others.map(|(_, other)| common_prefix_len(other, suffix)).max().unwrap_or(0)
}
