//! Finds the statements that say nothing about whether code was copied: imports and docstrings.
//!
//! Up to renaming, any list of imports matches any other. Each function takes the tokens from some
//! point on, and returns those after the statement that starts there, if it is of its kind.

use alloc::vec::Vec;

use super::{Language, Lexeme, LexemeKind, Lexer};

/// A statement of more tokens than this may be taken for code.
const LOOKAHEAD: usize = 1 << 12;

type Tokens<'a> = &'a [Lexeme<'a>];

/// The tokens of a file without its imports and docstrings.
pub(super) struct Code<'a> {
    language: Language,
    lexer: Lexer<'a>,
    /// The tokens from `at` on are yet to be given.
    window: Vec<Lexeme<'a>>,
    at: usize,
    /// The token before the next one, and the first of its line.
    previous: &'a [u8],
    leader: &'a [u8],
}

impl<'a> Code<'a> {
    pub(super) fn new(language: Language, source: &'a [u8]) -> Self {
        let lexer = Lexer::new(language, source);
        Self { language, lexer, window: Vec::new(), at: 0, previous: b"", leader: b"" }
    }

    pub(super) fn unclosed_line(&self) -> Option<usize> {
        self.lexer.unclosed_line()
    }
}

impl<'a> Iterator for Code<'a> {
    type Item = Lexeme<'a>;

    fn next(&mut self) -> Option<Lexeme<'a>> {
        loop {
            if self.window.is_empty() || self.at >= LOOKAHEAD {
                self.window.drain(..core::mem::take(&mut self.at));
                self.window.extend(self.lexer.by_ref().take(2 * LOOKAHEAD - self.window.len()));
            }
            let token = *self.window.get(self.at)?;
            self.leader = if token.starts_line { token.text } else { self.leader };
            let starts_statement = token.starts_line
                || match (self.language, self.previous) {
                    (Language::Python, b":") => {
                        matches!(self.leader, b"def" | b"async" | b"class" | b"try")
                    }
                    (Language::Python, previous) => previous == b";",
                    (_, previous) => matches!(previous, b";" | b"{" | b"}" | b"]"),
                };
            if starts_statement
                && let Some(rest) = after_boilerplate(self.language, &self.window[self.at..])
            {
                (self.at, self.previous) = (self.window.len() - rest.len(), b";");
            } else {
                (self.at, self.previous) = (self.at + 1, token.text);
                return Some(token);
            }
        }
    }
}

fn after_boilerplate(language: Language, tokens: Tokens<'_>) -> Option<Tokens<'_>> {
    match language {
        Language::C => after_include(tokens).or_else(|| after_using(tokens, "namespace ::")),
        Language::CSharp => after_using(maybe(tokens, "global"), "static . :: ="),
        Language::Go => after_go_import(tokens),
        Language::Java | Language::Kotlin => {
            end(names(one(tokens, "import package")?, "static as . *"))
        }
        Language::JavaScript => after_module_list(tokens).or_else(|| after_require(tokens)),
        Language::Python => after_python_import(tokens).or_else(|| after_docstring(tokens)),
        Language::Rust => after_use(tokens),
    }
}

fn after_include(tokens: Tokens<'_>) -> Option<Tokens<'_>> {
    Some(rest_of_line(one(one(tokens, "#")?, "include include_next import")?))
}

/// Not `using Reader reader = other;`, which declares a variable.
fn after_using<'a>(tokens: Tokens<'a>, allowed: &str) -> Option<Tokens<'a>> {
    let path = one(tokens, "using")?;
    let rest = names(path, allowed);
    let declares = path[..path.len() - rest.len()].windows(2).any(|pair| pair.iter().all(is_name));
    one(rest, ";").filter(|_| !declares)
}

