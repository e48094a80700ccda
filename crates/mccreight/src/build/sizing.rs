//! Keeps room in the tables ahead of the steps, without making them larger than they end up.
//!
//! How many arcs a text stores, between one and two a step, is known only at the end. A table is
//! first made for a sample of the text, and the rate seen there sizes the real one. That
//! forecast is checked again as the build goes on, while a resize is still cheap.

use super::{Input, Plan, Size};
use crate::Error;
use crate::bits::Crew;
use crate::budget::Budget;
use crate::tables::{Demand, Label, Tables, Target};

const SAMPLE_SHARE: usize = 32;
/// The forecast is checked when these shares of the text are done.
const CHECKPOINT_SHARES: [usize; 4] = [SAMPLE_SHARE, 8, 4, 2];
/// A rate seen over fewer steps says little.
const MIN_OBSERVED_STEPS: usize = 1 << 12;

pub(super) struct Sizer<'a> {
    plan: &'a Plan,
    pub(super) budget: Budget<'a>,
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
        // A stream's tables outlive a refusal, so a piece is admitted whole or not at all.
        let budget = if input == Input::Whole { plan.budget() } else { Budget::UNLIMITED };
        Self { plan, budget, input, checkpoint: (0, 0) }
    }

    /// Gives those tables their final size whose size is known.
    pub(super) fn reserve(&self, tables: &mut Tables) -> Result<(), Error> {
        let steps = tables.steps();
        // Growing by a little at a time takes leaps, or it would not be amortised.
        if self.input == Input::Whole && steps > 2 * tables.steps_done() {
            self.check_budget(tables, steps as u64 * 2 / 3)?;
            tables.depths.reserve_blocks(steps)?;
            tables.links.reserve_flags(steps)?;
        }
        Ok(())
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
            // A table that may just do is kept, and the more so the dearer a resize has become.
            let lucky = Demand {
                entries: forecast.entries - scaled(forecast.entries, done, total) / 10,
                ..forecast
            };
            if must_resize || !tables.arcs.meets(&lucky) || is_oversized(tables, &forecast) {
                self.resize(tables, &forecast, crew)?;
            }
            if is_checkpoint {
                self.checkpoint = (done, tables.arcs.len());
            }
        }
        self.check_budget(tables, 0)
    }

    /// Gives back all room that a finished tree does not need.
    pub(super) fn trim(&self, tables: &mut Tables) -> Result<(), Error> {
        let exact = self.demand(tables, tables.steps_done(), 0, 0);
        if is_oversized(tables, &exact) {
            let others = tables.memory_usage() as u64 - tables.arcs.bytes();
            self.budget.check(others + tables.arcs.resizing_bytes(&exact))?;
            tables.arcs.resize_with(
                &exact,
                self.plan.tuning.cpu,
                &mut Crew::new(1),
                self.budget,
            )?;
            tables.arcs.shrink_to_fit();
        }
        Ok(())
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
            Input::Streamed(_) => {
                total + self.affordable(tables, (done + done / 2).saturating_sub(total))
            }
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

    /// As many of `steps` further steps as the budget of a stream has room for, or about.
    fn affordable(&self, tables: &Tables, mut steps: usize) -> usize {
        let size = Size::of(&tables.text, tables.stride());
        let fits = |steps| {
            let size = Size { symbols: size.symbols + steps, ..size };
            let peak = size.high_peak(Some(tables)) + size.streaming_bytes(Some(tables));
            self.plan.budget().check(peak + self.plan.finishing_bytes(size)).is_ok()
        };
        while steps > 0 && !fits(steps) {
            steps = steps * 7 / 8;
        }
        steps
    }

    fn resize(&self, tables: &mut Tables, demand: &Demand, crew: &mut Crew) -> Result<(), Error> {
        self.check_budget(tables, tables.arcs.resizing_bytes(demand) - tables.arcs.bytes())?;
        tables.arcs.resize_with(demand, self.plan.tuning.cpu, crew, self.budget)
    }

    /// Fails if the tables and `more` bytes are over the budget.
    fn check_budget(&self, tables: &Tables, more: u64) -> Result<(), Error> {
        let (held, links) = (tables.memory_usage() as u64, tables.links.target_bytes() as u64);
        self.budget.check(held + more + Size::of(&tables.text, tables.stride()).headroom(links))
    }
}

/// Whether a resize would save enough to be worth its time.
fn is_oversized(tables: &Tables, demand: &Demand) -> bool {
    tables.arcs.bytes() > demand.bytes() + demand.bytes() / 25
}
