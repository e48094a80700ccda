//! What a measuring function works with, inside the process that runs it.

mod input;
pub mod process;
mod questions;

use std::{collections::BTreeMap, error::Error, fmt, hint::black_box, time::Instant};

use serde::{Deserialize, Serialize};

use super::Result;

pub use input::{Input, Piece, Shelf};
pub use questions::{PATTERN_LEN, Questions};

/// One run of one engine on one input. A wrong answer is reported by a panic.
#[derive(Debug)]
pub struct Trial {
    pub engine: &'static str,
    pub input: Input,
    pub sample: Sample,
}

/// What one or more runs found.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Sample {
    /// Every value that was recorded for each metric.
    pub values: BTreeMap<String, Vec<f64>>,
    /// A digest of the answer, which all engines that give one on an input must agree on.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub answer: Option<String>,
    /// Why there are no values.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub missing: Option<String>,
}

impl Sample {
    pub fn missing(reason: String) -> Self {
        Self { missing: Some(reason), ..Self::default() }
    }
}

impl Trial {
    /// Records a value of `metric`. A metric may be recorded many times; its median is reported.
    pub fn record(&mut self, metric: &str, value: f64) {
        if value.is_finite() {
            let rounded = (value * 1e4).round() / 1e4;
            self.sample.values.entry(metric.into()).or_default().push(rounded);
        }
    }

    /// Records `total` for each of `units`, such as bytes per symbol.
    pub fn record_each(&mut self, metric: &str, total: usize, units: usize) {
        self.record(metric, total as f64 / units as f64);
    }

    /// Does `work`, and records the nanoseconds that it took for each of `units`.
    pub fn time<T>(&mut self, metric: &str, units: usize, work: impl FnOnce() -> T) -> T {
        let (output, nanoseconds) = timed(work);
        self.record_each(metric, nanoseconds, units);
        output
    }
}

/// The output of `work`, and the nanoseconds that it took.
pub fn timed<T>(work: impl FnOnce() -> T) -> (T, usize) {
    let start = Instant::now();
    let output = black_box(work());
    (output, start.elapsed().as_nanos() as usize)
}

/// The error of an engine that cannot be measured here. The report gives the reason.
#[derive(Debug)]
pub struct Skipped(String);

impl fmt::Display for Skipped {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "skipped: {}", self.0)
    }
}

impl Error for Skipped {}

pub fn skip<T>(reason: impl Into<String>) -> Result<T> {
    Err(Skipped(reason.into()).into())
}
