//! Tables taken apart into numbers and byte strings, and put together again.

use alloc::vec::{self, Vec};

use crate::Error;
use crate::bits::{Bytes, MAX_FIELD_BITS, PackedVec};

/// A version of the file format. Each decoder reads every version up to the current one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Version(pub(crate) u32);

impl Version {
    pub(crate) const FIRST: Self = Self(1);
    pub(crate) const SECOND: Self = Self(2);
    /// The one that is written.
    pub(crate) const CURRENT: Self = Self::SECOND;
}

/// Stored parts that do not fit together; names the table or field at fault.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Malformed(pub(crate) &'static str);

impl From<Malformed> for Error {
    fn from(Malformed(part): Malformed) -> Self {
        Self::Damaged { part }
    }
}

/// Collects what a table is made of, in order.
#[derive(Debug, Default, PartialEq, Eq)]
pub(crate) struct PartsWriter<'a> {
    pub(crate) numbers: Vec<u64>,
    pub(crate) blobs: Vec<&'a [u8]>,
}

impl<'a> PartsWriter<'a> {
    /// All that `store` writes.
    pub(crate) fn of(store: impl FnOnce(&mut Self)) -> Self {
        let mut parts = Self::default();
        store(&mut parts);
        parts
    }

    pub(crate) fn number(&mut self, number: u64) {
        self.numbers.push(number);
    }

    pub(crate) fn size(&mut self, size: usize) {
        self.number(size as u64);
    }

    /// The first `len` of `bytes`.
    pub(crate) fn blob(&mut self, bytes: &'a Bytes, len: usize) {
        self.blobs.push(&bytes.as_slice()[..len]);
    }

    pub(crate) fn vector(&mut self, fields: &'a PackedVec) {
        self.size(fields.len());
        self.number(fields.width().into());
        self.blobs.push(fields.as_bytes());
    }
}

/// Hands back, in the same order, what a [`PartsWriter`] collected. None of it is trusted.
#[derive(Debug)]
pub(crate) struct PartsReader {
    /// That of the file, which says what parts there are.
    pub(crate) version: Version,
    numbers: vec::IntoIter<u64>,
    blobs: vec::IntoIter<Bytes>,
}

impl PartsReader {
    pub(crate) fn new(version: Version, numbers: Vec<u64>, blobs: Vec<Bytes>) -> Self {
        Self { version, numbers: numbers.into_iter(), blobs: blobs.into_iter() }
    }

    /// The next number, which must be at most `max`.
    pub(crate) fn number(&mut self, what: &'static str, max: u64) -> Result<u64, Malformed> {
        self.numbers.next().filter(|&number| number <= max).ok_or(Malformed(what))
    }

    /// The next number, which must be at most `max`.
    pub(crate) fn size(&mut self, what: &'static str, max: usize) -> Result<usize, Malformed> {
        Ok(self.number(what, max as u64)? as usize)
    }

    /// The next byte string, which must be `len` long.
    pub(crate) fn blob(&mut self, what: &'static str, len: usize) -> Result<Bytes, Malformed> {
        self.blobs.next().filter(|blob| blob.len() == len).ok_or(Malformed(what))
    }

    /// The next byte string, whatever its length.
    pub(crate) fn any_blob(&mut self, what: &'static str) -> Result<Bytes, Malformed> {
        self.blobs.next().ok_or(Malformed(what))
    }

    pub(crate) fn vector(&mut self, what: &'static str) -> Result<PackedVec, Malformed> {
        let len = self.number(what, (usize::MAX as u64).min(1 << 56))? as usize;
        let width = self.number(what, MAX_FIELD_BITS.into())? as u32;
        PackedVec::from_bytes(width, len, self.any_blob(what)?).ok_or(Malformed(what))
    }

    /// Checks that nothing is left over.
    pub(crate) fn finish(self) -> Result<(), Malformed> {
        (self.numbers.len() + self.blobs.len() == 0).then_some(()).ok_or(Malformed("extra parts"))
    }
}
