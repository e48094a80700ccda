//! What JavaScript cannot be cut up without: whether `/` divides, and whether `<` opens JSX.
//!
//! Both depend on whether an operand is due. In TypeScript, `<T>` in such a place can also be a
//! cast or a type parameter. A tag has much the same tokens as those, so the choice can wait for
//! its `>`: text follows only if the file closes that tag further on, and the text could be JSX.

use hashbrown::HashMap;
use rustc_hash::FxBuildHasher;

use super::spans::{self, Delimited, blank_len, span, word_len};
use super::{Frame, Lexeme, LexemeKind, Lexer};

/// For each name in a closing tag, the bytes that are left in the file after the last such tag.
pub(super) type ClosingTags<'a> = HashMap<&'a [u8], usize, FxBuildHasher>;

impl<'a> Lexer<'a> {
    /// The next token, if it is a regular expression or belongs to JSX.
    pub(super) fn script_token(&mut self) -> Option<(LexemeKind, usize)> {
        let rest = self.rest;
        let tag = |name| (Frame::Tag { name }, (LexemeKind::Punctuation, 1));
        let (frame, token) = match (self.frames.last().copied(), rest) {
            (Some(Frame::Element), [b'<', b'/', ..]) => {
                self.frames.pop();
                tag(None)
            }
            (Some(Frame::Element), [b'<', after @ ..]) => tag(Some(tag_name(after))),
            (Some(Frame::Element), [b'{', ..]) => return None,
            (Some(Frame::Element), _) => return self.element_text(),
            (Some(Frame::Tag { .. }), [b'<', ..]) => tag(None),
            (Some(Frame::Tag { name }), _) => return self.tag_token(name),
            _ if !self.expects_operand => return None,
            (_, [b'<', after @ ..]) if after.starts_with(b">") || word_len(after) > 0 => {
                tag(Some(tag_name(after)))
            }
            // `</` is the end of an element whose start was missed.
            (_, [b'/', ..]) if self.previous_text() != b"<" => {
                return Some(self.literal(spans::regex(rest).into()));
            }
            _ => return None,
        };
        self.frames.push(frame);
        Some(token)
    }

    fn tag_token(&mut self, name: Option<&[u8]>) -> Option<(LexemeKind, usize)> {
        match self.rest {
            [b'>', ..] => {
                self.frames.pop();
                if self.previous_text() != b"/"
                    && name.is_some_and(|name| self.is_closed_later(name))
                {
                    self.frames.push(Frame::Element);
                }
                Some((LexemeKind::Punctuation, 1))
            }
            // An attribute's value has no escapes, and may span lines.
            [quote @ (b'"' | b'\''), ..] if self.previous_text() == b"=" => {
                Some(self.literal(Delimited::until(self.rest, 1, &[*quote]).into()))
            }
            [b';' | b')' | b']' | b'}', ..] => {
                self.leave_markup();
                None
            }
            _ => None,
        }
    }

    fn element_text(&mut self) -> Option<(LexemeKind, usize)> {
        let len = span(self.rest, |byte| !matches!(byte, b'<' | b'{' | b'}'));
        let text = &self.rest[..len];
        if self.rest.get(len).is_none_or(|&end| end == b'}')
            || text.windows(2).any(|pair| pair == b"=>")
        {
            self.leave_markup();
            return None;
        }
        Some((LexemeKind::Text, text.trim_ascii_end().len()))
    }

    /// Drops the tags and elements that have turned out to be none.
    fn leave_markup(&mut self) {
        while self
            .frames
            .pop_if(|frame| matches!(frame, Frame::Tag { .. } | Frame::Element))
            .is_some()
        {}
    }

    fn is_closed_later(&mut self, name: &[u8]) -> bool {
        let rest = self.rest;
        let tags = self.closing_tags.get_or_insert_with(|| {
            let tails = (0..rest.len()).filter_map(|at| rest[at..].strip_prefix(b"</"));
            tails.map(|tail| (tag_name(tail), tail.len())).collect()
        });
        tags.get(name).is_some_and(|&left| left < rest.len())
    }

    /// Whether an operand is due after `lexeme`, which is no closing bracket.
    pub(super) fn precedes_operand(&self, lexeme: &Lexeme<'_>) -> bool {
        match (lexeme.kind, lexeme.text) {
            // These stand before an operand or after one, and leave the need as it was.
            (_, b"++" | b"--") => self.expects_operand,
            (_, b"!") => self.expects_operand || lexeme.starts_line,
            (LexemeKind::Punctuation, _) => true,
            // A name too, where a name is due.
            (LexemeKind::Keyword, b"of") => !self.expects_operand,
            (LexemeKind::Keyword, word) => matches!(
                word,
                b"await"
                    | b"case"
                    | b"default"
                    | b"delete"
                    | b"do"
                    | b"else"
                    | b"in"
                    | b"instanceof"
                    | b"new"
                    | b"return"
                    | b"throw"
                    | b"typeof"
                    | b"void"
                    | b"yield"
            ),
            (LexemeKind::Literal, text) => text.ends_with(b"${"),
            _ => false,
        }
    }
}

/// The name at the start of a tag, which is empty for a fragment.
fn tag_name(mut bytes: &[u8]) -> &[u8] {
    while let Some(len) = blank_len(bytes) {
        bytes = &bytes[len..];
    }
    &bytes[..word_len(bytes)]
}
