//! What is known of a tree that came from a file.
//!
//! Queries and builders bear any damage, but only `verify` shows that their answers are right.

use core::sync::atomic::{AtomicBool, Ordering};

use crate::storage::Checksums;

/// The default is that of a tree that was built here.
#[derive(Debug, Default)]
pub(crate) struct Trust {
    /// Of the file that the tables are read from in place, if any.
    pub(crate) checksums: Checksums,
    is_unproven: AtomicBool,
}

impl Trust {
    pub(super) fn of_file(checksums: Checksums) -> Self {
        Self { checksums, is_unproven: true.into() }
    }

    pub(super) fn is_unproven(&self) -> bool {
        self.is_unproven.load(Ordering::Relaxed)
    }

    pub(crate) fn mark_proven(&self) {
        self.is_unproven.store(false, Ordering::Relaxed);
    }
}

impl Clone for Trust {
    fn clone(&self) -> Self {
        Self { checksums: self.checksums.clone(), is_unproven: self.is_unproven().into() }
    }
}
