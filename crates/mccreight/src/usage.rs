//! The report of what a structure holds in memory.

use alloc::vec::Vec;

/// The bytes that a structure holds, part by part.
///
/// Allocated parts count their whole allocation; mapped or borrowed parts count their length.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct MemoryUsage {
    parts: Vec<(&'static str, usize)>,
}

impl MemoryUsage {
    pub(crate) fn new(parts: impl IntoIterator<Item = (&'static str, usize)>) -> Self {
        Self { parts: parts.into_iter().collect() }
    }

    /// The sum of the parts, in bytes.
    pub fn total(&self) -> usize {
        self.parts().map(|(_, bytes)| bytes).sum()
    }

    /// The name and size in bytes of each part. Later releases may add parts.
    pub fn parts(&self) -> impl ExactSizeIterator<Item = (&'static str, usize)> + '_ {
        self.parts.iter().copied()
    }
}
