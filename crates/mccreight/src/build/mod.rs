//! Algorithm M, plain and batched, and the sizing of the tables as it runs.

mod batched;
mod plain;
mod plan;
mod sizing;
mod waiting;

use crate::Error;
use crate::bits::Crew;
use crate::tables::{Jump, Tables};
use batched::Batcher;
use plain::Construction;
use sizing::Sizer;

pub use plan::Algorithm;
pub(crate) use plan::{Plan, Tuning};
pub(crate) use sizing::estimate_peak;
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
    let crew = &mut Crew::new(plan.threads);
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
        let steps = plan.tuning.batching.len().min(total - done).min(paid_for);
        sizer.make_room(construction.tables, steps, crew)?;
        *waiting = match *waiting {
            Some(step) => construction.resume(step),
            None => batcher.take_steps(&mut construction, steps, crew)?,
        };
        if let Some(progress) = &plan.progress {
            progress(construction.tables.steps_done(), total);
        }
        if waiting.is_some() {
            break;
        }
    }
    Ok(())
}

/// Trims the tables of a tree that has taken all its steps, and gives it its jump table.
pub(crate) fn finish(tables: &mut Tables, plan: &Plan) -> Result<(), Error> {
    Sizer::new(plan, Input::Whole).trim(tables)?;
    if tables.jump.is_stale(tables.steps_done()) {
        tables.jump = Jump::new(tables)?;
    }
    Ok(())
}
