//! The clones of source code.

use mccreight::quasi::ArcStore;
use mccreight::quasi::source::{CloneFinder, Language};
use mccreight_oracle::quasi::maximal_renamed_repeats;

use super::{parameterized::tokens, sorted};
use crate::checks::decode::Decoder;

/// Writes `documents` as code with one token a line, the first `parameters` letters as identifiers,
/// and checks its clones against the maximal repeats.
pub fn check(documents: &[Vec<u8>], parameters: u8, min_tokens: usize) {
    let documents: Vec<_> = documents.iter().map(|letters| tokens(letters, parameters)).collect();
    let mut finder = CloneFinder::new();
    for document in &documents {
        let line = |&(is_parameter, name): &(bool, u32)| {
            format!("{}{name} // {name}\n", if is_parameter { "x" } else { "" })
        };
        finder
            .insert_document(Language::Rust, document.iter().map(line).collect::<String>())
            .unwrap();
    }
    assert_eq!(finder.len(), documents.concat().len());
    let found = finder.find(min_tokens).unwrap().map(|clone| {
        let places = clone.occurrences.iter();
        let lines = places.map(|place| (place.document.index(), place.first_line, place.last_line));
        (clone.len, lines.collect::<Vec<_>>())
    });
    let found: Vec<_> = found.collect();
    assert!(found.is_sorted_by(|a, b| a.0 >= b.0));

    let expected = maximal_renamed_repeats(&documents).into_iter().filter_map(|(len, places)| {
        let neighbours = places.windows(2).filter(|pair| pair[0].0 == pair[1].0);
        let apart = neighbours.map(|pair| pair[1].1 - pair[0].1).fold(len, usize::min);
        let lines = places.iter().map(|&(document, offset)| (document, offset + 1, offset + apart));
        (2 * apart > len && apart >= min_tokens).then(|| (apart, lines.collect()))
    });
    assert_eq!(sorted(found), sorted(expected), "in {documents:?}");
}

pub(super) fn fuzz(decoder: &mut Decoder<'_>, _: ArcStore) {
    let (alphabet_len, parameters) = (decoder.alphabet_len(), decoder.below(6) as u8);
    let min_tokens = decoder.below(8);
    check(&decoder.documents(alphabet_len), parameters, min_tokens);
}
