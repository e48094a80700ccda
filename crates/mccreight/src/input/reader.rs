//! Settles the format of a list of files, and reads each in it.

use alloc::{string::String, vec::Vec};
use std::io::{BufReader, Read};

use super::detect::{detect, starts_with_header};
use super::stream::{FullReads, unsupported_compression};
use super::{Decoded, Format, InputError, Options, Schema, Sink, Warning, documents};

/// Reads files into a [`Sink`], holding no more of one than a few small buffers.
#[derive(Debug)]
pub(crate) struct Reader {
    options: Options,
    /// `None` until a file with some content settles it.
    format: Option<Format>,
    /// Files of nothing but white space that came before that.
    undecided: Vec<(String, Vec<u8>)>,
}

impl Reader {
    /// `earlier` is the format of documents that were read before, which the files must fit.
    pub(crate) fn new(schema: impl Into<Schema>, earlier: Option<Format>) -> Self {
        let options = schema.into().options();
        Self { options, format: options.format.or(earlier), undecided: Vec::new() }
    }

    pub(crate) fn read(
        &mut self,
        name: &str,
        file: impl Read,
        sink: &mut dyn Sink,
    ) -> Result<(), InputError> {
        if self.options.format == Some(Format::Bytes) {
            self.settle(Format::Bytes, sink)?;
            let file = BufReader::with_capacity(self.options.chunk_len, FullReads::new(file));
            return documents::read_bytes(name, file, sink);
        }
        let file =
            Decoded::new(file, self.options).map_err(|cause| InputError::read(name, cause))?;
        if crate::file::is_index(file.head()) {
            return Err(InputError::IsIndex { name: name.into() });
        }
        if let Some(compression) = unsupported_compression(file.head()) {
            sink.warn(Warning::StillPacked { name: name.into(), compression });
        }
        let Some(format) = self.format_of(name, file.head())? else {
            self.undecided.push((name.into(), file.head().to_vec()));
            return Ok(());
        };
        self.settle(format, sink)?;
        documents::read(format, name, file, self.options.chunk_len, sink)
    }

    /// Settles the format if no file has.
    pub(crate) fn finish(mut self, sink: &mut dyn Sink) -> Result<(), InputError> {
        self.settle(self.format.unwrap_or(Format::Text), sink)
    }

    /// How to read a file that starts with `head`, if anything says so yet.
    fn format_of(&self, name: &str, head: &[u8]) -> Result<Option<Format>, InputError> {
        if self.options.format.is_some() {
            return Ok(self.options.format);
        }
        match (self.format, detect(head)) {
            (Some(Format::Fasta), Some(Format::Text)) if starts_with_header(head) => {
                Ok(self.format)
            }
            (Some(expected), Some(found))
                if (expected == Format::Fasta) != (found == Format::Fasta) =>
            {
                Err(InputError::MixedFormats { name: name.into(), found, expected })
            }
            (before, found) => Ok(found.or(before)),
        }
    }

    /// Notes that a file has the format `format`. Text and binary files together count as text.
    fn settle(&mut self, format: Format, sink: &mut dyn Sink) -> Result<(), InputError> {
        let whole = if self.format == Some(Format::Text) { Format::Text } else { format };
        self.format = Some(whole);
        sink.settle(whole);
        for (name, white_space) in core::mem::take(&mut self.undecided) {
            if format != Format::Fasta {
                documents::read_bytes(&name, &white_space[..], sink)?;
            }
        }
        Ok(())
    }
}
