//! The symbols that the text really uses, numbered densely.

use alloc::boxed::Box;

use hashbrown::HashMap;
use rustc_hash::FxBuildHasher;

use crate::Error;
use crate::bits::PackedVec;
use crate::storage::{Malformed, PartsReader, PartsWriter};

/// Marks a byte value that has no code.
const UNSEEN: u64 = u64::MAX;

/// Gives each symbol value a code, in order of first appearance, so codes never change.
#[derive(Clone, Debug)]
pub(crate) struct Alphabet {
    values: PackedVec,
    byte_codes: Box<[u64; 256]>,
    /// The codes of larger values. Tokens that are numbered by first appearance are their own
    /// codes and need no entry.
    token_codes: HashMap<u32, u32, FxBuildHasher>,
}

impl Default for Alphabet {
    fn default() -> Self {
        let byte_codes = Box::new([UNSEEN; 256]);
        Self { values: PackedVec::default(), byte_codes, token_codes: HashMap::default() }
    }
}

impl Alphabet {
    #[inline(always)]
    pub(crate) fn len(&self) -> usize {
        self.values.len()
    }

    /// The largest code, or zero.
    pub(crate) fn max_code(&self) -> u64 {
        self.len().saturating_sub(1) as u64
    }

    #[inline(always)]
    pub(crate) fn value(&self, code: u64) -> u32 {
        self.values.get(code as usize) as u32
    }

    #[inline(always)]
    pub(crate) fn code(&self, value: u32) -> Option<u64> {
        match self.byte_codes.get(value as usize) {
            Some(&code) => (code != UNSEEN).then_some(code),
            None => self.token_code(value),
        }
    }

    #[inline]
    fn token_code(&self, value: u32) -> Option<u64> {
        if (value as usize) < self.len() && self.value(value.into()) == value {
            return Some(value.into());
        }
        self.token_codes.get(&value).map(|&code| code.into())
    }

    /// Gives the next code to `value`, which has none.
    #[cold]
    pub(crate) fn add(&mut self, value: u32) -> Result<(), Error> {
        self.values.reserve(1, value.into())?;
        self.record(value, self.len() as u32)?;
        self.values.push(value.into())
    }

    fn record(&mut self, value: u32, code: u32) -> Result<(), Error> {
        if let Some(slot) = self.byte_codes.get_mut(value as usize) {
            *slot = code.into();
        } else if value != code {
            let bytes = 2 * self.token_codes.allocation_size() as u64;
            self.token_codes.try_reserve(1).map_err(|_| Error::OutOfMemory { bytes })?;
            self.token_codes.insert(value, code);
        }
        Ok(())
    }

    pub(crate) fn shrink_to_fit(&mut self) {
        self.values.shrink_to_fit();
    }

    pub(crate) fn memory_usage(&self) -> usize {
        self.values.memory_usage()
            + size_of_val(&*self.byte_codes)
            + self.token_codes.allocation_size()
    }

    pub(crate) fn store<'a>(&'a self, parts: &mut PartsWriter<'a>) {
        parts.vector(&self.values);
    }

    pub(crate) fn restore(parts: &mut PartsReader) -> Result<Self, Malformed> {
        const FAULT: Malformed = Malformed("alphabet");
        let values = parts.vector(FAULT.0)?;
        if values.width() > u32::BITS || values.len() as u64 > 1 << values.width() {
            return Err(FAULT);
        }
        let mut alphabet = Self { values, ..Self::default() };
        for code in 0..alphabet.len() as u64 {
            alphabet.record(alphabet.value(code), code as u32).map_err(|_| FAULT)?;
        }
        Ok(alphabet)
    }
}
