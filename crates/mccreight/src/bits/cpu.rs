//! What depends on the processor. `--cfg mccreight_portable` leaves all of it out.

#![allow(unsafe_code)]

#[cfg(all(target_arch = "x86_64", target_feature = "sse2", not(mccreight_portable)))]
use x86_64 as native;

#[cfg(not(all(target_arch = "x86_64", target_feature = "sse2", not(mccreight_portable))))]
use portable as native;

pub(crate) use native::{Tags, prefetch};

/// The instructions that a hot loop is compiled for.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Instructions {
    /// True only if the processor has those of x86-64-v3.
    modern: bool,
}

impl Instructions {
    /// Those that the crate was compiled for.
    pub(crate) const BASELINE: Self = Self { modern: false };

    /// The best that this processor has.
    #[inline]
    pub(crate) fn detect() -> Self {
        Self { modern: native::is_modern() }
    }

    /// Runs `work`. Only what is inlined into it gains, so mark it `#[inline(always)]`.
    #[inline(always)]
    pub(crate) fn run<R>(self, work: impl FnOnce() -> R) -> R {
        #[inline(never)]
        fn run_baseline<R>(work: impl FnOnce() -> R) -> R {
            work()
        }

        if self.modern {
            // SAFETY: `modern` is true only if `is_modern` found the instructions.
            unsafe { native::run_modern(work) }
        } else {
            run_baseline(work)
        }
    }
}

#[cfg(all(target_arch = "x86_64", target_feature = "sse2", not(mccreight_portable)))]
mod x86_64 {
    use core::arch::x86_64::_mm_and_si128;
    use core::arch::x86_64::{
        __m128i, _MM_HINT_T0, _mm_cmpeq_epi8, _mm_loadu_si128, _mm_movemask_epi8, _mm_prefetch,
        _mm_set1_epi8,
    };

    #[cfg(feature = "std")]
    #[inline]
    pub(super) fn is_modern() -> bool {
        use std::arch::is_x86_feature_detected as has;
        has!("avx2") && has!("bmi1") && has!("bmi2") && has!("lzcnt") && has!("popcnt")
    }

    #[cfg(not(feature = "std"))]
    pub(super) fn is_modern() -> bool {
        false
    }

    /// # Safety
    /// The processor must have the features named here.
    #[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt")]
    #[inline(never)]
    pub(super) unsafe fn run_modern<R>(work: impl FnOnce() -> R) -> R {
        work()
    }

    /// Asks for the cache line at `address`, which need not be valid.
    #[inline(always)]
    pub(crate) fn prefetch<T>(address: *const T) {
        // SAFETY: a prefetch never faults, and this module is compiled only with SSE2.
        unsafe { _mm_prefetch::<_MM_HINT_T0>(address.cast()) }
    }

    /// Sixteen bytes that are compared at once.
    #[derive(Clone, Copy)]
    pub(crate) struct Tags(__m128i);

    impl Tags {
        #[inline(always)]
        pub(crate) fn load(bytes: &[u8; 16]) -> Self {
            // SAFETY: the array has the sixteen bytes, and the load needs no alignment.
            Self(unsafe { _mm_loadu_si128(bytes.as_ptr().cast()) })
        }

        /// One bit for each byte that equals `tag` in the bits of `mask`.
        #[inline(always)]
        pub(crate) fn matching(self, mask: u8, tag: u8) -> u32 {
            // SAFETY: this module is compiled only with SSE2.
            unsafe {
                let masked = _mm_and_si128(self.0, _mm_set1_epi8(mask.cast_signed()));
                let equal = _mm_cmpeq_epi8(masked, _mm_set1_epi8(tag.cast_signed()));
                _mm_movemask_epi8(equal).cast_unsigned()
            }
        }
    }
}

#[allow(dead_code, reason = "compiled everywhere, so that it is tested against the native code")]
mod portable {
    pub(super) fn is_modern() -> bool {
        false
    }

    /// # Safety
    /// Always safe; the signature mirrors the native one.
    pub(super) unsafe fn run_modern<R>(work: impl FnOnce() -> R) -> R {
        work()
    }

    #[cfg(all(target_arch = "aarch64", not(mccreight_portable)))]
    #[inline(always)]
    pub(crate) fn prefetch<T>(address: *const T) {
        // SAFETY: a prefetch never faults, and changes no register or memory.
        unsafe {
            core::arch::asm!("prfm pldl1keep, [{}]", in(reg) address, options(nostack, readonly, preserves_flags));
        }
    }

    /// Stable Rust has no portable prefetch.
    #[cfg(not(all(target_arch = "aarch64", not(mccreight_portable))))]
    #[inline(always)]
    pub(crate) fn prefetch<T>(_address: *const T) {}

    /// Sixteen bytes that are compared a word at a time.
    #[derive(Clone, Copy)]
    pub(crate) struct Tags(u128);

    impl Tags {
        #[inline(always)]
        pub(crate) fn load(bytes: &[u8; 16]) -> Self {
            Self(u128::from_le_bytes(*bytes))
        }

        /// One bit for each byte that equals `tag` in the bits of `mask`.
        #[inline(always)]
        pub(crate) fn matching(self, mask: u8, tag: u8) -> u32 {
            const ONES: u64 = 0x0101_0101_0101_0101;
            const LOW_SEVEN: u64 = 0x7F * ONES;
            const GATHER: u64 = 0x0102_0408_1020_4080;
            let half = |word: u64| {
                let differing = word & (ONES * u64::from(mask)) ^ (ONES * u64::from(tag));
                let zero = !(((differing & LOW_SEVEN) + LOW_SEVEN) | differing | LOW_SEVEN);
                ((zero >> 7).wrapping_mul(GATHER) >> 56) as u32
            };
            half(self.0 as u64) | half((self.0 >> 64) as u64) << 8
        }
    }
}

#[cfg(test)]
mod tests {
    use super::{native, portable};
    use crate::bits::mix;

    #[test]
    fn both_tag_comparisons_match_a_loop() {
        for seed in 0..2000 {
            let bytes: [u8; 16] = core::array::from_fn(|i| (mix(seed * 16 + i as u64) >> 56) as u8);
            for mask in [0xFF, 0xF8, 0xF0] {
                for tag in [0, bytes[seed as usize % 16] & mask] {
                    let expected: u32 =
                        (0..16).filter(|&i| bytes[i] & mask == tag).map(|i| 1 << i).sum();
                    assert_eq!(native::Tags::load(&bytes).matching(mask, tag), expected);
                    assert_eq!(portable::Tags::load(&bytes).matching(mask, tag), expected);
                }
            }
        }
    }
}
