//! The trees that the analyses of a whole text accept.

use alloc::{boxed::Box, vec::Vec};
use core::iter::Empty;

use super::{Locus, Navigate};
use crate::{Error, NodeId};

/// One locus for each offset of a query.
pub(crate) type Loci<'a> = Box<dyn Iterator<Item = Locus> + Send + 'a>;

/// A tree in which every suffix has a leaf, as the analyses of a whole text require.
///
/// A tree that is still being pushed to is not one: its last suffixes end inside other paths.
pub trait Complete: Navigate + Sync {
    /// Not stable: [`locus`](Navigate::locus) for each of a few dozen patterns.
    #[doc(hidden)]
    fn loci(&self, patterns: &[&[Self::Symbol]]) -> Vec<Option<Locus>> {
        patterns.iter().map(|pattern| self.locus(pattern)).collect()
    }

    /// Not stable: the length of each step's head, with `nth` in constant time, if leaves are named
    /// by step.
    #[doc(hidden)]
    fn heads(&self) -> Option<impl ExactSizeIterator<Item = usize> + Clone> {
        None::<Empty<usize>>
    }

    /// Not stable: for each offset of `query`, the locus of the longest string of at most `max_len`
    /// symbols that starts there and occurs. A tree with a faster way than a cursor overrides this.
    #[doc(hidden)]
    fn longest_matches<'a>(
        &'a self,
        query: &'a [Self::Symbol],
        max_len: usize,
    ) -> Result<Loci<'a>, Error> {
        self.suffix_link(NodeId::ROOT)?;
        let mut cursor = self.cursor();
        Ok(Box::new((0..query.len()).map_while(move |offset| {
            cursor.drop_first().ok()?;
            let unread = query[offset..].iter().take(max_len).skip(cursor.locus().depth);
            for &symbol in unread {
                if !cursor.extend(symbol) {
                    break;
                }
            }
            Some(cursor.locus())
        })))
    }
}
