//! Sequences of pieces that have lengths, with offsets found in logarithmic time.
//!
//! Each sequence is a treap: a binary tree that is in sequence order from left to right, and is a
//! heap by a hash of each piece's number. That keeps its expected depth logarithmic.

use core::ops::{Index, IndexMut};

use super::pool::{Pool, Record};

/// A piece of one of the sequences.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct PieceId(pub(super) u32);

impl PieceId {
    const NONE: Self = Self(u32::MAX);

    fn get(self) -> Option<Self> {
        (self != Self::NONE).then_some(self)
    }

    fn priority(self) -> u32 {
        let mixed = self.0.wrapping_mul(0x9E37_79B9);
        (mixed ^ mixed >> 15).wrapping_mul(0x85EB_CA6B)
    }
}

/// A direction along a sequence.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Side {
    Left,
    Right,
}

impl Side {
    fn opposite(self) -> Self {
        if self == Self::Left { Self::Right } else { Self::Left }
    }
}

#[derive(Clone, Debug)]
struct Piece<T> {
    content: T,
    parent: PieceId,
    children: [PieceId; 2],
    len: u32,
    /// The total length of the left subtree.
    left_len: u32,
}

impl<T> Piece<T> {
    fn new(content: T, parent: PieceId) -> Self {
        Self { content, parent, children: [PieceId::NONE; 2], len: 0, left_len: 0 }
    }
}

impl<T: Default> Record for Piece<T> {
    fn vacant(next: u32) -> Self {
        Self::new(T::default(), PieceId(next))
    }

    fn next_vacant(&self) -> u32 {
        self.parent.0
    }
}

/// Any number of sequences. The caller keeps the root piece of each.
#[derive(Clone, Debug)]
pub(super) struct Order<T> {
    pieces: Pool<Piece<T>>,
}

impl<T: Default> Order<T> {
    pub(super) const fn new() -> Self {
        Self { pieces: Pool::new() }
    }

    /// Starts a sequence with one piece of no length, which is its root.
    pub(super) fn start(&mut self) -> PieceId {
        PieceId(self.pieces.insert(Piece::new(T::default(), PieceId::NONE)))
    }

    /// Adds a piece of no length right after `previous`.
    pub(super) fn insert_after(&mut self, root: &mut PieceId, previous: PieceId) -> PieceId {
        let (parent, side) = match self.child(previous, Side::Right) {
            Some(right) => (self.outermost(right, Side::Left), Side::Left),
            None => (previous, Side::Right),
        };
        let id = self.start();
        self.attach(parent, side, id);
        while self.parent(id).is_some_and(|(parent, _)| parent.priority() < id.priority()) {
            self.rotate_up(root, id);
        }
        id
    }

    pub(super) fn remove(&mut self, root: &mut PieceId, id: PieceId) -> T {
        self.set_len(id, 0);
        while let Some(child) = (self.pieces[id.0].children.into_iter())
            .filter_map(PieceId::get)
            .max_by_key(|child| child.priority())
        {
            self.rotate_up(root, child);
        }
        if let Some((parent, side)) = self.parent(id) {
            self.attach(parent, side, PieceId::NONE);
        }
        self.pieces.remove(id.0).content
    }

    pub(super) fn set_len(&mut self, mut id: PieceId, len: usize) {
        let old_len = core::mem::replace(&mut self.pieces[id.0].len, len as u32);
        while let Some((parent, side)) = self.parent(id) {
            if side == Side::Left {
                let left_len = &mut self.pieces[parent.0].left_len;
                *left_len = *left_len - old_len + len as u32;
            }
            id = parent;
        }
    }

    /// The piece that covers `offset`, and the offset within it. There is none past the end.
    pub(super) fn find(&self, root: PieceId, mut offset: usize) -> Option<(PieceId, usize)> {
        let mut id = root;
        loop {
            let piece = &self.pieces[id.0];
            let side = match offset.checked_sub(piece.left_len as usize) {
                None => Side::Left,
                Some(within) if within < piece.len as usize => return Some((id, within)),
                Some(within) => {
                    offset = within - piece.len as usize;
                    Side::Right
                }
            };
            id = self.child(id, side)?;
        }
    }