fn after_go_import(tokens: Tokens<'_>) -> Option<Tokens<'_>> {
    let rest = one(tokens, "import")?;
    let is_listed =
        |token: &Lexeme<'_>| is_name(token) || is_literal(token) || is_among(token, ". ;");
    end(match one(rest, "(") {
        Some(list) => one(skip(list, is_listed), ")")?,
        None => literal(names(rest, "."))?,
    })
}

/// `import` or `export` with names alone, and the module that they come from.
fn after_module_list(tokens: Tokens<'_>) -> Option<Tokens<'_>> {
    let list = one(tokens, "import export")?;
    let rest = names(list, "* ,");
    let (rest, has_braces) = match one(rest, "{") {
        Some(inner) => (one(names_on_any_lines(inner, "default ,"), "}")?, true),
        None => (rest, false),
    };
    let Some(rest) = literal(maybe(rest, "from")) else {
        // In TypeScript, `export namespace Empty {}` has more words before its brace.
        return end(rest).filter(|_| has_braces && one(maybe(list, "type"), "{").is_some());
    };
    let attributes = one(rest, "with assert").and_then(|rest| one(rest, "{"));
    end(attributes.and_then(|inner| one(literal(names(inner, ":"))?, "}")).unwrap_or(rest))
}

/// `const { a, b } = require("module");` and the like.
fn after_require(tokens: Tokens<'_>) -> Option<Tokens<'_>> {
    let rest = names_on_any_lines(one(tokens, "const let var import")?, "{ } , : default");
    let module = one(one(one(rest, "=")?, "require")?, "(")?;
    end(names(one(literal(module)?, ")")?, "."))
}

fn after_python_import(tokens: Tokens<'_>) -> Option<Tokens<'_>> {
    let rest = one(tokens, "from").map_or(tokens, |module| names(module, ". .. ..."));
    end(names(one(rest, "import")?, "as . , * ( )"))
}

/// Strings that are a statement by themselves.
fn after_docstring(tokens: Tokens<'_>) -> Option<Tokens<'_>> {
    let is_string = |token: &Lexeme<'_>| matches!(token.text, [.., b'"' | b'\'']);
    let rest = tokens.split_first().filter(|(first, _)| is_string(first))?.1;
    end(skip(rest, |token| is_string(token) && !token.starts_line))
}

/// `use`, `extern crate`, and a `mod` whose items are in another file.
fn after_use(tokens: Tokens<'_>) -> Option<Tokens<'_>> {
    let scope = |rest| one(names(one(rest, "(")?, "crate super self in ::"), ")");
    let rest = one(tokens, "pub").map_or(tokens, |rest| scope(rest).unwrap_or(rest));
    let rest = match one(rest, "use") {
        Some(tree) => names_on_any_lines(tree, "crate super self as _ :: { } , *"),
        None => names(one(maybe(rest, "extern"), "mod crate")?, "as _"),
    };
    one(rest, ";")
}

fn is_name(token: &Lexeme<'_>) -> bool {
    token.kind == LexemeKind::Identifier
}

fn is_literal(token: &Lexeme<'_>) -> bool {
    token.kind == LexemeKind::Literal
}

/// `spellings` has blanks between them, here and below.
fn is_among(token: &Lexeme<'_>, spellings: &str) -> bool {
    spellings.as_bytes().split(|&byte| byte == b' ').any(|spelling| spelling == token.text)
}

fn skip<'a>(tokens: Tokens<'a>, test: impl Fn(&Lexeme<'_>) -> bool) -> Tokens<'a> {
    &tokens[tokens.iter().take_while(|token| test(token)).count()..]
}

/// Past one token, which must have one of the spellings.
fn one<'a>(tokens: Tokens<'a>, spellings: &str) -> Option<Tokens<'a>> {
    tokens.split_first().filter(|(first, _)| is_among(first, spellings)).map(|(_, rest)| rest)
}

fn maybe<'a>(tokens: Tokens<'a>, spellings: &str) -> Tokens<'a> {
    one(tokens, spellings).unwrap_or(tokens)
}

fn literal(tokens: Tokens<'_>) -> Option<Tokens<'_>> {
    tokens.split_first().filter(|(first, _)| is_literal(first)).map(|(_, rest)| rest)
}

/// Past the identifiers on this line, and the `allowed` tokens among them.
fn names<'a>(tokens: Tokens<'a>, allowed: &str) -> Tokens<'a> {
    skip(tokens, |token| !token.starts_line && (is_name(token) || is_among(token, allowed)))
}

fn names_on_any_lines<'a>(tokens: Tokens<'a>, allowed: &str) -> Tokens<'a> {
    skip(tokens, |token| is_name(token) || is_among(token, allowed))
}

