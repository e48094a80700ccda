//! Warnings on standard error, each with the flag that would help.

use std::fmt::Display;
use std::sync::atomic::{AtomicUsize, Ordering};

use mccreight::index::Notice;
use mccreight::input::Warning;

use super::failure::say;

/// A directory of legacy files would otherwise bury the results in warnings.
const MAX_ABOUT_INPUT: usize = 5;
static ABOUT_INPUT: AtomicUsize = AtomicUsize::new(0);

pub fn warn(message: impl Display) {
    say(&format!("warning: {message}"));
}

pub fn about_input(warning: &Warning) {
    let advice = match warning {
        Warning::NotUtf8 { .. } | Warning::WideText { .. } => "; --encoding names another encoding",
        Warning::LooksLike { format, .. } => &format!("; --format {format} reads it so"),
        Warning::Escapes { .. } => "; --format jsonl reads the text of JSON lines",
        Warning::IgnoredByGit { .. } => "; --gitignore leaves it out",
        Warning::ReadAsC { .. } => "; --language names another language",
        _ => "",
    };
    if ABOUT_INPUT.fetch_add(1, Ordering::Relaxed) < MAX_ABOUT_INPUT {
        warn(format_args!("{warning}{advice}"));
    }
}

pub fn notice(notice: Notice) {
    match &notice {
        Notice::Input(warning) => about_input(warning),
        Notice::Waiting { .. } => say(&notice.to_string()),
        Notice::NameTaken { .. } => warn(format!("{notice}; --replace drops the old document")),
        Notice::Hint { option: Some(flag), .. } => {
            warn(format_args!("{notice}; try count or find with --{flag}"))
        }
        _ => warn(notice),
    }
}

/// Says how many warnings were held back.
pub fn finish() {
    if let more @ 1.. = ABOUT_INPUT.load(Ordering::Relaxed).saturating_sub(MAX_ABOUT_INPUT) {
        warn(format_args!("and {more} more about the input"));
    }
}
