//! The paper's two ways down the tree. *Rescanning* follows a string that is known to be there,
//! and reads one symbol an arc. *Scanning* compares every symbol until the string falls out.

use crate::NodeId;
use crate::ids::{Anchor, Node};
use crate::tables::{EntryRef, Kind, Label, PackedText, Tables, Target};

/// A suffix of the tree's text or of a query.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Suffix<'a> {
    text: &'a PackedText,
    start: usize,
    /// The symbols up to the end of its document.
    pub(crate) len: usize,
}

impl<'a> Suffix<'a> {
    #[inline(always)]
    pub(crate) fn new(text: &'a PackedText, start: usize) -> Self {
        Self { text, start, len: text.suffix_len(start) }
    }

    /// The symbol or end mark after the first `depth` symbols.
    #[inline(always)]
    pub(crate) fn label(self, depth: usize) -> Label {
        if depth < self.len { self.text.label(self.start + depth) } else { Label::END }
    }
}

/// An arc that starts with a symbol. Its label is at `start(child) + depth(parent)` in the text.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Arc {
    pub(crate) child: NodeId,
    pub(crate) child_depth: usize,
    /// The arc to a node's own leaf has no entry.
    pub(crate) entry: Option<EntryRef>,
}

/// Where a string of `depth` symbols ends: at `above`, or on `arc` below it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Point {
    pub(crate) above: Anchor,
    pub(crate) arc: Option<Arc>,
    pub(crate) depth: usize,
}

impl Point {
    #[inline(always)]
    pub(crate) fn at(node: Anchor) -> Self {
        Self { above: node, arc: None, depth: node.depth }
    }

    /// The extended locus.
    #[inline(always)]
    pub(crate) fn below(&self) -> NodeId {
        self.arc.map_or(self.above.node.id(), |arc| arc.child)
    }
}

impl Tables {
    /// The suffix that `step` inserts.
    #[inline(always)]
    pub(crate) fn suffix(&self, step: usize) -> Suffix<'_> {
        Suffix::new(&self.text, self.start(step))
    }

    /// The arc from `parent` that starts with the symbol `label`.
    #[inline(always)]
    pub(crate) fn arc(&self, parent: Anchor, label: Label) -> Option<Arc> {
        let Some(entry) = self.arcs.find(parent.node, label) else {
            let own = self.suffix(parent.node.step());
            let arc =
                Arc { child: NodeId::leaf(parent.node.step()), child_depth: own.len, entry: None };
            return (own.label(parent.depth) == label).then_some(arc);
        };
        let target = Target(self.arcs.resolve(parent.node, self.arcs.value(entry)));
        let child_depth = match target.kind() {
            Kind::Leaf => self.suffix(target.step()).len,
            Kind::Near => parent.depth + 1,
            Kind::Far => self.depths.get(target.step()),
        };
        // Only a damaged file has an arc that leads no deeper.
        let child_depth = child_depth.max(parent.depth + 1);
        Some(Arc { child: target.node(), child_depth, entry: Some(entry) })
    }

    /// A node on the way of `suffix`, which is the path of `from` without its first stride and then
    /// more. It is the end of the link if that is stored, and else as deep as the jump table leads
    /// within `max_depth`.
    #[inline(always)]
    pub(crate) fn follow_link(&self, from: Anchor, suffix: Suffix<'_>, max_depth: usize) -> Anchor {
        if self.follows_link(from.depth) {
            return Anchor { node: self.links.get(from.node), depth: from.depth - self.stride() };
        }
        let window = suffix.text.codes.window(suffix.start);
        self.jump.land(self.jump.find(window, suffix.len.min(max_depth)))
    }

    /// The node whose path is that of `node` without its first stride, or the root.
    #[inline]
    pub(crate) fn suffix_link(&self, node: Node) -> Node {
        let (depth, rest) = (self.depth(node.id()), self.suffix(node.step() + 1));
        let wanted = depth.saturating_sub(self.stride());
        self.rescan(self.follow_link(Anchor { node, depth }, rest, wanted), rest, wanted).above.node
    }

    /// Finds the first `depth` symbols of `suffix`, which are known to be at or below `from`.
    #[inline(always)]
    pub(crate) fn rescan(&self, mut from: Anchor, suffix: Suffix<'_>, depth: usize) -> Point {
        while from.depth < depth {
            let Some(arc) = self.arc(from, suffix.label(from.depth)) else { break };
            if arc.child.is_leaf() || arc.child_depth > depth {
                return Point { above: from, arc: Some(arc), depth };
            }
            from = Anchor { node: Node::of(arc.child), depth: arc.child_depth };
        }
        Point::at(from)
    }

    /// Follows `suffix` on from `point` for as long as the tree has it.
    #[inline(always)]
    pub(crate) fn scan(&self, mut point: Point, suffix: Suffix<'_>) -> Point {
        loop {
            if let Some(Arc { child, child_depth, .. }) = point.arc {
                let rest = child_depth.min(suffix.len).saturating_sub(point.depth);
                if rest > 0 {
                    let (ours, theirs) =
                        (self.start(child.index()) + point.depth, suffix.start + point.depth);
                    point.depth += self.text.common_prefix(ours, suffix.text, theirs, rest);
                }
                if child.is_leaf() || point.depth < child_depth {
                    return point;
                }
                point = Point::at(Anchor { node: Node::of(child), depth: child_depth });
            }
            if point.depth >= suffix.len {
                return point;
            }
            point.arc = self.arc(point.above, suffix.label(point.depth));
            if point.arc.is_none() {
                return point;
            }
            point.depth += 1;
        }
    }
}
