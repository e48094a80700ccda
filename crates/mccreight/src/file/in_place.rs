//! Trees that are read where they lie, in a mapped file or in borrowed bytes.
//!
//! The `unsafe` blocks only pass a promise on to [`Bytes`].

use alloc::{sync::Arc, vec::Vec};
use core::{fmt, marker::PhantomData, ops::Deref};
use std::fs::File;

use super::FileError;
use super::container::{HEADER_LEN, Header};
use crate::bits::Bytes;
use crate::storage::{Checksums, Malformed};
use crate::{SuffixTree, Symbol};

/// A [`SuffixTree`] in borrowed bytes, from [`SuffixTree::from_bytes`].
///
/// It dereferences to the tree. Cloning that copies the bytes, and gives a tree that outlives them.
pub struct BorrowedTree<'a, S = u8> {
    /// Never handed out by value or by `&mut`, which would let it outlive `'a`.
    tree: SuffixTree<S>,
    bytes: PhantomData<&'a [u8]>,
}

impl<S> Deref for BorrowedTree<'_, S> {
    type Target = SuffixTree<S>;

    fn deref(&self) -> &SuffixTree<S> {
        &self.tree
    }
}

impl<S: Symbol> fmt::Debug for BorrowedTree<'_, S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.tree.fmt(f)
    }
}

#[expect(unsafe_code)]
impl<S: Symbol> SuffixTree<S> {
    /// Opens an index file by memory map. Nothing is copied, and the system reads only the pages
    /// that queries touch. The time does not depend on the length of the text, and `file` can be
    /// closed afterwards.
    ///
    /// Only the header and the sizes of the tables are checked; see [`verify`](Self::verify).
    ///
    /// # Errors
    /// As for [`read_from`](Self::read_from).
    ///
    /// # Safety
    /// No one may write to the file or cut it short while the tree, a clone of it or a tree that
    /// was appended to it lives. Removing the file is harmless, and so is [`save`](Self::save),
    /// which puts another file in its place.
    ///
    /// # Example
    /// ```
    /// use mccreight::{Navigate, SuffixTree};
    ///
    /// # let folder = tempfile::tempdir()?;
    /// # let path = folder.path().join("banana.mcc");
    /// SuffixTree::new("banana")?.save(&path)?;
    /// // SAFETY: nothing changes the file.
    /// let tree = unsafe { SuffixTree::<u8>::map(&std::fs::File::open(&path)?) }?;
    /// assert_eq!(tree.count("ana"), 2);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub unsafe fn map(file: &File) -> Result<Self, FileError> {
        // SAFETY: the caller promises that the file stays as it is.
        unsafe { Self::map_any_stride(file) }?.into_full()
    }

    /// # Safety
    /// As for [`map`](Self::map).
    pub(crate) unsafe fn map_any_stride(file: &File) -> Result<Self, FileError> {
        // SAFETY: the caller promises that the file stays as it is.
        Self::in_place(unsafe { Bytes::mapped(file) }?)
    }

    /// Opens the index that is the whole of `bytes`, as [`map`](Self::map) does a file. Any
    /// alignment will do; searches are fastest if the bytes start at a multiple of 64.
    ///
    /// # Errors
    /// Any [`FileError`] but `Io`.
    pub fn from_bytes(bytes: &[u8]) -> Result<BorrowedTree<'_, S>, FileError> {
        // SAFETY: all views end up in the tree, which `BorrowedTree` keeps from outliving `bytes`.
        let tree = Self::in_place(unsafe { Bytes::borrowed(bytes) })?.into_full()?;
        Ok(BorrowedTree { tree, bytes: PhantomData })
    }

    fn in_place(whole: Bytes) -> Result<Self, FileError> {
        let whole = Arc::new(whole);
        let view = |start: usize, len: usize| {
            Bytes::view(&whole, start..start.saturating_add(len)).ok_or(FileError::Truncated)
        };
        let header = Header::parse(whole.as_slice())?;
        let directory = view(HEADER_LEN, header.directory_len()?)?;
        let mut start = HEADER_LEN + directory.len();
        let (mut contents, mut checksums) = (Vec::new(), Checksums::default());
        for section in header.sections(whole.as_slice(), directory.as_slice(), S::WIDTH)? {
            let padded = view(start, section.padded_len)?;
            if contents.is_empty() {
                // The numbers are read now in any case.
                section.check(padded.as_slice())?;
            } else {
                checksums.defer(padded, section.checksum);
            }
            contents.push(view(start, section.len)?);
            start += section.padded_len;
        }
        if start != whole.len() {
            return Err(Malformed("file length").into());
        }
        Ok(Self::restore(header.parts(contents)?, checksums)?)
    }
}
