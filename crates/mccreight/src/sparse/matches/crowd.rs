//! The occurrences of a frequent seed, sorted by their *context*: the stride of symbols before each.
//!
//! Where the context is the query's, the match started earlier. Passing over all those at once keeps
//! a run of one letter from taking quadratic time.

use alloc::vec::Vec;

use crate::bits::low_mask;
use crate::tables::{PackedText, Tables};

pub(super) struct Crowd {
    /// First those that are too near the start of a document to have a context.
    positions: Vec<usize>,
    without_context: usize,
}

/// The `len` codes before `position`, in words.
fn context(text: &PackedText, position: usize, len: usize) -> impl Iterator<Item = u64> {
    let (codes, fields) = (&text.codes, text.codes.window_len());
    let starts = (position - len..position).step_by(fields);
    starts.map(move |at| {
        codes.window(at) & low_mask(fields.min(position - at) as u32 * codes.width())
    })
}

impl Crowd {
    pub(super) fn new(tree: &Tables, mut positions: Vec<usize>) -> Self {
        let (text, len) = (&tree.text, tree.stride());
        let has_context = |&position: &usize| text.occurrence(position).offset >= len;
        positions.sort_unstable_by_key(has_context);
        let without_context = positions.partition_point(|position| !has_context(position));
        positions[without_context..]
            .sort_unstable_by(|&a, &b| context(text, a, len).cmp(context(text, b, len)));
        Self { positions, without_context }
    }

    /// The positions whose context is not that of `offset` in `query`.
    pub(super) fn differing(
        &self,
        tree: &Tables,
        query: &PackedText,
        offset: usize,
    ) -> [&[usize]; 2] {
        let (text, len) = (&tree.text, tree.stride());
        if query.occurrence(offset).offset < len {
            return [&self.positions, &[]];
        }
        let order = |position| context(text, position, len).cmp(context(query, offset, len));
        let sorted = &self.positions[self.without_context..];
        let first = self.without_context + sorted.partition_point(|&at| order(at).is_lt());
        let agreeing = self.positions[first..].partition_point(|&at| order(at).is_eq());
        [&self.positions[..first], &self.positions[first + agreeing..]]
    }

    /// The same in groups with one context. A position without any is a group by itself.
    pub(super) fn differing_groups(
        &self,
        tree: &Tables,
        query: &PackedText,
        offset: usize,
    ) -> impl Iterator<Item = &[usize]> {
        let [before, after] = self.differing(tree, query, offset);
        let (alone, before) = before.split_at(self.without_context);
        let context_of = |position| context(&tree.text, position, tree.stride());
        let groups = [before, after].into_iter().flat_map(move |mut rest| {
            core::iter::from_fn(move || {
                let first = *rest.first()?;
                let is_alike = |&position: &usize| context_of(position).eq(context_of(first));
                // Most groups are small, so the search for the end starts near.
                let mut bound = 1;
                while rest.get(bound).is_some_and(is_alike) {
                    bound *= 2;
                }
                let len =
                    bound / 2 + rest[bound / 2..bound.min(rest.len())].partition_point(is_alike);
                rest.split_off(..len)
            })
        });
        alone.chunks(1).chain(groups)
    }
}
