//! The tables of the paper's section 3, which together are the packed tree.
//!
//! They deal in step numbers and symbol codes, so there is one copy for all symbol types.

mod alphabet;
mod arcs;
mod depths;
mod documents;
mod jump;
mod links;
mod target;
mod text;

use crate::Error;
use crate::budget::Budget;
use crate::ids::Node;
use crate::storage::{Malformed, PartsReader, PartsWriter, Version};

use alphabet::Alphabet;
pub(crate) use arcs::{
    ArcTable, Bucket, Demand, Entries, EntryRef, GATHERED, Glance, Journal, Label, Overflow,
    SearchEnd,
};
pub(crate) use depths::Depths;
use documents::Documents;
pub(crate) use jump::{Hashed, Jump, JumpEntry};
pub(crate) use links::{LinkField, Links};
pub(crate) use target::{Kind, Target};
pub(crate) use text::PackedText;

/// The most symbols and documents, together, that a packed tree holds: 2^36, or 2^28 where
/// addresses have 32 bits.
pub const MAX_STEPS: usize = 1 << if usize::BITS >= 64 { 36 } else { 28 };

pub(crate) const MAX_STRIDE: usize = 64;

/// A packed tree, finished or not.
///
/// It has every `stride`-th suffix: step `k` inserts the one at position `k * stride`, and a suffix
/// link drops `stride` symbols. A tree with a stride above 1 is *sparse*.
///
/// Node `k` is born with leaf `k` under it. That arc, to its *own leaf*, is not in `arcs` until it
/// is split: its label is the symbol at `start(k) + depth(k)`.
///
/// All leaves whose arcs from node `v` are just an end mark, other than its own, form a chain.
/// `(v, END)` leads to the latest, `j`, and `(j, END)` to the one before. That key is free, because
/// step `j` found `v` there and so made no node.
#[derive(Clone, Debug)]
pub(crate) struct Tables {
    pub(crate) text: PackedText,
    pub(crate) arcs: ArcTable,
    pub(crate) depths: Depths,
    /// Empty unless `has_links`.
    pub(crate) links: Links,
    pub(crate) has_links: bool,
    pub(crate) jump: Jump,
    pub(crate) internal_nodes: usize,
    stride: usize,
}

impl Tables {
    /// The tree before step 0: the root alone.
    pub(crate) fn new(text: PackedText, stride: usize) -> Self {
        Self {
            text,
            arcs: ArcTable::default(),
            depths: Depths::new(stride),
            links: Links::new(stride),
            has_links: true,
            jump: Jump::default(),
            internal_nodes: 1,
            stride,
        }
    }

    #[inline(always)]
    pub(crate) fn stride(&self) -> usize {
        self.stride
    }

    /// The position of the suffix of `step`, where the path of its node occurs too.
    #[inline(always)]
    pub(crate) fn start(&self, step: usize) -> usize {
        step.wrapping_mul(self.stride)
    }

    /// The steps that the text takes.
    pub(crate) fn steps(&self) -> usize {
        self.text.len().div_ceil(self.stride)
    }

    /// Whether `links` has the link of a node this deep.
    #[inline(always)]
    pub(crate) fn stores_link(&self, depth: usize) -> bool {
        depth > self.links.implied_depth
    }

    /// Whether that link also leads further than the root.
    #[inline(always)]
    pub(crate) fn follows_link(&self, depth: usize) -> bool {
        depth > self.links.implied_depth.max(self.stride)
    }

    /// Stores no link of a node down to `depth`, from now on and for the nodes there are.
    pub(crate) fn imply_links(&mut self, depth: usize, budget: Budget<'_>) -> Result<(), Error> {
        if self.has_links && depth > self.links.implied_depth {
            let is_kept = |node: Node| self.depths.get(node.step()) > depth;
            self.links = self.links.thinned(depth, self.steps_done(), is_kept, budget)?;
        }
        Ok(())
    }

    /// The number of suffixes that have a leaf.
    #[inline(always)]
    pub(crate) fn steps_done(&self) -> usize {
        self.depths.len()
    }

    pub(crate) fn drop_links(&mut self) {
        (self.links, self.has_links) = (Links::default(), false);
    }

    pub(crate) fn shrink_to_fit(&mut self) {
        self.text.shrink_to_fit();
        self.arcs.shrink_to_fit();
        self.depths.shrink_to_fit();
        self.links.shrink_to_fit(self.steps_done());
    }

    pub(crate) fn memory_usage(&self) -> usize {
        self.parts().iter().map(|&(_, bytes)| bytes).sum()
    }

    /// The bytes of each table.
    pub(crate) fn parts(&self) -> [(&'static str, usize); 7] {
        [
            ("arcs", self.arcs.memory_usage()),
            ("depths", self.depths.memory_usage()),
            ("links", self.links.memory_usage()),
            ("text", self.text.codes.memory_usage()),
            ("alphabet", self.text.alphabet.memory_usage()),
            ("documents", self.text.documents.memory_usage()),
            ("jump", self.jump.memory_usage()),
        ]
    }

    /// Takes a finished tree apart.
    pub(crate) fn store<'a>(&'a self, parts: &mut PartsWriter<'a>) {
        parts.size(self.stride);
        self.text.store(parts);
        parts.size(self.internal_nodes);
        self.arcs.store(parts);
        self.depths.store(parts);
        parts.number(self.has_links.into());
        if self.has_links {
            self.links.store(parts, self.steps_done());
        }
        self.jump.store(parts);
    }

    pub(crate) fn restore(parts: &mut PartsReader) -> Result<Self, Malformed> {
        let has_stride = parts.version >= Version::SECOND;
        let stride = if has_stride { parts.size("stride", MAX_STRIDE)? } else { 1 };
        if stride == 0 {
            return Err(Malformed("stride"));
        }
        let text = PackedText::restore(parts)?;
        let steps = text.len().div_ceil(stride);
        let internal_nodes = parts.size("node count", steps.max(1))?;
        let arcs = ArcTable::restore(parts, steps)?;
        let depths = Depths::restore(parts, steps, stride)?;
        let has_links = parts.number("suffix links", 1)? == 1;
        let links = if has_links { Links::restore(parts, steps)? } else { Links::default() };
        let jump = Jump::restore(parts, steps, text.codes.width())?;
        Ok(Self { text, arcs, depths, links, has_links, jump, internal_nodes, stride })
    }
}
