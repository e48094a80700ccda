//! What the kernel says about one suffix.

use crate::ids::{Anchor, Node};
use crate::tables::{Label, SearchEnd, Target};

/// Why the search for a suffix ended.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Stop {
    /// Its cursor ran out of turns. The hint is the root.
    #[default]
    GaveUp,
    /// The suffix ended, or was matched as far as was asked.
    Limit,
    Mismatch,
}

/// Where a suffix fell out of the tree, and all that inserting it there takes. One cache line.
#[derive(Clone, Copy, Debug, Default)]
#[repr(align(64))]
pub(crate) struct Hint {
    node: Node,
    link: Node,
    depth: u32,
    link_depth: u32,
    len: u32,
    pub(crate) stop: Stop,
    /// The label on which the suffix leaves [`above`](Self::above), and where the table has that
    /// arc or would put it. Only after a mismatch.
    pub(crate) arc: (Label, SearchEnd),
    /// What is left of that arc after the match, if the match goes past `above`.
    pub(crate) lower: (Label, Target),
}

impl Hint {
    #[inline(always)]
    pub(super) fn new(
        above: Anchor,
        arc: (Label, SearchEnd),
        len: usize,
        lower: (Label, Target),
        link: Anchor,
        stop: Stop,
    ) -> Self {
        let [depth, link_depth, len] = [above.depth as u32, link.depth as u32, len as u32];
        Self { node: above.node, link: link.node, depth, link_depth, len, stop, arc, lower }
    }

    /// For a suffix that is yet to be searched, and is known to match for `len` symbols.
    #[inline(always)]
    pub(super) fn unfinished(len: usize) -> Self {
        Self { len: len as u32, ..Self::default() }
    }

    /// The last internal node that the suffix passed.
    #[inline(always)]
    pub(crate) fn above(&self) -> Anchor {
        Anchor { node: self.node, depth: self.depth as usize }
    }

    /// The number of symbols matched.
    #[inline(always)]
    pub(crate) fn len(&self) -> usize {
        self.len as usize
    }

    /// A node that the suffix passed, and likely the target of the last step's suffix link.
    #[inline(always)]
    pub(crate) fn link(&self) -> Anchor {
        Anchor { node: self.link, depth: self.link_depth as usize }
    }
}
