//! McCreight's hash-coded suffix tree.

#![no_std]

extern crate alloc;
#[cfg(any(feature = "std", test))]
extern crate std;

mod error;
mod ids;
mod symbol;

pub mod analysis;
pub mod edit;
pub mod navigate;

pub use error::Error;
pub use ids::{DocumentId, NodeId, Occurrence};
pub use navigate::Navigate;
pub use symbol::Symbol;
pub use usage::MemoryUsage;

mod usage;
