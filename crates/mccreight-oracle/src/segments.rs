//! A pointer-based suffix tree, built by Ukkonen's algorithm.
//!
//! Exactly one arc enters each node but the root, so arc and node are one object: a *segment*.

use crate::search::Place;

/// A pointer to a segment: its place in the tree's arena. An arena, unlike boxes, frees a deep tree
/// without recursion.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct SegmentId(usize);

impl SegmentId {
    /// The root, whose label is empty.
    pub const ROOT: Self = Self(0);

    /// A number below [`SegmentTree::segment_count`].
    pub fn index(self) -> usize {
        self.0
    }
}

/// What stands at one position of the joined documents.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Letter<S> {
    /// A symbol of a document.
    Symbol(S),
    /// The end mark of the document with this number.
    End(u32),
}

#[derive(Clone, Debug)]
struct Segment<S> {
    /// The label is `text[left..right]`. A leaf's runs to the end of the text.
    left: usize,
    right: usize,
    /// The start of the suffix for which the segment was made.
    step: usize,
    link: SegmentId,
    /// Sorted by first letter.
    branches: Vec<(Letter<S>, SegmentId)>,
}

/// The suffix tree of a list of documents, each closed by an end mark of its own.
#[derive(Clone, Debug)]
pub struct SegmentTree<S> {
    text: Vec<Letter<S>>,
    /// The position of each document's end mark.
    ends: Vec<usize>,
    segments: Vec<Segment<S>>,
    head_lengths: Vec<usize>,
}

impl<S: Copy + Ord> SegmentTree<S> {
    /// Builds the tree in one pass from left to right.
    pub fn from_documents(documents: &[impl AsRef<[S]>]) -> Self {
        let mut tree =
            Self { text: vec![], ends: vec![], segments: vec![], head_lengths: Vec::new() };
        for (number, document) in (0..).zip(documents) {
            tree.text.extend(document.as_ref().iter().copied().map(Letter::Symbol));
            tree.ends.push(tree.text.len());
            tree.text.push(Letter::End(number));
        }
        tree.add_segment(0, 0, 0);
        let mut active = (SegmentId::ROOT, 0);
        for position in 0..tree.text.len() {
            active = tree.update(active, position);
        }
        tree
    }

    /// Ukkonen's *update*: gives a leaf to each suffix that the letter at `position` makes unique.
    ///
    /// The *active point* `(segment, left)` is reached by reading `text[left..position]` from the
    /// end of `segment`. It spells the longest suffix that has no leaf yet.
    fn update(&mut self, active: (SegmentId, usize), position: usize) -> (SegmentId, usize) {
        let (mut segment, mut left) = active;
        let mut unlinked: Option<SegmentId> = None;
        while left <= position {
            (segment, left) = self.canonize(segment, left, position);
            let fork = self.test_and_split(segment, left, position);
            if let Some(previous) = unlinked {
                self.segments[previous.0].link = fork.unwrap_or(segment);
            }
            let Some(fork) = fork else { break };
            unlinked = (fork != segment).then_some(fork);

            let step = self.head_lengths.len();
            let leaf = self.add_segment(position, self.text.len(), step);
            self.attach(fork, leaf);
            self.head_lengths.push(position - step);

            if segment == SegmentId::ROOT {
                left += 1;
            } else {
                segment = self.segments[segment.0].link;
            }
        }
        (segment, left)
    }

    /// Names the same point from the deepest segment that ends at or above it.
    fn canonize(&self, mut segment: SegmentId, mut left: usize, end: usize) -> (SegmentId, usize) {
        while let Some(next) = self.branch(segment, self.text[left]) {
            let label_len = self.segments[next.0].right - self.segments[next.0].left;
            if left + label_len > end {
                break;
            }
            (segment, left) = (next, left + label_len);
        }
        (segment, left)
    }

    /// `None` if the letter at `position` already follows the point. Otherwise the segment that
    /// ends at the point, split off if need be.
    fn test_and_split(
        &mut self,
        segment: SegmentId,
        left: usize,
        position: usize,
    ) -> Option<SegmentId> {
        let Some(lower) = self.branch(segment, self.text[left]) else { return Some(segment) };
        let start = self.segments[lower.0].left;
        let cut = start + (position - left);
        if self.text[cut] == self.text[position] {
            return None;
        }
        let upper = self.add_segment(start, cut, self.head_lengths.len());
        self.segments[lower.0].left = cut;
        self.attach(segment, upper);
        self.attach(upper, lower);
        Some(upper)
    }

    fn add_segment(&mut self, left: usize, right: usize, step: usize) -> SegmentId {
        self.segments.push(Segment { left, right, step, link: SegmentId::ROOT, branches: vec![] });
        SegmentId(self.segments.len() - 1)
    }

