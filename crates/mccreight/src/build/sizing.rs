//! Keeps room in the tables ahead of the steps, without making them larger than they end up.
//!
//! How many arcs a text stores, between one and two a step, is known only at the end. A table is
//! first made for a sample of the text, and the rate seen there sizes the real one. That
//! forecast is checked again as the build goes on, while a resize is still cheap.

use super::plan::MIN_BATCHED_TREE;
use super::{Batcher, Input, Plan};
use crate::Error;
use crate::bits::{Crew, bit_width};
use crate::budget::Budget;
use crate::search::Batching;
use crate::tables::{Demand, Jump, Label, MAX_STEPS, Tables, Target};

const SAMPLE_SHARE: usize = 32;
/// The forecast is checked when these shares of the text are done.
const CHECKPOINT_SHARES: [usize; 4] = [SAMPLE_SHARE, 8, 4, 2];
/// A rate seen over fewer steps says little.
const MIN_OBSERVED_STEPS: usize = 1 << 12;

pub(super) struct Sizer<'a> {
    plan: &'a Plan,
    budget: Budget<'a>,
    input: Input,
    /// The steps and the entries at the last checkpoint. The rate since then foretells best.
    checkpoint: (usize, usize),
}

/// `amount * numerator / denominator`, without overflow.
fn scaled(amount: usize, numerator: usize, denominator: usize) -> usize {
    (amount as u128 * numerator as u128 / denominator as u128) as usize
}

impl<'a> Sizer<'a> {
    pub(super) fn new(plan: &'a Plan, input: Input) -> Self {
        // A stream's tables outlive a refusal, so no resize of them may stop half way.
        let budget = match input {
            Input::Whole => plan.budget(),
            Input::Streamed(_) => Budget::new(plan.max_memory, None),
        };
        Self { plan, budget, input, checkpoint: (0, 0) }
    }

    /// Makes sure that the next `steps` steps need no allocation.
    pub(super) fn make_room(
        &mut self,
        tables: &mut Tables,
        steps: usize,
        crew: &mut Crew,
    ) -> Result<(), Error> {
        let (done, total) = (tables.steps_done(), tables.steps());
        self.budget.go_on()?;
        tables.arcs.make_owned()?;
        tables.depths.reserve(steps, total)?;
        tables.links.reserve(done, done + steps)?;

        let soon = self.demand(tables, done + steps, steps + steps / 4, steps / 2);
        let is_congested = tables.arcs.is_congested();
        let must_resize = is_congested || !tables.arcs.meets(&soon);
        let is_checkpoint = self.is_sampled(total)
            && CHECKPOINT_SHARES
                .iter()
                .any(|share| (done..done + steps).contains(&(total / share)));
        if must_resize || is_checkpoint {
            let mut forecast = self.forecast(tables, &soon);
            if is_congested {
                let room = tables.arcs.planned_entries();
                forecast.entries = forecast.entries.max(room + room / 16);
            }
            // The last few percent of a table's room are slow to fill.
            let ample = Demand { entries: forecast.entries + forecast.entries / 64, ..forecast };
            if must_resize || !tables.arcs.meets(&ample) || is_oversized(tables, &forecast) {
                self.resize(tables, &forecast, crew)?;
            }
            if is_checkpoint {
                self.checkpoint = (done, tables.arcs.len());
            }
        }
        // All but the arcs grow by an eighth before they are counted, and no estimate covers a stream.
        let growth = match self.input {
            Input::Whole => 0,
            Input::Streamed(_) => (held_bytes(tables) - tables.arcs.bytes()) / 8,
        };
        self.check_budget(tables, growth)
    }

    /// Gives back all room that a finished tree does not need.
    pub(super) fn trim(&self, tables: &mut Tables) -> Result<(), Error> {
        let exact = self.demand(tables, tables.steps_done(), 0, 0);
        tables.shrink_to_fit();
        if is_oversized(tables, &exact) {
            self.resize(tables, &exact, &mut Crew::new(1))?;
            tables.arcs.shrink_to_fit();
        }
        self.check_budget(tables, Jump::max_bytes(tables.steps_done() as u64))
    }

    fn is_sampled(&self, total: usize) -> bool {
        self.input == Input::Whole && total >= self.plan.tuning.min_sampled_text
    }

    /// Room for `nodes` steps in all, with so many entries and cells more than now.
    fn demand(&self, tables: &Tables, nodes: usize, entries: usize, cells: usize) -> Demand {
        let tuning = &self.plan.tuning;
        let widest = nodes.max(tables.steps()).max(tuning.min_width_steps);
        Demand {
            nodes,
            entries: tables.arcs.len() + entries,
            cells: tables.arcs.cells_needed() + cells,
            max_label: Label::of_code(tables.text.alphabet.max_code()),
            max_value: Target::max_value(widest),
            max_slots: tuning.max_slots,
        }
    }

