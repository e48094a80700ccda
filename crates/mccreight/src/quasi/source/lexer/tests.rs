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
            LexemeKind::Text => ["‹", text, "›"].concat(),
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
        ("return '''#''' if''else 1.", "return «'''#'''» if «''» else «1.»"),
        ("x = rb'\\'' + \\\n  f\"{y}\"", "@x = «rb'\\''» + «f\"{» @y «}\"»"),
        (r#"f"{d["'''"]} {f"{x}"}" y"#, r#"«f"{» @d [ «"'''"» ] «} {» «f"{» @x «}"» «}"» @y"#),
        ("f'{{{a:#>{b}}}} {c[1:]}'", "«f'{{{» @a «:#>{» @b «}}}} {» @c [ «1» : ] «}'»"),
        (r"f'\N{DASH}\{a}' rf'\N{b}'", r"«f'\N{DASH}\{» @a «}'» «rf'\N{» @b «}'»"),
        ("f'{a # }'\n}' b", "«f'{» @a «}'» @b"),
        ("'unclosed\nx", "«'unclosed» @x"),
    ];
    check(Language::Python, &cases);
}

#[test]
fn languages_with_braces() {
    let cases = [
        ("#define A 1'000 /* /* */ define", "# define @A «1'000» @define"),
        ("R\"a b(\" R\"f)(\"", "@R «\"a b(\"» @R «\"f)(\"»"),
        ("R\"x(a)\" )x\" \"//\" p->q", "«R\"x(a)\" )x\"» «\"//\"» @p -> @q"),
        ("a /* unclosed", "@a"),
        ("// a\\\n b /* c\\ \r\n d\ne", "@e"),
        ("#include <a/*b>\n1.f + 0x1p-3", "# include «<a/*b>» «1.f» + «0x1p-3»"),
    ];
    check(Language::C, &cases);
    check(Language::Go, &[("s := `\\` + t", "@s := «`\\`» + @t")]);
    check(Language::Java, &[("\"\"\"\n\"\n\"\"\" x", "«\"\"\"\n\"\n\"\"\"» @x")]);
}

#[test]
fn kotlin() {
    let cases = [
        ("/* /* */ ' */ for (a in 1..2)", "for ( @a in «1» .. «2» )"),
        (r#""${a["/*"]}\"" b"#, r#"«"${» @a [ «"/*"» ] «}\""» @b"#),
        (r#""""\${a}"""" $$"${" b"#, r#"«"""\${» @a «}""""» «$$"${"» @b"#),
        ("fun `it's`()", "fun «`it's`» ( )"),
    ];
    check(Language::Kotlin, &cases);
}

#[test]
fn csharp() {
    let cases = [
        (r#"@"a\""b" @class"#, r#"«@"a\""b"» @@class"#),
        ("@$\"{a}\n/*\\\" $@\"\"\"\" b", "«@$\"{» @a «}\n/*\\\"» «$@\"\"\"\"» @b"),
        (r#"$"{{{f("}")}{a:0'//'}" b"#, r#"«$"{{{» @f ( «"}"» ) «}{» @a «:0'//'}"» @b"#),
        (r#""""" """ \"""" a"#, r#"«"""" """ \""""» @a"#),
        (r#"$$"""{"a": {{b}}}""" c"#, r#"«$$"""{"a": {{» @b «}}}"""» @c"#),
        ("#region Don't /* a\n1.ToString()", "# region «1» . @ToString ( )"),
    ];
    check(Language::CSharp, &cases);
}

#[test]
fn a_slash_starts_a_regex_where_an_operand_is_due() {
    let cases = [
        ("f(/'/, a / b / c)", "@f ( «/'/» , @a / @b / @c )"),
        (r"a = /[/`]\/*/g; b", r"@a = «/[/`]\/*/g» ; @b"),
        ("if (a) /`/; (b) / c / d", "if ( @a ) «/`/» ; ( @b ) / @c / @d"),
        ("{} /`/; return /=/", "{ } «/`/» ; return «/=/»"),
        ("this / a.in / b++ / c! / of / 2", "this / @a . @in / @b ++ / @c ! / of / «2»"),
        ("#!/bin/*\n!/`/", "! «/`/»"),
    ];
    check(Language::JavaScript, &cases);
}

#[test]
fn templates_nest() {
    let cases = [
        ("`a${b ? `/*` : {c}}\\${` d", "«`a${» @b ? «`/*`» : { @c } «}\\${`» @d"),
        ("`${/`/}` / a", "«`${» «/`/» «}`» / @a"),
    ];
    check(Language::JavaScript, &cases);
}

#[test]
fn jsx_has_text_and_angle_brackets_of_types_have_none() {
    let cases = [
        ("<p> a/* it's </p>; b", "< @p > ‹a/* it's› < / @p > ; @b"),
        ("<>//{a /* b */}<I c='\\'/>`</>", "< > ‹//› { @a } < @I @c = «'\\'» / > ‹`› < / >"),
        ("<A<B> c={<d/>}>'</A>", "< @A < @B > @c = { < @d / > } > ‹'› < / @A >"),
        ("a = <T>b; 'c' < d", "@a = < @T > @b ; «'c'» < @d"),
        ("<T>(a) => '</T>'", "< @T > ( @a ) => «'</T>'»"),
        ("a<b>'</b>'", "@a < @b > «'</b>'»"),
    ];
    check(Language::JavaScript, &cases);
}

#[test]
fn invisible_characters_are_layout() {
    for blank in ['\u{feff}', '\u{a0}', '\u{200b}', '\u{2028}', '\u{3000}', '\x1a', '\x0c'] {
        let source = "_for_é_1_".replace('_', blank.encode_utf8(&mut [0; 4]));
        check(Language::CSharp, &[(&source, "for @é «1»")]);
    }
}

#[test]
fn what_is_never_closed_is_noted_with_its_line() {
    for (language, source, line) in [
        (Language::C, "a\n/* b\n", Some(2)),
        (Language::C, "#error don't\n/**/ // a", None),
        (Language::CSharp, "\n\"\"\"\" a \"\"\"", Some(2)),
        (Language::Go, "\n`a\n", Some(2)),
        (Language::Java, "\n\"a\n\"b\"", Some(2)),
        (Language::JavaScript, "\n`${a\n", Some(2)),
        (Language::Python, "\n'''a\n", Some(2)),
        (Language::Rust, "\n/* /* */\n", Some(2)),
        (Language::Rust, "\nr#\"a\"", Some(2)),
    ] {
        let mut lexer = Lexer::new(language, source.as_bytes());
        lexer.by_ref().for_each(drop);
        assert_eq!(lexer.unclosed_line(), line, "{source}");
    }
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
