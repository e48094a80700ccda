//! Running the library without the GIL, while Python still handles signals and warnings.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread::{self, ThreadId};
use std::time::{Duration, Instant};

use mccreight::index::{IndexError, Monitor};
use pyo3::exceptions::PyUserWarning;
use pyo3::prelude::*;

use crate::errors::exception;

/// Taking the GIL from a busy thread costs 5 ms, so it is done only this often.
const INTERVAL: Duration = Duration::from_millis(100);

pub type Outcome<T> = Result<T, IndexError>;

/// Runs `work` on this thread, which attends to Python whenever the library asks whether to stop.
pub fn run<T: Send>(
    py: Python<'_>,
    work: impl FnOnce(Monitor) -> Outcome<T> + Send,
) -> PyResult<T> {
    let watch = Watch::new(None);
    let outcome = py.detach(|| work(watch.monitor()));
    watch.finish(py, outcome)
}

/// Runs `work` on a new thread, for work that waits for threads of its own and meanwhile asks
/// nothing. Notices go to `warn`, or else become warnings.
pub fn run_aside<T: Send>(
    py: Python<'_>,
    warn: Option<Py<PyAny>>,
    work: impl FnOnce(Monitor) -> Outcome<T> + Send,
) -> PyResult<T> {
    let watch = Watch::new(warn);
    let outcome = py.detach(|| {
        thread::scope(|scope| {
            let ((running, ended), monitor) = (mpsc::channel::<()>(), watch.monitor());
            let worker = thread::Builder::new().spawn_scoped(scope, move || {
                let _running = running;
                work(monitor)
            })?;
            while ended.recv_timeout(INTERVAL) == Err(RecvTimeoutError::Timeout) {
                watch.attend();
            }
            PyResult::Ok(worker.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
        })
    })?;
    watch.finish(py, outcome)
}

/// What one call shares with the threads that work for it.
struct Watch {
    /// Python runs signal handlers on its main thread only, so only the caller can.
    caller: ThreadId,
    warn: Option<Py<PyAny>>,
    is_stopped: AtomicBool,
    state: Mutex<State>,
}

#[derive(Default)]
struct State {
    is_asked: bool,
    attended: Option<Instant>,
    notices: Vec<String>,
    raised: Option<PyErr>,
}

impl Watch {
    fn new(warn: Option<Py<PyAny>>) -> Arc<Self> {
        let (is_stopped, state) = Default::default();
        Arc::new(Self { caller: thread::current().id(), warn, is_stopped, state })
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn monitor(self: &Arc<Self>) -> Monitor {
        let (hearing, asked) = (self.clone(), self.clone());
        Monitor::new()
            .on_notice(move |notice| hearing.state().notices.push(notice.to_string()))
            .cancel_when(move || {
                if thread::current().id() == asked.caller && asked.is_due() {
                    asked.attend();
                }
                asked.is_stopped.load(Relaxed)
            })
    }

    fn is_due(&self) -> bool {
        let mut state = self.state();
        // A quick query asks only once, and is spared the clock.
        if !std::mem::replace(&mut state.is_asked, true) {
            return false;
        }
        let now = Instant::now();
        let attended = state.attended.get_or_insert(now);
        let is_due = now - *attended >= INTERVAL;
        if is_due {
            *attended = now;
        }
        is_due
    }

    /// Lets Python run its signal handlers and show the notices. An exception stops the work.
    fn attend(&self) {
        if self.is_stopped.load(Relaxed) {
            return;
        }
        let outcome = Python::try_attach(|py| py.check_signals().and_then(|()| self.tell(py)));
        if let Some(Err(raised)) = outcome {
            self.state().raised = Some(raised);
            self.is_stopped.store(true, Relaxed);
        }
    }

    fn tell(&self, py: Python<'_>) -> PyResult<()> {
        let notices = std::mem::take(&mut self.state().notices);
        for notice in notices {
            match &self.warn {
                Some(warn) => warn.bind(py).call1((notice,))?,
                // The first frame is that of the package.
                None => (py.import("warnings")?)
                    .call_method1("warn", (notice, py.get_type::<PyUserWarning>(), 2))?,
            };
        }
        Ok(())
    }

    fn finish<T>(&self, py: Python<'_>, outcome: Outcome<T>) -> PyResult<T> {
        let raised = self.state().raised.take();
        raised.map_or_else(|| self.tell(py), Err)?;
        outcome.map_err(exception)
    }
}
