//! A table on the first symbols of a string, which spares a search the top of the tree.
//!
//! It is only a short cut: nodes never go away, so it stays right as the tree grows, and a string
//! that it lacks just takes the long way.

mod dense;
mod hashed;
mod numerals;
mod stored;

use super::{PackedText, Tables};
use crate::Error;
use crate::bits::{PackedVec, bit_width};
use crate::budget::Budget;
use crate::ids::{Anchor, Node};
use dense::Dense;
use numerals::{Digits, Numerals};

pub(crate) use dense::JumpEntry;
pub(crate) use hashed::Hashed;

/// The most that a finished table takes for each step.
const BITS_PER_STEP: u64 = 2;
/// A link is not stored if finding it from the table takes choices worth at most this many bits.
const IMPLIED_BITS: u32 = 4;

#[derive(Clone, Debug, Default)]
enum Form {
    #[default]
    None,
    Dense(Dense),
    Hashed(Hashed),
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Jump {
    form: Form,
    /// The steps that the table was made for.
    steps: usize,
    is_growing: bool,
    /// New nodes are entered down to here.
    entered_depth: usize,
}

impl Jump {
    /// The table with which `tree` takes the steps of its text. Only a small alphabet has one.
    pub(crate) fn growing(tree: &Tables, budget: Budget<'_>) -> Result<Self, Error> {
        let steps = tree.steps();
        let mut jump = Self { steps, is_growing: true, ..Self::default() };
        let entries = steps as u64 * BITS_PER_STEP / u64::from(bit_width(steps as u64).max(1));
        if let Some(digits) = Digits::common_in(&tree.text)
            && let Some(depth @ 2..) = entries.min(u32::MAX.into()).checked_ilog(digits.radix())
            && let Some(dense) = Dense::growing(tree, digits, depth as usize, steps, budget)?
        {
            (jump.entered_depth, jump.form) = (dense.deepest(), Form::Dense(dense));
        }
        Ok(jump)
    }

    /// The table of a finished `tree`, from one that has grown with it.
    pub(crate) fn finished(self, tree: &Tables, budget: Budget<'_>) -> Result<Self, Error> {
        let form = match self.form {
            Form::Dense(dense) => Form::Dense(dense.finished()),
            _ if tree.text.alphabet.len() as u64 <= numerals::MAX_RADIX => Form::None,
            _ => Hashed::new(tree, budget)?.map_or(Form::None, Form::Hashed),
        };
        Ok(Self { form, steps: self.steps, ..Self::default() })
    }

    pub(crate) fn is_growing(&self) -> bool {
        self.is_growing
    }

    /// Whether the table was made for this many steps.
    pub(crate) fn is_for(&self, steps: usize) -> bool {
        self.steps == steps
    }

    /// Whether `text`, of `steps` steps, has changed enough to pay for a new table.
    pub(crate) fn is_stale(&self, text: &PackedText, steps: usize) -> bool {
        steps > self.steps + if self.is_growing() { self.steps } else { self.steps / 8 }
            || self.dense().is_some_and(|dense| dense.numerals.width != text.codes.width())
    }

    /// With this growing table, no link is worth storing that ends at this depth or above. Such nodes
    /// are a few look-ups away, and in random text most links end at one.
    pub(crate) fn implied_depth(&self) -> Option<usize> {
        let radix = self.dense()?.numerals.digits.radix();
        let near = self.entered_depth + (1_u64 << IMPLIED_BITS).ilog(radix) as usize;
        let crowded = (self.steps as u64 * 3 / radix).checked_ilog(radix)? as usize;
        Some(near.min(crowded))
    }

    /// The most bytes that the table takes for a tree of `steps`, once it is finished.
    pub(crate) fn max_bytes(steps: u64) -> u64 {
        steps * BITS_PER_STEP / 8 + 4 * Numerals::BYTES as u64
    }

    /// The same while the tree grows. The upper levels add a third for DNA, and as much again at most.
    pub(crate) fn max_growing_bytes(steps: u64) -> u64 {
        2 * Self::max_bytes(steps)
    }

    pub(crate) fn is_dense(&self) -> bool {
        self.dense().is_some()
    }

    #[inline(always)]
    fn dense(&self) -> Option<&Dense> {
        if let Form::Dense(dense) = &self.form { Some(dense) } else { None }
    }

    #[inline(always)]
    pub(crate) fn hashed(&self) -> Option<&Hashed> {
        if let Form::Hashed(hashed) = &self.form { Some(hashed) } else { None }
    }

    /// Starts to look up, in a dense table, a string of `len` codes of which `window` has the first.
    #[inline(always)]
    pub(crate) fn find(&self, window: u64, len: usize) -> JumpEntry {
        self.dense().map_or(
            JumpEntry::NONE,
            #[inline(always)]
            |dense| dense.find(window, len),
        )
    }

    /// A node whose path starts the string that was looked up, and at worst the root.
    #[inline(always)]
    pub(crate) fn land(&self, entry: JumpEntry) -> Anchor {
        self.dense().map_or(
            Anchor::ROOT,
            #[inline(always)]
            |dense| dense.land(entry),
        )
    }

    /// The depth of the deepest nodes that [`enter`](Self::enter) takes.
    #[inline(always)]
    pub(crate) fn entered_depth(&self) -> usize {
        self.entered_depth
    }

    /// Enters a new node whose path is at `start` in `codes`.
    #[inline(always)]
    pub(crate) fn enter(&mut self, at: Anchor, codes: &PackedVec, start: usize) {
        if at.depth <= self.entered_depth
            && let Form::Dense(dense) = &mut self.form
        {
            dense.enter(at, codes.window(start));
        }
    }

    /// Tells a growing table how many steps have been taken.
    pub(crate) fn keep_pace(&mut self, steps: usize) {
        if let Form::Dense(dense) = &mut self.form {
            dense.keep_pace(steps);
        }
    }

    /// Whether each entry leads where a search takes it to. `is_node` knows the internal nodes.
    pub(crate) fn is_sound(
        &self,
        tree: &Tables,
        is_node: impl Fn(Node) -> bool,
        budget: Budget<'_>,
    ) -> Result<bool, Error> {
        for entry in 0..self.entries().map_or(0, PackedVec::len) {
            budget.poll(entry)?;
            let Anchor { node, depth } = match &self.form {
                Form::Dense(Dense { main, .. }) => {
                    Anchor { node: Node::new(main.entries.get(entry) as usize), depth: main.depth }
                }
                _ => self.hashed().map_or(Anchor::ROOT, |hashed| hashed.entry(entry)),
            };
            let path = tree.text.codes.window(tree.start(node.step()));
            let fits = is_node(node)
                && tree.depths.get(node.step()) == depth
                && self.dense().is_none_or(|dense| dense.is_entry_of(entry, path));
            if node != Node::ROOT && !fits {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn entries(&self) -> Option<&PackedVec> {
        self.dense().map(|dense| &dense.main.entries).or(self.hashed().map(|it| &it.entries))
    }

    pub(crate) fn memory_usage(&self) -> usize {
        let hashed = self.hashed().map_or(0, |hashed| hashed.entries.memory_usage());
        self.dense().map_or(hashed, Dense::memory_usage)
    }
}
