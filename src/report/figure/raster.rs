//! A parsed figure → a PNG.

use std::collections::HashMap;

use resvg::{tiny_skia, usvg};

use super::POINTS_PER_INCH;
use crate::stats::sorting::sort_by_number;

/// Red, green, blue and opacity.
type Colour = [u8; 4];

const METRES_PER_INCH: f64 = 0.0254;
/// As many as a byte can number.
const PALETTE_SIZE: usize = 256;

/// `size` is in points.
pub fn png(tree: &usvg::Tree, size: (f64, f64), dots_per_inch: f64) -> Option<Vec<u8>> {
    let dots = |points: f64| (points * dots_per_inch / POINTS_PER_INCH).round() as u32;
    let (width, height) = (dots(size.0), dots(size.1));
    let mut pixmap = tiny_skia::Pixmap::new(width, height)?;
    pixmap.fill(tiny_skia::Color::WHITE);
    let scale = width as f32 / tree.size().width();
    resvg::render(tree, tiny_skia::Transform::from_scale(scale, scale), &mut pixmap.as_mut());
    let (pixels, _) = pixmap.data().as_chunks();
    let (palette, indices) = indexed(pixels);

    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, width, height);
    let per_metre = (dots_per_inch / METRES_PER_INCH).round() as u32;
    encoder.set_color(png::ColorType::Indexed);
    encoder.set_filter(png::Filter::NoFilter);
    encoder.set_palette(palette.iter().flat_map(|colour| &colour[..3]).copied().collect::<Vec<_>>());
    encoder.set_pixel_dims(Some(png::PixelDimensions {
        xppu: per_metre,
        yppu: per_metre,
        unit: png::Unit::Meter,
    }));
    encoder.write_header().ok()?.write_image_data(&indices).ok()?;
    Some(bytes)
}

/// The commonest colours, and each pixel's nearest among them. The rest are rare blends at crossing edges, and
/// a palette makes the file a third of the size.
fn indexed(pixels: &[Colour]) -> (Vec<Colour>, Vec<u8>) {
    // Most of a figure is long stretches of white, each of which is looked up once.
    let stretches = || pixels.chunk_by(|a, b| a == b);
    let mut counts = HashMap::new();
    for stretch in stretches() {
        *counts.entry(stretch[0]).or_insert(0) += stretch.len();
    }
    let mut colours: Vec<Colour> = counts.keys().copied().collect();
    // The first sort breaks the ties of the second, so that a figure always gives the same file.
    sort_by_number(&mut colours, |colour| u32::from_be_bytes(*colour).into());
    sort_by_number(&mut colours, |colour| -(counts[colour] as f64));
    let palette = colours[..colours.len().min(PALETTE_SIZE)].to_vec();

    let index_of: HashMap<Colour, u8> =
        colours.iter().map(|&colour| (colour, nearest(&palette, colour))).collect();
    let mut indices = Vec::with_capacity(pixels.len());
    for stretch in stretches() {
        indices.resize(indices.len() + stretch.len(), index_of[&stretch[0]]);
    }
    (palette, indices)
}

fn nearest(palette: &[Colour], colour: Colour) -> u8 {
    let squared_distance =
        |other: Colour| -> u32 { (0..4).map(|k| u32::from(other[k].abs_diff(colour[k])).pow(2)).sum() };
    (0..palette.len()).min_by_key(|&k| squared_distance(palette[k])).unwrap_or(0) as u8
}
