//! `mccreight grid`.

use std::io::Write;

use flate2::{Compression, write::ZlibEncoder};
use png::{BitDepth, ColorType, Encoder};
use serde_json::json;

use crate::support::Sandbox;

const BOARD: &str = "é.é.\n.é.é\né.é.\n";

fn png(size: (u32, u32), colour: ColorType, depth: BitDepth, data: &[u8]) -> Vec<u8> {
    let mut file = Vec::new();
    let mut encoder = Encoder::new(&mut file, size.0, size.1);
    encoder.set_color(colour);
    encoder.set_depth(depth);
    if colour == ColorType::Indexed {
        encoder.set_palette(&[255, 255, 255, 0, 0, 0][..]);
    }
    let mut writer = encoder.write_header().unwrap();
    if data.is_empty() {
        writer.write_chunk(png::chunk::IDAT, &[]).unwrap();
    } else {
        writer.write_image_data(data).unwrap();
    }
    drop(writer);
    file
}

fn find(pattern: impl AsRef<[u8]>, grid: impl AsRef<[u8]>) -> String {
    Sandbox::with("p", pattern).write("g", grid).run("grid p g").success().into()
}

#[test]
fn places_count_characters_from_zero() {
    let sandbox = Sandbox::with("board", BOARD);
    sandbox.write("wide", "é.é\n.é.\n");
    let expected = [json!({"row": 0, "column": 0}), json!({"row": 1, "column": 1})];
    assert_eq!(sandbox.json("grid wide board"), expected);
    assert_eq!(sandbox.pipe("grid - board", ".\né\n.".as_bytes()).success(), "0\t1\n0\t3\n");
    assert_eq!(find("..", BOARD), "");
    assert_eq!(find(BOARD, "é"), "");
    assert_eq!(find(" \n ", "a \n  "), "0\t1\n");
}

#[test]
fn a_file_as_editors_save_it_gives_the_same_result() {
    let variants = [
        format!("\u{feff}{}", BOARD.replace('\n', "\r\n")).into_bytes(),
        BOARD.replace('\n', "\r").into(),
        BOARD.trim_end().into(),
        format!("{BOARD}\n\r\n").into(),
        format!("\u{feff}{BOARD}").encode_utf16().flat_map(u16::to_be_bytes).collect(),
    ];
    for variant in variants {
        assert_eq!(find("é.\n.é", &variant), "0\t0\n0\t2\n1\t1\n");
        assert_eq!(find(&variant, BOARD), "0\t0\n");
    }
}

#[test]
fn pixels_match_by_colour_however_they_are_stored() {
    let (black, white) = ([0; 3], [255; 3]);
    let pixels = [black, white, black, [255, 255, 254], black, white].concat();
    let picture = png((3, 2), ColorType::Rgb, BitDepth::Eight, &pixels);
    let black_then_white = [
        (ColorType::Grayscale, BitDepth::One, &[0b0100_0000][..]),
        (ColorType::Indexed, BitDepth::Four, &[0x10]),
        (ColorType::GrayscaleAlpha, BitDepth::Eight, &[0, 255, 255, 255]),
        (ColorType::Rgba, BitDepth::Eight, &[0, 0, 0, 255, 255, 255, 255, 255]),
        (ColorType::Grayscale, BitDepth::Sixteen, &[0, 0, 255, 255]),
    ];
    for (colour, depth, data) in black_then_white {
        assert_eq!(find(png((2, 1), colour, depth, data), &picture), "0\t0\n1\t1\n");
    }
    let nearly = png((2, 1), ColorType::Grayscale, BitDepth::Sixteen, &[0, 1, 255, 255]);
    assert_eq!(find(nearly, &picture), "");
}

#[test]
fn all_invisible_pixels_are_alike() {
    let picture = png((3, 1), ColorType::GrayscaleAlpha, BitDepth::Eight, &[9, 0, 9, 1, 0, 0]);
    let pattern = png((1, 1), ColorType::Rgba, BitDepth::Eight, &[1, 2, 3, 0]);
    assert_eq!(find(pattern, picture), "0\t0\n0\t2\n");
}

#[test]
fn an_icon_shows_an_opaque_picture_through_its_corner() {
    let picture = png((3, 3), ColorType::Grayscale, BitDepth::Eight, &[1, 2, 3, 4, 5, 9, 6, 9, 9]);
    let icon =
        png((2, 2), ColorType::GrayscaleAlpha, BitDepth::Eight, &[0, 0, 9, 255, 9, 255, 9, 255]);
    assert_eq!(find(icon, picture), "1\t1\n");
}