    /// Hangs `child` from `parent`, in place of any branch that starts with the same letter.
    fn attach(&mut self, parent: SegmentId, child: SegmentId) {
        let letter = self.text[self.segments[child.0].left];
        let branches = &mut self.segments[parent.0].branches;
        match branches.binary_search_by_key(&letter, |&(first, _)| first) {
            Ok(found) => branches[found].1 = child,
            Err(gap) => branches.insert(gap, (letter, child)),
        }
    }

    /// The segments below `segment`, each with its first letter, in order of that letter.
    pub fn branches(&self, segment: SegmentId) -> &[(Letter<S>, SegmentId)] {
        &self.segments[segment.0].branches
    }

    /// The segment below `segment` that starts with `letter`.
    pub fn branch(&self, segment: SegmentId, letter: Letter<S>) -> Option<SegmentId> {
        let branches = self.branches(segment);
        let found = branches.binary_search_by_key(&letter, |&(first, _)| first).ok()?;
        Some(branches[found].1)
    }

    /// Whether `segment` ends a whole suffix.
    pub fn is_leaf(&self, segment: SegmentId) -> bool {
        segment != SegmentId::ROOT && self.branches(segment).is_empty()
    }

    /// The number of the suffix for which `segment` was made: McCreight's step.
    pub fn step(&self, segment: SegmentId) -> usize {
        self.segments[segment.0].step
    }

    /// The suffix link. The root and the leaves have none.
    pub fn link(&self, segment: SegmentId) -> Option<SegmentId> {
        (segment != SegmentId::ROOT && !self.is_leaf(segment))
            .then_some(self.segments[segment.0].link)
    }

    /// The length of the string from the root to the end of `segment`, without any end mark.
    pub fn depth(&self, segment: SegmentId) -> usize {
        let step = self.step(segment);
        if self.is_leaf(segment) {
            self.ends[self.place(segment).0] - step
        } else {
            self.head_lengths.get(step).copied().unwrap_or(0)
        }
    }

    /// Where the suffix starts for which `segment` was made. The segment's path occurs there.
    pub fn place(&self, segment: SegmentId) -> Place {
        let step = self.step(segment);
        let document = self.ends.partition_point(|&end| end < step);
        (document, step - document.checked_sub(1).map_or(0, |before| self.ends[before] + 1))
    }

    /// Every segment, the root first.
    pub fn segments(&self) -> impl Iterator<Item = SegmentId> + use<S> {
        (0..self.segments.len()).map(SegmentId)
    }

    /// The number of segments, root and leaves included.
    pub fn segment_count(&self) -> usize {
        self.segments.len()
    }

    /// For each suffix, the depth at which it left the tree of the earlier ones.
    pub fn head_lengths(&self) -> &[usize] {
        &self.head_lengths
    }

    /// Every place where `pattern` occurs, in order.
    pub fn locate(&self, pattern: &[S]) -> Vec<Place> {
        let mut places: Vec<_> = self.leaves(pattern).map(|leaf| self.place(leaf)).collect();
        places.sort_unstable();
        places
    }

    /// How often `pattern` occurs.
    pub fn count(&self, pattern: &[S]) -> usize {
        self.leaves(pattern).count()
    }

    fn leaves(&self, pattern: &[S]) -> impl Iterator<Item = SegmentId> {
        let mut pending = Vec::from_iter(self.find(pattern));
        let below = std::iter::from_fn(move || {
            let segment = pending.pop()?;
            pending.extend(self.branches(segment).iter().map(|&(_, child)| child));
            Some(segment)
        });
        below.filter(|&segment| self.is_leaf(segment))
    }

    /// The segment in which `pattern` ends.
    fn find(&self, pattern: &[S]) -> Option<SegmentId> {
        let (mut segment, mut position) = (SegmentId::ROOT, 0);
        for letter in pattern.iter().copied().map(Letter::Symbol) {
            if position == self.segments[segment.0].right {
                segment = self.branch(segment, letter)?;
                position = self.segments[segment.0].left;
            }
            if self.text[position] != letter {
                return None;
            }
            position += 1;
        }
        Some(segment)
    }

    /// The bytes in use, without the allocator's overhead or the arena's spare room.
    pub fn memory_usage(&self) -> usize {
        let slots: usize = self.segments.iter().map(|segment| segment.branches.capacity()).sum();
        size_of_val(&self.text[..])
            + size_of_val(&self.ends[..])
            + size_of_val(&self.segments[..])
            + size_of_val(&self.head_lengths[..])
            + slots * size_of::<(Letter<S>, SegmentId)>()
    }
}
