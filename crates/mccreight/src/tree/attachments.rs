//! Named byte strings that travel with a tree.

use alloc::vec::Vec;

use super::SuffixTree;
use crate::Symbol;
use crate::bits::Bytes;
use crate::storage::{Malformed, PartsReader, PartsWriter};

/// Names and contents, sorted by name.
#[derive(Clone, Debug, Default)]
pub(crate) struct Attachments {
    entries: Vec<(Bytes, Bytes)>,
}

impl Attachments {
    fn position(&self, name: &str) -> Result<usize, usize> {
        self.entries.binary_search_by_key(&name.as_bytes(), |(name, _)| name.as_slice())
    }

    pub(crate) fn memory_usage(&self) -> usize {
        let sizes = self.entries.iter().map(|(name, all)| name.memory_usage() + all.memory_usage());
        sizes.sum::<usize>() + size_of_val(&self.entries[..])
    }

    pub(super) fn store<'a>(&'a self, parts: &mut PartsWriter<'a>) {
        parts.size(self.entries.len());
        for (name, contents) in &self.entries {
            parts.blob(name, name.len());
            parts.blob(contents, contents.len());
        }
    }

    pub(super) fn restore(parts: &mut PartsReader) -> Result<Self, Malformed> {
        const WHAT: &str = "attachments";
        let mut entries = (0..parts.size(WHAT, usize::MAX)?)
            .map(|_| Ok((parts.any_blob(WHAT)?, parts.any_blob(WHAT)?)))
            .collect::<Result<Vec<_>, _>>()?;
        entries.shrink_to_fit();
        let is_sorted = entries.is_sorted_by(|a, b| a.0.as_slice() < b.0.as_slice());
        is_sorted.then_some(Self { entries }).ok_or(Malformed(WHAT))
    }
}

impl<S: Symbol> SuffixTree<S> {
    /// Stores `bytes` with the tree under `name`, in place of any that were there. Attachments are
    /// saved in index files; names that start with `mccreight.` are this crate's.
    pub fn attach(&mut self, name: &str, bytes: Vec<u8>) {
        let position = self.attachments.position(name);
        let entries = &mut self.attachments.entries;
        match position {
            Ok(index) => entries[index].1 = Bytes::from_vec(bytes),
            Err(index) => {
                entries.reserve_exact(1);
                entries.insert(index, (Bytes::from_vec(name.into()), Bytes::from_vec(bytes)));
            }
        }
    }

    /// The bytes that were [attached](Self::attach) under `name`. In a mapped tree they are read
    /// from the file in place, and are as untrusted as the file is.
    pub fn attachment(&self, name: &str) -> Option<&[u8]> {
        self.attachments
            .position(name)
            .ok()
            .map(|index| self.attachments.entries[index].1.as_slice())
    }
}
