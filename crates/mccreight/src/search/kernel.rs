//! Finds, for many consecutive suffixes at once, where each falls out of the tree.
//!
//! One suffix costs about four cache misses, each of which depends on the one before. So the
//! suffixes are dealt out in runs to cursors, and each cursor stops wherever it would wait: it
//! prefetches, joins the queue of the stage that reads the data, and lets the others go on. Within
//! its run a cursor follows suffix links and rescans, as Algorithm M does.

use core::hint::select_unpredictable;

use super::walk::Anchor;
use crate::NodeId;
use crate::bits::Instructions;
use crate::tables::{Corpus, Kind, Label, LinkPlace, Place, Tables, Target};

const MAX_CURSORS: usize = 64;

/// The sizes of a batch.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Batching {
    pub(crate) cursors: usize,
    /// Suffixes to a cursor. Each run starts from the root, so short runs waste work.
    pub(crate) run: usize,
    /// A cursor matches no further than this, or periodic text would take quadratic time.
    pub(crate) cap: u16,
}

impl Batching {
    pub(crate) const TUNED: Self = Self { cursors: 48, run: 128, cap: 1024 };

    /// The suffixes in a whole batch.
    pub(crate) fn len(self) -> usize {
        self.cursors * self.run
    }
}

/// Where a suffix fell out of the tree, and all that inserting it there takes.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Hint {
    node: usize,
    /// The entry of the arc on which the search left `node`, or [`NO_ENTRY`].
    entry: u64,
    /// The deepest node passed that is shallower than the match of the suffix before.
    link: usize,
    /// The code that follows the match on that arc.
    next_code: u32,
    depth: u16,
    link_depth: u16,
    len: u16,
    /// The symbols left on that arc after the match: 0, 1, or 2 for more.
    arc_rest: u8,
    /// Whether a mismatch ended the match, rather than the cap or the end of the suffix.
    pub(crate) is_mismatch: bool,
}

const NO_ENTRY: u64 = u64::MAX;

impl Hint {
    /// The last internal node that the suffix passed.
    #[inline(always)]
    pub(crate) fn above(&self) -> Anchor {
        Anchor { node: self.node, depth: self.depth.into() }
    }

    /// The number of symbols matched.
    #[inline(always)]
    pub(crate) fn len(&self) -> usize {
        self.len.into()
    }

    /// A node that the suffix passed, and likely the target of the last step's suffix link.
    #[inline(always)]
    pub(crate) fn link(&self) -> Anchor {
        Anchor { node: self.link, depth: self.link_depth.into() }
    }

    /// Whether the search saw `entry` in the arc table, as the last that it looked for.
    #[inline(always)]
    pub(crate) fn saw(&self, entry: Option<u64>) -> bool {
        self.entry == entry.unwrap_or(NO_ENTRY)
    }

    /// The node at the end of the arc, if the match goes past [`above`](Self::above).
    #[inline(always)]
    pub(crate) fn child(&self) -> NodeId {
        let own_leaf = Target::leaf(self.node);
        select_unpredictable(self.entry == NO_ENTRY, own_leaf, Target(self.entry)).node()
    }

    /// The label and target of what is left of that arc after the match.
    #[inline(always)]
    pub(crate) fn rest_of_arc(&self) -> (Label, Target) {
        let label = Label::of_code(self.next_code.into());
        let label = if self.arc_rest == 0 { Label::END } else { label };
        (label, Target::of(self.child(), self.arc_rest.into()))
    }
}

#[derive(Clone, Copy, Default)]
struct Cursor {
    /// The suffix in hand, and the one after the last of the run.
    start: usize,
    stop: usize,
    /// Where the document of the suffix ends.
    end: usize,
    /// How far the suffix may be matched.
    limit: usize,
    /// How far it is known to match.
    known: usize,
    at: Anchor,
    link: Anchor,
    label: Label,
    place: Place,
    entry: u64,
    child: usize,
    /// [`LEAF`] for a leaf.
    child_depth: usize,
    link_place: LinkPlace,
}

const LEAF: usize = usize::MAX;

