//! The paper's `L`, in four bits per step.
//!
//! Node `k` has depth `|head_k|`, and an arc's length is a difference of depths. By Lemma 1 the
//! *reach* `k + |head_k|` never decreases, so its increments are stored, in unary.
//!
//! In a sparse tree a head can be a whole stride shorter than the one before. Without its lowest
//! `ceil(log2(stride))` bits it again falls by at most one, so those bits are kept apart.

use crate::Error;
use crate::bits::{Bytes, PackedVec, bit_width, low_mask, padded_len, select};
use crate::storage::{Malformed, PartsReader, PartsWriter};

const BLOCK_STEPS: usize = 64;
/// A header and three words.
const BLOCK_BYTES: usize = 32;
/// The three words hold a one for each step and a zero for each increment.
const UNARY_RANGE: u64 = 3 * 64 - BLOCK_STEPS as u64;

// The header: the first reach, the ones in the first word and in the first two, and a flag.
const BASE_BITS: u32 = 40;
const ONES_SHIFTS: [u32; 2] = [40, 48];
/// The reach grows too much for unary. The words are then a flag for each step at which it grows,
/// and the bit offset and width of the reaches at those steps, less the first, in `spill`.
const SPILLED: u64 = 1 << 63;

/// The length of the head of each step. Append-only.
#[derive(Clone, Debug)]
pub(crate) struct Depths {
    blocks: Bytes,
    spill: Bytes,
    spill_bits: u64,
    /// The reaches of the steps that do not yet fill a block.
    recent: [u64; BLOCK_STEPS],
    len: usize,
    /// The low bits of each head, if the tree is sparse.
    lows: Option<PackedVec>,
}

impl Depths {
    pub(crate) fn new(stride: usize) -> Self {
        let (blocks, spill) = (Bytes::new(), Bytes::new());
        let lows = (stride > 1).then(|| PackedVec::new(bit_width(stride as u64 - 1)));
        Self { blocks, spill, spill_bits: 0, recent: [0; BLOCK_STEPS], len: 0, lows }
    }

    /// The number of steps done.
    #[inline(always)]
    pub(crate) fn len(&self) -> usize {
        self.len
    }

    #[inline(always)]
    pub(crate) fn prefetch(&self, step: usize) {
        self.blocks.prefetch(step / BLOCK_STEPS * BLOCK_BYTES);
        if let Some(lows) = &self.lows {
            lows.prefetch(step);
        }
    }

    /// `|head_step|`, which is the depth of node `step` if there is one.
    #[inline(always)]
    pub(crate) fn get(&self, step: usize) -> usize {
        let high = (self.reach(step) as usize).saturating_sub(step);
        match &self.lows {
            None => high,
            Some(lows) => high << lows.width() | lows.get(step) as usize,
        }
    }

    #[inline(always)]
    fn reach(&self, step: usize) -> u64 {
        let (block, index) = (step / BLOCK_STEPS, (step % BLOCK_STEPS) as u32);
        if block == self.len / BLOCK_STEPS {
            return self.recent[index as usize];
        }
        let offset = block * BLOCK_BYTES;
        let header = self.blocks.word(offset);
        let base = header & low_mask(BASE_BITS);
        if header & SPILLED != 0 {
            return base + self.spilled_rise(offset, index);
        }
        let [in_one, in_two] = ONES_SHIFTS.map(|shift| u32::from((header >> shift) as u8));
        let word = u32::from(index >= in_one) + u32::from(index >= in_two);
        let ones_before = (header >> ONES_SHIFTS[0] << 8 >> (8 * word)) as u8;
        let unary = self.blocks.word(offset + 8 + 8 * word as usize);
        let position = 64 * word + select(unary, index.wrapping_sub(ones_before.into()));
        base + u64::from(position.saturating_sub(index))
    }

    #[inline]
    fn spilled_rise(&self, offset: usize, index: u32) -> u64 {
        let [grows, start, width] = [8, 16, 24].map(|word| self.blocks.word(offset + word));
        let width = (width as u32).min(BASE_BITS);
        (grows << (63 - index)).count_ones().checked_sub(1).map_or(0, |rank| {
            self.spill.bits(start.wrapping_add((rank * width).into())) & low_mask(width)
        })
    }

    /// Makes room for `more` steps in a text of `total`, so that pushing them cannot fail.
    pub(crate) fn reserve(&mut self, more: usize, total: usize) -> Result<(), Error> {
        self.blocks.reserve((self.len + more) / BLOCK_STEPS * BLOCK_BYTES)?;
        self.lows.iter_mut().try_for_each(|lows| lows.reserve(more, 0))?;
        let worst_spill = (more + BLOCK_STEPS) as u64 * u64::from(bit_width(total as u64));
        self.spill.reserve(padded_len(self.spill_bits + worst_spill))
    }

    /// Makes room, and no more, for the blocks of a tree that will have `steps` steps.
    pub(crate) fn reserve_blocks(&mut self, steps: usize) -> Result<(), Error> {
        self.blocks.reserve_exact(steps / BLOCK_STEPS * BLOCK_BYTES)
    }

