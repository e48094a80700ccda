//! A progress bar on standard error, for long work on a terminal only.

use std::io::{self, IsTerminal};
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};
use mccreight::index::{Monitor, Stage};

use super::warnings;

/// Work that ends sooner than this shows no bar.
const PATIENCE: Duration = Duration::from_millis(400);

/// The stage that is under way, its bar, and when it started.
static CURRENT: Mutex<Option<(Stage, ProgressBar, Instant)>> = Mutex::new(None);

/// Shows the library's progress and its notices.
pub fn monitor() -> Monitor {
    let monitor = Monitor::new().on_notice(warnings::notice);
    match io::stderr().is_terminal() {
        true => monitor.on_progress(|it| show(it.stage, it.done, it.total)),
        false => monitor,
    }
}

/// Reports `done` units of work out of `total`. [`Stage::Idle`] erases the bar.
pub fn show(stage: Stage, done: u64, total: Option<u64>) {
    let mut current = CURRENT.lock().unwrap_or_else(PoisonError::into_inner);
    current.take_if(|(shown, ..)| *shown != stage).inspect(|(_, bar, _)| bar.finish_and_clear());
    if stage == Stage::Idle || current.is_none() && !io::stderr().is_terminal() {
        return;
    }
    let (_, bar, started) =
        current.get_or_insert_with(|| (stage, ProgressBar::hidden(), Instant::now()));
    let is_measured = done > 0 && started.elapsed() >= PATIENCE;
    total.inspect(|&total| bar.set_length(total));
    bar.set_position(done);
    let template = match (stage, total) {
        (Stage::Shards, Some(_)) => "{prefix} {wide_bar} {pos}/{len} {eta:>4} left",
        (Stage::Checking | Stage::Writing | Stage::Searching, None) if done == 0 => "{prefix}…",
        (_, Some(_)) if is_measured => "{prefix} {wide_bar} {percent:>3}% {eta:>4} left",
        (_, None) if is_measured => "{prefix} {binary_bytes}",
        _ => return,
    };
    if bar.message() != template
        && let Ok(style) = ProgressStyle::with_template(template)
    {
        bar.set_style(style);
        bar.set_message(template);
        bar.set_prefix(format!("{stage:?}").to_lowercase());
        bar.set_draw_target(ProgressDrawTarget::stderr());
        bar.tick();
    }
}

/// Runs `work` as a stage whose progress is not known.
pub fn during<T>(stage: Stage, work: impl FnOnce() -> T) -> T {
    show(stage, 0, None);
    let outcome = work();
    show(Stage::Idle, 0, None);
    outcome
}

/// Runs `print` with the bar out of the way.
pub fn aside(print: impl FnOnce()) {
    // A panic may come while the bar is being drawn.
    let bar = CURRENT.try_lock().ok().and_then(|current| Some(current.as_ref()?.1.clone()));
    match bar {
        Some(bar) => bar.suspend(print),
        None => print(),
    }
}
