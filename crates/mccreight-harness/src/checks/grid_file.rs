//! The readers of grids: text against a plain split into lines, and PNG files with any header.

use std::io::Write;

use flate2::{Compression, write::ZlibEncoder};
use mccreight::input::Options;
use mccreight::quasi::{Grid, GridReader, Position};

use super::decode::Decoder;

/// The first byte picks text or a picture.
pub fn fuzz(data: &[u8]) {
    let mut choices = Decoder::new(data, 200);
    if choices.flag() { check_text(&mut choices) } else { check_picture(&mut choices) }
}

fn check_text(choices: &mut Decoder<'_>) {
    const PIECES: [&[u8]; 8] =
        [b"a", "é".as_bytes(), "😀".as_bytes(), b" ", b"\n", b"\r\n", b"\r", b"\xc3"];
    let options = Options::new().chunk_len(1 + choices.below(5));
    let file =
        Vec::from_iter((0..choices.below(16)).flat_map(|_| PIECES[choices.below(8)]).copied());
    let expected = str::from_utf8(&file).ok().and_then(|text| {
        let text = text.replace("\r\n", "\n").replace('\r', "\n");
        let lines = text.trim_end_matches('\n').split('\n');
        Grid::from_rows(lines.map(|line| Vec::from_iter(line.chars().map(u32::from)))).ok()
    });
    assert_eq!(GridReader::new(options).read("text", &file[..]).ok(), expected, "{file:?}");
}

/// A picture with right checksums is refused, or has its header's size and is found in itself.
fn check_picture(choices: &mut Decoder<'_>) {
    let size = [(); 2].map(|()| [1, 1, 2, 3, 5, 0, 1 << 15, 1 << 30][choices.below(8)]);
    let (depth, colour) = ([8, 1, 2, 4, 16][choices.below(5)], [0, 3, 2, 4, 6][choices.below(5)]);
    let mut header = size.map(u32::to_be_bytes).concat();
    header.extend([depth, colour, 0, 0, choices.flag().into()]);
    let palette = vec![7; [0, 3, 6, 768, 4, 771][choices.below(6)]];
    let opacities = vec![choices.byte(); choices.below(8)];
    let mut pixels = ZlibEncoder::new(Vec::new(), Compression::none());
    // Most bytes are small, as the filter at the start of each row must be.
    let rows = (0..choices.below(250))
        .map(|_| choices.byte())
        .map(|byte| if byte < 240 { byte % 5 } else { byte });
    pixels.write_all(&Vec::from_iter(rows)).unwrap();
    let pixels = pixels.finish().unwrap();

    let mut file = b"\x89PNG\r\n\x1a\n".to_vec();
    let chunks = [
        (b"IHDR", header),
        (b"PLTE", palette),
        (b"tRNS", opacities),
        (b"IDAT", pixels),
        (b"IEND", vec![]),
    ];
    for (kind, data) in chunks.iter().filter(|(kind, data)| !data.is_empty() || *kind == b"IEND") {
        let chunk = [*kind, &data[..]].concat();
        file.extend((data.len() as u32).to_be_bytes());
        file.extend(&chunk);
        file.extend(crc32fast::hash(&chunk).to_be_bytes());
    }
    let mut reader = GridReader::new(Options::new());
    if let Ok(grid) = reader.read("picture", &file[..]) {
        assert_eq!([grid.width() as u32, grid.height() as u32], size);
        assert!(reader.locate(&grid, grid.clone()).unwrap().eq([Position::new(0, 0)]));
    }
}

#[cfg(test)]
mod tests {
    use super::fuzz;
    use crate::checks::testing::{quickcheck, replay_seeds};

    #[test]
    fn random_cases() {
        quickcheck(1000, 40, (|data: Vec<u8>| fuzz(&data)) as fn(Vec<u8>));
    }

    #[test]
    fn seeds() {
        replay_seeds("grid_file", fuzz);
    }
}
