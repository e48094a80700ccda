//! Algorithm M on a text whose last document is still open.
//!
//! A step whose head runs into the end of the text so far has to wait, and so do all after it. How
//! far it got is Ukkonen's active point: the suffixes from that step on have no leaves yet.

use super::plain::{Construction, Head};
use crate::search::{Anchor, Point};

/// A step that has found its head as far as the text goes.
#[derive(Clone, Copy, Debug)]
pub(super) struct Waiting {
    above: Anchor,
    len: usize,
    earlier_copy: usize,
}

/// All that is handed from one piece of text to the next.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Frontier {
    pub(super) last: Head,
    pub(super) waiting: Option<Waiting>,
}

impl Frontier {
    /// While a step waits, an earlier place where the whole of its suffix occurs.
    pub(crate) fn earlier_copy(&self) -> Option<usize> {
        self.waiting.map(|waiting| waiting.earlier_copy)
    }
}

impl Construction<'_> {
    /// [`hang_tail`](Self::hang_tail), unless `head` may yet go on.
    #[inline(always)]
    pub(super) fn hang_tail_or_wait(&mut self, head: Point) -> Option<Waiting> {
        if self.tables.start(self.tables.steps_done()) + head.depth == self.tables.text.len() {
            let earlier_copy = head.below().index();
            return Some(Waiting { above: head.above, len: head.depth, earlier_copy });
        }
        self.hang_tail(head);
        None
    }

    /// Goes on with a step that has waited.
    pub(super) fn resume(&mut self, waiting: Waiting) -> Option<Waiting> {
        let tables = &*self.tables;
        let suffix = tables.suffix(tables.steps_done());
        let head = tables.scan(tables.rescan(waiting.above, suffix, waiting.len), suffix);
        self.hang_tail_or_wait(head)
    }
}
