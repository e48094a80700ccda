//! Where the documents end.

use core::ops::Range;

use crate::Error;
use crate::bits::PackedVec;
use crate::storage::{Malformed, PartsReader, PartsWriter};

/// Positions to an entry of the directory, and so the most ends that a look-up passes.
const DIRECTORY_SPAN: usize = 64;

/// The positions of the end marks. What follows the last one is the open document.
#[derive(Clone, Debug, Default)]
pub(crate) struct Documents {
    ends: PackedVec,
    /// For every `DIRECTORY_SPAN`-th position of the closed documents, its document.
    directory: PackedVec,
    /// The last closed document with its end mark. Most texts have no other.
    last: Range<usize>,
}

impl Documents {
    /// The number of closed documents.
    #[inline(always)]
    pub(crate) fn len(&self) -> usize {
        self.ends.len()
    }

    #[inline(always)]
    pub(crate) fn start(&self, document: usize) -> usize {
        document.checked_sub(1).map_or(0, |before| self.end(before) + 1)
    }

    /// The position of the end mark of a closed document.
    #[inline(always)]
    pub(crate) fn end(&self, document: usize) -> usize {
        self.ends.get(document) as usize
    }

    /// The closed document that `position` is in, and the position of its end mark.
    #[inline(always)]
    pub(crate) fn find(&self, position: usize) -> Option<(usize, usize)> {
        if position >= self.last.end {
            core::hint::cold_path();
            return None;
        }
        // With several documents, a test for the last of them would often be mispredicted.
        if self.last.start == 0 {
            return Some((0, self.last.end - 1));
        }
        let first = self.directory.get(position / DIRECTORY_SPAN) as usize;
        let mut document = first;
        while self.end(document) < position && document < first + DIRECTORY_SPAN {
            document += 1;
        }
        Some((document, self.end(document)))
    }

    #[inline(always)]
    pub(crate) fn prefetch(&self, position: usize) {
        if self.last.start != 0 {
            self.directory.prefetch(position / DIRECTORY_SPAN);
        }
    }

    /// Closes the open document with a mark at `end`. On failure nothing changes.
    pub(crate) fn close(&mut self, end: usize) -> Result<(), Error> {
        let document = self.len() as u64;
        let new_entries = (end / DIRECTORY_SPAN + 1).saturating_sub(self.directory.len());
        self.directory.reserve(new_entries, document)?;
        self.ends.push(end as u64)?;
        self.last = self.last.end..end + 1;
        (0..new_entries).try_for_each(|_| self.directory.push(document))
    }

    pub(crate) fn shrink_to_fit(&mut self) {
        self.ends.shrink_to_fit();
        self.directory.shrink_to_fit();
    }

    pub(crate) fn memory_usage(&self) -> usize {
        self.ends.memory_usage() + self.directory.memory_usage()
    }

    pub(crate) fn store<'a>(&'a self, parts: &mut PartsWriter<'a>) {
        parts.vector(&self.ends);
        parts.vector(&self.directory);
    }

    /// Restores documents that take `steps` positions and are all closed.
    pub(crate) fn restore(parts: &mut PartsReader, steps: usize) -> Result<Self, Malformed> {
        let ends = parts.vector("document ends")?;
        let directory = parts.vector("document directory")?;
        let mut documents = Self { ends, directory, last: 0..0 };
        let count = documents.len();
        documents.last = documents.start(count.saturating_sub(1))..documents.start(count);
        let fits = documents.last.end == steps
            && count <= steps
            && (count == 0 || !documents.last.is_empty())
            && documents.directory.len() == steps.div_ceil(DIRECTORY_SPAN);
        fits.then_some(documents).ok_or(Malformed("documents"))
    }
}
