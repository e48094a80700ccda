//! The children of a node: its entries, the chain of leaves that end at it, and its own leaf.

use crate::NodeId;
use crate::ids::Node;
use crate::tables::{Entries, Kind, Label, Tables, Target};

impl Tables {
    /// The length of the path of `node`, which never runs past the text, whatever a file says.
    #[inline]
    pub(crate) fn depth(&self, node: NodeId) -> usize {
        let step = node.index();
        let depth = if node.is_leaf() { self.suffix(step).len } else { self.depths.get(step) };
        depth.min(self.text.len().saturating_sub(self.start(step)))
    }

    /// The child of `node` whose arc starts with the symbol `label`.
    #[inline]
    pub(crate) fn child(&self, node: NodeId, label: Label) -> Option<NodeId> {
        let step = node.index();
        if node.is_leaf() || step >= self.steps_done() {
            return None;
        }
        let stored = self.arcs.get(Node::of(node), label).map(|value| Target(value).node());
        stored.or_else(|| (self.own_label(Node::of(node)) == label).then_some(NodeId::leaf(step)))
    }

    /// What the arc from `node` towards its own leaf starts with.
    #[inline]
    fn own_label(&self, node: Node) -> Label {
        self.suffix(node.step()).label(self.depths.get(node.step()))
    }

    /// What is chained after `link`, which is an entry under [`Label::END`].
    #[inline]
    pub(crate) fn next_in_chain(&self, link: Target) -> Option<Target> {
        let next =
            (link.kind() == Kind::Far).then(|| self.arcs.get(link.internal(), Label::END))?;
        // A chain runs from later leaves to earlier ones, so not even a damaged one is a loop.
        next.map(Target).filter(|next| next.step() < link.step())
    }
}

/// Yields each child with the label that its arc starts with.
#[derive(Clone, Debug)]
pub(crate) struct ChildNodes<'a> {
    tree: &'a Tables,
    entries: Option<Entries<'a>>,
    /// The own leaf, until an entry shows that its arc has been split.
    own: Option<(Label, NodeId)>,
    chained: Option<Target>,
}

impl<'a> ChildNodes<'a> {
    #[inline]
    pub(crate) fn new(tree: &'a Tables, node: NodeId) -> Self {
        let step = node.index();
        if node.is_leaf() || step >= tree.steps_done() {
            return Self { tree, entries: None, own: None, chained: None };
        }
        let entries = Some(tree.arcs.entries(Node::of(node)));
        Self {
            tree,
            entries,
            own: Some((tree.own_label(Node::of(node)), NodeId::leaf(step))),
            chained: None,
        }
    }
}

impl Iterator for ChildNodes<'_> {
    type Item = (Label, NodeId);

    #[inline]
    fn next(&mut self) -> Option<(Label, NodeId)> {
        let tree = self.tree;
        let (label, target) = match self.chained.take() {
            Some(link) => (Label::END, link),
            None => match self.entries.as_mut()?.next() {
                Some((label, value)) => (label, Target(value)),
                None => return self.own.take(),
            },
        };
        if label == Label::END {
            self.chained = tree.next_in_chain(target);
            return Some((label, NodeId::leaf(target.step())));
        }
        self.own.take_if(|(own_label, _)| *own_label == label);
        // Whoever lists children is likely to visit them.
        tree.text.codes.prefetch(tree.start(target.step()));
        if target.kind() != Kind::Leaf {
            tree.arcs.prefetch_node(target.internal());
            tree.depths.prefetch(target.step());
        }
        Some((label, target.node()))
    }
}
