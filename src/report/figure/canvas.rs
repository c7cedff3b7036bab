//! Lines, markers and text in points, drawn by plotters.
//!
//! Plotters rounds to whole pixels, so the canvas has ten to the point. It has no dash patterns or
//! subscripts either, so each layer is drawn apart and the patterns and scripts are added to its SVG.

use plotters::{
    prelude::*,
    style::text_anchor::{HPos, Pos, VPos},
};

use super::{
    font::Glyphs,
    typeset::{TextSpan, Typeface},
};
use crate::report::markup::escape;

pub const PIXELS_PER_POINT: f64 = 10.0;
/// Stands for the content of a text element until plotters has written it.
const PLACEHOLDER: &str = "\u{e000}";

pub type Spot = (f64, f64);

#[derive(Clone, Copy, PartialEq)]
pub enum Dash {
    Solid,
    Dashed,
    Dotted,
}

#[derive(Default)]
pub struct Canvas {
    pub svg: String,
    /// Every character set so far.
    pub glyphs: Glyphs,
}

fn pixel((x, y): Spot) -> (i32, i32) {
    ((x * PIXELS_PER_POINT).round() as i32, (y * PIXELS_PER_POINT).round() as i32)
}

fn pen(colour: RGBColor, width: f64) -> ShapeStyle {
    colour.stroke_width((width * PIXELS_PER_POINT).round().max(1.0) as u32)
}

/// The elements that `draw` produces.
fn layer<E>(draw: impl FnOnce(&DrawingArea<SVGBackend, plotters::coord::Shift>) -> Result<(), E>) -> String {
    let mut document = String::new();
    // Drawing into a string cannot fail.
    _ = draw(&SVGBackend::with_string(&mut document, (1 << 20, 1 << 20)).into_drawing_area());
    let inner = document.split_once('\n').map_or("", |parts| parts.1).trim_end().trim_end_matches("</svg>");
    inner.replace(" opacity=\"1\"", "")
}

impl Canvas {
    /// Does `draw` with the origin at `corner`.
    pub fn moved<T>(&mut self, corner: Spot, draw: impl FnOnce(&mut Self) -> T) -> T {
        let (x, y) = pixel(corner);
        self.svg += &format!("<g transform=\"translate({x} {y})\">\n");
        let result = draw(self);
        self.svg += "</g>\n";
        result
    }

    /// Many dots as one path, which takes a tenth of the bytes of as many circles.
    pub fn dots(&mut self, spots: &[Spot], radius: f64, RGBColor(red, green, blue): RGBColor) {
        let path: String = spots.iter().copied().map(pixel).map(|(x, y)| format!("M{x} {y}h1")).collect();
        self.svg += &format!(
            "<path d=\"{path}\" fill=\"none\" stroke=\"#{red:02X}{green:02X}{blue:02X}\" stroke-width=\"{:.0}\" stroke-linecap=\"round\"/>\n",
            2.0 * radius * PIXELS_PER_POINT
        );
    }

    pub fn line(&mut self, points: &[Spot], colour: RGBColor, width: f64, dash: Dash) {
        let path = layer(|area| {
            area.draw(&PathElement::new(
                points.iter().copied().map(pixel).collect::<Vec<_>>(),
                pen(colour, width),
            ))
        });
        self.svg += &match dash {
            Dash::Solid => path,
            Dash::Dashed => path.replacen("<polyline", "<polyline stroke-dasharray=\"40 22\"", 1),
            Dash::Dotted => path.replacen("<polyline", "<polyline stroke-dasharray=\"9 13\"", 1),
        };
    }

    /// One of six shapes that stay distinct in grey, filled or hollow.
    pub fn marker(&mut self, shape: usize, (x, y): Spot, radius: f64, colour: RGBColor, hollow: bool) {
        let regular = |corners: usize, turn: f64, size: f64| -> Vec<Spot> {
            let angle = |k: usize| std::f64::consts::TAU * (k as f64 + turn) / corners as f64;
            let star = |k: usize| if corners == 10 && k % 2 == 1 { 0.5 } else { 1.0 };
            (0..corners)
                .map(|k| {
                    (
                        x + size * star(k) * radius * angle(k).sin(),
                        y - size * star(k) * radius * angle(k).cos(),
                    )
                })
                .collect()
        };
        let corners = match shape % 6 {
            0 => Vec::new(),
            1 => regular(4, 0.5, 1.25),
            2 => regular(3, 0.0, 1.35),
            3 => regular(4, 0.0, 1.25),
            4 => regular(3, 0.5, 1.35),
            _ => regular(10, 0.0, 1.45),
        };
        let (fill, outline) = (if hollow { WHITE } else { colour }.filled(), pen(colour, 0.5));
        let corners: Vec<_> = corners.into_iter().map(pixel).collect();
        let shape = layer(|area| match corners[..] {
            [] => area.draw(&Circle::new(pixel((x, y)), (radius * PIXELS_PER_POINT) as u32, fill)),
            _ => area.draw(&Polygon::new(corners, fill)),
        });
        let RGBAColor(red, green, blue, _) = outline.color;
        let stroke = format!(
            " stroke=\"#{red:02X}{green:02X}{blue:02X}\" stroke-width=\"{}\"/>",
            outline.stroke_width
        );
        self.svg += &shape.replace(" stroke=\"none\" stroke-width=\"1\"", "").replacen(
            "/>",
            if hollow { &stroke } else { "/>" },
            1,
        );
    }

    /// One line of text, centred vertically on `spot`; `turned` makes it read upwards.
    pub fn text(&mut self, text: &str, spot: Spot, face: Typeface, anchor: HPos, turned: bool) {
        self.set(face.pieces(text), spot, face, anchor, turned);
    }

    /// The same from the left, with nothing in it taken for mathematics.
    pub fn upright(&mut self, text: &str, spot: Spot, face: Typeface) {
        self.set(
            vec![TextSpan { text: text.into(), size: face.size, gap: 0.0, rise: 0.0 }],
            spot,
            face,
            HPos::Left,
            false,
        );
    }

    fn set(&mut self, pieces: Vec<TextSpan>, spot: Spot, face: Typeface, anchor: HPos, turned: bool) {
        // Plotters divides the size of a font by this.
        const LINE_TO_EM: f64 = 1.24;
        let family = face.font.family();
        let font = (family, (face.size * PIXELS_PER_POINT).round() * LINE_TO_EM).into_font();
        let font = font.transform(if turned { FontTransform::Rotate270 } else { FontTransform::None });
        let element = layer(|area| {
            area.draw_text(
                PLACEHOLDER,
                &TextStyle::from(font).pos(Pos::new(anchor, VPos::Center)),
                pixel(spot),
            )
        });
        let (mut content, mut height) = (String::new(), 0.35 * face.size);
        for TextSpan { text, size, gap, rise } in pieces {
            let [dx, dy, size] = [gap, std::mem::replace(&mut height, rise) - rise, size]
                .map(|points| points * PIXELS_PER_POINT);
            let dx = if gap == 0.0 { String::new() } else { format!(" dx=\"{dx:.0}\"") };
            content +=
                &format!("<tspan{dx} dy=\"{dy:.0}\" font-size=\"{size:.0}\">{}</tspan>", escape(&text));
            self.glyphs.extend(text.chars().filter_map(|c| Some((face.font.having(c)?, c))));
        }
        // The root element names the font once for all.
        let element = element.replace(" dy=\"0.5ex\"", "").replace(&format!(" font-family=\"{family}\""), "");
        self.svg += &element.replacen(&format!("\n{PLACEHOLDER}\n"), &content, 1);
    }
}
