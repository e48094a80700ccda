//! A window on a string that slides through the tree.

use super::{Locus, Navigate};
use crate::{Error, NodeId};

/// A string that occurs in the text, which can grow at its end and shrink at its start.
///
/// Any sequence of [`extend`](Self::extend) and [`drop_first`](Self::drop_first) takes amortised
/// constant time a call.
#[derive(Debug)]
pub struct Cursor<'a, T> {
    tree: &'a T,
    /// The deepest internal node whose path is a prefix of the string: its *contracted locus*.
    above: NodeId,
    locus: Locus,
}

impl<T> Clone for Cursor<'_, T> {
    fn clone(&self) -> Self {
        Self { ..*self }
    }
}

impl<'a, T: Navigate> Cursor<'a, T> {
    pub(super) fn new(tree: &'a T) -> Self {
        Self { tree, above: NodeId::ROOT, locus: Locus::ROOT }
    }

    /// Where the string ends in the tree, and its length.
    pub fn locus(&self) -> Locus {
        self.locus
    }

    /// Appends `symbol` if the longer string occurs too, and says whether it did.
    pub fn extend(&mut self, symbol: T::Symbol) -> bool {
        let Locus { node, depth } = self.locus;
        let next = if node == self.above {
            self.tree.child(node, symbol)
        } else {
            (self.tree.path(node, depth..depth + 1).next() == Some(symbol)).then_some(node)
        };
        let Some(node) = next else { return false };
        self.locus = Locus { node, depth: depth + 1 };
        if !node.is_leaf() && self.tree.depth(node) == depth + 1 {
            self.above = node;
        }
        true
    }

    /// Drops the first symbol, and says whether there was one.
    ///
    /// # Errors
    /// [`Error::NoSuffixLinks`] on a search-only tree.
    pub fn drop_first(&mut self) -> Result<bool, Error> {
        let mut above = self.tree.suffix_link(self.above)?.unwrap_or(NodeId::ROOT);
        let Some(depth) = self.locus.depth.checked_sub(1) else { return Ok(false) };
        // Rescan: the shorter string is known to occur, so one symbol an arc is enough.
        let (mut node, mut reached) = (above, self.tree.depth(above));
        while reached < depth {
            let symbol = self.tree.path(self.locus.node, reached + 1..reached + 2).next();
            let Some(child) = symbol.and_then(|s| self.tree.child(above, s)) else { break };
            let child_depth = self.tree.depth(child);
            node = child;
            if child.is_leaf() || child_depth > depth || child_depth <= reached {
                break;
            }
            (above, reached) = (child, child_depth);
        }
        (self.above, self.locus) = (above, Locus { node, depth });
        Ok(true)
    }
}
