//! Where a reported string may start and end: between characters, and short of any barrier.

use alloc::{boxed::Box, vec::Vec};
use core::fmt;

use super::documents::document_ids;
use crate::navigate::Locus;
use crate::{Navigate, NodeId, Occurrence, Symbol};

pub(super) const MAX_CHARACTER_LEN: usize = 4;

/// How many symbols are read in search of a barrier before the far ones are looked up.
const NEAR: usize = 32;

/// The caller's rules for reported strings. By default there are none.
pub(super) struct Boundaries<'a, S> {
    utf8: bool,
    barrier: Option<Box<dyn Fn(S) -> bool + Send + Sync + 'a>>,
}

impl Boundaries<'_, u8> {
    pub(super) fn keep_characters_whole(&mut self) {
        self.utf8 = true;
    }
}

impl<'a, S: Symbol> Boundaries<'a, S> {
    pub(super) fn new() -> Self {
        Self { utf8: false, barrier: None }
    }

    pub(super) fn set_barriers(&mut self, is_barrier: impl Fn(S) -> bool + Send + Sync + 'a) {
        self.barrier = Some(Box::new(is_barrier));
    }

    pub(super) fn is_barrier(&self, symbol: S) -> bool {
        self.barrier.as_ref().is_some_and(|is_barrier| is_barrier(symbol))
    }

    /// The number of `symbols` before the first barrier.
    pub(super) fn clear_len(&self, symbols: &[S]) -> usize {
        let first = self.barrier.as_ref().and_then(|test| symbols.iter().copied().position(test));
        first.unwrap_or(symbols.len())
    }

    pub(super) fn has_rules(&self) -> bool {
        self.utf8 || self.barrier.is_some()
    }

    /// Whether the rules may keep a string that starts `skipped` symbols into the one at `start`
    /// from growing to the left, although the same `skipped` symbols precede all its occurrences.
    pub(super) fn may_start_within(
        &self,
        tree: &impl Navigate<Symbol = S>,
        start: Occurrence,
        skipped: usize,
    ) -> bool {
        let place = Occurrence::new(start.document, start.offset.saturating_add(skipped));
        let first = tree.text(place.document, place.offset..usize::MAX).next();
        first.is_some_and(|first| self.starts_character(first) && !self.is_barrier(first))
            && ((self.utf8 && skipped < MAX_CHARACTER_LEN)
                || self.character_before(tree, place).is_none())
    }

    /// Whether a barrier is among the first few symbols of the path of `node`, and within `len`.
    pub(super) fn is_barred_early(
        &self,
        tree: &impl Navigate<Symbol = S>,
        node: NodeId,
        len: usize,
    ) -> bool {
        let is_barrier = self.barrier.as_ref();
        is_barrier.is_some_and(|is_barrier| tree.path(node, 0..len.min(NEAR)).any(is_barrier))
    }

    /// Outside UTF-8, every symbol is a character.
    pub(super) fn starts_character(&self, symbol: S) -> bool {
        !self.utf8 || symbol.to_u32() & 0xC0 != 0x80
    }

    /// A number for the character before `place`, unless a string cannot grow to the left there.
    pub(super) fn character_before(
        &self,
        tree: &impl Navigate<Symbol = S>,
        place: Occurrence,
    ) -> Option<u32> {
        let mut character = 0;
        for offset in (0..place.offset).rev().take(MAX_CHARACTER_LEN) {
            let symbol = tree.text(place.document, offset..offset + 1).next()?;
            if self.is_barrier(symbol) {
                return None;
            }
            character = character << 8 | symbol.to_u32();
            if self.starts_character(symbol) {
                return Some(character);
            }
        }
        None
    }

    /// The barriers that follow at least [`NEAR`] other symbols, in order. They are few, and with
    /// them no long path has to be read.
    pub(super) fn far_barriers(&self, tree: &impl Navigate<Symbol = S>) -> Vec<Occurrence> {
        let mut far = Vec::new();
        let Some(is_barrier) = &self.barrier else { return far };
        for document in document_ids(tree) {
            let mut clear_from = 0;
            for (offset, symbol) in tree.text(document, 0..usize::MAX).enumerate() {
                if is_barrier(symbol) {
                    if offset - clear_from >= NEAR {
                        far.push(Occurrence::new(document, offset));
                    }
                    clear_from = offset + 1;
                }
            }
        }
        far
    }

    /// The length of the longest prefix of the string at `locus` that keeps the rules.
    pub(super) fn allowed_len(
        &self,
        tree: &impl Navigate<Symbol = S>,
        locus: Locus,
        far_barriers: &[Occurrence],
    ) -> usize {
        let Locus { node, depth: mut len } = locus;
        if let Some(is_barrier) = &self.barrier {
            let barrier = tree.path(node, 0..NEAR).position(is_barrier).or_else(|| {
                let start = tree.occurrence(node);
                let next = far_barriers.get(far_barriers.partition_point(|&far| far < start))?;
                (next.document == start.document).then(|| next.offset.saturating_sub(start.offset))
            });
            len = barrier.map_or(len, |barrier| barrier.min(len));
        }
        if self.utf8 { self.whole_characters_len(tree, node, len) } else { len }
    }

    fn whole_characters_len(
        &self,
        tree: &impl Navigate<Symbol = S>,
        node: NodeId,
        len: usize,
    ) -> usize {
        if !tree.path(node, 0..1).all(|first| self.starts_character(first)) {
            return 0;
        }
        let tail = len.saturating_sub(MAX_CHARACTER_LEN - 1)..len;
        let last_start = (tail.clone().zip(tree.path(node, tail)))
            .filter(|&(_, byte)| self.starts_character(byte))
            .last();
        match last_start {
            // The leading ones of a first byte count the bytes of its character.
            Some((at, byte)) if (byte.to_u32() << 24).leading_ones() as usize > len - at => at,
            _ => len,
        }
    }
}

impl<S> fmt::Debug for Boundaries<'_, S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Boundaries")
            .field("utf8", &self.utf8)
            .field("barriers", &self.barrier.is_some())
            .finish()
    }
}
