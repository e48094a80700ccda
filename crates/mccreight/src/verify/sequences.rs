//! The tables that are read from end to end.
//!
//! Some keep a directory or a count that only appending reads. Those are encoded afresh from their
//! contents and compared, which needs no knowledge of their insides.

use super::ensure;
use super::shape::Steps;
use crate::Error;
use crate::budget::Budget;
use crate::ids::Node;
use crate::storage::PartsWriter;
use crate::tables::{Depths, Links, PackedText, Tables};

/// Room is made for this many steps at a time.
const PIECE: usize = 1 << 12;

pub(crate) fn check_text(
    text: &PackedText,
    symbol_width: usize,
    budget: Budget<'_>,
) -> Result<(), Error> {
    let (alphabet, max_symbol) = (&text.alphabet, u32::MAX >> (32 - 8 * symbol_width));
    for code in 0..alphabet.len() as u64 {
        let symbol = alphabet.value(code);
        ensure(symbol <= max_symbol && alphabet.code(symbol) == Some(code), "alphabet")?;
    }
    let mut documents = PackedText::default().documents;
    for document in 0..text.documents.len() {
        let (start, end) = (text.documents.start(document), text.documents.end(document));
        ensure(start <= end && end < text.len(), "documents")?;
        for position in start..end {
            budget.poll(position)?;
            ensure(text.codes.get(position) < alphabet.len() as u64, "text")?;
        }
        ensure(text.codes.get(end) == 0, "text")?;
        documents.close(end)?;
    }
    let [ours, theirs] = [&documents, &text.documents].map(|it| PartsWriter::of(|to| it.store(to)));
    ensure(ours == theirs, "documents")
}

/// Heads stay within their documents, and keep to Lemma 1.
pub(super) fn check_depths(tree: &Tables, budget: Budget<'_>) -> Result<(), Error> {
    let (mut depths, steps, mut before) = (Depths::new(tree.stride()), tree.steps_done(), 0);
    for step in 0..steps {
        if step % PIECE == 0 {
            budget.go_on()?;
            depths.reserve(PIECE, steps)?;
        }
        let head = tree.depths.get(step);
        let longest = if step == 0 { 0 } else { tree.suffix(step).len };
        ensure(head <= longest && head + tree.stride() >= before, "depths")?;
        depths.push(head);
        before = head;
    }
    let [ours, theirs] = [&depths, &tree.depths].map(|it| PartsWriter::of(|to| it.store(to)));
    ensure(ours == theirs, "depths")
}

pub(super) fn check_link_encoding(
    tree: &Tables,
    nodes: &Steps,
    budget: Budget<'_>,
) -> Result<(), Error> {
    if !tree.has_links {
        return Ok(());
    }
    let (mut links, steps) = (Links::new(tree.links.implied_depth), tree.steps_done());
    for step in 0..steps {
        if step % PIECE == 0 {
            budget.go_on()?;
            links.reserve(step, step + PIECE)?;
        }
        if step > 0 && nodes.contains(step) && tree.stores_link(tree.depths.get(step)) {
            links.set(Node::new(step), tree.links.get(Node::new(step)));
        }
    }
    let [ours, theirs] = [&links, &tree.links].map(|it| PartsWriter::of(|to| it.store(to, steps)));
    ensure(ours == theirs, "suffix links")
}

/// A jump may be missing, but one that is there leads to the node of its string.
pub(super) fn check_jumps(tree: &Tables, nodes: &Steps, budget: Budget<'_>) -> Result<(), Error> {
    ensure(tree.jump.is_sound(tree, |node| nodes.contains(node.step()), budget)?, "jump table")
}
