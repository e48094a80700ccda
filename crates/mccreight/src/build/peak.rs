//! What a build takes at its peak, foretold from the size of its text.

use super::Batcher;
use crate::bits::{Bytes, bit_width};
use crate::tables::{ArcTable, Demand, Jump, Label, MAX_STEPS, PackedText, Tables, Target};

/// The size of a text.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Size {
    pub(crate) symbols: usize,
    pub(crate) documents: usize,
    pub(crate) alphabet_len: usize,
    pub(crate) stride: usize,
}

/// What a hundred steps add to the tables.
struct Rates {
    entries: u64,
    cells: u64,
    links: u64,
    spilled_bits: u64,
}

impl Size {
    pub(crate) fn of(text: &PackedText, stride: usize) -> Self {
        let (symbols, documents) = (text.symbol_count(), text.document_count());
        Self { symbols, documents, alphabet_len: text.alphabet.len(), stride }
    }

    fn positions(self) -> u64 {
        self.symbols.saturating_add(self.documents).min(MAX_STEPS) as u64
    }

    pub(crate) fn steps(self) -> u64 {
        self.positions().div_ceil(self.stride as u64)
    }

    /// The highest rates seen on real and random text.
    fn high_rates(self) -> Rates {
        let (entries, links) = match self.alphabet_len {
            0..=2 => (145, 30),
            3 => (135, 25),
            4..=32 => (128, 22),
            _ => (124, 34),
        };
        Rates { entries, cells: 25, links, spilled_bits: 100 }
    }

    /// The peak bytes of a build, erring high. `so_far` holds the first part of the text. A text
    /// that defies the estimate is stopped when it reaches the budget.
    pub(crate) fn high_peak(self, so_far: Option<&Tables>) -> u64 {
        let (arcs, links, rest) = self.tables(self.high_rates(), so_far);
        let jump = Jump::max_growing_bytes(self.steps());
        let alphabet = if self.alphabet_len > 256 { 24 * self.alphabet_len as u64 } else { 0 };
        let tables = arcs + arcs / 32 + links + rest + jump + alphabet;
        tables + Bytes::slack(links) + Bytes::copied(arcs) + self.headroom(links) + (1 << 14)
    }

    /// What a stream adds to that: all its tables grow in leaps, and links may be thinned.
    pub(crate) fn streaming_bytes(self, so_far: Option<&Tables>) -> u64 {
        let (_, links, rest) = self.tables(self.high_rates(), so_far);
        links + 3 * Bytes::slack(rest)
    }

    /// What making the tree compact adds to it.
    pub(crate) fn compacting_bytes(self) -> u64 {
        let (arcs, ..) = self.tables(self.high_rates(), None);
        ArcTable::compacting_bytes(arcs, self.steps() as usize)
    }

    /// The bytes that the build of any text of this size takes.
    pub(crate) fn least_peak(self) -> u64 {
        let (arcs, links, rest) =
            self.tables(Rates { entries: 0, cells: 0, links: 0, spilled_bits: 0 }, None);
        arcs + links + rest
    }

    /// What is kept free beside the tables: for a batch, and for the next leap of the `links`.
    pub(super) fn headroom(self, links: u64) -> u64 {
        Batcher::max_bytes(self.steps() as usize) + links / 8 + Bytes::copied(links)
    }

    /// The bytes of the arcs, of the links' targets, and of the other tables but the jump table.
    fn tables(self, rates: Rates, so_far: Option<&Tables>) -> (u64, u64, u64) {
        let (positions, steps) = (self.positions(), self.steps());
        let ahead = steps.saturating_sub(so_far.map_or(0, Tables::steps_done) as u64);
        let at_end = |now: fn(&Tables) -> usize, rate: u64| {
            so_far.map_or(0, now) as u64 + ahead * rate / 100
        };
        let max_code = (self.alphabet_len as u64).clamp(2, 1 << 32) - 1;
        let arcs = Demand {
            nodes: steps as usize,
            entries: at_end(|tables| tables.arcs.len(), rates.entries) as usize,
            cells: at_end(|tables| tables.arcs.cells_needed(), rates.cells) as usize,
            max_label: Label::of_code(max_code),
            max_value: Target::max_value(steps as usize),
            max_slots: u32::MAX,
        };
        let arcs = arcs.bytes().max(so_far.map_or(0, |tables| tables.arcs.bytes()));
        let link_bits = rates.links * u64::from(bit_width(steps).max(16));
        let links = at_end(|tables| tables.links.target_bytes(), link_bits / 8);

        let [code, document, position, low] =
            [max_code, self.documents as u64, positions, self.stride as u64 - 1]
                .map(|max| u64::from(bit_width(max)));
        let text = positions * code + positions / 64 * document;
        let ends = positions.min(self.documents as u64) * position;
        let depths = steps * (4 + low) + steps * rates.spilled_bits / 100;
        let link_flags = steps * 64 / 48;
        (arcs, links, (text + ends + depths + link_flags) / 8)
    }
}
