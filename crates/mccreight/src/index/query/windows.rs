//! Which strings of a given length, the *windows* of a text, occur in an index.

use alloc::vec::Vec;
use core::ops::Range;

use bitvec::{slice::BitSlice, vec::BitVec};

use super::parts::Excerpts;
use super::probe::{Prober, Scope, bears};
use crate::Occurrence;
use crate::index::Index;
use crate::index::error::Result;

/// Which windows of an excerpt are looked for, and where.
#[derive(Clone, Copy)]
pub(super) struct Windows {
    pub(super) len: usize,
    pub(super) scope: Scope,
    /// The excerpt's own place, if only earlier occurrences count.
    pub(super) start: Option<Occurrence>,
}

impl Index {
    /// A bit for each symbol of `excerpts`, set where one of its `windows` starts that occurs here.
    pub(super) fn window_starts(&self, excerpts: &Excerpts, windows: &[Windows]) -> Result<BitVec> {
        let (batch, reach) = (&excerpts.batch, windows.iter().map(|it| it.len).max().unwrap_or(0));
        let mut marks = BitVec::repeat(false, batch.symbols.len());
        let jobs =
            || batch.spans().zip(windows).filter(|(span, it)| (1..=span.len()).contains(&it.len));
        let probes = || jobs().map(|(span, it)| (span.len() + 1 - it.len, it.len));
        self.for_each_fit_part(
            reach,
            |part| bears(part.tree, probes()),
            |part| -> Result {
                let (symbols, mut prober) = (part.tree.encode(batch), Prober::new(part));
                let searches = probes().map(|(count, len)| count.div_ceil(len)).sum();
                part.tree.suffix.tables.arcs.expect_searches(searches);
                for (span, &Windows { len, scope, start }) in jobs() {
                    let marks = &mut marks[span.clone()];
                    prober.for_each_run(
                        &symbols[span],
                        len,
                        scope,
                        start,
                        &self.monitor,
                        |run| marks[run].fill(true),
                    )?;
                }
                Ok(())
            },
        )?;
        Ok(marks)
    }
}

/// The runs of set bits.
pub(super) fn runs(marks: &BitSlice) -> impl Iterator<Item = Range<usize>> {
    let mut end = 0;
    core::iter::from_fn(move || {
        let start = end + marks[end..].first_one()?;
        end = marks[start..].first_zero().map_or(marks.len(), |len| start + len);
        Some(start..end)
    })
}

/// Appends `run`, or lets the last of `runs` take it in if it starts there.
pub(super) fn push_run(runs: &mut Vec<Range<usize>>, run: Range<usize>) {
    match runs.last_mut() {
        Some(last) if (last.start..=last.end).contains(&run.start) => {
            last.end = last.end.max(run.end)
        }
        _ => runs.push(run),
    }
}
