//! Takes an index file apart and puts it together under fresh checksums. It follows
//! `docs/format.md`, and shares no code with the library.

const HEADER_LEN: usize = 24;
const ENTRY_LEN: usize = 12;

/// The contents of an index file, which may be changed at will.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Forgery {
    /// The bytes of a symbol.
    pub symbol_width: u32,
    /// The numbers, and then the byte strings.
    pub sections: Vec<Vec<u8>>,
}

impl Forgery {
    /// Reads any bytes as an index: magic, version and checksums are ignored, and sections that
    /// the bytes are too few for are cut short.
    pub fn parse(file: &[u8]) -> Self {
        let field = |at: usize| {
            let bytes = file.get(at..).and_then(<[u8]>::first_chunk);
            bytes.map_or(0, |&bytes| u32::from_le_bytes(bytes) as usize)
        };
        let count = field(16).min(file.len() / ENTRY_LEN);
        let mut start = HEADER_LEN + ENTRY_LEN * count;
        let section = |index| {
            start = start.next_multiple_of(64).min(file.len());
            let len = field(HEADER_LEN + ENTRY_LEN * index).min(file.len() - start);
            start += len;
            file[start - len..start].to_vec()
        };
        Self { symbol_width: field(12) as u32, sections: (0..count).map(section).collect() }
    }

    /// The file, with a right header and right checksums.
    pub fn to_bytes(&self) -> Vec<u8> {
        let pad = |bytes: &mut Vec<u8>| bytes.resize(bytes.len().next_multiple_of(64), 0);
        let mut file = b"\x89MCST\r\n\x1a".to_vec();
        for field in [2, self.symbol_width, self.sections.len() as u32, 0] {
            file.extend(field.to_le_bytes());
        }
        let mut body = Vec::new();
        for section in &self.sections {
            let start = body.len();
            body.extend(section);
            pad(&mut body);
            file.extend((section.len() as u64).to_le_bytes());
            file.extend(crc32fast::hash(&body[start..]).to_le_bytes());
        }
        pad(&mut file);
        let checksum = crc32fast::hash(&[&file[..20], &file[HEADER_LEN..]].concat());
        file[20..HEADER_LEN].copy_from_slice(&checksum.to_le_bytes());
        [file, body].concat()
    }
}
