//! `mccreight._native`: the library's `index` module in Python's types.
//!
//! Defaults, docstrings and the classes of results are in `package/mccreight`.

mod builder;
mod errors;
mod index;
mod inputs;
mod options;
mod outputs;
mod watch;

#[pyo3::pymodule]
mod _native {
    #[pymodule_export]
    use crate::{builder::Builder, index::Index};

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
