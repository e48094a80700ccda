//! Adding side tables to a tree, and the queries that need one.

use super::SuffixTree;
use crate::budget::Budget;
use crate::side::Selection;
use crate::{Error, NodeId, Symbol};

impl<S: Symbol> SuffixTree<S> {
    /// Adds the table of [`Builder::leaf_counts`](crate::Builder::leaf_counts), unless the tree has
    /// it. Linear time.
    ///
    /// # Errors
    /// [`Error::OutOfMemory`], or [`Error::Damaged`] on a tree from a damaged file.
    pub fn add_leaf_counts(&mut self) -> Result<(), Error> {
        let wanted = Selection { leaf_counts: true, ancestors: false };
        self.side.add(&self.tables, wanted, Budget::UNLIMITED)
    }

    /// Adds the table of [`Builder::ancestors`](crate::Builder::ancestors), unless the tree has it.
    /// Linear time.
    ///
    /// # Errors
    /// [`Error::OutOfMemory`], or [`Error::Damaged`] on a tree from a damaged file.
    pub fn add_ancestors(&mut self) -> Result<(), Error> {
        let wanted = Selection { leaf_counts: false, ancestors: true };
        self.side.add(&self.tables, wanted, Budget::UNLIMITED)
    }

    /// Whether the tree has leaf counts.
    pub fn has_leaf_counts(&self) -> bool {
        self.side.leaf_counts.is_some()
    }

    /// Whether the tree has the table of ancestors.
    pub fn has_ancestors(&self) -> bool {
        self.side.ancestors.is_some()
    }

    /// The parent of `node`. The root has none. Constant time.
    ///
    /// # Errors
    /// [`Error::NoAncestors`] on a tree without that table, whatever the node.
    pub fn parent(&self, node: NodeId) -> Result<Option<NodeId>, Error> {
        let ancestors = self.side.ancestors.as_ref().ok_or(Error::NoAncestors)?;
        Ok((node != NodeId::ROOT).then(|| ancestors.parent(&self.tables, node)))
    }

    /// The deepest node that has both `a` and `b` at or below it. Its path is the longest common
    /// prefix of theirs. Constant time.
    ///
    /// # Errors
    /// [`Error::NoAncestors`] on a tree without that table.
    ///
    /// # Example
    /// ```
    /// use mccreight::{DocumentId, Navigate, Occurrence, SuffixTree};
    ///
    /// let mut tree = SuffixTree::new("mississippi")?;
    /// tree.add_ancestors()?;
    /// let leaf = |offset| tree.leaf(Occurrence::new(DocumentId::new(0), offset)).unwrap();
    /// let shared = tree.lowest_common_ancestor(leaf(1), leaf(4))?;
    /// assert!(tree.path(shared, 0..usize::MAX).eq(*b"issi"));
    /// # Ok::<(), mccreight::Error>(())
    /// ```
    pub fn lowest_common_ancestor(&self, a: NodeId, b: NodeId) -> Result<NodeId, Error> {
        let ancestors = self.side.ancestors.as_ref().ok_or(Error::NoAncestors)?;
        Ok(ancestors.lowest_common(&self.tables, a, b))
    }
}
