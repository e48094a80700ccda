//! Holds a build to its budget, from the first chunk of input on.

use core::cell::Cell;

use crate::index::draft::{Draft, Overseer};
use crate::index::error::{IndexError, Result};
use crate::index::tree::Form;
use crate::index::typed::Size;
use crate::index::{Monitor, Notice, Stage};
use crate::input::Warning;
use crate::tables::MAX_STRIDE;
use crate::{Builder, Error};

/// A small program, its stacks and its buffers.
pub(crate) const PROCESS_BYTES: u64 = 6 << 20;
/// The budget where the system does not say how much memory there is.
const BLIND_BUDGET: u64 = 1 << 30;

/// After this much input, its start is taken as a fair sample of the rest.
const SAMPLE_BYTES: u64 = 32 << 20;
/// A projection from a sample refuses a build only if it is this many times the budget.
const CLEAR_EXCESS: u64 = 4;
/// Input is read on while it takes less than this, so that its refusal can give a figure that
/// would be accepted.
const SMALL_DRAFT_BYTES: u64 = 8 << 20;
/// Input that is read, but still in buffers.
const READ_AHEAD_BYTES: u64 = 256 << 10;

/// Half of the available memory, rounded down to a power of two. A build that is started again
/// then most likely plans the same shards, and finds those that are finished.
pub(crate) fn default_budget() -> u64 {
    crate::bits::available_memory().map_or(BLIND_BUDGET, |bytes| 1 << (bytes / 2).max(1).ilog2())
}

/// The peak of building, without the process. It errs high.
pub(super) fn estimate(builder: &Builder, size: Size) -> u64 {
    builder
        .estimate(size.symbols, size.documents, size.alphabet_len)
        .saturating_add(size.catalog_bytes as u64)
}

/// About what a draft of this size holds.
pub(super) fn draft_bytes(size: Size) -> u64 {
    let symbol_bits = u64::from(size.alphabet_len.next_power_of_two().ilog2().max(1));
    (size.symbols as u64).saturating_mul(symbol_bits) / 8
        + 8 * size.documents as u64
        + size.catalog_bytes as u64
}

/// How much of the input has been read.
#[derive(Default)]
pub(super) struct Meter {
    pub(super) bytes_read: Cell<u64>,
    /// The length of all input, if it is known.
    pub(super) total: Option<u64>,
}

impl Meter {
    pub(super) fn report(&self, monitor: &Monitor) -> Result {
        monitor.report(Stage::Reading, self.bytes_read.get(), self.total);
        monitor.check()
    }

    /// The size that all of the input has if it goes on as it started, erring high.
    fn project(&self, mut size: Size) -> Size {
        let read = self.bytes_read.get();
        let unread = self.total.map_or(0, |all| all.saturating_sub(read));
        let buffered = if unread > 0 { READ_AHEAD_BYTES.min(read / 8) } else { 0 };
        let factor = 1.0 + (unread + buffered) as f64 / (read - buffered).max(1) as f64;
        let grow = |now: &mut usize| *now = (*now as f64 * factor).ceil() as usize;
        grow(&mut size.symbols);
        // A first document is more likely to go on than to be followed by more of its size.
        if size.documents > 1 {
            grow(&mut size.documents);
            grow(&mut size.catalog_bytes);
        }
        size
    }
}

/// Oversees the reading for one tree.
pub(super) struct Gauge<'a> {
    pub(super) form: Form,
    pub(super) budget: Option<u64>,
    pub(super) max_len: usize,
    /// The size of the index that the draft will join.
    pub(super) earlier: Size,
    pub(super) meter: &'a Meter,
    pub(super) monitor: &'a Monitor,
}

impl Gauge<'_> {
    /// Says what a tree of this `size` needs, which is at least `known`, and what would fit.
    pub(super) fn refusal(&self, size: Size, known: u64, or_more: bool) -> IndexError {
        let needs = |stride| {
            estimate(&Form { stride, ..self.form }.builder(), size).saturating_add(PROCESS_BYTES)
        };
        let budget = self.budget.unwrap_or(u64::MAX);
        let mut strides =
            (self.form.stride + 1..=MAX_STRIDE).filter(|_| !self.form.ancestors && !or_more);
        let stride = strides.find(|&stride| needs(stride) <= budget);
        IndexError::OverBudget {
            needed: needs(self.form.stride).max(known),
            or_more,
            budget,
            stride,
        }
    }

    /// The least that the build can need, with the process.
    pub(super) fn least(&self, size: Size) -> u64 {
        let tree = self.form.builder().least_peak(size.symbols, size.documents, size.alphabet_len);
        tree.saturating_add(size.catalog_bytes as u64 + PROCESS_BYTES)
    }
}

impl Overseer for Gauge<'_> {
    fn warn(&mut self, warning: Warning) {
        self.monitor.notify(Notice::Input(warning));
    }

    fn check(&mut self, draft: &Draft, held: u64) -> Result {
        self.meter.report(self.monitor)?;
        let size = draft.size();
        if size.symbols + size.documents > self.max_len {
            return Err(Error::TooLong {
                len: (size.symbols + size.documents) as u64,
                limit: self.max_len as u64,
            }
            .into());
        }
        let Some(budget) = self.budget else { return Ok(()) };
        let (text, projected) = (draft_bytes(size), self.earlier.plus(self.meter.project(size)));
        let now = (text + PROCESS_BYTES).saturating_add(held);
        if now > budget && held > SMALL_DRAFT_BYTES / 8 {
            return Err(IndexError::OverBudget {
                needed: now,
                or_more: true,
                budget,
                stride: None,
            });
        }
        let is_hopeless = self.meter.bytes_read.get() >= SAMPLE_BYTES
            && self.least(projected) / CLEAR_EXCESS > budget;
        let is_small = text
            < SMALL_DRAFT_BYTES
                .min(budget.saturating_sub(PROCESS_BYTES).max(SMALL_DRAFT_BYTES / 8));
        if !is_hopeless && (is_small || self.least(self.earlier.plus(size)) <= budget) {
            return Ok(());
        }
        Err(self.refusal(projected, 0, self.meter.total.is_none()))
    }
}