/// The cursors that wait for one stage.
struct Queue {
    cursors: [u8; MAX_CURSORS],
    len: usize,
}

impl Queue {
    const EMPTY: Self = Self { cursors: [0; MAX_CURSORS], len: 0 };

    #[inline(always)]
    fn push(&mut self, cursor: usize) {
        self.cursors[self.len % MAX_CURSORS] = cursor as u8;
        self.len += 1;
    }

    #[inline(always)]
    fn get(&self, index: usize) -> usize {
        usize::from(self.cursors[index % MAX_CURSORS]) % MAX_CURSORS
    }

    /// Empties the queue and returns how many it had. They can still be read in order, as long as
    /// each rejoins it at most once.
    #[inline(always)]
    fn restart(&mut self) -> usize {
        core::mem::take(&mut self.len)
    }
}

struct Search<'a> {
    tree: &'a Tables,
    query: &'a Corpus,
    first: usize,
    hints: &'a mut [Hint],
    cap: usize,
    cursors: [Cursor; MAX_CURSORS],
    to_probe: Queue,
    to_measure: Queue,
    to_compare: Queue,
    to_follow: Queue,
}

/// Fills `hints` for the suffixes of `query` from `first` on. The tree must have links.
pub(crate) fn find_hints(
    tree: &Tables,
    query: &Corpus,
    first: usize,
    hints: &mut [Hint],
    batching: Batching,
    cpu: Instructions,
) {
    cpu.run(
        #[inline(always)]
        move || {
            let mut search = Search {
                tree,
                query,
                first,
                hints,
                cap: batching.cap.into(),
                cursors: [Cursor::default(); MAX_CURSORS],
                to_probe: Queue::EMPTY,
                to_measure: Queue::EMPTY,
                to_compare: Queue::EMPTY,
                to_follow: Queue::EMPTY,
            };
            search.deal(batching.cursors.min(MAX_CURSORS));
            search.run();
        },
    );
}

