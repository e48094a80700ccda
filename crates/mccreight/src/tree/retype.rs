//! The tables hold symbol values, not a symbol type, so one tree can be seen as of any type.

use core::marker::PhantomData;

use super::{SuffixTree, Text};
use crate::{Error, Symbol};

impl<S: Symbol> SuffixTree<S> {
    /// The same tree with symbols of type `T`. Values that do not fit lose their high bits.
    #[expect(unsafe_code)]
    pub(crate) fn as_type<T: Symbol>(&self) -> &SuffixTree<T> {
        // SAFETY: the struct is `repr(C)`, and its parameter is only in a `PhantomData`.
        unsafe { &*core::ptr::from_ref(self).cast() }
    }

    /// [`as_type`](Self::as_type) by value.
    pub(crate) fn into_type<T: Symbol>(self) -> SuffixTree<T> {
        let Self { tables, side, attachments, trust, batching, .. } = self;
        SuffixTree { tables, side, attachments, trust, batching, symbol: PhantomData }
    }
}

impl Text<u32> {
    /// [`push`](Self::push) for narrower symbols.
    pub(crate) fn push_narrow<T: Symbol>(&mut self, symbols: &[T]) -> Result<(), Error> {
        self.packed.push(symbols)
    }
}
