//! Proof that some tables are the suffix tree of their text.
//!
//! The arcs must form a tree with each leaf once. Each arc must lead deeper, on the symbol that
//! the text has there, to a node whose path extends its parent's; no two may share that symbol,
//! and every node must branch. Only the suffix tree is all that. What remains is that the nodes
//! bear the right numbers, and that the other tables follow from these.

mod arcs;
mod equality;
mod sequences;
mod shape;

use crate::bits::{Malformed, PartsWriter};
use crate::side::{Room, SideTables};
use crate::{Error, SuffixTree, Symbol};

/// Each check relies on those before it.
pub(super) fn verify<S: Symbol>(tree: &SuffixTree<S>) -> Result<(), Error> {
    let tables = &tree.tables;
    sequences::check_text(&tables.corpus, u32::MAX >> (32 - 8 * S::WIDTH))?;
    sequences::check_depths(tables)?;
    let nodes = shape::find_nodes(tables)?;
    arcs::check(tables, &nodes)?;
    sequences::check_link_encoding(tables, &nodes)?;
    sequences::check_jumps(tables, &nodes)?;

    let mut side = SideTables::default();
    side.add(tables, tree.side.selection(), Room::UNLIMITED)?;
    let [ours, theirs] = [&side, &tree.side].map(|side| PartsWriter::of(|to| side.store(to)));
    ensure(ours == theirs, "side tables")
}

#[inline(always)]
fn ensure(holds: bool, part: &'static str) -> Result<(), Error> {
    if holds { Ok(()) } else { Err(Malformed(part).into()) }
}
