//! Names for nodes, documents and places in the text.

use core::fmt;

/// A node of one tree.
///
/// An id means something only to the tree that gave it out, and in an editable tree only until the
/// next edit. A foreign id gives a meaningless answer or a panic, never undefined behaviour.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct NodeId(u64);

impl NodeId {
    /// The root of every tree.
    pub const ROOT: Self = Self(0);

    /// Whether the node stands for one whole suffix.
    #[inline]
    pub const fn is_leaf(self) -> bool {
        self.0 & 1 == 1
    }

    #[inline]
    pub(crate) const fn internal(index: usize) -> Self {
        Self((index as u64) << 1)
    }

    #[inline]
    pub(crate) const fn leaf(index: usize) -> Self {
        Self((index as u64) << 1 | 1)
    }

    /// The node's place among its kind. In the packed tree, the step that made it.
    #[inline]
    pub(crate) const fn index(self) -> usize {
        (self.0 >> 1) as usize
    }

    /// The leaf flag is the lowest bit, so that stored ids stay valid as the text grows.
    #[inline]
    pub(crate) const fn to_bits(self) -> u64 {
        self.0
    }

    #[inline]
    pub(crate) const fn from_bits(bits: u64) -> Self {
        Self(bits)
    }
}

impl fmt::Debug for NodeId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let kind = if self.is_leaf() { "Leaf" } else { "Node" };
        write!(f, "{kind}({})", self.index())
    }
}

/// An internal node of a packed tree, named by the step that made it. Any structure that borrows the
/// arc table numbers its nodes so too.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Node(usize);

impl Node {
    pub(crate) const ROOT: Self = Self(0);

    #[inline(always)]
    pub(crate) const fn new(step: usize) -> Self {
        Self(step)
    }

    /// The node with the number of `id`: itself, or the one that a leaf was born with.
    #[inline(always)]
    pub(crate) const fn of(id: NodeId) -> Self {
        Self(id.index())
    }

    #[inline(always)]
    pub(crate) const fn step(self) -> usize {
        self.0
    }

    #[inline(always)]
    pub(crate) const fn id(self) -> NodeId {
        NodeId::internal(self.0)
    }
}

/// An internal node with its depth.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Anchor {
    pub(crate) node: Node,
    pub(crate) depth: usize,
}

impl Anchor {
    pub(crate) const ROOT: Self = Self { node: Node::ROOT, depth: 0 };
}

/// A document. Documents count from 0 in the order they were added.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
pub struct DocumentId(usize);

impl DocumentId {
    /// The document that was added after `index` others.
    #[inline]
    pub const fn new(index: usize) -> Self {
        Self(index)
    }

    /// How many documents were added before this one.
    #[inline]
    pub const fn index(self) -> usize {
        self.0
    }
}

impl fmt::Display for DocumentId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

/// A place in the text. Places order by document, then by offset.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
#[non_exhaustive]
pub struct Occurrence {
    /// The document.
    pub document: DocumentId,
    /// The number of symbols before the place, within the document.
    pub offset: usize,
}

impl Occurrence {
    /// The place `offset` symbols into `document`.
    #[inline]
    pub const fn new(document: DocumentId, offset: usize) -> Self {
        Self { document, offset }
    }
}
