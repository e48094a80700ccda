//! What the lexer makes of the awkward corners of each language.

use alloc::{string::String, vec::Vec};

use super::{Language, LexemeKind, Lexer};

/// The tokens between blanks, with `@` before an identifier and `«»` around a literal.
fn lexed(language: Language, source: &str) -> String {
    let shown = Lexer::new(language, source.as_bytes()).map(|lexeme| {
        let text = str::from_utf8(lexeme.text).unwrap();
        match lexeme.kind {
            LexemeKind::Identifier => ["@", text].concat(),
            LexemeKind::Literal => ["«", text, "»"].concat(),
            LexemeKind::Keyword | LexemeKind::Punctuation => text.into(),
        }
    });
    shown.collect::<Vec<_>>().join(" ")
}

#[track_caller]
fn check(language: Language, cases: &[(&str, &str)]) {
    for (source, expected) in cases {
        assert_eq!(lexed(language, source), *expected);
    }
}

#[test]
fn rust() {
    let cases = [
        ("a /* b /* c */ d */ e // f\ng", "@a @e @g"),
        ("&'a str, 'a', '\\'', '\"', b'/'", "& ' @a @str , «'a'» , «'\\''» , «'\"'» , «b'/'»"),
        (r###"r#"a"//"# r#fn br"\" x"###, r###"«r#"a"//"#» @r#fn «br"\"» @x"###),
        ("for i in 0..1e-3 { t.0 }", "for @i in «0» .. «1e-3» { @t . «0» }"),
        ("let größe = 'é';", "let @größe = «'é'» ;"),
    ];
    check(Language::Rust, &cases);
}

#[test]
fn python() {
    let cases = [
        ("a // b # c\nd", "@a // @b @d"),
        ("def f():\n  '''doc'''\n  return '''#'''", "def @f ( ) : return «'''#'''»"),
        ("f(\n\"\"\"kept\"\"\")", "@f ( «\"\"\"kept\"\"\"» )"),
        ("x = rb'\\'' + \\\n  f\"{y}\"", "@x = «rb'\\''» + «f\"{y}\"»"),
        ("'unclosed\nx", "«'unclosed» @x"),
    ];
    check(Language::Python, &cases);
}

#[test]
fn languages_with_braces() {
    let cases = [
        ("#define A 1'000 /* /* */ define", "# define @A «1'000» @define"),
        ("R\"x(a)\" )x\" \"//\" p->q", "«R\"x(a)\" )x\"» «\"//\"» @p -> @q"),
        ("a /* unclosed", "@a"),
    ];
    check(Language::C, &cases);
    check(Language::CSharp, &[(r#"@"a\""b" c"#, r#"«@"a\""b"» @c"#)]);
    check(Language::Go, &[("s := `\\` + t", "@s := «`\\`» + @t")]);
    check(Language::Java, &[("\"\"\"\n\"\n\"\"\" x", "«\"\"\"\n\"\n\"\"\"» @x")]);
    check(Language::JavaScript, &[("f(/'/, a / b / c)", "@f ( «/'/» , @a / @b / @c )")]);
}

#[test]
fn every_kind_of_line_end_counts_once() {
    for end in ["\n", "\r\n", "\r"] {
        let source = "\u{feff}a\n// b\n\"c\nd\" e\n".replace('\n', end);
        let lexemes = Lexer::new(Language::Rust, source.as_bytes());
        let lines: Vec<_> = lexemes.map(|lexeme| (lexeme.first_line, lexeme.last_line)).collect();
        assert_eq!(lines, [(1, 1), (3, 4), (4, 4)]);
    }
}
