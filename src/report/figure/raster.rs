//! A parsed figure → a PNG.

use std::collections::HashMap;

use resvg::{tiny_skia, usvg};

use crate::stats::sorting::sort_by_number;

/// `size` is in points.
pub fn png(tree: &usvg::Tree, size: (f64, f64), dots_per_inch: f64) -> Option<Vec<u8>> {
    let [width, height] = [size.0, size.1].map(|points| (points * dots_per_inch / 72.0).round() as u32);
    let mut pixmap = tiny_skia::Pixmap::new(width, height)?;
    pixmap.fill(tiny_skia::Color::WHITE);
    let scale = width as f32 / tree.size().width();
    resvg::render(tree, tiny_skia::Transform::from_scale(scale, scale), &mut pixmap.as_mut());
    let (palette, indices) = indexed(pixmap.data().as_chunks().0);

    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, width, height);
    let per_metre = (dots_per_inch / 0.0254).round() as u32;
    encoder.set_color(png::ColorType::Indexed);
    encoder.set_filter(png::Filter::NoFilter);
    encoder.set_palette(palette.iter().flat_map(|colour| &colour[..3]).copied().collect::<Vec<_>>());
    encoder.set_pixel_dims(Some(png::PixelDimensions {
        xppu: per_metre,
        yppu: per_metre,
        unit: png::Unit::Meter,
    }));
    encoder.write_header().and_then(|mut writer| writer.write_image_data(&indices)).ok()?;
    Some(bytes)
}

/// The 256 commonest colours, and each pixel's nearest. The rest are rare blends at crossing edges, and
/// a palette makes the file a third of the size.
fn indexed(pixels: &[[u8; 4]]) -> (Vec<[u8; 4]>, Vec<u8>) {
    let stretches = || pixels.chunk_by(|a, b| a == b);
    let mut counts = HashMap::new();
    stretches().for_each(|stretch| *counts.entry(stretch[0]).or_insert(0) += stretch.len());
    let mut colours: Vec<[u8; 4]> = counts.keys().copied().collect();
    sort_by_number(&mut colours, |colour| u32::from_be_bytes(*colour).into());
    sort_by_number(&mut colours, |colour| -(counts[colour] as f64));
    let palette = colours[..colours.len().min(256)].to_vec();
    let distance = |a: &[u8; 4], b: &[u8; 4]| {
        a.iter().zip(b).map(|(a, b)| u32::from(a.abs_diff(*b)).pow(2)).sum::<u32>()
    };
    let nearest = |colour: &[u8; 4]| {
        (0..palette.len()).min_by_key(|&k| distance(&palette[k], colour)).unwrap_or(0) as u8
    };
    let index: HashMap<_, _> = colours.iter().map(|colour| (*colour, nearest(colour))).collect();
    let mut indices = Vec::with_capacity(pixels.len());
    for stretch in stretches() {
        indices.resize(indices.len() + stretch.len(), index[&stretch[0]]);
    }
    (palette, indices)
}
