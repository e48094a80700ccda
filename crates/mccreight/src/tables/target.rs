//! What the arc table holds for an arc: the node it leads to, and one fact that saves a look-up.

use crate::NodeId;
use crate::ids::Node;

/// A step number times three, plus its [`Kind`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Target(pub(crate) u64);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Leaf = 0,
    /// An internal node more than one symbol down. Under [`Label::END`](super::Label::END), where
    /// there are only leaves, a leaf that has another chained after it.
    Far = 1,
    /// An internal node one symbol down. Most arcs that a search passes are such, and need neither
    /// a depth nor the text to be read.
    Near = 2,
}

impl Target {
    #[inline(always)]
    pub(crate) fn new(step: usize, kind: Kind) -> Self {
        Self(3 * step as u64 + kind as u64)
    }

    #[inline(always)]
    pub(crate) fn leaf(step: usize) -> Self {
        Self::new(step, Kind::Leaf)
    }

    /// `child`, at the end of an arc of `len` symbols.
    #[inline(always)]
    pub(crate) fn of(child: NodeId, len: usize) -> Self {
        let kind = u64::from(!child.is_leaf()) << u32::from(len == 1);
        Self(3 * child.index() as u64 + kind)
    }

    /// The largest value in a tree of `steps` steps.
    pub(crate) fn max_value(steps: usize) -> u64 {
        3 * steps as u64
    }

    #[inline(always)]
    pub(crate) fn step(self) -> usize {
        (self.0 / 3) as usize
    }

    /// The internal node of the same step, which is the target unless that is a leaf.
    #[inline(always)]
    pub(crate) fn internal(self) -> Node {
        Node::new(self.step())
    }

    /// The [`kind`](Self::kind) as its number, for code that must not branch on it.
    #[inline(always)]
    pub(crate) fn kind_number(self) -> usize {
        (self.0 % 3) as usize
    }

    #[inline(always)]
    pub(crate) fn kind(self) -> Kind {
        match self.kind_number() {
            0 => Kind::Leaf,
            1 => Kind::Far,
            _ => Kind::Near,
        }
    }

    /// The node at the end of an arc whose label is a symbol.
    #[inline(always)]
    pub(crate) fn node(self) -> NodeId {
        NodeId::from_bits((self.step() as u64) << 1 | u64::from(self.kind() == Kind::Leaf))
    }
}
