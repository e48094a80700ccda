//! Refuses each large allocation of a build in turn. That takes an allocator of its own.

#![allow(unsafe_code)]

use std::alloc::{GlobalAlloc, Layout, System};
use std::{cell::Cell, ptr::null_mut};

use mccreight::{Builder, Error, Navigate, Text};
use mccreight_harness::words;

/// Smaller allocations abort when they fail, as everywhere in Rust.
const LARGE: usize = 32 << 10;

thread_local! {
    /// The large allocations that this thread may yet make.
    static GRANTS: Cell<usize> = const { Cell::new(usize::MAX) };
}

fn is_refused(size: usize) -> bool {
    size >= LARGE && GRANTS.replace(GRANTS.get().saturating_sub(1)) == 0
}

struct Rationed;

// SAFETY: every block comes from the system's allocator, and goes back to it.
unsafe impl GlobalAlloc for Rationed {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        if is_refused(layout.size()) {
            return null_mut();
        }
        // SAFETY: the caller's promises are those that the system's allocator asks for.
        unsafe { System.alloc(layout) }
    }

    /// A block can always shrink, as with the system's allocator.
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        if size > layout.size() && is_refused(size) {
            return null_mut();
        }
        // SAFETY: as above.
        unsafe { System.realloc(block, layout, size) }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: as above.
        unsafe { System.dealloc(block, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Rationed = Rationed;

#[test]
fn every_refused_allocation_of_a_build_is_an_error() {
    let bytes: Vec<u8> = (0..=u8::MAX).collect();
    for symbols in [words::random(b"acgt", 80_000, 1), words::repetitive(&bytes, 80_000, 2)] {
        let build = || {
            let mut text = Text::new();
            text.push(&symbols)?;
            Builder::new().leaf_counts(true).ancestors(true).build(text)
        };
        for grants in 0.. {
            GRANTS.set(grants);
            let outcome = build();
            GRANTS.set(usize::MAX);
            match outcome {
                Ok(tree) => {
                    assert!(grants > 10 && tree.len() == symbols.len());
                    break;
                }
                Err(error) => assert!(matches!(error, Error::OutOfMemory { .. }), "{error}"),
            }
        }
    }
}
