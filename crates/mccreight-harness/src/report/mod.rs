//! Measurements, and the benchmark report that is written from them.
//!
//! The layers, lowest first: `measure` (inputs, clocks, checked questions), `engines` (what is
//! measured), `results` (raw figures), `page` and `plots` (Markdown and SVG), `sections` (what to
//! measure and how to show it), `runner` (one process a run), and the commands.

mod command;
mod compare;
mod document;
mod engines;
mod figure;
mod machine;
mod measure;
mod page;
mod plots;
mod results;
mod runner;
mod sections;

pub use command::Report;
pub use compare::Compare;
pub use runner::Worker;

/// The harness only shows its errors, so any will do.
type Result<T = ()> = std::result::Result<T, Box<dyn std::error::Error>>;

/// The root of the checkout that this program was built in.
fn workspace_root() -> &'static std::path::Path {
    let package = std::path::Path::new(env!("CARGO_MANIFEST_DIR"));
    package.ancestors().nth(2).unwrap_or(package)
}
