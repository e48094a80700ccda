//! Checksums that are put off, so that opening a file need not read it.

use alloc::vec::Vec;

use super::Malformed;
use crate::Error;
use crate::bits::Bytes;
use crate::budget::Budget;

/// The bytes that are read between two chances to cancel.
const PIECE: usize = 1 << 20;

/// Read-only bytes, each with the CRC-32 that it should have.
#[derive(Debug, Default)]
pub(crate) struct Checksums {
    pending: Vec<(Bytes, u32)>,
    has_failed: bool,
}

impl Checksums {
    pub(crate) const MISMATCH: Malformed = Malformed("checksum");

    pub(crate) fn defer(&mut self, bytes: Bytes, expected: u32) {
        self.pending.push((bytes, expected));
    }

    /// Reads all the bytes.
    pub(crate) fn check(&self, budget: Budget<'_>) -> Result<(), Error> {
        for (bytes, expected) in &self.pending {
            bytes.read_ahead();
            let mut hasher = crc32fast::Hasher::new();
            for piece in bytes.as_slice().chunks(PIECE) {
                budget.go_on()?;
                hasher.update(piece);
            }
            if hasher.finalize() != *expected {
                return Err(Self::MISMATCH.into());
            }
        }
        if self.has_failed { Err(Self::MISMATCH.into()) } else { Ok(()) }
    }
}

impl Clone for Checksums {
    fn clone(&self) -> Self {
        // Borrowed bytes would have to be copied, and the verdict is all that they are kept for.
        if self.pending.iter().any(|(bytes, _)| bytes.is_borrowed()) {
            return Self {
                pending: Vec::new(),
                has_failed: self.check(Budget::UNLIMITED).is_err(),
            };
        }
        Self { pending: self.pending.clone(), has_failed: self.has_failed }
    }
}
