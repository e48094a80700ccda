//! Finds, for many consecutive suffixes at once, where each falls out of the tree.
//!
//! One suffix costs about five cache misses, each of which depends on the one before. So the
//! suffixes are dealt out in runs to cursors, and each cursor stops wherever it would wait: it
//! joins the queue of the stage that reads the data, and lets the others go on. Which queue that
//! is cannot be predicted, so it is computed rather than branched on. Within its run a cursor
//! follows suffix links and rescans, as Algorithm M does.
//!
//! | stage | reads | goes on to |
//! |---|---|---|
//! | `LAND` | the jump table, where no link is stored | `PROBE` |
//! | `FOLLOW` | the suffix link | `PROBE` |
//! | `PROBE` | a bucket | by the arc: `ARRIVE` (near), `MEASURE` (far), `COMPARE` (leaf); or `OVERFLOW`, `CELL` |
//! | `OVERFLOW` | the stash, after both buckets | `PROBE` of the second bucket, or as `PROBE` does |
//! | `CELL` | nothing | `PROBE` of a wide node's cell |
//! | `MEASURE` | the child's depth | `ARRIVE` while rescanning, or else `COMPARE` |
//! | `ARRIVE` | the suffix's next symbol | `PROBE` |
//! | `COMPARE` | the arc's label | `ARRIVE` at its end, `COMPARE` if it is long, or a hint and `LAND` or `FOLLOW` |
//!
//! A suffix that ends at a node goes to `COMPARE` in place of `PROBE`, to write its hint.

use core::hint::{cold_path, select_unpredictable};

use core::ops::Range;

use super::form::Form;
use super::hint::{Hint, Stop};
use super::hints::Search;
use super::queues::{MAX_CURSORS, Queues, Stage, Storage};
use crate::NodeId;
use crate::bits::prefetch;
use crate::ids::{Anchor, Node};
use crate::tables::{Bucket, JumpEntry, Kind, Label, LinkField, Overflow, SearchEnd, Target};

impl Search<'_> {
    /// Fills the `stretches` of `hints`, with a cursor for each. The first hint of a stretch says how
    /// far its suffix is known to match.
    pub(super) fn run_cursors<const WIDE: bool, const USUAL: bool>(
        &self,
        tree: Form<'_, WIDE, USUAL>,
        first: usize,
        hints: &mut [Hint],
        stretches: &[Range<usize>],
    ) {
        self.cpu.run(
            #[inline(always)]
            move || {
                let (mut cursors, mut storage) = ([Cursor::default(); _], Storage::new());
                let queues = Queues::new(&mut storage);
                Group { tree, search: *self, first, hints, cursors: &mut cursors, queues }
                    .run(stretches);
            },
        );
    }
}

#[derive(Clone, Copy, Default)]
#[repr(align(128))]
struct Cursor {
    /// The position of the suffix in hand.
    start: usize,
    /// The index of its hint, and the one after the last of the run.
    hint: u16,
    stop: u16,
    jump_entry: JumpEntry,
    /// Where the document of the suffix ends.
    end: usize,
    /// How far the suffix may be matched, and how far it is known to match.
    limit: usize,
    known: usize,
    /// The last node passed, and the last at no more than the known depth.
    at: Anchor,
    link: Anchor,
    /// The arc on which the suffix leaves `at`, and where the table has it.
    label: Label,
    bucket: Bucket,
    search_end: SearchEnd,
    /// Where that arc leads. A leaf has depth [`LEAF`].
    child: Anchor,
    link_field: LinkField,
}

/// How many comparisons ahead the text is fetched. Prefetches in a burst would be dropped.
const TEXT_LOOKAHEAD: usize = 8;
const LEAF: usize = usize::MAX;

struct Group<'a, const WIDE: bool, const USUAL: bool> {
    tree: Form<'a, WIDE, USUAL>,
    search: Search<'a>,
    first: usize,
    hints: &'a mut [Hint],
    cursors: &'a mut [Cursor; MAX_CURSORS],
    queues: Queues<'a>,
}