/// A file with any header and palette, whose one chunk of pixels stores `rows` as they are.
fn forged_png(
    size: (u32, u32),
    [depth, colour, interlace]: [u8; 3],
    palette: &[u8],
    rows: &[u8],
) -> Vec<u8> {
    let header =
        [&size.0.to_be_bytes()[..], &size.1.to_be_bytes(), &[depth, colour, 0, 0, interlace]]
            .concat();
    let mut pixels = ZlibEncoder::new(Vec::new(), Compression::none());
    pixels.write_all(rows).unwrap();
    let pixels = pixels.finish().unwrap();
    let mut file = b"\x89PNG\r\n\x1a\n".to_vec();
    for (kind, data) in
        [(b"IHDR", &header[..]), (b"PLTE", palette), (b"IDAT", &pixels), (b"IEND", &[])]
    {
        if kind != b"PLTE" || !data.is_empty() {
            let chunk = [kind, data].concat();
            file.extend(
                [
                    &(data.len() as u32).to_be_bytes()[..],
                    &chunk,
                    &crc32fast::hash(&chunk).to_be_bytes(),
                ]
                .concat(),
            );
        }
    }
    file
}

#[test]
fn an_interlaced_picture_is_put_in_order() {
    let passes = [0, 1, 0, 3, 0, 7, 9, 0, 2, 0, 8, 0, 4, 5, 6];
    let plain = png((3, 3), ColorType::Grayscale, BitDepth::Eight, &[1, 2, 3, 4, 5, 6, 7, 8, 9]);
    assert_eq!(find(plain, forged_png((3, 3), [8, 0, 1], &[], &passes)), "0\t0\n");
}

#[test]
fn a_header_or_a_palette_that_lies_is_an_error() {
    let palettes =
        [0, 1, 4, 5, 767, 771].map(|len| forged_png((1, 1), [8, 3, 0], &vec![1; len], &[0, 0]));
    let sizes =
        [(1 << 15, 1 << 15), (1 << 30, 1), (1, 1 << 30), (i32::MAX as u32, i32::MAX as u32)];
    let headers = sizes.into_iter().flat_map(|size| {
        [0, 1].map(|interlace| forged_png(size, [16, 6, interlace], &[], &[0; 9]))
    });
    for file in headers.chain(palettes) {
        Sandbox::with("a.png", file).run("grid a.png a.png").assert_error(&[]);
    }
}

#[test]
fn a_budget_stops_the_reading() {
    // The fault at the end is never reached.
    let sandbox = Sandbox::with("g", "abcdefg\n".repeat(1 << 18) + "a");
    sandbox.write("p", "a").run("grid p g --max-memory 16M").assert_error(&["--max-memory"]);
    sandbox.run("grid p g").assert_error(&["line 262145"]);
}

#[test]
fn errors_name_the_file_and_the_cause() {
    let dot = png((1, 1), ColorType::Grayscale, BitDepth::Eight, &[7]);
    let sandbox = Sandbox::with("board", BOARD);
    sandbox.write("ragged", "ab\nab\na\n").write("blank", "\n").write("latin", b"a\n\xe9");
    sandbox.write("dot.png", &dot).write("cut.png", &dot[..dot.len() - 22]);
    sandbox.write("vast.png", png((40_000, 40_000), ColorType::Rgb, BitDepth::Eight, &[]));
    sandbox.run("grid board gone").assert_error(&["gone"]);
    sandbox.run("grid board ragged").assert_error(&["ragged", "line 3"]);
    sandbox
        .write("gap", "ab\n\nab")
        .run("grid board gap")
        .assert_error(&["line 2 has a length of 0"]);
    sandbox.run("grid blank board").assert_error(&["blank", "no cells"]);
    sandbox.run("grid latin board").assert_error(&["latin", "line 2", "--encoding"]);
    sandbox.run("grid board dot.png").assert_error(&["dot.png is a PNG", "board is not"]);
    sandbox.run("grid dot.png cut.png").assert_error(&["cut.png", "damaged"]);
    sandbox.run("grid dot.png vast.png").assert_error(&["vast.png", "limit"]);
    sandbox.run("grid board board --max-memory 1M").assert_error(&["estimated", "--max-memory"]);
    assert_eq!(sandbox.run("grid latin latin --encoding latin1").success(), "0\t0\n");
}
