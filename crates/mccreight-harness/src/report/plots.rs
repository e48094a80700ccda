//! SVG plots on logarithmic axes.

use std::ops::Range;

use plotters::{
    prelude::*,
    style::text_anchor::{HPos, Pos, VPos},
};

use super::Result;

const SIZE: (u32, u32) = (760, 460);
const FONT: (&str, i32) = ("sans-serif", 16);
/// The height and the rough width of a letter of a label, in pixels.
const LETTER: (i32, i32) = (15, 7);
const OURS: RGBColor = RGBColor(0, 90, 181);
const OTHERS: RGBColor = RGBColor(110, 110, 110);

/// One point or one line. It is named at its last point, so the plot needs no legend.
#[derive(Clone, Debug)]
pub struct Series {
    pub name: &'static str,
    pub is_ours: bool,
    pub points: Vec<(f64, f64)>,
}

/// The SVG of `series`, unless there is no point to show.
pub fn plot(
    title: &str,
    [x_title, y_title]: [&str; 2],
    series: &[Series],
) -> Result<Option<String>> {
    let points = || series.iter().flat_map(|series| &series.points);
    if points().next().is_none() {
        return Ok(None);
    }
    // The labels need room on the right.
    let x_range = padded(points().map(|point| point.0), 0.4);
    let y_range = padded(points().map(|point| point.1), 0.08);
    let (x_ticks, y_ticks) = (ticks(&x_range), ticks(&y_range));

    let mut svg = String::new();
    let canvas = SVGBackend::with_string(&mut svg, SIZE).into_drawing_area();
    canvas.fill(&WHITE)?;
    let mut chart = ChartBuilder::on(&canvas)
        .caption(title, (FONT.0, 20))
        .margin(14)
        .x_label_area_size(46)
        .y_label_area_size(62)
        .build_cartesian_2d(
            x_range.log_scale().with_key_points(x_ticks),
            y_range.log_scale().with_key_points(y_ticks),
        )?;
    chart
        .configure_mesh()
        .bold_line_style(BLACK.mix(0.1))
        .label_style(FONT)
        .x_desc(x_title)
        .y_desc(y_title)
        .x_label_formatter(&tick_label)
        .y_label_formatter(&tick_label)
        .draw()?;

    let mut taken: Vec<_> = points().map(|point| (chart.backend_coord(point), 4)).collect();
    for Series { name, is_ours, points } in series {
        let Some(last) = points.last() else { continue };
        let color = if *is_ours { OURS } else { OTHERS };
        chart.draw_series(LineSeries::new(points.iter().copied(), color.stroke_width(2)))?;
        chart.draw_series(points.iter().map(|&point| Circle::new(point, 4, color.filled())))?;
        let place = place_label(chart.backend_coord(last), name, &mut taken);
        let style = TextStyle::from(FONT).color(&color).pos(Pos::new(HPos::Left, VPos::Center));
        canvas.draw_text(name, &style, place)?;
    }
    canvas.present()?;
    drop((chart, canvas));
    Ok(Some(svg))
}

/// The left end of a label near `point` that covers nothing `taken`: left ends, each with a width.
fn place_label((x, y): (i32, i32), name: &str, taken: &mut Vec<((i32, i32), i32)>) -> (i32, i32) {
    let width = LETTER.1 * name.len() as i32;
    let (right, left) = (x + 9, x - 9 - width);
    let is_free = |&(x, y): &(i32, i32)| {
        let clears = |&((other_x, other_y), other_width): &((i32, i32), i32)| {
            (y - other_y).abs() >= LETTER.0 - 2 || x > other_x + other_width || x + width < other_x
        };
        x > 80 && taken.iter().all(clears)
    };
    let places = [0, -1, 1, -2, 2, -3, 3].map(|step| y + step * LETTER.0 / 2);
    let place = places.iter().flat_map(|&y| [(right, y), (left, y)]).find(is_free);
    let place = place.unwrap_or((right, y));
    taken.push((place, width));
    place
}

/// The range of `values`, with a margin below, and one above of the given share.
fn padded(values: impl Iterator<Item = f64>, share: f64) -> Range<f64> {
    let (least, greatest) =
        values.fold((f64::MAX, 0.0_f64), |(low, high), value| (low.min(value), high.max(value)));
    let span = (greatest / least).max(10.0);
    least / span.powf(0.08)..greatest * span.powf(share)
}

/// 1, 2 and 5 times each power of ten; over a wide range, the powers alone.
fn ticks(range: &Range<f64>) -> Vec<f64> {
    let steps: &[f64] = if range.end / range.start > 2000.0 { &[1.0] } else { &[1.0, 2.0, 5.0] };
    let all = (-1..12).flat_map(|power| steps.iter().map(move |step| step * 10_f64.powi(power)));
    all.filter(|tick| range.contains(tick)).collect()
}

fn tick_label(value: &f64) -> String {
    match value {
        1e9.. => format!("{} G", value / 1e9),
        1e6.. => format!("{} M", value / 1e6),
        1e5.. => format!("{} k", value / 1e3),
        _ => value.to_string(),
    }
}
