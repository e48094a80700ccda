//! Threads that share out many short jobs.
//!
//! A batch is searched in a few hundred microseconds, and waking a sleeping thread takes a good
//! part of that. So helpers spin between jobs, and sleep only when none has come for a while.

#![allow(unsafe_code)]

#[cfg(not(feature = "std"))]
pub(crate) use alone::Crew;
#[cfg(feature = "std")]
pub(crate) use threads::Crew;

#[cfg(not(feature = "std"))]
mod alone {
    pub(crate) struct Crew;

    impl Crew {
        pub(crate) fn new(_threads: usize) -> Self {
            Self
        }

        pub(crate) fn for_each<I: Iterator>(&mut self, items: I, work: impl Fn(I::Item)) {
            items.for_each(work);
        }
    }
}

#[cfg(feature = "std")]
mod threads {
    use alloc::{sync::Arc, vec::Vec};
    use core::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
    use std::sync::{Mutex, PoisonError, RwLock, TryLockError};
    use std::thread::{self, JoinHandle};
    use std::time::{Duration, Instant};

    /// How long a helper waits for a job before it sleeps.
    const PATIENCE: Duration = Duration::from_millis(2);

    /// Spinning leaves the core to a sibling thread, and yielding leaves it to another process.
    fn wait_a_little() {
        (0..32).for_each(|_| core::hint::spin_loop());
        thread::yield_now();
    }

    type Job<'a> = &'a (dyn Fn() + Sync);

    #[derive(Default)]
    struct Board {
        /// Helpers hold the read lock for as long as they work on the job.
        job: RwLock<Option<Job<'static>>>,
        jobs_posted: AtomicUsize,
        is_closed: AtomicBool,
    }

    /// The calling thread and its helpers, which start when there is first work for them.
    pub(crate) struct Crew {
        unstarted: usize,
        helpers: Vec<JoinHandle<()>>,
        board: Option<Arc<Board>>,
    }

    impl Crew {
        pub(crate) fn new(threads: usize) -> Self {
            Self { unstarted: threads.saturating_sub(1), helpers: Vec::new(), board: None }
        }

        /// Calls `work` with each item, on whichever thread is free, and waits for all.
        pub(crate) fn for_each<I>(&mut self, items: I, work: impl Fn(I::Item) + Sync)
        where
            I: Iterator + Send,
        {
            let Some(board) = self.start_helpers() else { return items.for_each(work) };
            let items = Mutex::new(items.fuse());
            let next = || items.lock().unwrap_or_else(PoisonError::into_inner).next();
            let job = || core::iter::from_fn(next).for_each(&work);
            // SAFETY: only the lifetime changes. Helpers use the job only under the read lock, and
            // `posting` takes it down under the write lock before `job` goes, in a panic too.
            let erased = unsafe { core::mem::transmute::<Job<'_>, Job<'static>>(&job) };
            let posting = Posting::new(&board, erased);
            self.helpers.iter().for_each(|helper| helper.thread().unpark());
            job();
            drop(posting);
            let has_panicked = board.is_closed.load(Ordering::Acquire);
            assert!(!has_panicked, "a helper thread panicked");
        }

        fn start_helpers(&mut self) -> Option<Arc<Board>> {
            for _ in 0..core::mem::take(&mut self.unstarted) {
                let board = Arc::clone(self.board.get_or_insert_default());
                // If the system has no more threads, those that there are do the work.
                let Ok(helper) = thread::Builder::new().spawn(move || board.help()) else { break };
                self.helpers.push(helper);
            }
            self.board.clone()
        }
    }

    impl Drop for Crew {
        fn drop(&mut self) {
            self.board.iter().for_each(|board| board.is_closed.store(true, Ordering::Release));
            for helper in self.helpers.drain(..) {
                helper.thread().unpark();
                // `for_each` has reported any panic.
                let _ = helper.join();
            }
        }
    }

    impl Board {
        fn help(&self) {
            let (mut jobs_seen, mut idle_since) = (0, Instant::now());
            while !self.is_closed.load(Ordering::Acquire) {
                let posted = self.jobs_posted.load(Ordering::Acquire);
                if posted != jobs_seen {
                    self.work_on_job();
                    (jobs_seen, idle_since) = (posted, Instant::now());
                } else if idle_since.elapsed() < PATIENCE {
                    wait_a_little();
                } else {
                    thread::park();
                }
            }
        }

        fn work_on_job(&self) {
            let job = self.job.read().unwrap_or_else(PoisonError::into_inner);
            let outcome =
                job.map(|job| std::panic::catch_unwind(core::panic::AssertUnwindSafe(job)));
            if let Some(Err(_)) = outcome {
                self.is_closed.store(true, Ordering::Release);
            }
        }

        /// Waits, without sleeping, until no helper is at work.
        fn set_job(&self, job: Option<Job<'static>>) {
            loop {
                match self.job.try_write() {
                    Ok(mut slot) => return *slot = job,
                    Err(TryLockError::Poisoned(slot)) => return *slot.into_inner() = job,
                    Err(TryLockError::WouldBlock) => wait_a_little(),
                }
            }
        }
    }

    /// Keeps a job on the board while it lives.
    struct Posting<'a>(&'a Board);

    impl<'a> Posting<'a> {
        fn new(board: &'a Board, job: Job<'static>) -> Self {
            board.set_job(Some(job));
            board.jobs_posted.fetch_add(1, Ordering::Release);
            Self(board)
        }
    }

    impl Drop for Posting<'_> {
        fn drop(&mut self) {
            self.0.set_job(None);
        }
    }

    #[cfg(test)]
    mod tests {
        use super::Crew;

        #[test]
        fn every_item_is_worked_on_once() {
            for threads in [1, 2, 5] {
                let (mut crew, mut visits) = (Crew::new(threads), [0; 40]);
                for _ in 0..200 {
                    crew.for_each(visits.iter_mut(), |visits| *visits += 1);
                }
                assert_eq!(visits, [200; 40]);
            }
        }

        #[test]
        #[should_panic = "a helper thread panicked"]
        fn a_panic_in_a_helper_reaches_the_caller() {
            let (caller, both_at_work) = (std::thread::current().id(), std::sync::Barrier::new(2));
            Crew::new(2).for_each(0..2, |_| {
                both_at_work.wait();
                assert_eq!(std::thread::current().id(), caller);
            });
        }
    }
}
