//! The shape of the tree, changed one leaf at a time.
//!
//! A leaf is named by the label of its suffix. An internal node holds no position at all, since an
//! edit could take that position away: it reads its path from a *witness*, some leaf below it.
//!
//! To find one in constant time, the internal nodes are divided into *chains*. A chain runs from
//! first child to first child, and its bottom node is one whose first child is a leaf. The top and
//! the bottom of a chain point to each other, and adding or removing a leaf changes at most two
//! chains. Any internal child but the first is the top of a chain, and so leads to a leaf.

use super::{
    arcs::{Arc, Arcs, Children},
    pool::{Pages, Pool, Record, prefetch_whole},
    rope::{PositionLabel, Rope},
};
use crate::{NodeId, Symbol};

/// An internal node.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Fork(u32);

impl Fork {
    pub(super) const ROOT: Self = Self(0);
    const NONE: Self = Self(u32::MAX);
}

/// A node, by its kind.
#[derive(Clone, Copy, Debug)]
pub(super) enum Kind {
    Leaf(PositionLabel),
    Fork(Fork),
}

impl From<NodeId> for Kind {
    #[inline]
    fn from(node: NodeId) -> Self {
        let number = node.index() as u32;
        if node.is_leaf() { Self::Leaf(PositionLabel(number)) } else { Self::Fork(Fork(number)) }
    }
}

impl Fork {
    #[inline]
    pub(super) fn node(self) -> NodeId {
        NodeId::internal(self.0 as usize)
    }
}

impl PositionLabel {
    #[inline]
    pub(super) fn leaf(self) -> NodeId {
        NodeId::leaf(self.0 as usize)
    }
}

#[derive(Clone, Debug)]
struct Node<S> {
    arcs: Arcs<S>,
    depth: u32,
    link: Fork,
    parent: Fork,
    /// At either end of a chain, the other end. Stale in between.
    partner: Fork,
}

impl<S: Symbol> Node<S> {
    fn new(parent: Fork, depth: usize) -> Self {
        let (link, partner) = (Fork::NONE, Fork::ROOT);
        Self { arcs: Arcs::new(), depth: depth as u32, link, parent, partner }
    }
}

impl<S: Symbol> Record for Node<S> {
    fn vacant(next: u32) -> Self {
        Self::new(Fork(next), 0)
    }

    fn next_vacant(&self) -> u32 {
        self.parent.0
    }
}

#[derive(Clone, Debug)]
pub(super) struct Nodes<S> {
    forks: Pool<Node<S>>,
    /// The parent of each leaf.
    leaves: Pages<Fork>,
}

impl<S: Symbol> Nodes<S> {
    pub(super) fn new() -> Self {
        let mut forks = Pool::new();
        forks.insert(Node::new(Fork::NONE, 0));
        Self { forks, leaves: Pages::new() }
    }

    /// There are no more nodes than this.
    pub(super) fn limit(&self) -> usize {
        self.forks.limit() + self.leaves.len()
    }

    #[inline]
    pub(super) fn depth(&self, fork: Fork) -> usize {
        self.forks[fork.0].depth as usize
    }

    #[inline]
    pub(super) fn link(&self, fork: Fork) -> Option<Fork> {
        Some(self.forks[fork.0].link).filter(|&link| link != Fork::NONE)
    }

    #[inline]
    pub(super) fn set_link(&mut self, fork: Fork, link: Option<Fork>) {
        self.forks[fork.0].link = link.unwrap_or(Fork::NONE);
    }

    /// The parent of any fork but the root.
    #[inline]
    pub(super) fn parent(&self, fork: Fork) -> Fork {
        self.forks[fork.0].parent
    }

    /// The parent of a leaf: the locus of the longest prefix of its suffix that occurs twice.
    #[inline]
    pub(super) fn head(&self, leaf: PositionLabel) -> Fork {
        self.leaves[leaf.0 as usize]
    }

    #[inline]
    pub(super) fn child(&self, fork: Fork, symbol: S) -> Option<NodeId> {
        self.forks[fork.0].arcs.find(symbol)
    }

