//! The raw results: every value of every run, kept as one JSON object a line.

use std::{fs, io::ErrorKind, path::Path};

use serde::{Deserialize, Serialize};

use super::{Result, figure::Figure, measure::Sample};

/// All runs of one engine on one input.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Record {
    pub section: String,
    pub engine: String,
    pub input: String,
    /// When, and at which commit.
    pub measured: String,
    /// The number of processes.
    pub runs: usize,
    #[serde(flatten)]
    pub sample: Sample,
}

impl Record {
    fn key(&self) -> [&str; 3] {
        [&self.section, &self.input, &self.engine]
    }
}

/// The records of one machine.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Results {
    /// Hardware and versions, each with its name. The first line of the file.
    pub machine: Vec<(String, String)>,
    pub records: Vec<Record>,
}

impl Results {
    /// The results in `file`; none if there is no such file.
    pub fn load(file: &Path) -> Result<Self> {
        let parse = || -> Result<Self> {
            let content = match fs::read_to_string(file) {
                Err(error) if error.kind() == ErrorKind::NotFound => return Ok(Self::default()),
                other => other?,
            };
            let mut lines = content.lines();
            let machine = serde_json::from_str(lines.next().unwrap_or_default())?;
            let records: serde_json::Result<_> = lines.map(serde_json::from_str).collect();
            Ok(Self { machine, records: records? })
        };
        parse().map_err(|error| format!("{}: {error}", file.display()).into())
    }

    /// Replaces `file` in one step, so that an interrupted run keeps what it has measured.
    pub fn save(&self, file: &Path) -> Result {
        let mut content = serde_json::to_string(&self.machine)? + "\n";
        for record in &self.records {
            content += &(serde_json::to_string(record)? + "\n");
        }
        let draft = file.with_extension("draft");
        fs::write(&draft, content)?;
        Ok(fs::rename(draft, file)?)
    }

    /// Adds `record`, in place of any earlier one of the same section, input and engine.
    pub fn merge(&mut self, record: Record) {
        self.records.retain(|old| old.key() != record.key());
        self.records.push(record);
        self.records.sort_by(|a, b| a.key().cmp(&b.key()));
    }

    pub fn section(&self, name: &str) -> Figures<'_> {
        Figures { records: self.records.iter().filter(|record| record.section == name).collect() }
    }
}

/// The results of one section.
#[derive(Clone, Debug)]
pub struct Figures<'a> {
    pub records: Vec<&'a Record>,
}

impl Figures<'_> {
    pub fn record(&self, engine: &str, input: &str) -> Option<&Record> {
        self.records.iter().copied().find(|record| record.engine == engine && record.input == input)
    }

    /// What `engine` recorded as `metric` on `input`.
    pub fn get(&self, engine: &str, input: &str, metric: &str) -> Figure {
        let values = self.record(engine, input).and_then(|record| record.sample.values.get(metric));
        Figure::of(values.map_or(&[], Vec::as_slice))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn record(engine: &str, values: &[f64]) -> Record {
        let sample = Sample { values: [("ns".into(), values.into())].into(), ..Sample::default() };
        let [section, engine, input, measured] = ["build", engine, "ecoli", ""].map(String::from);
        Record { section, engine, input, measured, runs: values.len(), sample }
    }

    #[test]
    fn a_new_record_replaces_only_its_own_case() {
        let folder = tempfile::tempdir().unwrap();
        let file = folder.path().join("results.jsonl");
        for new in [record("a", &[1.0]), record("b", &[2.0]), record("a", &[3.0, 5.0, 9.0])] {
            let mut results = Results::load(&file).unwrap();
            results.merge(new);
            results.save(&file).unwrap();
        }
        let results = Results::load(&file).unwrap();
        let median = |engine| results.section("build").get(engine, "ecoli", "ns").value();
        assert_eq!(["a", "b", "c"].map(median), [Some(5.0), Some(2.0), None]);
    }
}
