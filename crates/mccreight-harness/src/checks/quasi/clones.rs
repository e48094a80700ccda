//! The clones of source code, and the lexer on any bytes.

use mccreight::quasi::ArcStore;
use mccreight::quasi::source::{CloneFinder, Language, Lexer};
use mccreight_oracle::quasi::maximal_renamed_repeats;

use super::{parameterized::tokens, sorted};
use crate::checks::decode::Decoder;

const LANGUAGES: [Language; 7] = {
    use Language::*;
    [C, CSharp, Go, Java, JavaScript, Python, Rust]
};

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

/// Checks that each language cuts `source` into pieces of it, in order and on the right lines.
pub fn check_lexer(source: &[u8]) {
    let line_of = |offset: usize| {
        let ends_line =
            |&at: &usize| !source[at..].starts_with(b"\r\n") && b"\r\n".contains(&source[at]);
        1 + (0..offset).filter(ends_line).count()
    };
    for language in LANGUAGES {
        let mut end = 0;
        for lexeme in Lexer::new(language, source) {
            let start = lexeme.text.as_ptr().addr() - source.as_ptr().addr();
            assert!(start >= end && !lexeme.text.is_empty());
            end = start + lexeme.text.len();
            assert_eq!((lexeme.first_line, lexeme.last_line), (line_of(start), line_of(end - 1)));
        }
    }
}

pub(super) fn fuzz(decoder: &mut Decoder<'_>, _: ArcStore) {
    const AWKWARD: &[u8] = b"\"\"''`\\//**##@()rRb1e.- \n\r\xff";
    let bytes = decoder.clone().documents(256).concat();
    check_lexer(&bytes);
    check_lexer(&Vec::from_iter(bytes.iter().map(|&b| AWKWARD[usize::from(b) % AWKWARD.len()])));
    let (alphabet_len, parameters) = (decoder.alphabet_len(), decoder.below(6) as u8);
    let min_tokens = decoder.below(8);
    check(&decoder.documents(alphabet_len), parameters, min_tokens);
}
