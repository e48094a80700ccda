//! How tables are taken apart for a file and put together again. Their frame is `file`'s business.

mod checksums;
mod parts;

pub(crate) use checksums::Checksums;
pub(crate) use parts::{Malformed, PartsReader, PartsWriter, Version};
