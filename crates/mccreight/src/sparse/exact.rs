//! Counting and locating patterns.

use alloc::vec::Vec;

use super::scan::Scan;
use crate::navigate::Locus;
use crate::search::{LeafSteps, find_loci, find_locus};
use crate::tables::Tables;
use crate::{Navigate, NodeId, Occurrence, SuffixTree, Symbol};

/// The look-ups that are made together, and the leaves that are checked together.
const GROUP: usize = 64;
/// Visiting a leaf costs about as much as scanning this many words of the text.
const WORDS_PER_LEAF: usize = 8;
/// Setting up a scan costs about as much as this many leaves.
const LEAVES_PER_SCAN: usize = 8;

/// The number of occurrences of `pattern`.
pub(crate) fn count<S: Symbol>(tree: &SuffixTree<impl Symbol>, pattern: &[S]) -> usize {
    match tree.stride() {
        1 => find_locus(&tree.tables, pattern).map_or(0, |locus| tree.count_at(locus)),
        _ => Starts::new(&tree.tables, pattern).count(),
    }
}

/// [`count`] for each pattern, with their cache misses overlapped.
pub(crate) fn count_many<S: Symbol>(
    tree: &SuffixTree<impl Symbol>,
    patterns: &[&[S]],
) -> Vec<usize> {
    let mut counts = Vec::with_capacity(patterns.len());
    if tree.stride() > 1 {
        search_many(&tree.tables, patterns, |starts| counts.push(starts.count()));
        return counts;
    }
    for group in patterns.chunks(GROUP) {
        let loci = find_loci(&tree.tables, group);
        if let Some(leaf_counts) = &tree.side.leaf_counts {
            let nodes = loci.iter().flatten().filter(|locus| !locus.node.is_leaf());
            nodes.for_each(|locus| leaf_counts.prefetch(crate::ids::Node::of(locus.node)));
        }
        counts.extend(loci.iter().map(|locus| locus.map_or(0, |locus| tree.count_at(locus))));
    }
    counts
}

/// The occurrences of `pattern`, lazily and in no particular order.
pub(crate) fn locate<'a, S: Symbol, T: Symbol>(
    tree: &'a SuffixTree<T>,
    pattern: &'a [S],
) -> impl Iterator<Item = Occurrence> + use<'a, S, T> {
    Starts::new(&tree.tables, pattern).map(|start| tree.tables.text.occurrence(start))
}

/// Calls `take` with the index of each pattern, in order, and what [`locate`] gives for it.
pub(crate) fn locate_many<S: Symbol>(
    tree: &SuffixTree<impl Symbol>,
    patterns: &[&[S]],
    mut take: impl FnMut(usize, &mut dyn Iterator<Item = Occurrence>),
) {
    let mut index = 0;
    search_many(&tree.tables, patterns, |starts| {
        take(index, &mut starts.map(|start| tree.tables.text.occurrence(start)));
        index += 1;
    });
}

