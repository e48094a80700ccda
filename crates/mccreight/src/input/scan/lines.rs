//! A document on each line.

use super::{Outcome, Piece, Source, Visitor};
use crate::input::Name;

pub(super) fn scan(name: &str, mut file: Source<'_>, visitor: &mut impl Visitor) -> Outcome {
    let (mut line, mut within_line) = (0, false);
    while let len @ 1.. = file.characters()?.len() {
        let mut rest = file.advance(len);
        while !rest.is_empty() {
            if !within_line {
                line += 1;
                visitor.visit(Piece::Open)?;
                visitor.visit(Piece::Name(Name::Line(name.as_bytes(), line)))?;
            }
            let feed = memchr::memchr(b'\n', rest);
            within_line = feed.is_none();
            let Some(feed) = feed else {
                visitor.visit(Piece::Text(rest))?;
                break;
            };
            let text = rest[..feed].strip_suffix(b"\r").unwrap_or(&rest[..feed]);
            visitor.visit(Piece::Text(text))?;
            visitor.visit(Piece::Markup(&rest[text.len()..=feed]))?;
            visitor.visit(Piece::Close)?;
            rest = &rest[feed + 1..];
        }
    }
    if within_line { visitor.visit(Piece::Close) } else { Ok(()) }
}
