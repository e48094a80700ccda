//! The jump table of a small alphabet. A string of common symbols is a number, and its entry is the
//! node with that path, or zero.
//!
//! A finished tree has a table for one depth. A growing one has a *level* for each depth up to
//! that, and enters each node as it is made.

use alloc::{collections::VecDeque, vec, vec::Vec};

use super::numerals::{Cut, Digits, Numerals};
use crate::Error;
use crate::bits::{PackedVec, bit_width, low_mask};
use crate::budget::Budget;
use crate::ids::{Anchor, Node};
use crate::tables::{Kind, Tables, Target};

/// The buckets that are being fetched at one time.
const IN_FLIGHT: usize = 8;
/// Look-ups start at a level once there are this many steps for each of its strings.
const STEPS_PER_STRING: usize = 4;

/// The entry that a look-up starts at. It has been prefetched.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct JumpEntry(u32);

impl JumpEntry {
    /// Leads to the root.
    pub(crate) const NONE: Self = Self(u32::MAX);
}

#[derive(Clone, Debug, Default)]
pub(super) struct Level {
    pub(super) entries: PackedVec,
    pub(super) depth: usize,
    cut: Cut,
}

#[derive(Clone, Debug)]
pub(super) struct Dense {
    pub(super) numerals: Numerals,
    /// Where look-ups start.
    pub(super) main: Level,
    /// The levels above it, from depth 1 on, and those below it, deepest first.
    above: Vec<Level>,
    below: Vec<Level>,
}

impl Dense {
    /// A table with the one level `entries`, if the text's windows hold its strings.
    pub(super) fn of(numerals: Numerals, depth: usize, entries: PackedVec) -> Option<Self> {
        let main = Level { entries, depth, cut: numerals.cut(depth)? };
        Some(Self { numerals, main, above: Vec::new(), below: Vec::new() })
    }

    /// The levels down to `depth` of `tree`, with room for the nodes of `steps` steps.
    pub(super) fn growing(
        tree: &Tables,
        digits: Digits,
        depth: usize,
        steps: usize,
        budget: Budget<'_>,
    ) -> Result<Option<Self>, Error> {
        let (numerals, mut below) = (Numerals::new(digits, tree.text.codes.width()), Vec::new());
        for depth in (1..=depth).rev() {
            let Some(cut) = numerals.cut(depth) else { continue };
            let len = digits.radix().pow(depth as u32) as usize;
            let entries = PackedVec::zeroed(bit_width(steps as u64), len)?;
            below.push(Level { entries, depth, cut });
        }
        let Some(main) = below.pop() else { return Ok(None) };
        let mut table = Self { numerals, main, above: Vec::new(), below };
        table.fill(tree, budget)?;
        Ok(Some(table))
    }

    fn fill(&mut self, tree: &Tables, budget: Budget<'_>) -> Result<(), Error> {
        let (arcs, digits, deepest) = (&tree.arcs, self.numerals.digits, self.deepest());
        let (mut backlog, mut in_flight) = (vec![(Anchor::ROOT, 0)], VecDeque::new());
        // Only a damaged tree has more nodes than steps.
        for turn in 0..tree.steps_done() {
            budget.poll(turn)?;
            while in_flight.len() < IN_FLIGHT
                && let Some(next @ (at, _)) = backlog.pop()
            {
                arcs.prefetch_node(at.node);
                in_flight.push_back(next);
            }
            let Some((at, prefix)) = in_flight.pop_front() else { break };
            for (label, value) in arcs.entries(at.node) {
                let (target, digit) = (Target(value), label.code().and_then(|it| digits.of(it)));
                let Some(digit) = digit.filter(|_| target.kind() != Kind::Leaf) else { continue };
                let mut string = Some((prefix * digits.radix() + digit) as usize);
                let mut child = Anchor { node: target.internal(), depth: at.depth + 1 };
                if target.kind() == Kind::Far {
                    child.depth = child.depth.max(tree.depths.get(target.step()));
                    string = self.string(tree.text.codes.window(tree.start(target.step())), child);
                }
                if let Some(string) = string {
                    self.set(child, string);
                    backlog.extend((child.depth < deepest).then_some((child, string as u64)));
                }
            }
        }
        Ok(())
    }

    pub(super) fn deepest(&self) -> usize {
        self.main.depth + self.below.len()
    }

    /// The level of `depth` in a growing table.
    #[inline(always)]
    fn level(&mut self, depth: usize) -> Option<&mut Level> {
        match self.deepest().checked_sub(depth)? {
            index if index < self.below.len() => self.below.get_mut(index),
            _ if depth == self.main.depth => Some(&mut self.main),
            _ => self.above.get_mut(depth.checked_sub(1)?),
        }
    }

    #[inline(always)]
    fn string(&mut self, path: u64, at: Anchor) -> Option<usize> {
        let cut = self.level(at.depth)?.cut;
        self.numerals.read(path, cut)
    }

    #[inline(always)]
    fn set(&mut self, at: Anchor, string: usize) {
        if let Some(Level { entries, .. }) = self.level(at.depth)
            && at.node.step() as u64 <= low_mask(entries.width())
        {
            entries.set(string, at.node.step() as u64);
        }
    }

    /// Enters a new node whose path starts the window `path`.
    #[inline(always)]
    pub(super) fn enter(&mut self, at: Anchor, path: u64) {
        if let Some(string) = self.string(path, at) {
            self.set(at, string);
        }
    }

    /// Lets look-ups start at the deepest level that `steps` steps have mostly filled.
    pub(super) fn keep_pace(&mut self, steps: usize) {
        let strings = steps / STEPS_PER_STRING;
        while let Some(next) = self.below.pop_if(|level| level.entries.len() <= strings) {
            self.above.push(core::mem::replace(&mut self.main, next));
        }
    }

    /// Drops all levels but the deepest.
    pub(super) fn finished(mut self) -> Self {
        self.keep_pace(usize::MAX);
        Self { above: Vec::new(), below: Vec::new(), ..self }
    }

    /// Starts to look up a string of `len` codes, of which `window` has the first.
    #[inline(always)]
    pub(super) fn find(&self, window: u64, len: usize) -> JumpEntry {
        match self.numerals.read(window, self.main.cut) {
            Some(string) if len >= self.main.depth => {
                self.main.entries.prefetch(string);
                JumpEntry(string as u32)
            }
            _ => JumpEntry::NONE,
        }
    }

    /// The deepest node that the table has on the way to the string of `entry`.
    #[inline(always)]
    pub(super) fn land(&self, JumpEntry(mut string): JumpEntry) -> Anchor {
        if string == JumpEntry::NONE.0 {
            return Anchor::ROOT;
        }
        let (mut level, mut above) = (&self.main, self.above.iter());
        loop {
            let node = Node::new(level.entries.get(string as usize) as usize);
            if node != Node::ROOT {
                return Anchor { node, depth: level.depth };
            }
            let Some(next) = above.next_back() else { return Anchor::ROOT };
            (level, string) = (next, string / self.numerals.digits.radix() as u32);
        }
    }

    /// Whether the entry of `string` is that of the path that starts the window `path`.
    pub(super) fn is_entry_of(&self, string: usize, path: u64) -> bool {
        self.numerals.read(path, self.main.cut) == Some(string)
    }

    pub(super) fn memory_usage(&self) -> usize {
        let levels = self.above.iter().chain([&self.main]).chain(&self.below);
        levels.map(|level| level.entries.memory_usage()).sum::<usize>()
            + (self.above.capacity() + self.below.capacity()) * size_of::<Level>()
            + Numerals::BYTES
    }
}