fn search_many<'a, S: Symbol>(
    tree: &'a Tables,
    patterns: &[&'a [S]],
    mut take: impl FnMut(&mut Starts<'a, S>),
) {
    let (lens, stride) = (searched_lens(tree), tree.stride());
    let (mut tails, mut starts) = (Vec::new(), Starts::unsearched(tree, &[]));
    for group in patterns.chunks(GROUP.div_ceil(stride)) {
        tails.clear();
        for pattern in group.iter().filter(|pattern| lens.contains(&pattern.len())) {
            tails.extend((0..stride).map(|shift| &pattern[shift..]));
        }
        let loci = find_loci(tree, &tails);
        let mut loci = loci.chunks(stride);
        for pattern in group {
            starts.restart(pattern, lens.contains(&pattern.len()).then(|| loci.next()).flatten());
            take(&mut starts);
        }
    }
}

/// The lengths of the patterns that are looked up. What is left of a shorter one at its last shift
/// has too many leaves, on average, and a longer one could take longer to compare at every shift
/// than the text takes to read.
fn searched_lens(tree: &Tables) -> core::ops::RangeInclusive<usize> {
    if tree.stride() == 1 {
        return 0..=usize::MAX;
    }
    let strings = (tree.steps_done() / max_leaves(tree)).max(1);
    let rare_len = strings.ilog(tree.text.alphabet.len().max(2)) as usize;
    tree.stride() + rare_len..=tree.steps_done() + GROUP * tree.stride()
}

/// The leaves that take as long to visit as the text takes to scan.
fn max_leaves(tree: &Tables) -> usize {
    tree.text.len() / (tree.text.codes.window_len() * WORDS_PER_LEAF) + LEAVES_PER_SCAN
}

/// The tree cannot go on for less than a scan costs.
struct NeedsScan;

/// Yields the positions at which a pattern starts.
struct Starts<'a, S> {
    tree: &'a Tables,
    pattern: &'a [S],
    is_searched: bool,
    /// The subtrees still to visit and the one in hand, each with its shift.
    tops: Vec<(usize, NodeId)>,
    leaves: (usize, LeafSteps<'a>),
    leaves_left: usize,
    /// The starts that a sparse tree has given, which a scan must leave out, and how many of them
    /// have been yielded.
    found: Vec<usize>,
    yielded: usize,
    scan: Option<Scan<'a>>,
}

impl<'a, S: Symbol> Starts<'a, S> {
    fn unsearched(tree: &'a Tables, pattern: &'a [S]) -> Self {
        Self {
            tree,
            pattern,
            is_searched: false,
            tops: Vec::new(),
            leaves: (0, LeafSteps::new(tree, None)),
            leaves_left: usize::MAX,
            found: Vec::new(),
            yielded: 0,
            scan: None,
        }
    }

    fn new(tree: &'a Tables, pattern: &'a [S]) -> Self {
        let mut starts = Self::unsearched(tree, pattern);
        if tree.stride() == 1 {
            starts.restart(pattern, Some(&[find_locus(tree, pattern)]));
        } else if searched_lens(tree).contains(&pattern.len()) {
            let tails: Vec<_> = (0..tree.stride()).map(|shift| &pattern[shift..]).collect();
            starts.restart(pattern, Some(&find_loci(tree, &tails)));
        }
        starts
    }

    /// Turns to `pattern`, which has `loci` at its shifts if it was looked up.
    #[inline]
    fn restart(&mut self, pattern: &'a [S], loci: Option<&[Option<Locus>]>) {
        (self.pattern, self.is_searched, self.scan) = (pattern, loci.is_some(), None);
        let mut tops = loci.into_iter().flatten().map(|locus| locus.map(|locus| locus.node));
        self.leaves = (0, LeafSteps::new(self.tree, tops.next().flatten()));
        if self.tree.stride() > 1 {
            self.tops.clear();
            self.tops.extend((1..).zip(tops).filter_map(|(shift, top)| Some((shift, top?))));
            self.found.clear();
            (self.yielded, self.leaves_left) = (0, max_leaves(self.tree));
        }
    }

    #[inline]
    fn next_in_tree(&mut self) -> Result<Option<usize>, NeedsScan> {
        if self.tree.stride() == 1 {
            // Only a damaged file names a step past the text.
            return Ok(self.leaves.1.find(|&step| step < self.tree.steps_done()));
        }
        while self.yielded == self.found.len() {
            if !self.is_searched || self.leaves_left == 0 {
                return Err(NeedsScan);
            }
            if !self.check_leaves() {
                let Some((shift, top)) = self.tops.pop() else { return Ok(None) };
                self.leaves = (shift, LeafSteps::new(self.tree, Some(top)));
            }
        }
        self.yielded += 1;
        Ok(Some(self.found[self.yielded - 1]))
    }

    /// Adds the starts among the next few leaves to `found`, and says whether there was a leaf.
    #[inline]
    fn check_leaves(&mut self) -> bool {
        let (text, (shift, leaves), left) = (&self.tree.text, &mut self.leaves, self.leaves_left);
        for step in leaves.take(GROUP.min(left)) {
            self.leaves_left -= 1;
            if let Some(start) = self.tree.start(step).checked_sub(*shift) {
                text.prefetch(start, 0);
                self.found.push(start);
            }
        }
        let is_wrong = |start: &mut usize| {
            let mut left_off = self.pattern[..*shift].iter().zip(*start..);
            left_off.any(|(symbol, at)| text.alphabet.value(text.codes.get(at)) != symbol.to_u32())
                || text.suffix_len(*start) < self.pattern.len()
        };
        self.found.extract_if(self.yielded.., is_wrong).for_each(drop);
        self.leaves_left < left
    }
}

impl<S: Symbol> Iterator for Starts<'_, S> {
    type Item = usize;

    #[inline]
    fn next(&mut self) -> Option<usize> {
        let scan = match &mut self.scan {
            Some(scan) => scan,
            None => {
                if let Ok(start) = self.next_in_tree() {
                    return start;
                }
                self.found.sort_unstable_by(|a, b| b.cmp(a));
                self.scan.insert(Scan::new(&self.tree.text, self.pattern))
            }
        };
        scan.find(|&start| self.found.pop_if(|given| *given == start).is_none())
    }
}
