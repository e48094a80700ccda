//! A sink that keeps what it is given, for tests.

use alloc::{format, string::String, string::ToString, vec::Vec};

use super::{Format, InputError, Name, Reader, Schema, Sink, Warning};

/// A word is followed by `|`, and so is an id.
#[derive(Debug, Default, PartialEq)]
pub(super) struct Log {
    pub(super) names: Vec<String>,
    pub(super) texts: Vec<String>,
    pub(super) warnings: Vec<String>,
    pub(super) longest_piece: usize,
    pub(super) most_held: u64,
    pub(super) budget: Option<u64>,
}

pub(super) fn schema(json: &str) -> Schema {
    serde_json::from_str(json).unwrap()
}

impl Log {
    pub(super) fn read(mut self, schema: &Schema, file: &[u8]) -> Result<Self, String> {
        let mut reader = Reader::new(schema.clone(), None);
        let outcome = reader.read("f", file, &mut self).and_then(|()| reader.finish(&mut self));
        outcome.map(|()| self).map_err(|error| error.to_string())
    }

    /// Reads a file in chunks of several lengths, which must not matter.
    pub(super) fn of(schema: &Schema, file: impl AsRef<[u8]>) -> Result<Self, String> {
        let [small, odd, whole] = [Some(1), Some(7), None].map(|chunk_len| {
            let log = Self::default().read(&Schema { chunk_len, ..schema.clone() }, file.as_ref());
            log.map(|log| Self { longest_piece: 0, most_held: 0, ..log })
        });
        assert_eq!([&small, &odd], [&whole; 2]);
        whole
    }

    fn push(&mut self, text: &str) -> Result<(), InputError> {
        self.longest_piece = self.longest_piece.max(text.len());
        self.texts.last_mut().unwrap().push_str(text);
        Ok(())
    }
}

impl Sink for Log {
    fn settle(&mut self, _: Format) {}

    fn start_document(&mut self, name: Name<'_>) -> Result<(), InputError> {
        self.names.push(match name {
            Name::Own(name) => String::from_utf8_lossy(name).into(),
            Name::Line(file, line) => format!("{}:{line}", file.escape_ascii()),
        });
        self.texts.push(String::new());
        Ok(())
    }

    fn bytes(&mut self, bytes: &[u8]) -> Result<(), InputError> {
        self.push(&String::from_utf8_lossy(bytes))
    }

    fn words(&mut self, words: &[&[u8]]) -> Result<(), InputError> {
        words.iter().try_for_each(|word| self.bytes(word).and(self.push("|")))
    }

    fn tokens(&mut self, tokens: &[u32]) -> Result<(), InputError> {
        tokens.iter().try_for_each(|id| self.push(&format!("{id}|")))
    }

    fn end_document(&mut self) -> Result<(), InputError> {
        Ok(())
    }

    fn found_multibyte(&mut self) {}

    fn warn(&mut self, warning: Warning) {
        self.warnings.push(warning.to_string());
    }

    fn check(&mut self, held: u64) -> Result<(), InputError> {
        self.most_held = self.most_held.max(held);
        if self.budget.is_some_and(|most| held > most) { Err(InputError::Stopped) } else { Ok(()) }
    }
}

/// An `.npy` file with the given type and shape.
pub(super) fn npy(kind: &str, shape: &str, data: &[u8]) -> Vec<u8> {
    let fields = format!("{{'descr': '{kind}', 'fortran_order': False, 'shape': {shape}, }}");
    [b"\x93NUMPY\x01\0\x76\0", format!("{fields:117}\n").as_bytes(), data].concat()
}
