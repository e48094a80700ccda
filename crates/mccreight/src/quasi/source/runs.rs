//! Recognises code that only repeats itself, such as a table of zeros or a list of names.
//!
//! A run of `n` periods holds `n` maximal repeats with up to `n` occurrences each. They are no
//! use to anyone, and even looking at all those occurrences would take quadratic time.

use alloc::collections::BTreeMap;

/// Occurrences of `len` tokens, one every `period`, `steps` of them after the first.
#[derive(Clone, Copy, Debug)]
struct Run {
    len: usize,
    period: usize,
    steps: usize,
}

/// The runs that have been met so far, by their starts.
#[derive(Clone, Debug, Default)]
pub(super) struct Runs(BTreeMap<usize, Run>);

impl Runs {
    /// Records the runs in which occurrences of a repeat overlap by half of `len` or more, and
    /// says whether there were any. `starts` is sorted.
    pub(super) fn record(&mut self, starts: &[usize], len: usize) -> bool {
        let (mut first, mut found) = (0, false);
        while let [start, next, ..] = starts[first..] {
            let period = next - start;
            let steps = starts[first..].windows(2).take_while(|w| w[1] - w[0] == period).count();
            first += steps;
            if 2 * period <= len {
                self.0.insert(start, Run { len, period, steps });
                found = true;
            }
        }
        found
    }

    /// Whether a known run shows that the `len` tokens at `start` overlap another occurrence by
    /// half or more. They must lie within one occurrence, since each has its own renaming.
    pub(super) fn covers(&self, start: usize, len: usize) -> bool {
        self.0.range(..=start).next_back().is_some_and(|(&first, run)| {
            let nearest = first + ((start - first) / run.period).min(run.steps) * run.period;
            2 * run.period <= len && start + len <= nearest + run.len
        })
    }
}