fn rest_of_line(tokens: Tokens<'_>) -> Tokens<'_> {
    skip(tokens, |token| !token.starts_line)
}

/// Past the end of a statement, which must be here: a semicolon, or the end of the line.
fn end(tokens: Tokens<'_>) -> Option<Tokens<'_>> {
    one(tokens, ";").or(tokens.first().is_none_or(|next| next.starts_line).then_some(tokens))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn kept(language: Language, source: &str) -> Vec<&str> {
        Code::new(language, source.as_bytes())
            .map(|token| str::from_utf8(token.text).unwrap())
            .collect()
    }

    #[test]
    fn imports_and_docstrings_go() {
        for (language, source) in [
            (
                Language::C,
                "#include <a//b.h>\n # include \"c.h\" // d\n#include E\nusing namespace f; using g::h;",
            ),
            (Language::CSharp, "using A.B;\nglobal using static C;\nusing D = global::E.F;"),
            (Language::Go, "import \"a\"\nimport b \"b\"\nimport (\n. \"c\"\n_ \"d\"\n)"),
            (Language::Java, "package a.b;\nimport a.b.C; import static d.E.*;\nimport f.G"),
            (
                Language::JavaScript,
                "import 'a'\nimport b, * as c from 'd';import{e as default}from'f'",
            ),
            (
                Language::JavaScript,
                "import type {\n A,\n} from 'b'\nexport * from 'c'\nexport { d };",
            ),
            (
                Language::JavaScript,
                "import a from 'b' with { type: 'json' };\nimport c = require('d')",
            ),
            (Language::JavaScript, "const {\n a, b: c } = require('d');\nvar e = require('f').g"),
            (Language::Python, "import a.b as c, d; from .. import *\nfrom e.f import (\n g,\n h)"),
            (Language::Python, "'one'\nr\"two\" 'joined' \\\n 'three';'''four\n'''"),
            (
                Language::Rust,
                "use a::{\n self, b as _, c::*};\npub(crate) use d; extern crate e; pub mod f;",
            ),
        ] {
            assert_eq!(kept(language, &[source, "\nx"].concat()), ["x"], "{source}");
        }
        assert_eq!(kept(Language::Python, "def f(): 'doc'").concat(), "deff():");
    }

    #[test]
    fn the_window_moves_over_a_long_file() {
        let source = "use a::{b, c};\nx y\n".repeat(LOOKAHEAD);
        assert_eq!(kept(Language::Rust, &source).concat(), "xy".repeat(LOOKAHEAD));
    }

    #[test]
    fn code_that_looks_like_them_stays() {
        for (language, source) in [
            (Language::C, "#define include 1\nusing A = B;"),
            (Language::CSharp, "using (a) {} using var b = c; using D e = f;"),
            (
                Language::JavaScript,
                "import('a'); import.meta.b; export default 'c'; export type D = 'e'",
            ),
            (Language::JavaScript, "const a = require('b')(c); export namespace D {}"),
            (
                Language::Python,
                "raise A from b\n'c'.d()\ne = lambda: 'f'\ng(\n'h'\n)\nf'{i}'\nj = \\\n'k'",
            ),
            (Language::Rust, "mod a { fn b() -> impl C +\nuse<D> {} }\ncrate::e;"),
        ] {
            assert_eq!(
                kept(language, source).len(),
                Lexer::new(language, source.as_bytes()).count(),
                "{source}"
            );
        }
    }
}
