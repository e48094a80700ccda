//! Token ids.

use alloc::{format, string::String, vec::Vec};

use super::{Array, Outcome, Piece, Source, Visitor};
use crate::input::stream::invalid;
use crate::input::{InputError, Name};

/// A file is one document, unless separators or the ends of rows cut it into numbered ones.
pub(super) fn scan(
    name: &str,
    mut file: Source<'_>,
    array: Array,
    separator: Option<u32>,
    visitor: &mut impl Visitor,
) -> Outcome {
    let Array { element, len, row_len, header_len } = array;
    let failed = |problem: String| InputError::read(name, invalid(problem));
    if let Some(id) = separator.filter(|&id| !element.holds(id)) {
        let bits = 8 * element.len;
        return Err(failed(format!("the separator {id} is too large for ids of {bits} bits")));
    }
    let mut documents = Documents { name, separator, count: 0, is_open: false };
    if separator.is_none() && row_len.is_none() {
        documents.open(Name::Own(name.as_bytes()), visitor)?;
    }
    let (mut ids, mut count) = (Vec::new(), 0);
    let place = |count: u64| format!("byte {}", header_len as u64 + count * element.len as u64);
    loop {
        let left = row_len.filter(|&row| row > 0).map(|row| row - count % row);
        let left = left.unwrap_or(u64::MAX).min(len.unwrap_or(u64::MAX) - count);
        // As ids, a chunk may take four times its bytes.
        let wanted = left.min(file.content.chunk_len.div_ceil(4) as u64) as usize;
        let bytes = file.peek(wanted * element.len)?;
        ids.clear();
        element.decode(bytes, &mut ids).map_err(|number| {
            let (index, limit) = (count + ids.len() as u64, u32::MAX);
            let place = place(index);
            failed(format!("element {index}, at {place}, is {number}; an id is 0 to {limit}"))
        })?;
        if ids.is_empty() {
            break;
        }
        file.advance(ids.len() * element.len);
        count += ids.len() as u64;
        documents.push(&ids, visitor)?;
        if row_len.is_some_and(|row| count % row == 0) {
            documents.close(visitor)?;
        }
    }
    let (place, width) = (place(count), element.len);
    match (len, file.next_byte()?) {
        (Some(len), _) if count < len => {
            Err(failed(format!("truncated at {place}: it has {count} of its {len} ids")))
        }
        (Some(len), Some(_)) => {
            Err(failed(format!("there is more after its {len} ids, at {place}")))
        }
        (None, Some(_)) => Err(failed(format!(
            "it ends within the id at {place}: its length is not a multiple of {width} bytes"
        ))),
        (_, None) => documents.close(visitor),
    }
}

struct Documents<'a> {
    name: &'a str,
    separator: Option<u32>,
    count: usize,
    is_open: bool,
}

impl Documents<'_> {
    fn push(&mut self, mut ids: &[u32], visitor: &mut impl Visitor) -> Outcome {
        while !ids.is_empty() {
            if !self.is_open {
                self.open(Name::Line(self.name.as_bytes(), self.count + 1), visitor)?;
            }
            let end = self.separator.and_then(|end| ids.iter().position(|&id| id == end));
            let Some(end) = end else { return visitor.visit(Piece::Ids(ids)) };
            visitor.visit(Piece::Ids(&ids[..end]))?;
            visitor.visit(Piece::Separator)?;
            self.close(visitor)?;
            ids = &ids[end + 1..];
        }
        Ok(())
    }

    fn open(&mut self, name: Name<'_>, visitor: &mut impl Visitor) -> Outcome {
        (self.count, self.is_open) = (self.count + 1, true);
        visitor.visit(Piece::Open)?;
        visitor.visit(Piece::Name(name))
    }

    fn close(&mut self, visitor: &mut impl Visitor) -> Outcome {
        if core::mem::take(&mut self.is_open) { visitor.visit(Piece::Close) } else { Ok(()) }
    }
}
