//! Lines, markers and text, made of plotters' elements. Sizes are in points, and places in the coordinates of the area.

use std::f64::consts::TAU;

use plotters::{
    coord::CoordTranslate,
    element::{DashedPathElement, Drawable, PointCollection},
    prelude::*,
    style::text_anchor::{HPos, Pos, VPos},
};
use plotters_backend::BackendCoord;

use super::{
    backend::{BackendResult, DrawResult, PIXELS_PER_POINT, SvgBackend, pixel_at, pixels},
    typeset::Typeface,
};

/// The width of axes, ticks, bars and the outlines of markers.
pub const THIN: f64 = 0.5;

pub fn pen(colour: RGBColor, width: f64) -> ShapeStyle {
    colour.stroke_width(pixels(width) as u32)
}

/// The style of a line of mathematics, which is centred vertically on its place.
pub fn text_style(face: Typeface, anchor: HPos) -> TextStyle<'static> {
    let family = FontFamily::Name(face.font.family());
    let font = FontDesc::new(family, face.size * PIXELS_PER_POINT, FontStyle::Italic);
    TextStyle::from(font).pos(Pos::new(anchor, VPos::Center))
}

#[derive(Clone, Copy)]
pub enum Dash {
    Solid,
    Dashed,
    Dotted,
}

pub fn draw_line<C: CoordTranslate<From: Clone>>(
    area: &DrawingArea<SvgBackend, C>,
    points: Vec<C::From>,
    pen: ShapeStyle,
    dash: Dash,
) -> DrawResult {
    let (stroke, gap) = match dash {
        Dash::Solid => return area.draw(&PathElement::new(points, pen)),
        Dash::Dashed => (4.0, 2.2),
        Dash::Dotted => (0.9, 1.3),
    };
    area.draw(&DashedPathElement::new(points, pixels(stroke), pixels(gap), pen))
}

/// A short stroke that belongs to `place`, such as a tick. Its `ends` are offsets from there.
pub fn draw_stroke_at<C: CoordTranslate>(
    area: &DrawingArea<SvgBackend, C>,
    place: C::From,
    ends: [(f64, f64); 2],
    pen: ShapeStyle,
) -> DrawResult {
    area.draw(&(EmptyElement::at(place) + PathElement::new(ends.map(pixel_at), pen)))
}

/// Shapes that stay distinct in grey.
#[derive(Clone, Copy)]
pub enum MarkerShape {
    Circle,
    Square,
    Triangle,
    Diamond,
    Wedge,
    Star,
}

impl MarkerShape {
    pub const ALL: [Self; 6] =
        [Self::Circle, Self::Square, Self::Triangle, Self::Diamond, Self::Wedge, Self::Star];

    /// The closed outline of a polygon that looks as large as a circle of `radius`. A circle has none.
    fn outline(self, radius: f64) -> Option<Vec<BackendCoord>> {
        // The first corner points up, unless it is turned by half a step.
        let (corners, turn, enlargement) = match self {
            Self::Circle => return None,
            Self::Square => (4, 0.5, 1.25),
            Self::Triangle => (3, 0.0, 1.35),
            Self::Diamond => (4, 0.0, 1.25),
            Self::Wedge => (3, 0.5, 1.35),
            Self::Star => (10, 0.0, 1.45),
        };
        let corner = |k: u32| {
            let is_notch = matches!(self, Self::Star) && k % 2 == 1;
            let distance = enlargement * radius * if is_notch { 0.5 } else { 1.0 };
            let angle = TAU * (f64::from(k) + turn) / f64::from(corners);
            pixel_at((distance * angle.sin(), -distance * angle.cos()))
        };
        Some((0..corners).chain([0]).map(corner).collect())
    }
}

#[derive(Clone, Copy)]
pub struct Marker {
    pub shape: MarkerShape,
    pub radius: f64,
    pub colour: RGBColor,
    pub is_hollow: bool,
}

impl Marker {
    pub fn draw<C: CoordTranslate>(self, area: &DrawingArea<SvgBackend, C>, place: C::From) -> DrawResult {
        let centre = EmptyElement::at(place);
        let circle = |style: ShapeStyle| Circle::new((0, 0), pixels(self.radius), style);
        let (solid, rim) = (self.colour.filled(), pen(self.colour, THIN));
        // A hollow marker is white inside, so that it hides its bar.
        match (self.shape.outline(self.radius), self.is_hollow) {
            (None, false) => area.draw(&(centre + circle(solid))),
            (None, true) => area.draw(&(centre + circle(WHITE.filled()) + circle(rim))),
            (Some(outline), false) => area.draw(&(centre + Polygon::new(outline, solid))),
            (Some(outline), true) => {
                area.draw(&(centre + Polygon::new(outline.clone(), WHITE) + PathElement::new(outline, rim)))
            }
        }
    }
}

/// Thousands of discs of one size, as a single element.
pub struct Dots {
    pub centres: Vec<(f64, f64)>,
    pub radius: f64,
    pub colour: RGBColor,
}

impl<'a> PointCollection<'a, (f64, f64)> for &'a Dots {
    type Point = &'a (f64, f64);
    type IntoIter = &'a [(f64, f64)];

    fn point_iter(self) -> Self::IntoIter {
        &self.centres
    }
}

impl Drawable<SvgBackend> for Dots {
    fn draw<I: Iterator<Item = BackendCoord>>(
        &self,
        centres: I,
        backend: &mut SvgBackend,
        _: (u32, u32),
    ) -> BackendResult {
        backend.draw_dots(centres, pixels(self.radius) as u32, self.colour.to_backend_color());
        Ok(())
    }
}
