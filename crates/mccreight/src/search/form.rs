//! What the hot loops are compiled for: each kind of tree gets a copy without the tests it can spare.

use crate::ids::Node;
use crate::tables::{Bucket, Glance, Label, Tables};

/// A tree whose nodes may be `WIDE`, and which is `USUAL` if it is neither sparse nor compact.
#[derive(Clone, Copy)]
pub(super) struct Form<'a, const WIDE: bool, const USUAL: bool>(pub(super) &'a Tables);

impl<const WIDE: bool, const USUAL: bool> Form<'_, WIDE, USUAL> {
    #[inline(always)]
    pub(super) fn stride(self) -> usize {
        if USUAL { 1 } else { self.0.stride() }
    }

    #[inline(always)]
    pub(super) fn start(self, step: usize) -> usize {
        step.wrapping_mul(self.stride())
    }

    #[inline(always)]
    pub(super) fn home(self, node: Node) -> Bucket {
        if USUAL { self.arcs.home_as_built(node) } else { self.arcs.home(node) }
    }

    #[inline(always)]
    pub(super) fn glance(self, bucket: Bucket, label: Label) -> Glance {
        self.arcs.glance::<WIDE>(bucket, label)
    }

    #[inline(always)]
    pub(super) fn resolve(self, node: Node, stored: u64) -> u64 {
        if USUAL { stored } else { self.arcs.resolve(node, stored) }
    }
}

impl<const WIDE: bool, const USUAL: bool> core::ops::Deref for Form<'_, WIDE, USUAL> {
    type Target = Tables;

    #[inline(always)]
    fn deref(&self) -> &Tables {
        self.0
    }
}
