//! A progress bar on standard error, for long work on a terminal only.

use std::io::{self, IsTerminal};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

/// Work that ends sooner than this shows no bar.
const PATIENCE: Duration = Duration::from_millis(400);

/// The bar of one stage of work. It is erased when it is dropped.
pub struct Progress {
    bar: ProgressBar,
    /// When the stage started, if the bar can be shown at all.
    started: Option<Instant>,
}

impl Progress {
    pub fn new(stage: &'static str) -> Self {
        let started = io::stderr().is_terminal().then(Instant::now);
        Self { bar: ProgressBar::hidden().with_prefix(stage), started }
    }

    /// Only names a stage whose progress is not known. No thread is started to animate it.
    pub fn unmeasured(stage: &'static str) -> Self {
        let progress = Self::new(stage);
        progress.show("{prefix}…");
        progress
    }

    /// Reports `done` units of work out of `total`. Without a total, the units are bytes.
    pub fn set(&self, done: u64, total: Option<u64>) {
        let Some(started) = self.started else { return };
        total.inspect(|&total| self.bar.set_length(total));
        self.bar.set_position(done);
        if self.bar.is_hidden() && started.elapsed() >= PATIENCE {
            self.show(match total {
                Some(_) => "{prefix} {wide_bar} {percent:>3}% {eta:>4} left",
                None => "{prefix} {binary_bytes}",
            });
        }
    }

    fn show(&self, template: &str) {
        if let (Some(_), Ok(style)) = (self.started, ProgressStyle::with_template(template)) {
            self.bar.set_style(style);
            self.bar.set_draw_target(ProgressDrawTarget::stderr());
            self.bar.tick();
        }
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.bar.finish_and_clear();
    }
}