impl Search<'_> {
    #[inline(always)]
    fn deal(&mut self, cursors: usize) {
        let (run, stop) =
            (self.hints.len().div_ceil(cursors).max(1), self.first + self.hints.len());
        for (id, start) in (self.first..stop).step_by(run).enumerate() {
            let end = start + self.query.suffix_len(start);
            self.cursors[id] =
                Cursor { start, stop: stop.min(start + run), end, ..Cursor::default() };
            self.to_follow.push(id);
        }
    }

    #[inline(always)]
    fn run(&mut self) {
        while self.to_follow.len + self.to_probe.len > 0 {
            for index in 0..self.to_follow.restart() {
                self.follow(self.to_follow.get(index));
            }
            for index in 0..self.to_probe.restart() {
                self.probe(self.to_probe.get(index));
            }
            for index in 0..self.to_measure.restart() {
                self.measure(self.to_measure.get(index));
            }
            for index in 0..self.to_compare.restart() {
                self.compare(self.to_compare.get(index));
            }
        }
    }

    /// Starts a suffix at the end of a suffix link.
    #[inline(always)]
    fn follow(&mut self, id: usize) {
        let cursor = &mut self.cursors[id];
        if cursor.start > cursor.end {
            cursor.end = cursor.start + self.query.suffix_len(cursor.start);
        }
        cursor.limit = self.cap.min(cursor.end - cursor.start);
        let node = Anchor { node: self.tree.links.read(cursor.link_place), depth: cursor.at.depth };
        cursor.link = node;
        self.arrive(id, node);
    }

    /// Moves to an internal node and asks for its bucket.
    #[inline(always)]
    fn arrive(&mut self, id: usize, node: Anchor) {
        let cursor = &mut self.cursors[id];
        cursor.at = node;
        cursor.label = self.query.label(cursor.start + node.depth);
        cursor.place = self.tree.arcs.home(node.node);
        self.tree.arcs.prefetch(cursor.place);
        self.to_probe.push(id);
    }

    #[inline(always)]
    fn descend(&mut self, id: usize, node: Anchor) {
        let cursor = &mut self.cursors[id];
        cursor.link = select_unpredictable(node.depth <= cursor.known, node, cursor.link);
        self.arrive(id, node);
    }

    /// Looks for the arc in one bucket.
    #[inline(always)]
    fn probe(&mut self, id: usize) {
        let (tree, cursor) = (self.tree, &mut self.cursors[id]);
        let found = if cursor.at.depth < cursor.limit {
            tree.arcs.probe_value(cursor.place, cursor.label)
        } else {
            Ok(None)
        };
        let entry = match found {
            Ok(entry) => entry,
            Err(place) => {
                cursor.place = place;
                tree.arcs.prefetch(place);
                return self.to_probe.push(id);
            }
        };
        cursor.entry = entry.unwrap_or(NO_ENTRY);
        let target = entry.map_or(Target::leaf(cursor.at.node), Target);
        cursor.child = target.step();
        match target.kind() {
            Kind::Near => {
                let child = Anchor { node: cursor.child, depth: cursor.at.depth + 1 };
                self.descend(id, child);
            }
            Kind::Far => {
                tree.depths.prefetch(cursor.child);
                self.to_measure.push(id);
            }
            Kind::Leaf => {
                cursor.child_depth = LEAF;
                self.await_text(id);
            }
        }
    }

    /// Reads the depth of the node at the end of a long arc.
    #[inline(always)]
    fn measure(&mut self, id: usize) {
        let cursor = &mut self.cursors[id];
        // Only a damaged file has an arc that leads no deeper.
        cursor.child_depth = self.tree.depths.get(cursor.child).max(cursor.at.depth + 1);
        if cursor.child_depth <= cursor.known {
            let child = Anchor { node: cursor.child, depth: cursor.child_depth };
            self.descend(id, child);
        } else {
            self.await_text(id);
        }
    }

    #[inline(always)]
    fn await_text(&mut self, id: usize) {
        let cursor = &self.cursors[id];
        self.tree.corpus.codes.prefetch(cursor.child + cursor.known.max(cursor.at.depth));
        self.tree.links.prefetch_flag(cursor.at.node);
        self.to_compare.push(id);
    }

    /// Compares the suffix with the arc. Unless it passes the whole arc, the suffix is done.
    #[inline(always)]
    fn compare(&mut self, id: usize) {
        let (text, cursor) = (&self.tree.corpus, &self.cursors[id]);
        let arc_end = cursor.child_depth.min(text.suffix_len(cursor.child));
        let from = cursor.known.max(cursor.at.depth);
        let rest = arc_end.min(cursor.limit).saturating_sub(from);
        let len =
            from + text.common_prefix(cursor.child + from, self.query, cursor.start + from, rest);
        if len == cursor.child_depth {
            return self.descend(id, Anchor { node: cursor.child, depth: len });
        }
        self.hints[cursor.start - self.first] = Hint {
            node: cursor.at.node,
            entry: cursor.entry,
            link: cursor.link.node,
            next_code: text.codes.get(cursor.child + len) as u32,
            depth: cursor.at.depth as u16,
            link_depth: cursor.link.depth as u16,
            len: len as u16,
            arc_rest: arc_end.saturating_sub(len).min(2) as u8,
            is_mismatch: len < cursor.limit,
        };
        self.next_suffix(id, len);
    }

    #[inline(always)]
    fn next_suffix(&mut self, id: usize, len: usize) {
        let cursor = &mut self.cursors[id];
        cursor.start += 1;
        if cursor.start == cursor.stop {
            return;
        }
        // The newest node has no link yet, and the newest suffix has no successor in the tree.
        let newest = self.tree.steps_done().wrapping_sub(1);
        let is_newest = cursor.child == newest || cursor.at.node == newest;
        cursor.known = if is_newest { 0 } else { len.saturating_sub(1) };
        if is_newest || cursor.at.depth <= 1 {
            (cursor.link_place, cursor.at.depth) = (LinkPlace::to(0), 0);
        } else {
            cursor.link_place = self.tree.links.find(cursor.at.node);
            cursor.at.depth -= 1;
        }
        self.to_follow.push(id);
    }
}
