//! The flags that `clones` and `grid` share.

use mccreight::input::{Encoding, InputError, Options};
use mccreight::{Error, index::ByteSize, quasi::QuasiError};

use super::*;

/// The program, its buffers, and the unused ends of huge pages.
const PROCESS_BYTES: u64 = 10 << 20;

#[derive(Args)]
pub struct Allowance {
    /// The encoding of text that has no byte-order mark, such as latin1 or shift_jis
    #[arg(long, value_name = "NAME")]
    encoding: Option<Encoding>,
    /// Refuse a build that needs more memory than this, such as 512M or 4G
    #[arg(long, value_name = "SIZE")]
    max_memory: Option<ByteSize>,
}

impl Allowance {
    pub fn options(&self) -> Options {
        Options::new().encoding(self.encoding)
    }

    /// What the program leaves for the library.
    pub fn bytes(&self) -> Option<u64> {
        self.max_memory.map(|limit| limit.0.saturating_sub(PROCESS_BYTES))
    }

    pub fn failure(&self, error: QuasiError) -> Failure {
        match (error, self.max_memory) {
            (QuasiError::Tree(Error::OverBudget { needed, .. }), Some(limit)) => {
                Failure::over_budget(needed.saturating_add(PROCESS_BYTES), true, limit.0, "")
            }
            (error, _) => Failure::new(error),
        }
    }

    pub fn input_failure(&self, error: InputError) -> Failure {
        match error {
            InputError::Tree(error) => self.failure(error.into()),
            InputError::Read { ref cause, .. } if cause.to_string().ends_with("valid UTF-8") => {
                Failure::new(format!("{error}; --encoding names another encoding"))
            }
            _ => error.into(),
        }
    }
}
