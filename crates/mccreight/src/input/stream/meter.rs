//! Lets the parts of a reader account for their memory, and be stopped, in the middle of a read.

use std::io;

/// Keeps the sum of what the meters hold.
pub(crate) trait Watch {
    fn change(&self, before: u64, after: u64);

    /// Fails if the reading must stop.
    fn check(&self) -> io::Result<()>;
}

/// One part's share of the memory. The default answers to nobody.
#[derive(Default)]
pub(crate) struct Meter<'a> {
    watch: Option<&'a dyn Watch>,
    share: u64,
}

impl<'a> Meter<'a> {
    pub(crate) fn new(watch: &'a dyn Watch) -> Self {
        Self { watch: Some(watch), share: 0 }
    }

    /// A meter for another part.
    pub(crate) fn another(&self) -> Self {
        Self { watch: self.watch, share: 0 }
    }

    pub(crate) fn check(&self) -> io::Result<()> {
        self.watch.map_or(Ok(()), Watch::check)
    }

    /// Asks for a share of `bytes` in all, before they are allocated.
    #[inline]
    pub(crate) fn hold(&mut self, bytes: u64) -> io::Result<()> {
        if bytes <= self.share {
            return Ok(());
        }
        self.watch.inspect(|watch| watch.change(self.share, bytes));
        self.share = bytes;
        self.check()
    }
}

impl Drop for Meter<'_> {
    fn drop(&mut self) {
        self.watch.inspect(|watch| watch.change(self.share, 0));
    }
}
