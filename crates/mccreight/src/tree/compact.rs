//! The compact form of a finished tree.

use super::{Builder, SuffixTree};
use crate::{Error, Symbol};

impl<S: Symbol> SuffixTree<S> {
    /// The same tree in its smallest form; see [`Builder::compact`]. Linear time.
    ///
    /// # Errors
    /// As for [`Builder::compact_tree`].
    ///
    /// # Example
    /// ```
    /// use mccreight::{Navigate, SuffixTree};
    ///
    /// let verse = "It was many and many a year ago, in a kingdom by the sea. ";
    /// let tree = SuffixTree::new(verse.repeat(100))?;
    /// let as_built = tree.memory_usage().total();
    /// let tree = tree.compact()?;
    /// assert!(tree.is_compact() && tree.memory_usage().total() < as_built);
    /// assert_eq!(tree.count("many"), 200);
    /// # Ok::<(), mccreight::Error>(())
    /// ```
    pub fn compact(self) -> Result<Self, Error> {
        Builder::new().compact_tree(self)
    }

    /// Whether the tree is in its compact form.
    pub fn is_compact(&self) -> bool {
        self.tables.arcs.is_compact()
    }
}
