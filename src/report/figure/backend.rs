//! The backend on which plotters draws, and which writes the elements of an SVG.
//!
//! Plotters' own backend for SVG knows neither our fonts nor raised and lowered text.

use std::convert::Infallible;

use plotters::{
    coord::Shift,
    drawing::{DrawingArea, DrawingAreaErrorKind},
};
use plotters_backend::{
    BackendColor, BackendCoord, BackendStyle, BackendTextStyle, DrawingBackend, DrawingErrorKind, FontStyle,
    FontTransform,
    text_anchor::{HPos, VPos},
};

use super::{
    font::{Font, Glyphs},
    typeset::{TextSpan, Typeface},
};
use crate::report::markup::escape;

/// Plotters places everything on whole pixels, so they are made far too small to see. They are also the units of the SVG.
pub const PIXELS_PER_POINT: f64 = 50.0;

/// A place on the page, in points from its top left corner.
pub type Spot = (f64, f64);
/// A part of the page, with its own origin. Its coordinates are pixels.
pub type Canvas = DrawingArea<SvgBackend, Shift>;
pub type DrawResult<T = ()> = Result<T, DrawingAreaErrorKind<Infallible>>;
pub type BackendResult<T = ()> = Result<T, DrawingErrorKind<Infallible>>;

pub fn pixels(points: f64) -> i32 {
    (points * PIXELS_PER_POINT).round() as i32
}

pub fn pixel_at((x, y): Spot) -> BackendCoord {
    (pixels(x), pixels(y))
}

pub struct SvgBackend {
    size: (u32, u32),
    /// The font of all text, whatever family a style names. The root of the SVG is to name it.
    font: Font,
    elements: String,
    /// Strokes in a row with the same pen become one element, since plotters draws every dash apart. These are the
    /// attributes and the path of the element that is not yet written.
    open_pen: String,
    open_path: String,
    glyphs: Glyphs,
}

/// The attributes that give `colour` to the `fill` or the `stroke`.
fn paint(property: &str, colour: BackendColor) -> String {
    let (red, green, blue) = colour.rgb;
    let mut attributes = format!("{property}=\"#{red:02X}{green:02X}{blue:02X}\"");
    if colour.alpha < 1.0 {
        attributes += &format!(" {property}-opacity=\"{}\"", colour.alpha);
    }
    attributes
}

fn pen_attributes(style: &impl BackendStyle) -> String {
    format!("fill=\"none\" {} stroke-width=\"{}\"", paint("stroke", style.color()), style.stroke_width())
}

/// The path through `points`. One that ends where it began is closed, so that this corner is like the others.
fn path_through(points: &[BackendCoord]) -> String {
    let [(x, y), .., end] = *points else { return String::new() };
    let mut path = format!("M{x} {y}");
    for pair in points.windows(2) {
        path += &format!("l{} {}", pair[1].0 - pair[0].0, pair[1].1 - pair[0].1);
    }
    if points.len() > 2 && end == (x, y) {
        path.push('z');
    }
    path
}

impl SvgBackend {
    /// A page whose `size` is in points.
    pub fn new(size: (f64, f64), font: Font) -> Self {
        Self {
            size: (pixels(size.0) as u32, pixels(size.1) as u32),
            font,
            elements: String::new(),
            open_pen: String::new(),
            open_path: String::new(),
            glyphs: Glyphs::new(),
        }
    }

    /// Takes out the elements, one to a line, and the characters that they show.
    pub fn finish(&mut self) -> (String, Glyphs) {
        self.close_path();
        (std::mem::take(&mut self.elements), std::mem::take(&mut self.glyphs))
    }

    /// Discs as short strokes with round ends, which take a third of the bytes of as many circles.
    pub fn draw_dots(
        &mut self,
        centres: impl Iterator<Item = BackendCoord>,
        radius: u32,
        colour: BackendColor,
    ) {
        let path: String = centres.map(|(x, y)| format!("M{x} {y}h1")).collect();
        let (stroke, width) = (paint("stroke", colour), 2 * radius);
        self.write(&format!(
            "<path d=\"{path}\" fill=\"none\" {stroke} stroke-width=\"{width}\" stroke-linecap=\"round\"/>"
        ));
    }

    fn close_path(&mut self) {
        if !self.open_path.is_empty() {
            self.elements += &format!("<path d=\"{}\" {}/>\n", self.open_path, self.open_pen);
            self.open_path.clear();
        }
    }

    fn write(&mut self, element: &str) {
        self.close_path();
        self.elements += element;
        self.elements.push('\n');
    }

    /// Plotters' styles can say little, so italics stand for mathematics, and any other style for text as it is.
    fn typeset(&self, text: &str, style: &impl BackendTextStyle) -> (Typeface, Vec<TextSpan>) {
        let face = Typeface { font: self.font, size: style.size() / PIXELS_PER_POINT };
        match style.style() {
            FontStyle::Italic => (face, face.spans(text)),
            _ => (face, vec![face.verbatim(text)]),
        }
    }

