//! Checksums that are put off, so that opening a file need not read it.

use alloc::vec::Vec;

use super::{Bytes, Malformed};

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
    pub(crate) fn check(&self) -> Result<(), Malformed> {
        let matches = |(bytes, expected): &(Bytes, u32)| {
            bytes.read_ahead();
            crc32fast::hash(bytes.as_slice()) == *expected
        };
        (!self.has_failed && self.pending.iter().all(matches)).then_some(()).ok_or(Self::MISMATCH)
    }
}

impl Clone for Checksums {
    fn clone(&self) -> Self {
        // Borrowed bytes would have to be copied, and the verdict is all that they are kept for.
        if self.pending.iter().any(|(bytes, _)| bytes.is_borrowed()) {
            return Self { pending: Vec::new(), has_failed: self.check().is_err() };
        }
        Self { pending: self.pending.clone(), has_failed: self.has_failed }
    }
}
