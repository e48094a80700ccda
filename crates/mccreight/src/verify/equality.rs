//! Whether two stretches of the text are equal, in about constant time each.
//!
//! Comparing every path with its parent's would be quadratic on repetitive text. But long paths
//! come in runs at one distance from their copies, so each run is compared once. That is enough
//! for real and periodic text; any other falls back on Karp-Rabin fingerprints.

use alloc::{vec, vec::Vec};

use crate::Error;
use crate::bits::mersenne::{PRIME, multiply, multiply_add};
use crate::bits::{PackedVec, mix};
use crate::tables::PackedText;

/// A stretch up to this long is simply compared.
const SHORT: usize = 64;
const REMEMBERED_RUNS: usize = 1 << 10;
/// The symbols a step that long comparisons may take, before fingerprints take over.
const ALLOWANCE: u64 = 256;

pub(super) struct Equality<'a> {
    text: &'a PackedText,
    /// A distance, and how far the text is known to equal itself at that distance.
    runs: Vec<(usize, usize)>,
    allowance: u64,
    fingerprints: Option<Fingerprints>,
}

impl<'a> Equality<'a> {
    pub(super) fn new(text: &'a PackedText) -> Self {
        let (runs, allowance) = (vec![(0, 0); REMEMBERED_RUNS], ALLOWANCE * text.len() as u64);
        Self { text, runs, allowance, fingerprints: None }
    }

    /// Whether the `len` codes at `start` recur at `copy`; both must be within the text. From call
    /// to call, `start` must not decrease.
    #[inline(always)]
    pub(super) fn holds(&mut self, start: usize, copy: usize, len: usize) -> Result<bool, Error> {
        if start == copy {
            return Ok(true);
        }
        if len <= SHORT {
            return Ok(self.text.common_prefix(start, self.text, copy, len) == len);
        }
        let distance = copy.wrapping_sub(start);
        let slot = (mix(distance as u64) >> 32) as usize % REMEMBERED_RUNS;
        let (run_distance, run_end) = self.runs[slot];
        let known = if run_distance == distance { run_end.saturating_sub(start) } else { 0 };
        if known >= len {
            return Ok(true);
        }
        let is_equal = self.compare(start + known, copy + known, len - known)?;
        if is_equal {
            self.runs[slot] = (distance, start + len);
        }
        Ok(is_equal)
    }

    fn compare(&mut self, start: usize, copy: usize, len: usize) -> Result<bool, Error> {
        if let Some(left) = self.allowance.checked_sub(len.saturating_sub(SHORT) as u64) {
            self.allowance = left;
            return Ok(self.text.common_prefix(start, self.text, copy, len) == len);
        }
        let fingerprints = match &mut self.fingerprints {
            Some(fingerprints) => fingerprints,
            none => none.insert(Fingerprints::new(&self.text.codes)?),
        };
        Ok(fingerprints.agree(&self.text.codes, start, copy, len))
    }
}

/// Positions to a stored fingerprint.
const PREFIX_SPACING: usize = 16;

/// Prefixes of the text as polynomials, at a point that no file can foresee. Different stretches
/// of `len` symbols agree with a probability of at most `len / 2^61`.
struct Fingerprints {
    point: u64,
    prefixes: Vec<u64>,
}

#[cfg(feature = "std")]
fn random() -> u64 {
    std::hash::BuildHasher::hash_one(&std::hash::RandomState::new(), ())
}

/// Without files there is no forger to outwit.
#[cfg(not(feature = "std"))]
fn random() -> u64 {
    mix(1)
}

impl Fingerprints {
    fn new(codes: &PackedVec) -> Result<Self, Error> {
        let mut table = Self { point: random() % PRIME, prefixes: vec![0] };
        let more = codes.len() / PREFIX_SPACING;
        let out_of_memory = Error::OutOfMemory { bytes: 8 * more as u64 };
        table.prefixes.try_reserve_exact(more).map_err(|_| out_of_memory)?;
        for last in (PREFIX_SPACING - 1..codes.len()).step_by(PREFIX_SPACING) {
            let prefix = multiply_add(table.prefix(codes, last), table.point, codes.get(last));
            table.prefixes.push(prefix);
        }
        Ok(table)
    }

    fn prefix(&self, codes: &PackedVec, len: usize) -> u64 {
        let rest = (len - len % PREFIX_SPACING..len).map(|at| codes.get(at));
        rest.fold(self.prefixes[len / PREFIX_SPACING], |sum, code| {
            multiply_add(sum, self.point, code)
        })
    }

    fn agree(&self, codes: &PackedVec, start: usize, copy: usize, len: usize) -> bool {
        let difference = |offset| {
            (PRIME + self.prefix(codes, start + offset) - self.prefix(codes, copy + offset)) % PRIME
        };
        let (mut shifted, mut power, mut exponent) = (difference(0), self.point, len);
        while exponent > 0 {
            if exponent % 2 == 1 {
                shifted = multiply(shifted, power);
            }
            (power, exponent) = (multiply(power, power), exponent / 2);
        }
        shifted == difference(len)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn runs_and_fingerprints_agree_with_comparing() {
        let mut raw = b"abaab".repeat(64);
        (raw[100], raw[290]) = (b'c', b'c');
        let mut text = PackedText::default();
        text.push(&raw).unwrap();
        for allowance in [0, u64::MAX] {
            let mut equality = Equality { allowance, ..Equality::new(&text) };
            for (start, copy) in (0..160).flat_map(|a| (0..160).step_by(3).map(move |b| (a, b))) {
                for len in [0, SHORT, SHORT + 1, 99, raw.len() - start.max(copy)] {
                    let expected = raw[start..][..len] == raw[copy..][..len];
                    assert_eq!(equality.holds(start, copy, len), Ok(expected));
                }
            }
            assert_eq!(equality.fingerprints.is_some(), allowance == 0);
        }
    }

    #[test]
    fn a_run_is_compared_once() {
        let (mut text, len) = (PackedText::default(), 10_000);
        text.push(&vec![0_u8; len]).unwrap();
        let mut equality = Equality { allowance: len as u64, ..Equality::new(&text) };
        assert!((1..len).all(|start| equality.holds(start, start - 1, len - start) == Ok(true)));
        assert!(equality.fingerprints.is_none());
    }
}
