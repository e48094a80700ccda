//! Cutting the input into shards that fit, and leaving the text of each on disk.

use alloc::vec::Vec;
use std::io::{self, Write};

use serde::{Deserialize, Serialize};
use twox_hash::XxHash3_128;

use super::gauge::{Meter, PROCESS_BYTES, draft_bytes, estimate};
use crate::index::destination::Destination;
use crate::index::draft::{Draft, Intake, Overseer};
use crate::index::error::{About, IndexError, Result};
use crate::index::folder::{Folder, Limits, Recipe, ShardId};
use crate::index::tree::Form;
use crate::index::typed::Size;
use crate::index::{Monitor, Notice, Stage};
use crate::input::Warning;
use crate::{Builder, MAX_STEPS};

/// The symbols that are let into a shard between two estimates, at most and at least.
const MAX_PORTION: usize = 1 << 14;
const MIN_PORTION: usize = 1 << 6;
/// No budget is accepted that leaves a shard fewer symbols than this.
const MIN_SHARD_LEN: usize = 1 << 14;

/// One shard whose text waits in its folder; see [`IndexBuilder::plan`](super::IndexBuilder::plan).
///
/// It is small, and can be serialised for another process that has the same release.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct ShardPlan {
    pub(super) id: ShardId,
    pub(super) joined: bool,
    pub(super) recipe: Recipe,
}

impl Limits {
    /// Shares `memory` among as many of `threads` builds as can each make a shard worth having.
    pub(super) fn share(
        memory: u64,
        threads: usize,
        form: Form,
        shard_len: Option<usize>,
    ) -> Result<Self> {
        let least = estimate(
            &form.builder(),
            Size { symbols: MIN_SHARD_LEN, documents: 1, alphabet_len: 256, catalog_bytes: 0 },
        );
        let room = memory.saturating_sub(PROCESS_BYTES);
        if room < least {
            return Err(IndexError::OverBudget {
                needed: least + PROCESS_BYTES,
                or_more: false,
                budget: memory,
                stride: None,
            });
        }
        Ok(Self {
            memory,
            shard_memory: room / (room / (2 * least)).clamp(1, threads as u64),
            shard_len,
        })
    }

    /// How many shards may be built at once.
    pub(super) fn builds(self) -> usize {
        (self.memory.saturating_sub(PROCESS_BYTES) / self.shard_memory.max(1)).max(1) as usize
    }

    pub(super) fn fit(self, builder: &Builder, size: Size) -> bool {
        size.symbols + size.documents <= self.shard_len.unwrap_or(usize::MAX).min(MAX_STEPS / 2)
            && estimate(builder, size) <= self.shard_memory
    }
}

/// Oversees the reading for shards: it spools the draft whenever that is full.
pub(super) struct Planner<'a> {
    folder: &'a Folder,
    recipe: &'a Recipe,
    builder: Builder,
    meter: &'a Meter,
    monitor: &'a Monitor,
    plans: Vec<ShardPlan>,
    /// The draft starts within a document.
    joined: bool,
    /// The bytes of the reader's buffers.
    held: u64,
    /// Where in the draft the last document started, and the longest document so far.
    document_start: usize,
    longest: usize,
}

impl Planner<'_> {
    /// Plans the shards of what `read` reads. There is one at least, and the first is `joined`.
    pub(super) fn run(
        folder: &Folder,
        recipe: &Recipe,
        joined: bool,
        meter: &Meter,
        monitor: &Monitor,
        read: impl FnOnce(&mut Intake<'_>) -> Result,
    ) -> Result<Vec<ShardPlan>> {
        let (builder, plans, mut draft) =
            (recipe.form.builder(), Vec::new(), Draft::new(recipe.reading.clone()));
        let mut planner = Planner {
            folder,
            recipe,
            builder,
            meter,
            monitor,
            plans,
            joined,
            held: 0,
            document_start: 0,
            longest: 0,
        };
        monitor.during(Stage::Reading, || {
            Intake::run(&mut draft, &mut planner, read)?;
            planner.spool(draft)
        })?;
        Ok(planner.plans)
    }

    fn spool(&mut self, draft: Draft) -> Result {
        let recipe = Recipe { reading: draft.reading.clone(), ..self.recipe.clone() };
        let (mut text, catalog) = draft.finish();
        let named = Vec::from_iter(catalog.iter().map(|(name, bytes)| (&**name, &**bytes)));
        let mut hasher = Hasher(XxHash3_128::new());
        serde_json::to_writer(&mut hasher, &recipe.form)
            .map_err(io::Error::from)
            .about("a shard")?;
        text.write_to(&mut hasher, &named).about("a shard")?;
        let id = ShardId(hasher.0.finish_128());
        let (path, name) = self.folder.spool(id);
        Destination::own(&path, &name)?
            .write(None, self.monitor, |file| text.write_to(file, &named).about(&name))?;
        self.plans.push(ShardPlan { id, joined: self.joined, recipe });
        Ok(())
    }

    fn has_room(&self, size: Size, symbols: usize) -> bool {
        let (size, limits) = (Size { symbols: size.symbols + symbols, ..size }, self.recipe.limits);
        limits.fit(&self.builder, size)
            && (draft_bytes(size) + PROCESS_BYTES).saturating_add(self.held) <= limits.memory
    }
}

impl Overseer for Planner<'_> {
    fn warn(&mut self, warning: Warning) {
        self.monitor.notify(Notice::Input(warning));
    }

    fn check(&mut self, _: &Draft, held: u64) -> Result {
        let (needed, budget) =
            (held.saturating_add(PROCESS_BYTES + (1 << 20)), self.recipe.limits.memory);
        self.held = held;
        if held > 1 << 20 && needed > budget {
            return Err(IndexError::OverBudget { needed, or_more: true, budget, stride: None });
        }
        self.meter.report(self.monitor)
    }

    fn make_room(&mut self, draft: &mut Draft, is_open: bool) -> Result<usize> {
        let least = if self.recipe.limits.shard_len.is_some() { 1 } else { MIN_PORTION };
        let mut size = draft.size();
        let wanted = if is_open {
            least
        } else {
            // A cut between documents is worth up to a quarter of a shard.
            self.longest = self.longest.max(size.symbols - self.document_start);
            least + self.longest.min(size.symbols / 3)
        };
        if size.symbols + size.documents > usize::from(is_open && self.joined)
            && !self.has_room(size, wanted)
        {
            self.spool(draft.cut(is_open)?)?;
            (self.joined, self.document_start, size) = (is_open, 0, draft.size());
        }
        if !is_open {
            self.document_start = size.symbols;
            return Ok(0);
        }
        let mut portions =
            core::iter::successors(Some(MAX_PORTION), |&len| (len > least).then_some(len / 2));
        Ok(portions.find(|&len| self.has_room(size, len)).unwrap_or(least))
    }
}

struct Hasher(XxHash3_128);

impl Write for Hasher {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.write(bytes);
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
