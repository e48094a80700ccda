//! Patterns drawn from a text, with the answers that a scan of it gives.

use std::{hash::Hash, ops::RangeInclusive};

use fastrand::Rng;
use hashbrown::HashMap;
use rustc_hash::FxBuildHasher;

/// The length of the patterns that are counted.
pub const PATTERN_LEN: usize = 20;

/// Distinct patterns of one length, in random order.
#[derive(Clone, Debug)]
pub struct Questions<S> {
    pub patterns: Vec<Vec<S>>,
    /// How often each pattern occurs.
    pub counts: Vec<usize>,
    /// The sum of each pattern's offsets: a digest of its occurrences that any order gives.
    pub offset_sums: Vec<usize>,
}

impl<S: Copy + Eq + Hash> Questions<S> {
    /// The patterns at up to `draws` random places.
    pub fn present(documents: &[Vec<S>], draws: usize, len: usize) -> Self {
        Self::scan(documents, draw(documents, draws, len), len)
    }

    /// As [`present`](Self::present), with every other pattern reversed. Most of those do not occur.
    pub fn mixed(documents: &[Vec<S>], draws: usize, len: usize) -> Self {
        let mut patterns = draw(documents, draws, len);
        patterns.iter_mut().step_by(2).for_each(|pattern| pattern.reverse());
        Self::scan(documents, patterns, len)
    }

    /// Only the patterns that occur so many `times`.
    pub fn occurring(self, times: RangeInclusive<usize>) -> Self {
        let all = self.patterns.into_iter().zip(self.counts.into_iter().zip(self.offset_sums));
        let (patterns, (counts, offset_sums)) =
            all.filter(|(_, (count, _))| times.contains(count)).collect();
        Self { patterns, counts, offset_sums }
    }

    fn scan(documents: &[Vec<S>], drawn: Vec<Vec<S>>, len: usize) -> Self {
        let mut numbers = HashMap::with_capacity_and_hasher(2 * drawn.len(), FxBuildHasher);
        let mut patterns = Vec::new();
        for pattern in &drawn {
            numbers.entry(&pattern[..]).or_insert_with(|| {
                patterns.push(pattern.clone());
                patterns.len() - 1
            });
        }
        let (mut counts, mut offset_sums) = (vec![0; patterns.len()], vec![0; patterns.len()]);
        for (offset, window) in documents.iter().flat_map(|text| text.windows(len).enumerate()) {
            if let Some(&number) = numbers.get(window) {
                counts[number] += 1;
                offset_sums[number] += offset;
            }
        }
        Self { patterns, counts, offset_sums }
    }
}

fn draw<S: Copy>(documents: &[Vec<S>], draws: usize, len: usize) -> Vec<Vec<S>> {
    let mut rng = Rng::with_seed(1976);
    let mut pattern = || {
        let document = rng.choice(documents)?;
        Some(document[rng.usize(..=document.len().checked_sub(len)?)..][..len].to_vec())
    };
    (0..draws).filter_map(|_| pattern()).collect()
}
