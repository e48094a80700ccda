//! What folding changed, so that offsets and text can be given as they were read.
//!
//! Positions count symbols and end marks from the start of a shard. An ASCII capital costs a bit.
//! Any other character or word that changed is a *patch*, which may have another length when it is
//! folded: none at all for a word of nothing but punctuation.

use alloc::vec::Vec;
use core::ops::Range;

use super::columns::{Numbers, Strings, partition_point};

#[derive(Clone, Debug)]
pub(crate) struct Originals<B> {
    /// A bit for each folded position.
    pub(super) capitals: B,
    /// For each patch, its folded start and end, and its original end.
    pub(super) bounds: Numbers<B>,
    pub(super) texts: Strings<B>,
}

/// Which way a boundary moves that is within a patch, or beside words that folding dropped.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Round {
    Down,
    Up,
}

/// A stretch of the original text.
pub(crate) enum Stretch<'a> {
    /// The symbols at these folded positions, but for their [capitals](Originals::is_capital).
    Unchanged(Range<usize>),
    /// This part of a patch's original symbols.
    Patch(&'a [u8], Range<usize>),
}

#[derive(Clone, Copy, Default)]
struct Patch {
    start: usize,
    end: usize,
    original_end: usize,
}

impl Patch {
    /// The original position of the folded `position`, which is past this patch and before the next.
    fn shift(self, position: usize) -> usize {
        self.original_end.saturating_add(position.saturating_sub(self.end))
    }
}

impl<B: AsRef<[u8]>> Originals<B> {
    fn patch(&self, index: usize) -> Option<Patch> {
        let field = |field| self.bounds.get(3 * index + field);
        Some(Patch { start: field(0)?, end: field(1)?, original_end: field(2)? })
    }

    /// The last patch that `is_before`, and the number of such patches.
    fn last_before(&self, is_before: impl Fn(Patch) -> bool) -> (Patch, usize) {
        let count = partition_point(self.texts.len(), |at| self.patch(at).is_some_and(&is_before));
        (count.checked_sub(1).and_then(|last| self.patch(last)).unwrap_or_default(), count)
    }

    /// The original position of the boundary before the folded `position`.
    pub(crate) fn boundary(&self, position: usize, round: Round) -> usize {
        let (last, count) = self
            .last_before(|it| it.end <= position && (round == Round::Up || it.start < position));
        match self.patch(count).filter(|next| next.start < position) {
            Some(within) if round == Round::Up => within.original_end,
            Some(within) => last.shift(within.start),
            None => last.shift(position),
        }
    }

    pub(crate) fn is_capital(&self, position: usize) -> bool {
        self.capitals.as_ref().get(position / 8).is_some_and(|bits| bits >> (position % 8) & 1 == 1)
    }

    pub(super) fn is_sound(&self, positions: usize) -> bool {
        let patches = || (0..self.texts.len()).map_while(|index| self.patch(index));
        self.texts.is_sound()
            && self.bounds.iter().count() == 3 * self.texts.len()
            && patches().flat_map(|it| [it.start, it.end]).chain([positions]).is_sorted()
            && patches().map(|it| it.original_end).is_sorted()
    }
}

impl<'a> Originals<&'a [u8]> {
    /// The stretches that make up the original positions `range`, in order.
    pub(crate) fn for_each_stretch(&self, range: Range<usize>, mut take: impl FnMut(Stretch<'a>)) {
        let (mut last, first) = self.last_before(|it| it.original_end <= range.start);
        let mut at = range.start;
        for index in first.. {
            let next = self.patch(index);
            let start = next.map_or(usize::MAX, |next| last.shift(next.start));
            if at < start.min(range.end) {
                let folded = last.end.saturating_add(at.saturating_sub(last.original_end));
                take(Stretch::Unchanged(folded..folded.saturating_add(start.min(range.end) - at)));
            }
            let Some(next) = next.filter(|_| start < range.end) else { return };
            let within =
                at.saturating_sub(start)..range.end.min(next.original_end).saturating_sub(start);
            take(Stretch::Patch(self.texts.get(index).unwrap_or_default(), within));
            (last, at) = (next, at.max(next.original_end));
        }
    }

    pub(super) fn to_buffer(&self) -> Originals<Vec<u8>> {
        let (capitals, bounds) = (self.capitals.to_vec(), self.bounds.iter().collect());
        Originals { capitals, bounds, texts: self.texts.to_buffer() }
    }
}

impl Originals<Vec<u8>> {
    pub(crate) fn mark_capital(&mut self, position: usize) {
        self.capitals.resize(self.capitals.len().max(position / 8 + 1), 0);
        self.capitals[position / 8] |= 1 << (position % 8);
    }

    /// Notes that the `folded` positions stand for `text`, which is `len` symbols.
    pub(crate) fn push(&mut self, folded: Range<usize>, text: &[u8], len: usize) {
        let last = self.texts.len().checked_sub(1).and_then(|last| self.patch(last));
        let original_end = last.unwrap_or_default().shift(folded.start) + len;
        [folded.start, folded.end, original_end].into_iter().for_each(|it| self.bounds.push(it));
        self.texts.push(text);
    }

    pub(super) fn size_in_bytes(&self) -> usize {
        self.capitals.len() + self.bounds.0.len() + self.texts.size_in_bytes()
    }
}

impl Default for Originals<Vec<u8>> {
    fn default() -> Self {
        Self { capitals: Vec::new(), bounds: Numbers::default(), texts: Strings::default() }
    }
}
