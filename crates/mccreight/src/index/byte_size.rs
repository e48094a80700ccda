//! Amounts of memory, as people write them.

use core::{fmt, str::FromStr};

const PREFIXES: [char; 6] = ['K', 'M', 'G', 'T', 'P', 'E'];

/// A number of bytes. `512M`, `1.5GiB` and `2gb` all count in powers of 1024.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ByteSize(
    /// The number of bytes.
    pub u64,
);

impl FromStr for ByteSize {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        const EXPECTED: &str = "expected a size such as 800000, 512M or 1.5G";
        let text = text.trim().to_ascii_uppercase();
        let unit = text.trim_start_matches(|c: char| c.is_ascii_digit() || c == '.');
        let number: f64 = text[..text.len() - unit.len()].parse().map_err(|_| EXPECTED)?;
        let power = match unit.trim_start() {
            "" | "B" => 0,
            unit => {
                let is_unit =
                    |&prefix: &char| matches!(unit.strip_prefix(prefix), Some("" | "B" | "IB"));
                1 + PREFIXES.iter().position(is_unit).ok_or(EXPECTED)?
            }
        };
        Ok(Self((number * 1024_f64.powi(power as i32)) as u64))
    }
}

impl fmt::Display for ByteSize {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let power = self.0.max(1).ilog(1024) as usize;
        let Some(prefix) = power.checked_sub(1).map(|index| PREFIXES[index]) else {
            return write!(f, "{} B", self.0);
        };
        write!(f, "{:.1} {prefix}iB", self.0 as f64 / 1024_f64.powi(power as i32))
    }
}
