//! The file that says which shards make up an index. `docs/format.md` describes it.

use alloc::{format, string::String, vec::Vec};

use serde::{Deserialize, Serialize};

use super::Record;
use crate::file::FileError;
use crate::index::reading::Reading;
use crate::index::tree::Form;
use crate::storage::{Malformed, Version};

const MAGIC: &str = "mccreight shards ";
/// The version of the index format that brought folders.
const VERSION: Version = Version(2);

/// The memory that an index may take, in bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Limits {
    /// For all of a build or a query.
    pub(crate) memory: u64,
    /// For building one shard.
    pub(crate) shard_memory: u64,
    /// The most symbols and documents of a shard, if that is limited too.
    pub(crate) shard_len: Option<usize>,
}

impl Limits {
    pub(crate) const NONE: Self =
        Self { memory: u64::MAX, shard_memory: u64::MAX, shard_len: None };

    /// How many symbols of patterns or text a query holds at once. They take about a twentieth of
    /// the memory, and their full tree a tenth.
    pub(crate) fn batch_len(self) -> usize {
        let by_memory = (self.memory / 96).clamp(1 << 14, 1 << 22) as usize;
        self.shard_len.map_or(by_memory, |len| by_memory.min(len.saturating_mul(4).max(32)))
    }
}

/// What holds for all shards of an index.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Recipe {
    pub(crate) reading: Reading,
    pub(crate) form: Form,
    pub(crate) limits: Limits,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Manifest {
    pub(crate) recipe: Recipe,
    pub(crate) shards: Vec<Record>,
}

impl Manifest {
    pub(crate) fn to_text(&self) -> serde_json::Result<String> {
        let mut text = format!("{MAGIC}{}\n{}\n", VERSION.0, serde_json::to_string(&self.recipe)?);
        for record in &self.shards {
            text += &serde_json::to_string(record)?;
            text.push('\n');
        }
        Ok(format!("{text}{:08x}\n", crc32fast::hash(text.as_bytes())))
    }

    pub(crate) fn parse(bytes: &[u8]) -> Result<Self, FileError> {
        const FAULT: Malformed = Malformed("manifest");
        // A tool that carried the folder may have changed the line ends.
        let text = str::from_utf8(bytes).map_err(|_| FAULT)?.replace("\r\n", "\n");
        let mut lines = text.lines();
        let version =
            lines.next().and_then(|line| line.strip_prefix(MAGIC)?.parse().ok()).ok_or(FAULT)?;
        if Version(version) > Version::CURRENT {
            return Err(FileError::NewerVersion { version });
        }
        let checksum = lines.next_back().ok_or(FAULT)?;
        let checked = text.strip_suffix(&format!("{checksum}\n")).ok_or(FileError::Truncated)?;
        if checksum != format!("{:08x}", crc32fast::hash(checked.as_bytes())) {
            return Err(Malformed("checksum").into());
        }
        let recipe = lines.next().and_then(|line| serde_json::from_str(line).ok()).ok_or(FAULT)?;
        let record =
            |line| serde_json::from_str(line).ok().filter(Record::is_possible).ok_or(FAULT);
        Ok(Self { recipe, shards: lines.map(record).collect::<Result<_, _>>()? })
    }
}