    /// The demand up to the next planned resize, and at least that of `soon`.
    fn forecast(&self, tables: &Tables, soon: &Demand) -> Demand {
        let (done, total) = (tables.steps_done(), tables.steps());
        let is_sample = self.is_sampled(total) && soon.nodes <= total / SAMPLE_SHARE;
        let horizon = match self.input {
            Input::Whole if is_sample => total / SAMPLE_SHARE,
            Input::Whole => total,
            // More would raise the peak, and less the time spent rehashing.
            Input::Streamed(_) => total.max(done + done / 2),
        };
        let ahead = horizon - done;
        let (entries, cells) = if done >= MIN_OBSERVED_STEPS {
            let cells = scaled(tables.arcs.cells_needed(), ahead, done);
            let is_recent = done - self.checkpoint.0 < done / 4;
            let (since, entries_then) = if is_recent { (0, 0) } else { self.checkpoint };
            (scaled(tables.arcs.len() - entries_then, ahead, done - since), cells + cells / 8)
        } else {
            (ahead + ahead / if is_sample { 2 } else { 4 }, ahead / 4)
        };
        let cells = cells + (soon.cells - tables.arcs.cells_needed());
        let forecast = self.demand(tables, horizon, entries, cells);
        Demand { entries: forecast.entries.max(soon.entries), ..forecast }
    }

    fn resize(&self, tables: &mut Tables, demand: &Demand, crew: &mut Crew) -> Result<(), Error> {
        let (old, new) = (tables.arcs.bytes(), demand.bytes());
        self.check_budget(tables, new.saturating_sub(old) + new / 64)?;
        tables.arcs.resize_with(demand, self.plan.tuning.cpu, crew, self.budget)
    }

    /// Fails if the tables and `more` bytes are over the budget.
    fn check_budget(&self, tables: &Tables, more: u64) -> Result<(), Error> {
        self.budget.check(held_bytes(tables) + more + working_bytes(tables.steps() as u64))
    }
}

fn held_bytes(tables: &Tables) -> u64 {
    tables.parts().iter().map(|&(_, bytes)| bytes as u64).sum()
}

/// Whether a resize would save enough to be worth its time.
fn is_oversized(tables: &Tables, demand: &Demand) -> bool {
    tables.arcs.bytes() > demand.bytes() + demand.bytes() / 25
}

/// What a batch holds.
fn working_bytes(steps: u64) -> u64 {
    let batch = if steps < MIN_BATCHED_TREE as u64 { 0 } else { Batching::TUNED.len() };
    (batch * Batcher::BYTES_PER_STEP) as u64
}

/// The peak bytes of building a text of this size, erring high. The rates are the highest seen on
/// real and random text; a text that exceeds them is stopped when it reaches the budget.
pub(crate) fn estimate_peak(symbols: u64, documents: u64, alphabet_len: u64, stride: u64) -> u64 {
    let len = symbols.saturating_add(documents).min(MAX_STEPS as u64);
    let steps = len.div_ceil(stride);
    let (entries_in_100, links_in_100) = match alphabet_len {
        0..=2 => (145, 70),
        3 => (135, 55),
        _ => (128, 48),
    };
    let max_code = alphabet_len.clamp(2, 1 << 32) - 1;
    let arcs = Demand {
        nodes: steps as usize,
        entries: (steps * entries_in_100 / 100) as usize,
        cells: steps as usize / 4,
        max_label: Label::of_code(max_code),
        max_value: Target::max_value(steps as usize),
        max_slots: u32::MAX,
    }
    .bytes();
    // The text, the depths with their spill, the link flags and the directory of documents.
    let step_bits = stride * u64::from(bit_width(max_code))
        + u64::from(bit_width(stride - 1))
        + 5
        + 1
        + (stride * u64::from(bit_width(documents))).div_ceil(64).max(1);
    let positions = steps * links_in_100 / 100 + documents.min(len);
    let growing = (steps * step_bits + positions * u64::from(bit_width(len).max(16))) / 8;
    let alphabet = if alphabet_len > 256 { 24 * max_code } else { 0 };
    let tables = arcs + arcs / 64 + growing + growing / 8 + alphabet + Jump::max_bytes(steps);
    // Each large table is rounded up to a huge page, and a batch reserves for its worst case.
    let rounding = (1 << 14) + (2 * tables).min(10 << 20);
    tables + rounding + working_bytes(steps)
}