    /// The root of the sequence of `id`, and the offset at which the piece starts.
    pub(super) fn locate(&self, mut id: PieceId) -> (PieceId, usize) {
        let mut offset = self.pieces[id.0].left_len;
        while let Some((parent, side)) = self.parent(id) {
            if side == Side::Right {
                offset += self.pieces[parent.0].left_len + self.pieces[parent.0].len;
            }
            id = parent;
        }
        (id, offset as usize)
    }

    /// The next piece on one side. Amortised constant time along a sequence.
    pub(super) fn neighbour(&self, mut id: PieceId, side: Side) -> Option<PieceId> {
        if let Some(child) = self.child(id, side) {
            return Some(self.outermost(child, side.opposite()));
        }
        loop {
            let (parent, came_from) = self.parent(id)?;
            if came_from != side {
                return Some(parent);
            }
            id = parent;
        }
    }

    /// The bytes of the pieces, and those that the content of each `owns`.
    pub(super) fn bytes(&self, owns: impl Fn(&T) -> usize) -> usize {
        self.pieces.bytes(|piece| owns(&piece.content))
    }

    fn child(&self, id: PieceId, side: Side) -> Option<PieceId> {
        self.pieces[id.0].children[side as usize].get()
    }

    /// The parent of `id`, and the side on which `id` hangs from it.
    fn parent(&self, id: PieceId) -> Option<(PieceId, Side)> {
        let parent = self.pieces[id.0].parent.get()?;
        let is_left = self.child(parent, Side::Left) == Some(id);
        Some((parent, if is_left { Side::Left } else { Side::Right }))
    }

    fn outermost(&self, mut id: PieceId, side: Side) -> PieceId {
        while let Some(child) = self.child(id, side) {
            id = child;
        }
        id
    }

    fn attach(&mut self, parent: PieceId, side: Side, child: PieceId) {
        self.pieces[parent.0].children[side as usize] = child;
        if child != PieceId::NONE {
            self.pieces[child.0].parent = parent;
        }
    }

    /// Puts `id` in its parent's place, and keeps the order.
    fn rotate_up(&mut self, root: &mut PieceId, id: PieceId) {
        let Some((parent, side)) = self.parent(id) else { return };
        match self.parent(parent) {
            Some((grandparent, side)) => self.attach(grandparent, side, id),
            None => (*root, self.pieces[id.0].parent) = (id, PieceId::NONE),
        }
        let between = self.pieces[id.0].children[side.opposite() as usize];
        self.attach(parent, side, between);
        self.attach(id, side.opposite(), parent);
        let through = |piece: &Piece<T>| piece.left_len + piece.len;
        match side {
            Side::Left => self.pieces[parent.0].left_len -= through(&self.pieces[id.0]),
            Side::Right => self.pieces[id.0].left_len += through(&self.pieces[parent.0]),
        }
    }
}

impl<T> Index<PieceId> for Order<T> {
    type Output = T;

    #[inline]
    fn index(&self, id: PieceId) -> &T {
        &self.pieces[id.0].content
    }
}

impl<T> IndexMut<PieceId> for Order<T> {
    #[inline]
    fn index_mut(&mut self, id: PieceId) -> &mut T {
        &mut self.pieces[id.0].content
    }
}

#[cfg(test)]
mod tests {
    use alloc::vec::Vec;
    use core::iter::successors;

    use super::*;

    #[test]
    fn sequences_stay_shallow_when_edited_at_one_place() {
        let mut order = Order::<()>::new();
        let first = order.start();
        let mut root = first;
        let mut ids: Vec<_> = (0..8192).map(|_| order.insert_after(&mut root, first)).collect();
        let depth = |order: &Order<()>, ids: &[PieceId]| {
            let ancestors = |&id| successors(Some(id), |&id| Some(order.parent(id)?.0)).count();
            ids.iter().map(ancestors).max().unwrap()
        };
        assert!(depth(&order, &ids) <= 40, "{} levels", depth(&order, &ids));

        // Removing the root over and over is what would unbalance a careless treap.
        for _ in 0..4096 {
            let top = root;
            order.remove(&mut root, top);
            ids.retain(|&id| id != top);
        }
        assert!(depth(&order, &ids) <= 36, "{} levels", depth(&order, &ids));
        // The depth is logarithmic after any other edits too only if the heap order holds.
        let is_below = |id: PieceId, (parent, _): (PieceId, _)| id.priority() < parent.priority();
        assert!(ids.iter().all(|&id| order.parent(id).is_none_or(|parent| is_below(id, parent))));
    }
}
