//! The lexer and the clone finder on any bytes, in every language.

use mccreight::quasi::source::{CloneFinder, Language, LexemeKind, Lexer};

use super::sample;

const LANGUAGES: [Language; 8] = {
    use Language::*;
    [C, CSharp, Go, Java, JavaScript, Kotlin, Python, Rust]
};

/// What the bytes from 128 on stand for, so that random ones make awkward code.
const PIECES: &str = "\" \" ' ` \"\"\" ''' \\ / /* */ // # ${ { } ( ) [ ] < > </ /> <a> </a> = => : ; , . \
    @ $ f r R\"( )\" r# 1e- 0x é \u{feff} \u{2028} \n \n \n \r import use using from require include \
    region return";

/// The first byte picks a language, and the rest is a file of it.
pub fn fuzz(data: &[u8]) {
    let [choice, data @ ..] = &data[..data.len().min(sample::limit(400, 64))] else { return };
    let language = LANGUAGES[usize::from(*choice) % LANGUAGES.len()];
    let pieces = Vec::from_iter(PIECES.split(' ').map(str::as_bytes));
    let spelled = data.iter().flat_map(|byte| match byte {
        ..128 => std::slice::from_ref(byte),
        _ => pieces[usize::from(*byte) % pieces.len()],
    });
    for source in sample::among([data, &Vec::from_iter(spelled.copied())]) {
        sample::parts([
            &|| check_places(language, source),
            &|| check_nothing_is_hidden(language, source),
            &|| check_line_ends(language, source),
        ]);
    }
}

/// The tokens are pieces of `source`, in order and on the right lines.
fn check_places(language: Language, source: &[u8]) {
    let line_of = |offset: usize| {
        let ends_line =
            |&at: &usize| !source[at..].starts_with(b"\r\n") && b"\r\n".contains(&source[at]);
        1 + (0..offset).filter(ends_line).count()
    };
    let mut end = 0;
    for lexeme in Lexer::new(language, source) {
        let start = lexeme.text.as_ptr().addr() - source.as_ptr().addr();
        assert!(start >= end && !lexeme.text.is_empty());
        end = start + lexeme.text.len();
        assert_eq!((lexeme.first_line, lexeme.last_line), (line_of(start), line_of(end - 1)));
    }
}

/// Code after `source` is read as code, unless something is reported as left open.
fn check_nothing_is_hidden(language: Language, source: &[u8]) {
    let source = [source, b"\n\n;marker"].concat();
    let mut lexer = Lexer::new(language, &source);
    let last = lexer.by_ref().last().map(|lexeme| (lexeme.kind, lexeme.text));
    let is_seen = last == Some((LexemeKind::Identifier, b"marker"));
    assert!(is_seen || lexer.unclosed_line().is_some(), "{language:?}: {}", source.escape_ascii());
}

/// A file is a clone of itself with other line ends, and both leave the same thing open.
fn check_line_ends(language: Language, source: &[u8]) {
    let lines = Vec::from_iter(source.split(|byte| b"\r\n".contains(byte)));
    let mut finder = CloneFinder::new();
    let [unix, windows] = [&b"\n"[..], b"\r\n"].map(|end| {
        let document = finder.insert_document(language, lines.join(end)).unwrap();
        (finder.len(), finder.unclosed_line(document))
    });
    let (len, shown) = (unix.0, source.escape_ascii());
    assert_eq!(windows, (2 * len, unix.1), "{language:?}: {shown}");
    let clones = Vec::from_iter(finder.find(len.max(1)).unwrap().map(|clone| clone.len));
    assert_eq!(clones, Vec::from_iter((len > 0).then_some(len)), "{language:?}: {shown}");
}

#[cfg(test)]
mod tests {
    use super::fuzz;
    use crate::checks::testing::{quickcheck, replay_seeds};

    #[test]
    fn random_cases() {
        quickcheck(2000, 40, (|data: Vec<u8>| fuzz(&data)) as fn(Vec<u8>));
    }

    #[test]
    fn seeds() {
        replay_seeds("source", fuzz);
    }
}
