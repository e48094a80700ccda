//! The types that a text can be made of.

use core::{fmt::Debug, hash::Hash};

/// One symbol of a text: `u8`, `u16` or `u32`. Every value is data; none is reserved. The trait
/// is sealed.
pub trait Symbol: Copy + Ord + Hash + Debug + Send + Sync + 'static + sealed::Value {}

pub(crate) mod sealed {
    pub trait Value: Sized {
        /// The size of the type in bytes.
        const WIDTH: usize = size_of::<Self>();
        fn to_u32(self) -> u32;
        /// Drops the bits that do not fit.
        fn from_u32(value: u32) -> Self;
    }
}

macro_rules! impl_symbol {
    ($($int:ty),*) => {$(
        impl Symbol for $int {}

        impl sealed::Value for $int {
            #[inline(always)]
            fn to_u32(self) -> u32 {
                self.into()
            }

            #[inline(always)]
            fn from_u32(value: u32) -> Self {
                value as Self
            }
        }
    )*};
}

impl_symbol!(u8, u16, u32);