impl<const WIDE: bool, const USUAL: bool> Group<'_, WIDE, USUAL> {
    /// Empties the queue of `stage` through `work`, which may put a cursor back in it.
    #[inline(always)]
    fn serve(&mut self, stage: Stage, work: impl Fn(&mut Self, usize)) {
        for index in 0..self.queues.restart(stage) {
            work(self, self.queues.get(stage, index));
        }
    }

    #[inline(always)]
    fn waiting(&self, stage: Stage) -> impl Iterator<Item = &Cursor> {
        (0..self.queues.len(stage)).map(move |index| &self.cursors[self.queues.get(stage, index)])
    }

    #[inline(always)]
    fn run(&mut self, stretches: &[Range<usize>]) {
        let (tree, batching) = (self.tree, self.search.batching);
        self.deal(stretches);
        // A link gives up a stride of symbols, and each may take a turn to win back.
        let turns = batching.turns + tree.stride() - 1;
        // The stages are in an order that leaves other work between each fetch and its use.
        for _ in 0..turns * (batching.run + 8) {
            if self.queues.is_empty() {
                return;
            }
            for index in 0..self.queues.len(Stage::LAND) {
                self.aim(self.queues.get(Stage::LAND, index));
            }
            self.serve(
                Stage::FOLLOW,
                #[inline(always)]
                |group, id| group.follow(id),
            );
            self.serve(
                Stage::PROBE,
                #[inline(always)]
                |group, id| group.probe(id),
            );
            if !USUAL && tree.arcs.is_compact() {
                for cursor in self.waiting(Stage::ARRIVE).chain(self.waiting(Stage::MEASURE)) {
                    tree.arcs.prefetch_key(cursor.child.node);
                }
            }
            for cursor in self.waiting(Stage::MEASURE) {
                tree.depths.prefetch(cursor.child.node.step());
            }
            for cursor in self.waiting(Stage::COMPARE).take(TEXT_LOOKAHEAD) {
                cursor.fetch_for_compare(tree);
            }
            self.serve(
                Stage::ARRIVE,
                #[inline(always)]
                |group, id| group.arrive(id),
            );
            self.serve(
                Stage::OVERFLOW,
                #[inline(always)]
                |group, id| group.overflow(id),
            );
            if WIDE {
                self.serve(
                    Stage::CELL,
                    #[inline(always)]
                    |group, id| group.enter_cell(id),
                );
            }
            self.serve(
                Stage::MEASURE,
                #[inline(always)]
                |group, id| group.measure(id),
            );
            self.serve(
                Stage::LAND,
                #[inline(always)]
                |group, id| group.land(id),
            );
            for index in 0..self.queues.restart(Stage::COMPARE) {
                let ahead = self.queues.get(Stage::COMPARE, index + TEXT_LOOKAHEAD);
                self.cursors[ahead].fetch_for_compare(tree);
                self.compare(self.queues.get(Stage::COMPARE, index));
            }
        }
        for cursor in &self.cursors[..stretches.len()] {
            self.hints[cursor.hint as usize..cursor.stop as usize].fill(Hint::default());
        }
    }

    /// Gives each stretch to a cursor.
    #[inline(always)]
    fn deal(&mut self, stretches: &[Range<usize>]) {
        for (id, stretch) in stretches.iter().enumerate() {
            let (cursor, start) =
                (&mut self.cursors[id], self.first + self.tree.start(stretch.start));
            (cursor.start, cursor.hint, cursor.stop) =
                (start, stretch.start as u16, stretch.end as u16);
            cursor.end = start + self.search.query.suffix_len(start);
            cursor.known = self.hints[stretch.start].len();
            self.queues.push(Stage::LAND, id);
        }
    }

    /// Asks for the entry of the jump table that a suffix starts from.
    #[inline(always)]
    fn aim(&mut self, id: usize) {
        let (query, cursor) = (self.search.query, &mut self.cursors[id]);
        if cursor.start > cursor.end {
            cursor.end = cursor.start + query.suffix_len(cursor.start);
        }
        cursor.limit = (cursor.end - cursor.start).min(self.search.max_len as usize);
        cursor.jump_entry = self.tree.jump.find(query.codes.window(cursor.start), cursor.limit);
    }

    /// Starts a suffix where the jump table leads.
    #[inline(always)]
    fn land(&mut self, id: usize) {
        let (search, cursor) = (&self.search, &mut self.cursors[id]);
        cursor.at = self.tree.jump.land(cursor.jump_entry);
        (cursor.link, cursor.label) =
            (cursor.at, search.query.label(cursor.start + cursor.at.depth));
        self.leave(id);
    }

    /// Starts a suffix at the end of a suffix link, which it leaves on the label that it has.
    #[inline(always)]
    fn follow(&mut self, id: usize) {
        let (search, cursor) = (&self.search, &mut self.cursors[id]);
        cursor.limit = (cursor.end - cursor.start).min(search.max_len as usize);
        cursor.at.node = self.tree.links.read(cursor.link_field);
        cursor.link = cursor.at;
        self.leave(id);
    }

    /// Moves to the internal node at the end of the arc.
    #[inline(always)]
    fn arrive(&mut self, id: usize) {
        let cursor = &mut self.cursors[id];
        let (child, is_known) = (cursor.child, cursor.child.depth <= cursor.known);
        cursor.link.node = select_unpredictable(is_known, child.node, cursor.link.node);
        cursor.link.depth = select_unpredictable(is_known, child.depth, cursor.link.depth);
        (cursor.at, cursor.label) = (child, self.search.query.label(cursor.start + child.depth));
        self.leave(id);
    }

    /// Asks for the bucket that has the next arc.
    #[inline(always)]
    fn leave(&mut self, id: usize) {
        let cursor = &mut self.cursors[id];
        if cursor.at.depth >= cursor.limit {
            cold_path();
            cursor.child = Anchor { node: cursor.at.node, depth: LEAF };
            return self.queues.push(Stage::COMPARE, id);
        }
        let home = self.tree.home(cursor.at.node);
        self.await_bucket(id, home);
    }

    #[inline(always)]
    fn await_bucket(&mut self, id: usize, bucket: Bucket) {
        self.cursors[id].bucket = bucket;
        self.tree.arcs.prefetch(bucket);
        self.queues.push(Stage::PROBE, id);
    }

    /// Looks for the arc in one bucket.
    #[inline(always)]
    fn probe(&mut self, id: usize) {
        let cursor = &mut self.cursors[id];
        let glance = self.tree.glance(cursor.bucket, cursor.label);
        cursor.search_end = glance.search_end;
        let mut next = cursor.take_arc(self.tree, glance.is_hit, glance.value);
        next = select_unpredictable(glance.is_open_ended, Stage::OVERFLOW, next);
        if WIDE {
            // The block of a wide node waits where the child will be.
            cursor.child.node = select_unpredictable(
                glance.is_wide,
                Node::new(glance.value as usize),
                cursor.child.node,
            );
            next = select_unpredictable(glance.is_wide, Stage::CELL, next);
        }
        self.queues.push(next, id);
    }

    #[inline(always)]
    fn overflow(&mut self, id: usize) {
        let (tree, cursor) = (self.tree, &mut self.cursors[id]);
        match tree.arcs.overflow_of(cursor.bucket, cursor.label) {
            Overflow::Bucket(bucket) => self.await_bucket(id, bucket),
            Overflow::Settled(value) => {
                cursor.search_end =
                    if value.is_some() { SearchEnd::STASHED } else { cursor.search_end };
                let next = cursor.take_arc(tree, value.is_some(), value.unwrap_or(0));
                self.queues.push(next, id);
            }
        }
    }

    #[inline(always)]
    fn enter_cell(&mut self, id: usize) {
        let cursor = &self.cursors[id];
        let cell = self.tree.arcs.cell_for(cursor.child.node.step() as u64, cursor.label);
        self.await_bucket(id, cell);
    }

    /// Reads the depth of the node at the end of a long arc.
    #[inline(always)]
    fn measure(&mut self, id: usize) {
        let (tree, cursor) = (self.tree, &mut self.cursors[id]);
        // Only a damaged file has an arc that leads no deeper.
        cursor.child.depth = tree.depths.get(cursor.child.node.step()).max(cursor.at.depth + 1);
        let is_known = cursor.child.depth <= cursor.known;
        self.queues.push(select_unpredictable(is_known, Stage::ARRIVE, Stage::COMPARE), id);
    }

    /// Compares a word of the suffix with the arc. Mostly the suffix falls out there.
    #[inline(always)]
    fn compare(&mut self, id: usize) {
        let (tree, query, cursor) = (self.tree, self.search.query, &mut self.cursors[id]);
        let (codes, child) = (&tree.text.codes, cursor.child);
        let (from, arc_end) = (cursor.compared(), cursor.arc_end(tree));
        let window = codes.window(tree.start(child.node.step()) + from);
        let equal = codes.equal_fields(window, query.codes.window(cursor.start + from));
        let agreed = equal.min(arc_end.min(cursor.limit).saturating_sub(from));
        let len = from + agreed;
        if len == child.depth {
            return self.queues.push(Stage::ARRIVE, id);
        }
        if agreed == codes.window_len() {
            cold_path();
            cursor.extend(&self.search);
            return self.queues.push(Stage::COMPARE, id);
        }
        let (next, rest) =
            (Label::of_code(codes.field_of(window, agreed)), arc_end.wrapping_sub(len));
        let child =
            NodeId::from_bits((child.node.step() as u64) << 1 | u64::from(child.depth == LEAF));
        let lower = (if rest == 0 { Label::END } else { next }, Target::of(child, rest));
        let stop = if len < cursor.limit { Stop::Mismatch } else { Stop::Limit };
        self.hints[cursor.hint as usize] =
            Hint::new(cursor.at, (cursor.label, cursor.search_end), len, lower, cursor.link, stop);
        self.next_suffix(id, len);
    }

    /// Finds the link that the next suffix starts from, after one that matched `len` symbols.
    #[inline(always)]
    fn next_suffix(&mut self, id: usize, len: usize) {
        let (tree, cursor) = (self.tree, &mut self.cursors[id]);
        let stride = tree.stride();
        (cursor.start, cursor.hint) = (cursor.start + stride, cursor.hint + 1);
        if cursor.hint == cursor.stop {
            return cold_path();
        }
        // A store that misses the cache would hold up all those after it.
        prefetch(self.hints.as_ptr().wrapping_add(cursor.hint as usize));
        // The newest node has no link yet, and the newest suffix has no successor in the tree.
        let is_newest = cursor.child.node.max(cursor.at.node).step() + 1 >= tree.steps_done();
        if is_newest || !tree.follows_link(cursor.at.depth) {
            cursor.known = if is_newest { 0 } else { len.saturating_sub(stride) };
            return self.queues.push(Stage::LAND, id);
        }
        cursor.link_field = tree.links.find(cursor.at.node);
        (cursor.known, cursor.at.depth) = (len - stride, cursor.at.depth - stride);
        self.queues.push(Stage::FOLLOW, id);
    }
}

