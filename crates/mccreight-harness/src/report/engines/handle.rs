//! The `Index` handle, which alone can have a stride.

use mccreight::index::{self, IndexBuilder};
use mccreight::input::Format;

use super::Index;
use crate::report::{Result, measure::Input};

pub fn build(stride: usize, input: &Input) -> Result<index::Index> {
    let format = if input.is_fasta()? { Format::Fasta } else { Format::Bytes };
    Ok(IndexBuilder::new().schema(format).stride(stride).build([input.file()?])?)
}

impl Index for index::Index {
    fn count(&self, pattern: &[u8]) -> usize {
        self.count(pattern).expect("an index in memory answers")
    }

    fn count_many(&self, patterns: &[Vec<u8>]) -> Option<Vec<usize>> {
        self.count_many(patterns).ok()
    }

    fn parts(&self) -> Option<Vec<(&'static str, usize)>> {
        Some(self.stats().ok()?.parts)
    }
}
