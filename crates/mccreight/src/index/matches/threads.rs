//! Jobs on several threads, with their results in the order of the jobs.

use alloc::vec::Vec;
use core::mem::take;
use std::sync::mpsc::{self, Receiver};
use std::thread::{self, Scope};

use crate::Error;

/// Results travel in parcels of up to this many, and a thread waits once it is as many parcels ahead.
const PARCEL_LEN: usize = 256;

/// Some results, and how the job ended if it has.
type Parcel<T> = (Vec<T>, Option<Result<(), Error>>);
pub(super) type Sink<'a, T> = &'a mut dyn FnMut(T) -> Result<(), Error>;

/// Deals `jobs` out to the threads in turn. This one takes a share, and calls `receive` for all.
pub(super) fn in_order<T: Send>(
    jobs: usize,
    threads: usize,
    work: impl Fn(usize, Sink<'_, T>) -> Result<(), Error> + Sync,
    mut receive: impl FnMut(usize, T) -> Result<(), Error>,
) -> Result<(), Error> {
    let threads = threads.min(jobs).max(1);
    thread::scope(|scope| {
        let share = |first| (first..jobs).step_by(threads);
        let start = |first| if first == 0 { None } else { spawn(scope, share(first), &work) };
        let helpers: Vec<_> = (0..threads).map(start).collect();
        (0..jobs).try_for_each(|job| {
            let Some(helper) = &helpers[job % threads] else {
                return work(job, &mut |result| receive(job, result));
            };
            for (results, outcome) in helper {
                results.into_iter().try_for_each(|result| receive(job, result))?;
                if let Some(outcome) = outcome {
                    return outcome;
                }
            }
            // The helper has panicked, which the scope passes on.
            Err(Error::Cancelled)
        })
    })
}

/// Starts a thread for `share`, if the system has one to give.
fn spawn<'scope, T: Send + 'scope>(
    scope: &'scope Scope<'scope, '_>,
    mut share: impl Iterator<Item = usize> + Send + 'scope,
    work: &'scope (impl Fn(usize, Sink<'_, T>) -> Result<(), Error> + Sync),
) -> Option<Receiver<Parcel<T>>> {
    let (sender, receiver) = mpsc::sync_channel(PARCEL_LEN);
    let send = move |parcel| sender.send(parcel).map_err(|_| Error::Cancelled);
    let do_job = move |job| {
        let mut results = Vec::new();
        let outcome = work(job, &mut |result| {
            results.push(result);
            if results.len() < PARCEL_LEN { Ok(()) } else { send((take(&mut results), None)) }
        });
        send((results, Some(outcome)))
    };
    thread::Builder::new().spawn_scoped(scope, move || share.try_for_each(do_job)).ok()?;
    Some(receiver)
}
