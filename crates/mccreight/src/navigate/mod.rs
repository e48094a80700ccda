//! The one trait through which the packed, on-line and editable trees are walked and searched.

mod complete;
mod cursor;
mod dot;
mod traverse;

use core::{iter::FusedIterator, ops::Range};

use crate::{DocumentId, Error, NodeId, Occurrence, Symbol};

pub use complete::Complete;
pub(crate) use complete::Loci;
pub use cursor::Cursor;
pub use dot::dot;
pub use traverse::{Traverse, Visit};

pub(crate) mod sealed {
    pub trait Tree {
        /// No honest tree has more nodes. Walks stop here, so a damaged file cannot trap them.
        fn node_limit(&self) -> usize;
    }
}

/// The point of a tree at which a string ends: at a node, or part of the way down an arc.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Locus {
    /// The nearest node at or below the point: the paper's *extended locus*.
    pub node: NodeId,
    /// The length of the string.
    pub depth: usize,
}

impl Locus {
    /// The locus of the empty string.
    pub(crate) const ROOT: Self = Self { node: NodeId::ROOT, depth: 0 };
}

/// Navigation and search, the same for [`SuffixTree`](crate::SuffixTree),
/// [`OnlineTree`](crate::OnlineTree) and [`EditableTree`](crate::edit::EditableTree). The trait is
/// sealed.
///
/// A node's *path* is the string spelled from the root down to it. Each suffix of each document,
/// the empty one included, ends in a leaf. End marks never show: a suffix that is also the path
/// of an internal node hangs from that node on an arc with an empty label.
///
/// Costs are for the packed tree, with `m` the pattern's length and `occ` its number of
/// occurrences. Occurrences may overlap and never cross documents. As with [`str::matches`], the
/// empty pattern occurs at every offset of a document, its end included.
pub trait Navigate: sealed::Tree + Sized {
    /// What the text is made of.
    type Symbol: Symbol;
    /// The iterator of [`children`](Self::children).
    type Children<'a>: FusedIterator<Item = NodeId> + Clone
    where
        Self: 'a;
    /// The iterator of [`text`](Self::text), [`path`](Self::path) and [`label`](Self::label).
    type Symbols<'a>: FusedIterator<Item = Self::Symbol> + Clone
    where
        Self: 'a;
    /// The iterator of [`locate`](Self::locate).
    type Occurrences<'a>: FusedIterator<Item = Occurrence> + Clone
    where
        Self: 'a;

    /// The number of symbols in all documents. Constant time.
    fn len(&self) -> usize;

    /// The number of documents. Constant time.
    fn document_count(&self) -> usize;

    /// The number of symbols in `document`, if there is such a document. Constant time.
    fn document_len(&self, document: DocumentId) -> Option<usize>;

    /// The symbols of `document` within `range`, which is cut to the document's length. There are
    /// none if there is no such document. Constant time per symbol.
    fn text(&self, document: DocumentId, range: Range<usize>) -> Self::Symbols<'_>;

    /// The child of `node` whose arc starts with `symbol`. Constant time.
    fn child(&self, node: NodeId, symbol: Self::Symbol) -> Option<NodeId>;

    /// The children of `node`, in no particular order, in time proportional to their number.
    fn children(&self, node: NodeId) -> Self::Children<'_>;

    /// The length of the path of `node`. Constant time.
    fn depth(&self, node: NodeId) -> usize;

    /// The symbols of the path of `node` within `range`, which is cut to the node's depth.
    /// Constant time per symbol.
    fn path(&self, node: NodeId, range: Range<usize>) -> Self::Symbols<'_>;

    /// The node whose path is that of `node` without its first symbol. The root and the leaves have
    /// none. Constant time.
    ///
    /// # Errors
    /// [`Error::NoSuffixLinks`] on a search-only tree, whatever the node.
    fn suffix_link(&self, node: NodeId) -> Result<Option<NodeId>, Error>;

    /// One place where the path of `node` occurs; for a leaf, the start of its suffix.
    /// Constant time.
    fn occurrence(&self, node: NodeId) -> Occurrence;

    /// Every place where the string that ends at `locus` occurs, lazily and in no particular
    /// order; none for `None`. `O(occ)` in all.
    fn locate_at(&self, locus: Option<Locus>) -> Self::Occurrences<'_>;

    /// How often the string that ends at `locus` occurs. `O(occ)`, or constant with leaf counts.
    fn count_at(&self, locus: Locus) -> usize {
        self.locate_at(Some(locus)).count()
    }

    /// Whether no document holds a symbol. Constant time.
    fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The length of the arc from `parent` to its `child`: the paper's `L`. Constant time.
    fn arc_len(&self, parent: NodeId, child: NodeId) -> usize {
        self.depth(child).saturating_sub(self.depth(parent))
    }

    /// The symbols on the arc from `parent` to its `child`. Constant time per symbol.
    fn label(&self, parent: NodeId, child: NodeId) -> Self::Symbols<'_> {
        self.path(child, self.depth(parent)..usize::MAX)
    }

    /// Walks the subtree of `node` depth first and without recursion, siblings in no particular
    /// order. Constant time per node.
    fn traverse(&self, node: NodeId) -> Traverse<'_, Self> {
        Traverse::new(self, node)
    }

    /// A cursor on the empty string.
    fn cursor(&self) -> Cursor<'_, Self> {
        Cursor::new(self)
    }

    /// The locus of the longest prefix of `pattern` that occurs; its `depth` is that prefix's
    /// length. `O(m)`.
    fn longest_prefix(&self, pattern: impl AsRef<[Self::Symbol]>) -> Locus {
        let pattern = pattern.as_ref();
        let mut locus = Locus::ROOT;
        while let Some(node) = pattern.get(locus.depth).and_then(|&s| self.child(locus.node, s)) {
            let label = self.path(node, locus.depth + 1..pattern.len());
            let agreed = label.zip(&pattern[locus.depth + 1..]).take_while(|(a, b)| a == *b);
            locus = Locus { node, depth: locus.depth + 1 + agreed.count() };
            if locus.depth != self.depth(node) {
                break;
            }
        }
        locus
    }

    /// Where `pattern` ends in the tree, if it occurs. `O(m)`.
    fn locus(&self, pattern: impl AsRef<[Self::Symbol]>) -> Option<Locus> {
        let pattern = pattern.as_ref();
        Some(self.longest_prefix(pattern))
            .filter(|locus| locus.depth == pattern.len() && self.document_count() > 0)
    }

    /// Whether `pattern` occurs. `O(m)`.
    fn contains(&self, pattern: impl AsRef<[Self::Symbol]>) -> bool {
        self.locus(pattern).is_some()
    }

    /// How often `pattern` occurs. `O(m + occ)`, or `O(m)` with leaf counts.
    fn count(&self, pattern: impl AsRef<[Self::Symbol]>) -> usize {
        self.locus(pattern).map_or(0, |locus| self.count_at(locus))
    }

    /// Every place where `pattern` occurs, lazily and in no particular order. `O(m + occ)`.
    fn locate(&self, pattern: impl AsRef<[Self::Symbol]>) -> Self::Occurrences<'_> {
        self.locate_at(self.locus(pattern))
    }

    /// The earliest place where `pattern` occurs. `O(m + occ)` at worst; the packed tree seldom
    /// visits more than a few nodes below the pattern.
    fn first_occurrence(&self, pattern: impl AsRef<[Self::Symbol]>) -> Option<Occurrence> {
        self.locate(pattern).min()
    }
}
