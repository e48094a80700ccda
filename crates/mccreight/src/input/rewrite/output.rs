//! Puts files together: one after another, or as the members of an archive.

use alloc::{boxed::Box, string::String, vec::Vec};
use std::io::{self, Read, Write};
use std::path::{Component, Path, PathBuf};

use super::encode::Encoder;
use super::pack::{Packer, without_compression};
use crate::input::scan::{Element, FileStart};
use crate::input::spool::Spool;
use crate::input::stream::BYTE_ORDER_MARK;

const BUFFER_LEN: usize = 1 << 16;

pub(super) struct Output<'a> {
    pub(super) name: String,
    target: Target<'a>,
    part: Part,
}

enum Target<'a> {
    Joined(Packer<'a>),
    Archive(tar::Builder<Packer<'a>>),
}

/// All of a joined output, or one member. Its first file says how it is stored.
#[derive(Default)]
struct Part {
    path: Option<PathBuf>,
    encoder: Option<Encoder>,
    element: Option<Element>,
    is_npy: bool,
    /// Whether anything of its files has stayed, be it an empty document.
    is_needed: bool,
    pending: Vec<u8>,
    last_byte: Option<u8>,
    /// What must come between the bytes so far and any more.
    joint: Vec<u8>,
    /// The content, if a header must give its length first.
    body: Spool,
}

impl<'a> Output<'a> {
    pub(super) fn new(name: &str, output: Box<dyn Write + 'a>) -> Self {
        let (plain_name, compression) = without_compression(name);
        let packer = Packer::new(output, compression);
        let target = match has_extension(&plain_name, "tar") {
            true => Target::Archive(tar::Builder::new(packer)),
            false => Target::Joined(packer),
        };
        Self { name: name.into(), target, part: Part::default() }
    }

    pub(super) fn start_file(&mut self, name: &str, file: &FileStart<'_>) {
        if self.part.path.is_some() {
            return;
        }
        let (plain_name, _) = without_compression(name);
        let is_plain = |part: &Component| matches!(part, Component::Normal(_));
        let is_named_npy = has_extension(&without_compression(&self.name).0, "npy");
        self.part = Part {
            path: Some(Path::new(&plain_name).components().filter(is_plain).collect()),
            encoder: file.origin.encoding.map(Encoder::new),
            element: file.array.map(|array| array.element),
            is_npy: file.array.is_some_and(|array| array.len.is_some() || is_named_npy),
            pending: if file.origin.has_mark { BYTE_ORDER_MARK.into() } else { Vec::new() },
            ..Part::default()
        };
    }

    /// The type in which ids are to be written.
    pub(super) fn element(&self) -> Option<Element> {
        self.part.element
    }

    /// Takes UTF-8, or bytes as they are to be stored.
    #[inline]
    pub(super) fn write(&mut self, bytes: &[u8]) -> io::Result<()> {
        let part = &mut self.part;
        part.is_needed = true;
        let Some(&last) = bytes.last() else { return Ok(()) };
        if !part.joint.is_empty() {
            part.pending.append(&mut part.joint);
        }
        part.pending.extend_from_slice(bytes);
        part.last_byte = Some(last);
        if part.pending.len() < BUFFER_LEN { Ok(()) } else { self.flush(false) }
    }

    pub(super) fn write_if_more_follows(&mut self, joint: &[u8]) {
        self.part.joint = joint.into();
    }

    pub(super) fn end_file(&mut self, has_lines: bool) -> io::Result<()> {
        if has_lines && self.part.last_byte.is_some_and(|last| last != b'\n') {
            self.write_if_more_follows(b"\n");
        }
        if matches!(self.target, Target::Archive(_)) { self.end_part() } else { Ok(()) }
    }

    pub(super) fn finish(&mut self) -> io::Result<()> {
        self.end_part()?;
        match &mut self.target {
            Target::Joined(packer) => packer.finish(),
            Target::Archive(archive) => archive.finish().and_then(|()| archive.get_mut().finish()),
        }
    }

    fn flush(&mut self, is_last: bool) -> io::Result<()> {
        let part = &mut self.part;
        let bytes = match &mut part.encoder {
            Some(encoder) => encoder.encode(&mut part.pending, is_last)?,
            None => core::mem::take(&mut part.pending),
        };
        match &mut self.target {
            Target::Joined(packer) if !part.is_npy => packer.write_all(&bytes),
            _ => part.body.push(&bytes),
        }
    }

    fn end_part(&mut self) -> io::Result<()> {
        self.flush(true)?;
        let Part { path, element, is_npy, is_needed, mut body, .. } =
            core::mem::take(&mut self.part);
        let header = element.filter(|_| is_npy).map(|of| of.npy_header(body.len() / of.len as u64));
        let header = header.unwrap_or_default();
        let len = header.len() as u64 + body.len();
        let mut content = header.chain(body.reader()?);
        match (&mut self.target, path) {
            (Target::Joined(packer), _) => io::copy(&mut content, packer).map(drop),
            (Target::Archive(archive), Some(path)) if is_needed => {
                let mut member = tar::Header::new_gnu();
                member.set_size(len);
                member.set_mode(0o644);
                archive.append_data(&mut member, path, content)
            }
            (Target::Archive(_), _) => Ok(()),
        }
    }
}

fn has_extension(name: &str, extension: &str) -> bool {
    Path::new(name).extension().is_some_and(|found| found.eq_ignore_ascii_case(extension))
}
