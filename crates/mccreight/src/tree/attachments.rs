//! Named byte strings that travel with a tree.

use alloc::{boxed::Box, vec::Vec};

use super::SuffixTree;
use crate::Symbol;

/// Sorted by name.
#[derive(Clone, Debug, Default)]
pub(crate) struct Attachments {
    entries: Vec<(Box<str>, Box<[u8]>)>,
}

impl Attachments {
    fn position(&self, name: &str) -> Result<usize, usize> {
        self.entries.binary_search_by_key(&name, |(name, _)| name)
    }

    pub(crate) fn memory_usage(&self) -> usize {
        let contents: usize =
            self.entries.iter().map(|(name, bytes)| name.len() + bytes.len()).sum();
        contents + size_of_val(&self.entries[..])
    }
}

impl<S: Symbol> SuffixTree<S> {
    /// Stores `bytes` with the tree under `name`, in place of any that were there. Attachments are
    /// saved in index files; names that start with `mccreight.` are this crate's.
    pub fn attach(&mut self, name: &str, bytes: Vec<u8>) {
        let position = self.attachments.position(name);
        let entries = &mut self.attachments.entries;
        match position {
            Ok(index) => entries[index].1 = bytes.into(),
            Err(index) => {
                entries.reserve_exact(1);
                entries.insert(index, (name.into(), bytes.into()));
            }
        }
    }

    /// The bytes that were [attached](Self::attach) under `name`.
    pub fn attachment(&self, name: &str) -> Option<&[u8]> {
        self.attachments.position(name).ok().map(|index| &*self.attachments.entries[index].1)
    }
}
