//! Search and maximal repeats up to renaming.

use mccreight::quasi::{ArcStore, Occurrences, ParameterizedTree, Token};
use mccreight_oracle::{quasi as oracle, search::Place};

use super::sorted;
use crate::checks::{decode::Decoder, sample};

/// Reads `letters` as tokens, of which the first `parameters` letters from `a` on are parameters.
/// A fixed token may have the same number as a parameter.
pub fn tokens(letters: &[u8], parameters: u8) -> Vec<oracle::Token> {
    let token = |letter: &u8| {
        let rank = letter.wrapping_sub(b'a');
        (rank < parameters, u32::MAX - u32::from(rank.checked_sub(parameters).unwrap_or(rank)))
    };
    letters.iter().map(token).collect()
}

/// The library's form of the oracle's tokens.
pub fn convert(tokens: &[oracle::Token]) -> Vec<Token> {
    let token = |&(is_parameter, name): &oracle::Token| {
        if is_parameter { Token::Parameter(name) } else { Token::Fixed(name) }
    };
    tokens.iter().map(token).collect()
}

fn places(occurrences: Occurrences<'_>) -> Vec<Place> {
    sorted(occurrences.map(|place| (place.document.index(), place.offset)))
}

/// Checks the repeats of `documents`, and searches for pieces of them, whole and changed.
pub fn check(documents: &[Vec<oracle::Token>], store: ArcStore) {
    let tree = ParameterizedTree::with_store(documents.iter().map(|d| convert(d)), store).unwrap();
    let text = documents.concat();
    assert_eq!((tree.len(), tree.document_count()), (text.len(), documents.len()));

    let expected = oracle::maximal_renamed_repeats(documents);
    for min_len in sample::among([0, 3]) {
        let found: Vec<_> = tree.repeats(min_len).map(|r| (r.len, places(r.occurrences))).collect();
        assert!(found.is_sorted_by(|a, b| a.0 >= b.0));
        let expected = expected.iter().filter(|repeat| repeat.0 >= min_len).cloned();
        assert_eq!(sorted(found), Vec::from_iter(expected), "in {documents:?}");
    }

    for start in sample::among((0..text.len() + 1).step_by(1 + text.len() / 12)) {
        let piece = &text[start..text.len().min(start + 1 + start % 9)];
        for last in sample::among([&[][..], &[(true, u32::MAX)], &[(true, 7)], &[(false, 7)]]) {
            let pattern = [piece, last].concat();
            let expected = oracle::locate_renamed(documents, &pattern);
            let pattern = convert(&pattern);
            assert_eq!(places(tree.locate(&pattern)), expected, "{pattern:?} in {documents:?}");
            assert_eq!(tree.count(&pattern), expected.len());
            assert_eq!(tree.contains(&pattern), !expected.is_empty());
        }
    }
}

pub(super) fn fuzz(decoder: &mut Decoder<'_>, store: ArcStore) {
    let (alphabet_len, parameters) = (decoder.alphabet_len(), decoder.below(6) as u8);
    let documents = decoder.documents(alphabet_len);
    check(&Vec::from_iter(documents.iter().map(|letters| tokens(letters, parameters))), store);
}
