//! Opens a list of files: unpacks and decodes each, settles the format, and has it scanned.

use alloc::{format, string::String, vec::Vec};
use std::io::{self, Read};

use super::detect::{detect, starts_with_header};
use super::files::is_by_product;
use super::scan::{Outcome, Piece, Visitor, scan};
use super::stream::{Buffered, Decoded, HEAD_LEN, Meter, Origin, invalid, unpack};
use super::suspect::{Foreign, TAR_HEADER_LEN, is_tar, suspicion};
use super::{Format, InputError, Schema, Warning};

#[derive(Debug)]
pub(super) struct Opener {
    schema: Schema,
    /// `None` until a file with some content settles it.
    format: Option<Format>,
    /// Files of nothing but white space that came before that.
    undecided: Vec<(String, Vec<u8>, Origin)>,
}

impl Opener {
    pub(super) fn new(schema: Schema, earlier: Option<Format>) -> Self {
        Self { format: schema.format.or(earlier), schema, undecided: Vec::new() }
    }

    pub(super) fn schema(&self) -> &Schema {
        &self.schema
    }

    /// Shows `visitor` a file, or each file of an archive.
    pub(super) fn scan<'a>(
        &mut self,
        name: &str,
        file: &'a mut dyn Read,
        meter: Meter<'a>,
        visitor: &mut impl Visitor,
    ) -> Outcome {
        let failed = |cause| InputError::read(name, cause);
        let file = Buffered::new(file, self.schema.options().chunk_len, meter);
        if self.schema.format == Some(Format::Bytes) {
            self.settle(Format::Bytes, visitor)?;
            return scan(name, Decoded::as_it_is(file), Format::Bytes, &self.schema, visitor);
        }
        let mut file = unpack(file, self.has_ids()).map_err(failed)?;
        if is_tar(file.peek(TAR_HEADER_LEN).map_err(failed)?) {
            self.scan_archive(name, file, visitor)
        } else {
            self.scan_unpacked(name, file, visitor)
        }
    }

    /// Settles the format if no file has.
    pub(super) fn finish(&mut self, visitor: &mut impl Visitor) -> Outcome {
        self.settle(self.format.unwrap_or(Format::Text), visitor)
    }

    fn scan_archive(
        &mut self,
        name: &str,
        file: Buffered<'_>,
        visitor: &mut impl Visitor,
    ) -> Outcome {
        let failed = |cause: io::Error| match cause.kind() {
            // The messages of `tar` itself can hold any bytes of the archive.
            io::ErrorKind::Other => {
                InputError::read(name, invalid("the tar archive is damaged or truncated"))
            }
            _ => InputError::read(name, cause),
        };
        let (chunk_len, meter) = (file.chunk_len, file.meter.another());
        let mut archive = tar::Archive::new(file);
        // So archives that `cat` has joined are read whole, and a checksum at the end is reached.
        archive.set_ignore_zeros(true);
        for entry in archive.entries().map_err(failed)? {
            let entry = entry.map_err(failed)?;
            let (kind, path) = (entry.header().entry_type(), entry.path().map_err(failed)?);
            let path = path.strip_prefix(".").unwrap_or(&path).to_path_buf();
            let name = format!("{name}/{}", path.display());
            let left_out = |reason: &str| {
                Piece::Warning(Warning::LeftOut { name: name.clone(), reason: reason.into() })
            };
            if kind.is_hard_link() || kind.is_symlink() {
                visitor.visit(left_out("it is a link"))?;
            } else if kind.is_file() || kind.is_contiguous() || kind.is_gnu_sparse() {
                let failed = |cause| InputError::read(&name, cause);
                let member = Member { left: entry.size(), entry };
                let member = Buffered::new(member, chunk_len, meter.another());
                let mut member = unpack(member, self.has_ids()).map_err(failed)?;
                let head = member.peek(crate::file::HEADER_LEN).map_err(failed)?;
                if crate::file::is_index(head) {
                    visitor.visit(left_out("it is an index"))?;
                } else if !is_by_product(&path, head, |_| true) {
                    self.scan_unpacked(&name, member, visitor)?;
                }
            }
        }
        Ok(())
    }

    fn scan_unpacked(
        &mut self,
        name: &str,
        mut file: Buffered<'_>,
        visitor: &mut impl Visitor,
    ) -> Outcome {
        let failed = |cause| InputError::read(name, cause);
        let head = file.peek(TAR_HEADER_LEN).map_err(failed)?;
        if crate::file::is_index(head) {
            return Err(InputError::IsIndex { name: name.into() });
        }
        let foreign = Foreign::of(head).filter(|foreign| !self.has_ids() || foreign.is_certain());
        let mut file = match self.has_ids() {
            true => Decoded::as_it_is(file),
            false => Decoded::of_unpacked(file, self.schema.options()).map_err(failed)?,
        };
        let head = file.content.peek(HEAD_LEN).map_err(failed)?;
        let format = match (self.format_of(name, head), foreign) {
            (
                Ok(Some(Format::Fasta | Format::Jsonl | Format::U16 | Format::U32)) | Err(_),
                Some(foreign),
            ) => {
                return Err(foreign.refusal(name));
            }
            (format, _) => format?,
        };
        let Some(format) = format else {
            self.undecided.push((name.into(), head.to_vec(), file.origin));
            return Ok(());
        };
        self.settle(format, visitor)?;
        let is_chosen = self.schema.format.is_some();
        let warning = foreign.map(|foreign| foreign.warning(name));
        if let Some(warning) = warning.or_else(|| suspicion(name, head, format, is_chosen)) {
            visitor.visit(Piece::Warning(warning))?;
        }
        scan(name, file, format, &self.schema, visitor)
    }

    fn has_ids(&self) -> bool {
        self.schema.format.is_some_and(Format::has_ids)
    }

    /// How to read a file that starts with `head`, if anything says so yet.
    fn format_of(&self, name: &str, head: &[u8]) -> Outcome<Option<Format>> {
        if self.schema.format.is_some() {
            return Ok(self.schema.format);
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
    fn settle(&mut self, format: Format, visitor: &mut impl Visitor) -> Outcome {
        let whole = if self.format == Some(Format::Text) { Format::Text } else { format };
        self.format = Some(whole);
        visitor.settle(whole);
        for (name, white_space, origin) in core::mem::take(&mut self.undecided) {
            if format != Format::Fasta {
                let content = Buffered::new(&white_space[..], HEAD_LEN, Meter::default());
                scan(&name, Decoded { content, origin }, Format::Text, &self.schema, visitor)?;
            }
        }
        Ok(())
    }
}

/// A file in an archive. `tar` would let one that is cut short end in silence.
struct Member<R> {
    entry: R,
    left: u64,
}

impl<R: Read> Read for Member<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        match self.entry.read(buffer)? {
            0 if self.left > 0 && !buffer.is_empty() => {
                Err(invalid("the tar archive is truncated"))
            }
            len => {
                self.left = self.left.saturating_sub(len as u64);
                Ok(len)
            }
        }
    }
}
