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

use crate::Error;
use crate::budget::Budget;
use crate::side::SideTables;
use crate::storage::{Malformed, PartsWriter};
use crate::tables::Tables;

pub(crate) use sequences::check_text;

/// Each check relies on those before it. Only the walk is held to `budget`, since only its memory
/// can pass the size of the tables.
pub(crate) fn check_tree(
    tree: &Tables,
    symbol_width: usize,
    budget: Budget<'_>,
) -> Result<(), Error> {
    check_text(&tree.text, symbol_width, budget)?;
    sequences::check_depths(tree, budget)?;
    let nodes = shape::find_nodes(tree, budget)?;
    arcs::check(tree, &nodes, budget)?;
    sequences::check_link_encoding(tree, &nodes, budget)?;
    sequences::check_jumps(tree, &nodes, budget)
}

/// `tree` must have passed [`check_tree`].
pub(crate) fn check_side_tables(
    tree: &Tables,
    side: &SideTables,
    budget: Budget<'_>,
) -> Result<(), Error> {
    let mut rebuilt = SideTables::default();
    rebuilt.add(tree, side.selection(), budget)?;
    let [ours, theirs] = [&rebuilt, side].map(|it| PartsWriter::of(|to| it.store(to)));
    ensure(ours == theirs, "side tables")
}

#[inline(always)]
fn ensure(holds: bool, part: &'static str) -> Result<(), Error> {
    if holds { Ok(()) } else { Err(Malformed(part).into()) }
}