impl Cursor {
    /// Takes the arc that is `stored` or else the one to the own leaf, and returns the next stage.
    #[inline(always)]
    fn take_arc<const WIDE: bool, const USUAL: bool>(
        &mut self,
        tree: Form<'_, WIDE, USUAL>,
        is_stored: bool,
        stored: u64,
    ) -> Stage {
        let value = tree.resolve(self.at.node, stored);
        let target =
            select_unpredictable(is_stored, Target(value), Target::leaf(self.at.node.step()));
        let is_near = target.kind_number() == Kind::Near as usize;
        let depth = select_unpredictable(is_near, self.at.depth + 1, LEAF);
        self.child = Anchor { node: target.internal(), depth };
        Stage::after(target)
    }

    /// Goes on with a match that is longer than a word. Inlined, it would crowd the registers.
    #[inline(never)]
    fn extend(&mut self, Search { tree, query, batching, .. }: &Search<'_>) {
        let (from, theirs) = (self.compared(), tree.start(self.child.node.step()));
        let end = self.arc_end(Form::<false, false>(tree)).min(self.limit);
        let rest = end.saturating_sub(from).min(batching.symbols_per_turn);
        self.known = from + tree.text.common_prefix(theirs + from, query, self.start + from, rest);
    }

    /// The symbols of the suffix that need no comparing.
    #[inline(always)]
    fn compared(&self) -> usize {
        self.known.max(self.at.depth)
    }

    /// The depth at which the symbols of the arc end.
    #[inline(always)]
    fn arc_end<const WIDE: bool, const USUAL: bool>(&self, tree: Form<'_, WIDE, USUAL>) -> usize {
        self.child.depth.min(tree.text.suffix_len(tree.start(self.child.node.step())))
    }

    #[inline(always)]
    fn fetch_for_compare<const WIDE: bool, const USUAL: bool>(&self, tree: Form<'_, WIDE, USUAL>) {
        tree.text.prefetch(tree.start(self.child.node.step()), self.compared());
        if tree.stores_link(self.at.depth) {
            tree.links.prefetch_flag(self.at.node);
        }
    }
}
