//! Which strings of a query are looked up.
//!
//! A *seed* is a short string of the query. A *row* of `K` seeds, one for each shift, starts at every
//! multiple of the *period*, itself a multiple of `K`. So along a match, a seed meets a sample once
//! in each period, and every match that is long enough holds such a meeting.

use alloc::{vec, vec::Vec};

use crate::bits::{GOLDEN_RATIO, low_mask};
use crate::tables::{PackedText, Tables};

pub(super) const MAX_SEED: usize = 64;
/// At most one seed in this many should occur by chance.
const SEEDS_PER_CHANCE_HIT: f64 = 8.0;
/// A seed takes a third of a match, up to this length, since real texts repeat more than by chance.
const LONG_SEED: usize = 32;
/// A look-up costs about as much as putting this many samples in a [`Filter`].
const SAMPLES_PER_LOOKUP: usize = 4;
/// The text is read in so many places, for so many symbols, to learn how often two are equal.
const PROBES: usize = 64;

/// Estimates how often two symbols of `text` are equal, which the alphabet's size does not tell.
pub(super) fn chance_agreement(text: &PackedText) -> f64 {
    let (half, codes) = (text.len() / 2, &text.codes);
    let places = (0..half).step_by((half / PROBES).max(PROBES));
    let pairs = places.flat_map(|place| place..half.min(place + PROBES));
    let equal = pairs.clone().filter(|&at| codes.get(at) == codes.get(text.len() - 1 - at)).count();
    (equal + 1) as f64 / (pairs.count() + 2) as f64
}

/// How many of `samples` a string of 1, 2, 3 ... [`MAX_SEED`] symbols meets by chance.
pub(super) fn chance_hits(samples: usize, agreement: f64) -> impl Iterator<Item = f64> {
    let first = samples as f64 * agreement;
    core::iter::successors(Some(first), move |hits| Some(hits * agreement)).take(MAX_SEED)
}

#[derive(Debug)]
pub(super) struct Seeding {
    pub(super) period: usize,
    pub(super) seed_len: usize,
    /// The length of a seed if the period is the stride.
    pub(super) dense_seed_len: usize,
    filter: Option<Filter>,
}

impl Seeding {
    /// The longest period that leaves rare seeds. `min_len` must be at least the stride.
    pub(super) fn new(tree: &Tables, agreement: f64, min_len: usize, query_len: usize) -> Self {
        let (stride, samples) = (tree.stride(), tree.steps_done());
        let common =
            chance_hits(samples, agreement).filter(|hits| hits * SEEDS_PER_CHANCE_HIT > 1.0);
        let wanted_len = (common.count() + 1).max(LONG_SEED.min(min_len / 3));
        let period = (min_len.saturating_sub(wanted_len - 1) / stride).max(1) * stride;
        let len_at = |period: usize| MAX_SEED.min(min_len - period + 1);
        let pays = query_len / (period / stride) > samples / SAMPLES_PER_LOOKUP;
        let filter = pays.then(|| Filter::new(tree, len_at(period)));
        Self { period, seed_len: len_at(period), dense_seed_len: len_at(stride), filter }
    }

    /// False for most seeds that no sample starts with.
    #[inline(always)]
    pub(super) fn may_occur(&self, query: &PackedText, offset: usize) -> bool {
        self.filter.as_ref().is_none_or(|filter| {
            let (word, bits) = filter.place(query.codes.window(offset));
            filter.words[word] & bits == bits
        })
    }
}

/// A Bloom filter of the first codes of every sample, in a byte for each.
///
/// All but one seed in `K` miss even where the query is a copy of the text, and this turns them
/// away for a tenth of the cost of a look-up.
#[derive(Debug)]
struct Filter {
    words: Vec<u64>,
    /// The bits of a window of codes that count.
    mask: u64,
}

impl Filter {
    fn new(tree: &Tables, seed_len: usize) -> Self {
        let codes = &tree.text.codes;
        let mask = low_mask(seed_len.min(codes.window_len()) as u32 * codes.width());
        let mut filter = Self { words: vec![0; tree.steps_done() / 8 + 1], mask };
        for step in 0..tree.steps_done() {
            let (word, bits) = filter.place(codes.window(tree.start(step)));
            filter.words[word] |= bits;
        }
        filter
    }

    /// A word, and three bits in it.
    #[inline(always)]
    fn place(&self, window: u64) -> (usize, u64) {
        let product = u128::from(window & self.mask) * u128::from(GOLDEN_RATIO);
        let (low, folded) = (product as u64, product as u64 ^ (product >> 64) as u64);
        let word = (u128::from(low) * self.words.len() as u128) >> 64;
        (word as usize, 1 << (folded % 64) | 1 << (folded >> 6 & 63) | 1 << (folded >> 12 & 63))
    }
}
