//! Selection of the best few of many results.

use alloc::{collections::BinaryHeap, vec::Vec};

/// Keeps the `limit` least of the items it is offered.
pub(super) struct Best<T> {
    heap: BinaryHeap<T>,
    limit: usize,
}

impl<T: Ord> Best<T> {
    pub(super) fn new(limit: usize) -> Self {
        Self { heap: BinaryHeap::new(), limit }
    }

    pub(super) fn offer(&mut self, item: T) {
        if self.heap.len() < self.limit {
            self.heap.push(item);
        } else if let Some(mut worst) = self.heap.peek_mut()
            && item < *worst
        {
            *worst = item;
        }
    }

    /// The item that a newcomer has to beat, once every place is taken.
    pub(super) fn bar(&self) -> Option<&T> {
        self.heap.peek().filter(|_| self.heap.len() == self.limit)
    }

    pub(super) fn into_sorted(self) -> Vec<T> {
        let mut items = self.heap.into_vec();
        items.sort_unstable();
        items
    }
}