    /// The content of a text element of this `size` in pixels.
    fn span_elements(&mut self, spans: &[TextSpan], size: i32) -> String {
        let mut content = String::new();
        // SVG moves each span from where the last one ended.
        let mut last_rise = 0;
        for span in spans {
            let rise = pixels(span.rise);
            let attributes = [
                ("dx", pixels(span.gap), 0),
                ("dy", last_rise - rise, 0),
                ("font-size", pixels(span.size), size),
            ];
            last_rise = rise;
            content += "<tspan";
            for (name, value, inherited) in attributes {
                if value != inherited {
                    content += &format!(" {name}=\"{value}\"");
                }
            }
            content += &format!(">{}</tspan>", escape(&span.text));
            for c in span.text.chars() {
                if let Some(font) = self.font.having(c) {
                    self.glyphs.insert((font, c));
                }
            }
        }
        content
    }
}

impl DrawingBackend for SvgBackend {
    type ErrorType = Infallible;

    fn get_size(&self) -> (u32, u32) {
        self.size
    }

    fn ensure_prepared(&mut self) -> BackendResult {
        Ok(())
    }

    fn present(&mut self) -> BackendResult {
        Ok(())
    }

    fn draw_pixel(&mut self, (x, y): BackendCoord, colour: BackendColor) -> BackendResult {
        self.draw_rect((x, y), (x + 1, y + 1), &colour, true)
    }

    fn draw_line<S: BackendStyle>(
        &mut self,
        from: BackendCoord,
        to: BackendCoord,
        style: &S,
    ) -> BackendResult {
        self.draw_path([from, to], style)
    }

    fn draw_rect<S: BackendStyle>(
        &mut self,
        (left, top): BackendCoord,
        (right, bottom): BackendCoord,
        style: &S,
        is_filled: bool,
    ) -> BackendResult {
        let outline = [(left, top), (right, top), (right, bottom), (left, bottom), (left, top)];
        if is_filled { self.fill_polygon(outline, style) } else { self.draw_path(outline, style) }
    }

    fn draw_path<S: BackendStyle, I: IntoIterator<Item = BackendCoord>>(
        &mut self,
        points: I,
        style: &S,
    ) -> BackendResult {
        if style.color().alpha == 0.0 {
            return Ok(());
        }
        let pen = pen_attributes(style);
        if pen != self.open_pen {
            self.close_path();
            self.open_pen = pen;
        }
        self.open_path += &path_through(&Vec::from_iter(points));
        Ok(())
    }

    fn draw_circle<S: BackendStyle>(
        &mut self,
        (x, y): BackendCoord,
        radius: u32,
        style: &S,
        is_filled: bool,
    ) -> BackendResult {
        let look = if is_filled { paint("fill", style.color()) } else { pen_attributes(style) };
        self.write(&format!("<circle cx=\"{x}\" cy=\"{y}\" r=\"{radius}\" {look}/>"));
        Ok(())
    }

    fn fill_polygon<S: BackendStyle, I: IntoIterator<Item = BackendCoord>>(
        &mut self,
        corners: I,
        style: &S,
    ) -> BackendResult {
        let path = path_through(&Vec::from_iter(corners));
        self.write(&format!("<path d=\"{path}\" {}/>", paint("fill", style.color())));
        Ok(())
    }

    fn draw_text<S: BackendTextStyle>(
        &mut self,
        text: &str,
        style: &S,
        (x, y): BackendCoord,
    ) -> BackendResult {
        let (face, spans) = self.typeset(text, style);
        // A line is one em high, and its middle is that of a digit.
        let ems_to_baseline = match style.anchor().v_pos {
            VPos::Top => 0.85,
            VPos::Center => 0.35,
            VPos::Bottom => -0.15,
        };
        let anchor = match style.anchor().h_pos {
            HPos::Left => "start",
            HPos::Center => "middle",
            HPos::Right => "end",
        };
        let degrees = match style.transform() {
            FontTransform::None => 0,
            FontTransform::Rotate90 => 90,
            FontTransform::Rotate180 => 180,
            FontTransform::Rotate270 => 270,
        };
        let size = pixels(face.size);
        let baseline = y + pixels(ems_to_baseline * face.size);
        let fill = paint("fill", style.color());
        let mut attributes =
            format!("x=\"{x}\" y=\"{baseline}\" text-anchor=\"{anchor}\" font-size=\"{size}\" {fill}");
        if degrees != 0 {
            attributes += &format!(" transform=\"rotate({degrees} {x} {y})\"");
        }
        let content = self.span_elements(&spans, size);
        self.write(&format!("<text {attributes}>{content}</text>"));
        Ok(())
    }

    fn estimate_text_size<S: BackendTextStyle>(&self, text: &str, style: &S) -> BackendResult<(u32, u32)> {
        let (face, spans) = self.typeset(text, style);
        Ok((pixels(face.width_of(&spans)) as u32, pixels(face.size) as u32))
    }
}
