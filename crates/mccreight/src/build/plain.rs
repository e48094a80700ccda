//! Algorithm M as the paper has it.
//!
//! Step `k` inserts suffix `k`. Its *head* is its longest prefix that an earlier suffix also starts
//! with, and its *tail* is the rest. The step finds where the head ends, makes a node there if
//! there is none, and hangs the tail from it.
//!
//! The last step's head is `χαβ`. `χα` is the path of its contracted locus, `χ` is one symbol
//! unless that is the root, and this step's head is `αβγ` for some `γ`.
//!
//! | substep | goes | by |
//! |---|---|---|
//! | A | to `c`, the locus of `α` | one suffix link |
//! | B | to `d`, the locus of `αβ` | rescanning `β`, which Lemma 1 says is there |
//! | C | to the end of the head | scanning `γ` |
//!
//! A sparse tree differs in two things: step `k` inserts suffix `k * stride`, and `χ` is `stride`
//! symbols.

use crate::NodeId;
use crate::ids::Node;
use crate::search::{Anchor, Point, Suffix};
use crate::tables::{EntryRef, Kind, Label, Tables, Target};

/// The head of the last step: all that one step hands to the next.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Head {
    /// Its contracted locus in the tree as it was before that step.
    pub(super) above: Anchor,
    pub(super) len: usize,
}

impl Head {
    /// Whether the step made a node, which then still lacks its suffix link.
    #[inline(always)]
    pub(super) fn made_node(&self) -> bool {
        self.len > self.above.depth
    }

    /// The length of `αβ`: how much of the next step's suffix is known to be in the tree.
    #[inline(always)]
    pub(super) fn known(&self, stride: usize) -> usize {
        self.len.saturating_sub(stride)
    }
}

/// A tree under construction. Its tables have room for the steps that are taken.
pub(super) struct Construction<'a> {
    pub(super) tables: &'a mut Tables,
    pub(super) last: &'a mut Head,
}

impl Construction<'_> {
    /// Takes the next step.
    #[inline(always)]
    pub(super) fn step(&mut self) {
        let head = self.find_head();
        self.hang_tail(head);
    }

    /// Substeps A, B and C, as far as the end of the head.
    #[inline(always)]
    pub(super) fn find_head(&mut self) -> Point {
        let tables = &*self.tables;
        if tables.steps_done() == 0 {
            return Point::at(Anchor::ROOT);
        }
        let suffix = tables.suffix(tables.steps_done());
        let c = self.substep_a(suffix);
        let d = tables.rescan(c, suffix, self.last.known(tables.stride())); // Substep B.
        let head = tables.scan(d, suffix); // Substep C.
        self.link_last_node(d);
        head
    }

    /// The jump table stands in for a link that is not stored. It may lead past `d`, unless the
    /// last step's node needs a link there.
    #[inline(always)]
    pub(super) fn substep_a(&self, suffix: Suffix<'_>) -> Anchor {
        let (tables, last) = (&*self.tables, &*self.last);
        let limit =
            if tables.stores_link(last.len) { last.known(tables.stride()) } else { suffix.len };
        tables.follow_link(last.above, suffix, limit)
    }

    /// Gives the last step's node, if it made one, its suffix link to `d`.
    #[inline(always)]
    pub(super) fn link_last_node(&mut self, d: Point) {
        let step = self.tables.steps_done();
        if self.last.made_node() && self.tables.stores_link(self.last.len) {
            // A rescan that ends within an arc is where the scan ends too, so node `step` is there.
            let target = if d.arc.is_some() { Node::new(step) } else { d.above.node };
            self.tables.links.set(Node::new(step - 1), target);
        }
    }

    /// Ends the step, whose head ends at `head`.
    #[inline(always)]
    pub(super) fn hang_tail(&mut self, head: Point) {
        let (step, tables) = (self.tables.steps_done(), &*self.tables);
        let label = tables.suffix(step).label(head.above.depth);
        match head.arc {
            Some(arc) => {
                let rest = arc.child_depth.saturating_sub(head.depth);
                let parting = tables.start(arc.child.index()) + head.depth;
                let next = if rest == 0 { Label::END } else { tables.text.label(parting) };
                let lower = (next, Target::of(arc.child, rest));
                self.split(head.above, label, arc.entry, head.depth, lower);
            }
            // Leaf 0 is the root's own.
            None if step == 0 => {}
            None if label == Label::END => self.chain_leaf(head.above),
            None => self.add_leaf(head.above, label),
        }
        self.tables.depths.push(head.depth);
        *self.last = Head { above: head.above, len: head.depth };
    }

    /// Makes this step's node at `depth` on the arc from `parent` that has `label` and is stored
    /// at `entry`. What is left of the arc becomes `lower`; the new leaf is the node's own.
    #[inline(always)]
    fn split(
        &mut self,
        parent: Anchor,
        label: Label,
        entry: Option<EntryRef>,
        depth: usize,
        lower: (Label, Target),
    ) {
        let (step, arcs) = (self.tables.steps_done(), &mut self.tables.arcs);
        let upper = Target::of(NodeId::internal(step), depth - parent.depth);
        match entry {
            Some(entry) => arcs.replace(parent.node, label, entry, upper.0),
            None => arcs.insert(parent.node, label, upper.0),
        }
        arcs.insert_first(Node::new(step), lower.0, lower.1.0);
        self.tables.internal_nodes += 1;
        let start = self.tables.start(step);
        self.tables.jump.enter(
            Anchor { node: Node::new(step), depth },
            &self.tables.text.codes,
            start,
        );
    }

    #[inline(always)]
    fn add_leaf(&mut self, parent: Anchor, label: Label) {
        let leaf = Target::leaf(self.tables.steps_done());
        self.tables.arcs.insert(parent.node, label, leaf.0);
    }

    /// Puts this step's leaf at the front of those that end at `parent`.
    fn chain_leaf(&mut self, parent: Anchor) {
        let Some(entry) = self.tables.arcs.find(parent.node, Label::END) else {
            return self.add_leaf(parent, Label::END);
        };
        let (step, arcs) = (self.tables.steps_done(), &mut self.tables.arcs);
        let chain = arcs.value(entry);
        arcs.replace(parent.node, Label::END, entry, Target::new(step, Kind::Far).0);
        arcs.insert_first(Node::new(step), Label::END, chain);
    }
}