    #[inline]
    pub(super) fn children(&self, fork: Fork) -> Children<'_, S> {
        self.forks[fork.0].arcs.children()
    }

    /// A leaf at or below `node`. Only the root of a tree with no documents has none.
    #[inline]
    pub(super) fn witness(&self, node: NodeId) -> Option<PositionLabel> {
        let mut top = match node.into() {
            Kind::Leaf(leaf) => return Some(leaf),
            Kind::Fork(fork) => fork,
        };
        // The root, which alone can have fewer than two children, is a top itself.
        for (index, child) in self.children(top).take(2).enumerate() {
            match child.into() {
                Kind::Leaf(leaf) => return Some(leaf),
                Kind::Fork(second) if index == 1 => top = second,
                Kind::Fork(_) => {}
            }
        }
        match self.children(self.partner(top)).next()?.into() {
            Kind::Leaf(leaf) => Some(leaf),
            Kind::Fork(_) => None,
        }
    }

    /// Hangs `leaf` from `fork`, on an arc that starts with `symbol` or else with an end mark.
    pub(super) fn add_leaf(&mut self, fork: Fork, leaf: PositionLabel, symbol: Option<S>) {
        while self.leaves.len() <= leaf.0 as usize {
            self.leaves.push(Fork::NONE);
        }
        self.adopt(fork, leaf.leaf(), symbol);
    }

    /// Splits an arc at `depth` and hangs `leaf` there. Returns the new fork.
    pub(super) fn split(
        &mut self,
        arc: Crossing,
        depth: usize,
        leaf: PositionLabel,
        text: &Rope<S>,
    ) -> Fork {
        let Crossing { parent, child, witness } = arc;
        let (old, new) = (text.symbol(witness, depth), text.symbol(leaf, depth));
        let fork = Fork(self.forks.insert(Node::new(parent, depth)));
        if self.is_first(parent, child) {
            // The fork joins its parent's chain.
            if child.is_leaf() {
                self.join(self.partner(parent), fork);
            }
            self.adopt(fork, child, old);
            self.add_leaf(fork, leaf, new);
        } else {
            self.join(fork, fork);
            self.add_leaf(fork, leaf, new);
            self.adopt(fork, child, old);
        }
        self.redirect(parent, child, fork.node(), leaf, text);
        fork
    }

    /// Removes `leaf`, and its parent if that leaves it one child.
    pub(super) fn remove_leaf(&mut self, leaf: PositionLabel, text: &Rope<S>) {
        let fork = self.head(leaf);
        let (was_first, depth) = (self.is_first(fork, leaf.leaf()), self.depth(fork));
        self.forks[fork.0].arcs.remove(leaf.leaf(), || text.symbol(leaf, depth));

        let mut children = self.children(fork);
        let (Some(first), second) = (children.next(), children.next()) else { return };
        if let (true, Kind::Fork(top)) = (was_first, first.into()) {
            self.join(self.partner(fork), self.partner(top));
        }
        if second.is_some() || fork == Fork::ROOT {
            return;
        }
        let parent = self.parent(fork);
        let is_top = !self.is_first(parent, fork.node());
        match first.into() {
            Kind::Fork(next) if is_top => self.join(next, self.partner(fork)),
            Kind::Leaf(_) if !is_top => self.join(self.partner(fork), parent),
            Kind::Fork(_) | Kind::Leaf(_) => {}
        }
        self.redirect(parent, fork.node(), first, leaf, text);
        self.forks.remove(fork.0);
    }

    #[inline]
    pub(super) fn prefetch(&self, node: NodeId) {
        match node.into() {
            Kind::Leaf(leaf) => prefetch_whole(&self.leaves[leaf.0 as usize]),
            Kind::Fork(fork) => prefetch_whole(&self.forks[fork.0]),
        }
    }

    /// Asks for the arcs that `fork` holds outside itself, and says whether there are any.
    #[inline]
    pub(super) fn prefetch_arcs(&self, fork: Fork) -> bool {
        self.forks[fork.0].arcs.prefetch()
    }

    pub(super) fn bytes(&self) -> [(&'static str, usize); 2] {
        let forks = self.forks.bytes(|node| node.arcs.heap_bytes());
        [("internal nodes", forks), ("leaves", self.leaves.bytes(|_| 0))]
    }

    fn is_first(&self, parent: Fork, child: NodeId) -> bool {
        self.children(parent).next() == Some(child)
    }

    fn partner(&self, fork: Fork) -> Fork {
        self.forks[fork.0].partner
    }

    fn join(&mut self, top: Fork, bottom: Fork) {
        self.forks[top.0].partner = bottom;
        self.forks[bottom.0].partner = top;
    }

    fn adopt(&mut self, parent: Fork, child: NodeId, symbol: Option<S>) {
        self.forks[parent.0].arcs.push(Arc::new(symbol, child));
        self.set_parent(child, parent);
    }

    /// Puts `new` in the place of the child `old`, on the path of the suffix `along`.
    fn redirect(
        &mut self,
        parent: Fork,
        old: NodeId,
        new: NodeId,
        along: PositionLabel,
        text: &Rope<S>,
    ) {
        let depth = self.depth(parent);
        self.forks[parent.0].arcs.redirect(old, new, || text.symbol(along, depth));
        self.set_parent(new, parent);
    }

    fn set_parent(&mut self, child: NodeId, parent: Fork) {
        match child.into() {
            Kind::Leaf(leaf) => self.leaves[leaf.0 as usize] = parent,
            Kind::Fork(fork) => self.forks[fork.0].parent = parent,
        }
    }
}

/// An arc, and a suffix that runs along it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Crossing {
    pub(super) parent: Fork,
    pub(super) child: NodeId,
    pub(super) witness: PositionLabel,
}