    /// Records the head of the next step.
    #[inline(always)]
    pub(crate) fn push(&mut self, mut head: usize) {
        if let Some(lows) = &mut self.lows {
            let width = lows.width();
            lows.extend(&[head], |&head| head as u64 & low_mask(width));
            head >>= width;
        }
        self.recent[self.len % BLOCK_STEPS] = (self.len + head) as u64;
        self.len += 1;
        if self.len.is_multiple_of(BLOCK_STEPS) {
            self.seal_block();
        }
    }

    #[inline(always)]
    fn seal_block(&mut self) {
        let base = self.recent[0];
        let range = self.recent[BLOCK_STEPS - 1].wrapping_sub(base);
        let words = if range <= UNARY_RANGE { self.unary_block() } else { self.spill_block() };
        let offset = (self.len / BLOCK_STEPS - 1) * BLOCK_BYTES;
        for (index, word) in words.into_iter().enumerate() {
            self.blocks.set_word(offset + 8 * index, word);
        }
    }

    #[inline(always)]
    fn unary_block(&self) -> [u64; 4] {
        let base = self.recent[0];
        let mut unary = [0_u64; 4];
        for (index, reach) in (0..).zip(self.recent) {
            let position = reach.wrapping_sub(base).wrapping_add(index);
            unary[position as usize / 64 % 4] |= 1 << (position % 64);
        }
        let in_one = u64::from(unary[0].count_ones());
        let in_two = in_one + u64::from(unary[1].count_ones());
        [base | in_one << ONES_SHIFTS[0] | in_two << ONES_SHIFTS[1], unary[0], unary[1], unary[2]]
    }

    fn spill_block(&mut self) -> [u64; 4] {
        let (base, start) = (self.recent[0], self.spill_bits);
        let width = bit_width(self.recent[BLOCK_STEPS - 1].saturating_sub(base));
        let mut grows = 0;
        for index in (1..BLOCK_STEPS).filter(|&i| self.recent[i] > self.recent[i - 1]) {
            grows |= 1 << index;
            let rise = self.recent[index].wrapping_sub(base) & low_mask(width);
            self.spill.set_bits(self.spill_bits, width, rise);
            self.spill_bits += u64::from(width);
        }
        [base | SPILLED, grows, start, width.into()]
    }

    fn byte_lens(&self) -> (usize, usize) {
        let spill = if self.spill_bits == 0 { 0 } else { padded_len(self.spill_bits) };
        (self.len / BLOCK_STEPS * BLOCK_BYTES, spill)
    }

    pub(crate) fn shrink_to_fit(&mut self) {
        let (blocks, spill) = self.byte_lens();
        self.blocks.shrink_to(blocks);
        self.spill.shrink_to(spill);
        self.lows.iter_mut().for_each(PackedVec::shrink_to_fit);
    }

    pub(crate) fn memory_usage(&self) -> usize {
        let lows = self.lows.as_ref().map_or(0, PackedVec::memory_usage);
        self.blocks.memory_usage() + self.spill.memory_usage() + lows
    }

    pub(crate) fn store<'a>(&'a self, parts: &mut PartsWriter<'a>) {
        let (blocks, spill) = self.byte_lens();
        parts.number(self.spill_bits);
        self.recent[..self.len % BLOCK_STEPS].iter().for_each(|&reach| parts.number(reach));
        parts.blob(&self.blocks, blocks);
        parts.blob(&self.spill, spill);
        self.lows.iter().for_each(|lows| parts.vector(lows));
    }

    pub(crate) fn restore(
        parts: &mut PartsReader,
        steps: usize,
        stride: usize,
    ) -> Result<Self, Malformed> {
        let spill_bits = parts.number("depths", steps as u64 * u64::from(BASE_BITS))?;
        let mut depths = Self { spill_bits, len: steps, ..Self::new(stride) };
        for reach in &mut depths.recent[..steps % BLOCK_STEPS] {
            *reach = parts.number("depths", steps as u64)?;
        }
        let (blocks, spill) = depths.byte_lens();
        depths.blocks = parts.blob("depths", blocks)?;
        depths.spill = parts.blob("depths", spill)?;
        if let Some(lows) = &mut depths.lows {
            let stored = parts.vector("depths")?;
            if (stored.len(), stored.width()) != (steps, lows.width()) {
                return Err(Malformed("depths"));
            }
            *lows = stored;
        }
        Ok(depths)
    }
}

#[cfg(all(test, target_pointer_width = "64"))]
mod tests {
    use alloc::vec::Vec;

    use super::Depths;
    use crate::bits::mix;
    use crate::tables::MAX_STEPS;

    /// Leaps of up to `2^leap_bits` straddle the limit of unary, and reach past 32 bits.
    #[test]
    fn heads_of_any_length_are_read_back() {
        for leap_bits in [1, 2, 5, 6, 7, 8, 20, 30] {
            let (mut depths, mut heads) = (Depths::new(1), Vec::<usize>::new());
            depths.reserve(1000, MAX_STEPS).unwrap();
            for step in 0..1000 {
                let leaps = mix(step).is_multiple_of(if leap_bits < 3 { 1 } else { 31 });
                let leap = if leaps { mix(!step) >> (64 - leap_bits) } else { 0 };
                heads.push(heads.last().map_or(0, |head| head.saturating_sub(1)) + leap as usize);
                depths.push(heads[step as usize]);
            }
            assert!(leap_bits < 30 || heads[999] > 1 << 32);
            assert!((0..1000).map(|step| depths.get(step)).eq(heads));
        }
    }
}
