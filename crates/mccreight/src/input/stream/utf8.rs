//! Validation of UTF-8 that arrives in chunks.

use alloc::vec::Vec;
use core::str;

/// Watches a stream for invalid UTF-8.
#[derive(Default)]
pub(crate) struct Utf8Check {
    /// The number of bytes known to be valid.
    valid: u64,
    /// The start of a character that the last chunk cut.
    partial: Vec<u8>,
    failed: bool,
    multibyte: bool,
}

impl Utf8Check {
    pub(crate) fn push(&mut self, mut chunk: &[u8]) {
        while !self.partial.is_empty() && !self.failed {
            let Some(&byte) = chunk.split_off_first() else { return };
            let mut character = core::mem::take(&mut self.partial);
            character.push(byte);
            self.validate(&character);
        }
        if !self.failed {
            self.validate(chunk);
        }
    }

    fn validate(&mut self, bytes: &[u8]) {
        if bytes.is_ascii() {
            self.valid += bytes.len() as u64;
            return;
        }
        self.multibyte = true;
        let (valid, rest) = bytes.split_at(encoding_rs::Encoding::utf8_valid_up_to(bytes));
        self.valid += valid.len() as u64;
        match str::from_utf8(rest) {
            Ok(_) => {}
            Err(error) if error.error_len().is_none() => self.partial = rest.to_vec(),
            Err(_) => self.failed = true,
        }
    }

    /// Whether some character takes several bytes, or else the offset of the first invalid byte.
    pub(crate) fn finish(self) -> Result<bool, u64> {
        if self.failed || !self.partial.is_empty() { Err(self.valid) } else { Ok(self.multibyte) }
    }
}
