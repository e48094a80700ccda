//! The jump table as a file has it.

use super::dense::Dense;
use super::numerals::{Digits, MAX_RADIX, Numerals};
use super::{Form, Hashed, Jump};
use crate::bits::{PackedVec, low_mask};
use crate::storage::{Malformed, PartsReader, PartsWriter, Version};

impl Jump {
    pub(crate) fn store<'a>(&'a self, parts: &mut PartsWriter<'a>) {
        static NO_ENTRIES: PackedVec = PackedVec::new(1);
        let (prefix_len, digits) = match &self.form {
            Form::None => (0, 0),
            Form::Dense(dense) => (dense.main.depth, dense.numerals.digits.0),
            Form::Hashed(hashed) => (hashed.prefix_len, 0),
        };
        parts.size(self.steps);
        parts.size(prefix_len);
        parts.number(digits);
        parts.vector(self.entries().unwrap_or(&NO_ENTRIES));
    }

    /// Restores the table of a tree of `steps` steps whose codes have `width` bits.
    pub(crate) fn restore(
        parts: &mut PartsReader,
        steps: usize,
        width: u32,
    ) -> Result<Self, Malformed> {
        const WHAT: &str = "jump table";
        let (steps, prefix_len) = (parts.size(WHAT, steps)?, parts.size(WHAT, 63)?);
        let digits = Digits(match parts.version {
            Version::FIRST => low_mask(parts.number(WHAT, MAX_RADIX)? as u32),
            _ => parts.number(WHAT, low_mask(MAX_RADIX as u32))?,
        });
        let entries = parts.vector(WHAT)?;
        let form = match (prefix_len, digits.radix(), entries.len() as u64) {
            (0, _, 0) => Form::None,
            (1.., 0, 1..) => Form::Hashed(Hashed { entries, prefix_len }),
            // Appending may have widened the codes too far for the table to be of use.
            (1.., radix @ 1.., len) if radix.checked_pow(prefix_len as u32) == Some(len) => {
                Dense::of(Numerals::new(digits, width), prefix_len, entries)
                    .map_or(Form::None, Form::Dense)
            }
            _ => return Err(Malformed(WHAT)),
        };
        Ok(Self { form, steps, ..Self::default() })
    }
}
