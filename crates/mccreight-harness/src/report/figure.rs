//! A measured number, as the report prints it.

use std::{
    fmt,
    ops::{Div, Mul},
};

/// The median of some values, with the least and the greatest. It may be missing, and then so is
/// anything computed from it.
#[derive(Clone, Copy, Debug)]
pub struct Figure {
    median: f64,
    least: f64,
    greatest: f64,
}

impl Figure {
    pub fn of(values: &[f64]) -> Self {
        let mut sorted = values.to_vec();
        sorted.sort_by(f64::total_cmp);
        let [least, .., greatest] = sorted[..] else {
            return Self::from(sorted.pop().unwrap_or(f64::NAN));
        };
        let median = sorted[(sorted.len() - 1) / 2].midpoint(sorted[sorted.len() / 2]);
        Self { median, least, greatest }
    }

    /// The median, unless the figure is missing.
    pub fn value(self) -> Option<f64> {
        self.median.is_finite().then_some(self.median)
    }
}

impl From<f64> for Figure {
    fn from(value: f64) -> Self {
        Self { median: value, least: value, greatest: value }
    }
}

/// The ratio of the medians.
impl Div for Figure {
    type Output = Self;

    fn div(self, other: Self) -> Self {
        Self::from(self.median / other.median)
    }
}

/// The same figure in another unit.
impl Mul<f64> for Figure {
    type Output = Self;

    fn mul(self, factor: f64) -> Self {
        let Self { median, least, greatest } = self;
        Self { median: median * factor, least: least * factor, greatest: greatest * factor }
    }
}

/// `187 (180–195)`, without the range if it is under 1 % wide; a dash if missing.
impl fmt::Display for Figure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Some(median) = self.value() else { return f.write_str("–") };
        f.write_str(&digits(median))?;
        if self.greatest - self.least > 0.01 * median.abs() {
            write!(f, " ({}–{})", digits(self.least), digits(self.greatest))?;
        }
        Ok(())
    }
}

/// At least three significant digits of what is not a whole number, and commas between thousands.
fn digits(value: f64) -> String {
    // From 0.9995 times a power of ten on, a value rounds up to it.
    let magnitude = if value.fract() == 0.0 { 2.0 } else { (value.abs() / 0.9995).log10().floor() };
    let decimals = (2.0 - magnitude).clamp(0.0, 6.0) as usize;
    let mut text = format!("{value:.decimals$}");
    if value >= 999.5 {
        (1..text.len() - 2).rev().step_by(3).for_each(|at| text.insert(at, ','));
    }
    text
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn figures_show_median_and_spread() {
        assert_eq!(Figure::of(&[9.0, 7.5, 8.25]).to_string(), "8.25 (7.50–9)");
        assert_eq!(Figure::of(&[10.0, 20.0]).to_string(), "15 (10–20)");
        assert_eq!(Figure::of(&[4_639_675.0; 3]).to_string(), "4,639,675");
        assert_eq!(Figure::from(123_456.0).to_string(), "123,456");
        assert_eq!(Figure::of(&[0.9997, 999.7]).to_string(), "500 (1.00–1,000)");
    }

    #[test]
    fn a_ratio_with_a_missing_figure_is_missing() {
        assert_eq!((Figure::from(3.0) / Figure::of(&[])).to_string(), "–");
        assert_eq!((Figure::from(3.0) / Figure::from(4.0)).to_string(), "0.750");
    }
}
