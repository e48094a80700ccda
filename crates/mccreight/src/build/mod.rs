//! Algorithm M, plain and batched, and the sizing of the tables as it runs.

mod batched;
mod peak;
mod plain;
mod plan;
mod sizing;
mod waiting;

use crate::Error;
use crate::bits::{Bytes, Crew};
use crate::budget::Budget;
use crate::storage::Malformed;
use crate::tables::{Jump, Tables};
use batched::Batcher;
use plain::Construction;
use sizing::Sizer;

pub(crate) use peak::Size;
pub use plan::Algorithm;
pub(crate) use plan::{Plan, Tuning};
pub(crate) use waiting::Frontier;

/// Whether more text may follow what the tables hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Input {
    Whole,
    /// More may follow the given number of steps, which have just been added.
    Streamed(usize),
}

/// Takes every step whose head is known, which is all of them unless a document is open.
/// After an error the tables are sound, and another call goes on from where this one stopped.
pub(crate) fn take_steps(
    tables: &mut Tables,
    frontier: &mut Frontier,
    input: Input,
    plan: &Plan,
) -> Result<(), Error> {
    let (first, total) = (tables.steps_done(), tables.steps());
    let (mut sizer, mut batcher) = (Sizer::new(plan, input), Batcher::new(plan));
    if tables.jump.is_stale(&tables.text, total) {
        renew_jump(tables, sizer.budget)?;
    }
    sizer.reserve(tables)?;
    let crew = &mut Crew::new(plan.threads);
    // Text between two samples takes no step, yet the table must have labels for its new symbols.
    if tables.stride() > 1 && first == total && total > 0 {
        sizer.make_room(tables, 0, crew)?;
    }
    let Frontier { last, waiting } = frontier;
    let mut construction = Construction { tables, last };
    while let done = construction.tables.steps_done()
        && done < total
    {
        // A search past a step that has to wait is wasted, so new symbols or steps must pay for it.
        let paid_for = match input {
            Input::Whole => total,
            Input::Streamed(_) if waiting.is_some() => 1,
            Input::Streamed(added) => (added + done - first).max(1),
        };
        construction.tables.jump.keep_pace(done);
        let steps = plan.tuning.batching.after(done).len().min(total - done).min(paid_for);
        sizer.make_room(construction.tables, steps, crew)?;
        *waiting = match *waiting {
            Some(step) => construction.resume(step),
            None => batcher.take_steps(&mut construction, steps, crew)?,
        };
        if let Some(progress) = &plan.progress {
            progress(construction.tables.steps_done(), total);
        }
        if waiting.is_some() {
            // In a sound tree, no head runs past the end of a document.
            return if input == Input::Whole { Err(Malformed("arcs").into()) } else { Ok(()) };
        }
    }
    Ok(())
}

/// Gives the tree a jump table that grows with it, and drops the links which that makes needless.
fn renew_jump(tables: &mut Tables, budget: Budget<'_>) -> Result<(), Error> {
    tables.jump = Jump::default();
    let held = tables.memory_usage() as u64;
    budget.check(held + Jump::max_growing_bytes(tables.steps() as u64))?;
    tables.jump = Jump::growing(tables, budget)?;
    let Some(depth) = tables.jump.implied_depth() else { return Ok(()) };
    let links = tables.links.memory_usage() as u64;
    // Keeping the links is no harm.
    if budget.check(tables.memory_usage() as u64 + links + Bytes::slack(links)).is_ok() {
        tables.imply_links(depth + tables.stride(), budget)?;
    }
    Ok(())
}

/// Trims the tables of a tree that has taken all its steps, and finishes its jump table.
pub(crate) fn finish(tables: &mut Tables, plan: &Plan) -> Result<(), Error> {
    let (budget, steps) = (plan.budget(), tables.steps_done());
    let is_outgrown = tables.jump.is_growing() && !tables.jump.is_for(steps);
    // A finished table may be an older release's, beside links that a new one makes needless.
    if is_outgrown || (plan.is_compact && !tables.jump.is_growing()) {
        renew_jump(tables, budget)?;
    }
    tables.shrink_to_fit();
    if tables.jump.is_growing() {
        let others = tables.memory_usage() - tables.jump.memory_usage();
        budget.check(others as u64 + Jump::max_bytes(steps as u64))?;
        tables.jump = core::mem::take(&mut tables.jump).finished(tables, budget)?;
    }
    if plan.is_compact {
        let others = tables.memory_usage() - tables.arcs.bytes() as usize;
        return tables.arcs.compact(steps, plan.tuning.cpu, budget.less(others)?);
    }
    Sizer::new(plan, Input::Whole).trim(tables)
}
