//! The on-line tree against the oracle and brute force, after every operation.

mod implicit;
#[cfg(test)]
mod tests;

use mccreight::{Builder, OnlineTree, Symbol};

use super::{
    answers::Answers,
    decode::Decoder,
    packed::{Expected, OnPanic, widen},
    sample,
};

/// Something that is done to an on-line tree.
#[derive(Clone, Debug)]
pub enum Operation<S> {
    /// Appends to the open document.
    Push(Vec<S>),
    /// Closes the open document, or adds an empty one.
    EndDocument,
    /// Finishes the tree, and opens the result for more.
    Reopen,
}

/// Runs `script` on an empty tree, and checks it after each operation and when it is finished.
pub fn check<S: Symbol + From<u8>>(builder: &Builder, script: &[Operation<S>]) {
    let mut tree = builder.online();
    let (mut documents, mut is_open) = (Vec::<Vec<S>>::new(), false);
    for (done, operation) in script.iter().enumerate() {
        let _context = OnPanic(format_args!("after {:?}", &script[..=done]));
        if !is_open && !matches!(operation, Operation::Reopen) {
            documents.push(Vec::new());
        }
        is_open = matches!(operation, Operation::Push(_));
        match operation {
            Operation::Push(symbols) => {
                documents.last_mut().expect("one is open").extend(symbols);
                tree.push(symbols).unwrap();
            }
            Operation::EndDocument => tree.end_document().unwrap(),
            Operation::Reopen => {
                let finished = tree.finish().unwrap();
                if sample::is_whole() {
                    Expected::new(&documents).check(&finished);
                }
                tree = finished.into_online().unwrap();
            }
        }
        // A sample looks only at the last state: each earlier one is the last of a shorter input.
        if sample::is_whole() && done + 1 < script.len() {
            check_so_far(&tree, &documents, is_open);
        }
    }
    let _context = OnPanic(format_args!("at the end of {script:?}"));
    sample::parts([&|| check_so_far(&tree, &documents, is_open), &|| {
        Expected::new(&documents).check(&tree.clone().finish().unwrap())
    }]);
}

/// Checks the answers and the structure of a tree that has been given `documents`.
pub fn check_so_far<S: Symbol + From<u8>>(
    tree: &OnlineTree<S>,
    documents: &[Vec<S>],
    last_is_open: bool,
) {
    sample::parts([&|| Answers::new(documents).check(tree), &|| {
        implicit::check(tree, documents, last_is_open)
    }]);
}

/// Decodes a builder, a symbol type and a script, and checks every state of the tree.
pub fn fuzz(data: &[u8]) {
    let mut decoder = Decoder::new(data, 160);
    let builder = match decoder.byte() {
        seed @ ..224 => Builder::new().stress(seed.into()),
        _ => Builder::new(),
    };
    let (as_tokens, alphabet_len) = (decoder.flag(), decoder.alphabet_len());
    let (mut script, mut text) = (Vec::new(), Vec::new());
    while !decoder.is_empty() {
        let operation = match decoder.below(16) {
            0 | 1 => Operation::EndDocument,
            2 => Operation::Reopen,
            // Text that has occurred before is what leaves suffixes without a leaf.
            3..=6 => {
                let earlier = &text[decoder.below(text.len() + 1)..];
                let len = decoder.below(24) % sample::limit(24, 6);
                Operation::Push(earlier.iter().copied().cycle().take(len).collect())
            }
            7..=11 => Operation::Push(decoder.string(alphabet_len, 2)),
            _ => Operation::Push(decoder.string(alphabet_len, 24)),
        };
        if let Operation::Push(symbols) = &operation {
            text.extend(symbols);
        }
        script.push(operation);
    }
    if as_tokens {
        check(&builder, &script.into_iter().map(to_tokens).collect::<Vec<_>>());
    } else {
        check(&builder, &script);
    }
}

fn to_tokens(operation: Operation<u8>) -> Operation<u32> {
    match operation {
        Operation::Push(bytes) => Operation::Push(widen(&[bytes]).concat()),
        Operation::EndDocument => Operation::EndDocument,
        Operation::Reopen => Operation::Reopen,
    }
}
