//! Progress, warnings and cancelling.

use alloc::{string::String, sync::Arc};
use core::fmt;
use std::{io, path::Path, path::PathBuf};

use super::error::{About, IndexError, Result};
use crate::Builder;
use crate::budget::Budget;
use crate::file::lock::Wait;
use crate::input::Warning;

type Callback<T> = Option<Arc<dyn Fn(T) + Send + Sync>>;

/// Hears how work goes, and can stop it. The callbacks may come from any thread.
///
/// # Example
/// ```
/// use mccreight::index::{IndexBuilder, IndexError, Monitor, Source};
///
/// let monitor = Monitor::new().on_notice(|notice| eprintln!("{notice}")).cancel_when(|| true);
/// let built = IndexBuilder::new().monitor(monitor).build([Source::document("a", "text")]);
/// assert!(matches!(built, Err(IndexError::Cancelled)));
/// ```
#[derive(Clone, Default)]
#[must_use]
pub struct Monitor {
    progress: Callback<Progress>,
    notice: Callback<Notice>,
    cancel: Option<Arc<dyn Fn() -> bool + Send + Sync>>,
}

impl Monitor {
    /// Hears nothing and stops nothing.
    pub fn new() -> Self {
        Self::default()
    }

    /// Calls `report` when a stage starts or ends, and often within one that can be measured.
    pub fn on_progress(self, report: impl Fn(Progress) + Send + Sync + 'static) -> Self {
        Self { progress: Some(Arc::new(report)), ..self }
    }

    /// Calls `report` with all that a user should hear of.
    pub fn on_notice(self, report: impl Fn(Notice) + Send + Sync + 'static) -> Self {
        Self { notice: Some(Arc::new(report)), ..self }
    }

    /// Asks `is_cancelled` many times a second, and ends the work with [`IndexError::Cancelled`]
    /// once it says so. An index on disk is then the old one, whole.
    pub fn cancel_when(self, is_cancelled: impl Fn() -> bool + Send + Sync + 'static) -> Self {
        Self { cancel: Some(Arc::new(is_cancelled)), ..self }
    }

    pub(crate) fn is_cancelled(&self) -> bool {
        self.cancel.as_ref().is_some_and(|is_cancelled| is_cancelled())
    }

    pub(crate) fn check(&self) -> Result {
        if self.is_cancelled() { Err(IndexError::Cancelled) } else { Ok(()) }
    }

    /// [`check`](Self::check) at every few thousandth `turn` of a loop.
    pub(crate) fn poll(&self, turn: usize) -> Result {
        Ok(self.budget().poll(turn)?)
    }

    pub(crate) fn budget(&self) -> Budget<'_> {
        Budget::new(None, self.cancel.as_deref().map(|it| it as _))
    }

    /// Has `builder` report its steps, and stop when it should.
    pub(crate) fn watch(&self, mut builder: Builder) -> Builder {
        if let Some(is_cancelled) = self.cancel.clone() {
            builder = builder.cancel_when(move || is_cancelled());
        }
        let monitor = self.clone();
        builder.on_progress(move |done, all| {
            monitor.report(Stage::Indexing, done as u64, Some(all as u64))
        })
    }

    pub(crate) fn notify(&self, notice: Notice) {
        if let Some(report) = &self.notice {
            report(notice);
        }
    }

    pub(crate) fn report(&self, stage: Stage, done: u64, total: Option<u64>) {
        if let Some(report) = &self.progress {
            report(Progress { stage, done, total });
        }
    }

    /// Runs `work` as the stage `stage`.
    pub(crate) fn during<T>(&self, stage: Stage, work: impl FnOnce() -> T) -> T {
        self.report(stage, 0, None);
        let outcome = work();
        self.report(Stage::Idle, 0, None);
        outcome
    }

    /// For work within a stage that reports progress of its own.
    pub(crate) fn without_progress(&self) -> Self {
        Self { progress: None, ..self.clone() }
    }

    /// Runs `work`, which may have to wait for the lock on `path`.
    pub(crate) fn waiting<T>(
        &self,
        path: &Path,
        work: impl FnOnce(Wait<'_>) -> io::Result<T>,
    ) -> Result<T> {
        let (mut has_waited, mut is_cancelled) = (false, false);
        let outcome = work(&mut || {
            if !core::mem::replace(&mut has_waited, true) {
                self.notify(Notice::Waiting { path: path.into() });
            }
            is_cancelled = self.is_cancelled();
            if is_cancelled { Err(io::ErrorKind::Interrupted.into()) } else { Ok(()) }
        });
        if is_cancelled { Err(IndexError::Cancelled) } else { outcome.about(path.display()) }
    }
}

impl fmt::Debug for Monitor {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Monitor").finish_non_exhaustive()
    }
}

/// How far the work is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress {
    /// What is being done.
    pub stage: Stage,
    /// How much of it is done, in the stage's unit.
    pub done: u64,
    /// How much there is to do, if that is known.
    pub total: Option<u64>,
}

/// A kind of work.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stage {
    /// The last stage has ended.
    Idle,
    /// Reading sources, in bytes.
    Reading,
    /// Building a tree, in steps.
    Indexing,
    /// Building the shards of a folder, in shards.
    Shards,
    /// Checking an index file.
    Checking,
    /// Writing an index file.
    Writing,
    /// A query that takes long before its first result.
    Searching,
}

/// Something that is no error, but that a user should hear of.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Notice {
    /// A source was read, though perhaps not as its owner meant.
    Input(Warning),
    /// Another writer has the index, and this one waits for it.
    #[non_exhaustive]
    Waiting {
        /// The index.
        path: PathBuf,
    },
    /// A file of another kind stood where an index or other output was saved.
    #[non_exhaustive]
    KeptAside {
        /// Where it stood.
        path: PathBuf,
        /// Where it is now.
        kept: PathBuf,
    },
    /// A document was added under a name that the index has already.
    #[non_exhaustive]
    NameTaken {
        /// The first such name.
        name: String,
    },
    /// The answer is right, but likely not the one that was meant.
    #[non_exhaustive]
    Hint {
        /// Why.
        text: String,
        /// The option of [`Search`](super::Search) that would help, with dashes between its words.
        option: Option<&'static str>,
    },
}

impl fmt::Display for Notice {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Input(warning) => warning.fmt(f),
            Self::Waiting { path } => {
                write!(f, "{}: waiting for another process to finish with it", path.display())
            }
            Self::KeptAside { path, kept } => {
                write!(
                    f,
                    "{}: the file that was there is kept as {}",
                    path.display(),
                    kept.display()
                )
            }
            Self::NameTaken { name } => write!(f, "{name}: the index has this name already"),
            Self::Hint { text, .. } => f.write_str(text),
        }
    }
}
