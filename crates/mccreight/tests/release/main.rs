//! What version 0.1.0 promised, used as a caller would: its items, flags, JSON keys and files.
//!
//! These tests are frozen. A change that needs an edit here breaks somebody's program. They share
//! no code with other tests, and leave open what was not promised: sizes, the bytes of new files,
//! the wording of messages, unspecified order, further keys and hidden items.

#![allow(deprecated, reason = "a deprecated item has to keep working")]

mod command;
mod files;
mod library;
mod readers;
mod signatures;
mod traits;

fn sorted<T: Ord>(items: impl IntoIterator<Item = T>) -> Vec<T> {
    let mut items: Vec<T> = items.into_iter().collect();
    items.sort();
    items
}

fn at(document: usize, offset: usize) -> mccreight::Occurrence {
    mccreight::Occurrence::new(mccreight::DocumentId::new(document), offset)
}
