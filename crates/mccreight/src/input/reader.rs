//! Reads files into a sink.

use std::io::Read;

use super::feed::{Feed, Outlet};
use super::opener::Opener;
use super::spelling::Spelling;
use super::stream::Meter;
use super::{Format, InputError, Schema, Sink};

/// Reads files into a [`Sink`], holding no more of one than a few small buffers.
#[derive(Debug)]
pub(crate) struct Reader {
    opener: Opener,
    spelling: Spelling,
}

impl Reader {
    /// `earlier` is the format of documents that were read before, which the files must fit.
    pub(crate) fn new(schema: impl Into<Schema>, earlier: Option<Format>) -> Self {
        Self { opener: Opener::new(schema.into(), earlier), spelling: Spelling::default() }
    }

    pub(crate) fn read(
        &mut self,
        name: &str,
        file: impl Read,
        sink: &mut dyn Sink,
    ) -> Result<(), InputError> {
        self.read_any(name, &mut { file }, sink)
    }

    /// Not generic, so that the scanners are compiled once.
    fn read_any(
        &mut self,
        name: &str,
        file: &mut dyn Read,
        sink: &mut dyn Sink,
    ) -> Result<(), InputError> {
        let outlet = Outlet::new(sink);
        let mut feed = Feed::new(&outlet, self.opener.schema(), &mut self.spelling);
        outlet.verdict(self.opener.scan(name, file, Meter::new(&outlet), &mut feed))
    }

    /// Settles the format if no file has.
    pub(crate) fn finish(mut self, sink: &mut dyn Sink) -> Result<(), InputError> {
        let outlet = Outlet::new(sink);
        let mut feed = Feed::new(&outlet, self.opener.schema(), &mut self.spelling);
        outlet.verdict(self.opener.finish(&mut feed))
    }
}
