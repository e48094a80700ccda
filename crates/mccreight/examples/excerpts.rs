//! Encodes a message as excerpts of a text that both sides have, in the fewest bits.
//!
//! ```text
//! excerpts encode TEXT < message > code
//! excerpts decode TEXT < code > message
//! ```
//!
//! The code is a sequence of pieces. A literal is a 0 bit and a byte. An excerpt is a 1 bit, an
//! offset and a length, both as wide as the text's length. Zeros fill the last byte.

use std::error::Error;
use std::io::{self, Read, Write};
use std::{env, fs, process::ExitCode};

use bitvec::prelude::*;
use mccreight::{Navigate, SuffixTree};

const BYTE_BITS: usize = 8;

fn field_bits(text: &[u8]) -> usize {
    text.len().max(1).ilog2() as usize + 1
}

/// The shortest code for `message`, in time linear in both lengths.
pub fn encode(text: &[u8], message: &[u8]) -> Result<BitVec<u8>, mccreight::Error> {
    let tree = SuffixTree::new(text)?;
    let longest: Vec<_> = tree.matching_statistics(message)?.collect();
    let width = field_bits(text);

    // `cost[i]` is the least number of bits for `message[i..]`. It never grows with `i`, since the
    // tail of an excerpt is an excerpt. So of all excerpts at `i`, only the longest need be tried.
    let mut cost = vec![0; message.len() + 1];
    let as_literal = |cost: &[usize], i: usize| 1 + BYTE_BITS + cost[i + 1];
    for (i, excerpt) in longest.iter().enumerate().rev() {
        cost[i] = as_literal(&cost, i);
        if excerpt.depth > 0 {
            cost[i] = cost[i].min(1 + 2 * width + cost[i + excerpt.depth]);
        }
    }

    let (mut code, mut i) = (BitVec::new(), 0);
    let mut put = |value: usize, bits: usize| code.extend(&value.view_bits::<Lsb0>()[..bits]);
    while i < message.len() {
        if cost[i] == as_literal(&cost, i) {
            put(0, 1);
            put(message[i].into(), BYTE_BITS);
            i += 1;
        } else {
            put(1, 1);
            put(tree.occurrence(longest[i].node).offset, width);
            put(longest[i].depth, width);
            i += longest[i].depth;
        }
    }
    Ok(code)
}

/// The message, unless `code` is cut short or points outside `text`. Decoding needs no tree.
pub fn decode(text: &[u8], code: &[u8]) -> Option<Vec<u8>> {
    let (mut rest, mut message) = (code.view_bits::<Lsb0>(), Vec::new());
    while rest.len() >= BYTE_BITS || rest.any() {
        let mut take = |bits: usize| {
            let field = rest.get(..bits)?;
            rest = &rest[bits..];
            Some(field.load_le::<usize>())
        };
        if take(1)? == 0 {
            message.push(take(BYTE_BITS)? as u8);
        } else {
            let (offset, len) = (take(field_bits(text))?, take(field_bits(text))?);
            message.extend(text.get(offset..)?.get(..len)?);
        }
    }
    Some(message)
}

fn run() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<_> = env::args_os().skip(1).collect();
    let (action, path) = match &arguments[..] {
        [action, path] if action == "encode" || action == "decode" => (action, path),
        _ => return Err("usage: excerpts encode|decode TEXT < input > output".into()),
    };
    let text = fs::read(path).map_err(|error| format!("{}: {error}", path.display()))?;
    let mut input = Vec::new();
    io::stdin().read_to_end(&mut input)?;
    let output = if action == "encode" {
        let mut code = encode(&text, &input)?;
        code.set_uninitialized(false);
        code.into_vec()
    } else {
        decode(&text, &input).ok_or("the code is damaged, or was made for another text")?
    };
    Ok(io::stdout().write_all(&output)?)
}

fn main() -> ExitCode {
    run().map_or_else(
        |error| {
            eprintln!("excerpts: {error}");
            ExitCode::from(2)
        },
        |()| ExitCode::SUCCESS,
    )
}
