//! The drawing operators of a page.

use pdf_writer::{
    Content, Str,
    types::{LineCapStyle, LineJoinStyle},
};
use resvg::{
    tiny_skia::{PathSegment, Point},
    usvg::{FillRule, Group, LineCap, LineJoin, Node, Opacity, Paint, Path, Stroke, Text, Transform, Tree},
};

use super::{COMPACT, fonts::UsedFont};
use crate::report::figure::font::Font;

pub struct Page {
    pub content: Content,
    pub fonts: Vec<UsedFont>,
}

fn matrix(Transform { sx, ky, kx, sy, tx, ty }: Transform) -> [f32; 6] {
    [sx, ky, kx, sy, tx, ty]
}

/// Red, green and blue, if `paint` is one opaque colour.
fn plain_colour(paint: &Paint, opacity: Opacity) -> Option<[f32; 3]> {
    match paint {
        Paint::Color(colour) if opacity == Opacity::ONE => {
            Some([colour.red, colour.green, colour.blue].map(|level| f32::from(level) / 255.0))
        }
        _ => None,
    }
}

impl Page {
    pub fn new(tree: &Tree, onto_page: Transform) -> Option<Self> {
        let mut page = Self { content: Content::with_settings(COMPACT), fonts: Vec::new() };
        page.content.transform(matrix(onto_page));
        page.group(tree, tree.root())?;
        Some(page)
    }

    fn group(&mut self, tree: &Tree, group: &Group) -> Option<()> {
        if group.should_isolate() {
            return None;
        }
        self.content.save_state().transform(matrix(group.transform()));
        for node in group.children() {
            match node {
                Node::Group(inner) => self.group(tree, inner)?,
                Node::Path(path) => self.path(path)?,
                Node::Text(text) => self.text(tree, text)?,
                Node::Image(_) => return None,
            }
        }
        self.content.restore_state();
        Some(())
    }

    fn path(&mut self, path: &Path) -> Option<()> {
        if let Some(fill) = path.fill() {
            let [red, green, blue] = plain_colour(fill.paint(), fill.opacity())?;
            self.content.set_fill_rgb(red, green, blue);
        }
        if let Some(stroke) = path.stroke() {
            self.pen(stroke)?;
        }
        for segment in path.data().segments() {
            match segment {
                PathSegment::MoveTo(Point { x, y }) => self.content.move_to(x, y),
                PathSegment::LineTo(Point { x, y }) => self.content.line_to(x, y),
                PathSegment::CubicTo(a, b, end) => self.content.cubic_to(a.x, a.y, b.x, b.y, end.x, end.y),
                PathSegment::Close => self.content.close_path(),
                PathSegment::QuadTo(..) => return None,
            };
        }
        match (path.fill().map(|fill| fill.rule()), path.stroke()) {
            (Some(FillRule::NonZero), Some(_)) => self.content.fill_nonzero_and_stroke(),
            (Some(FillRule::NonZero), None) => self.content.fill_nonzero(),
            (Some(FillRule::EvenOdd), _) => return None,
            (None, Some(_)) => self.content.stroke(),
            (None, None) => self.content.end_path(),
        };
        Some(())
    }

    fn pen(&mut self, stroke: &Stroke) -> Option<()> {
        let [red, green, blue] = plain_colour(stroke.paint(), stroke.opacity())?;
        let cap = match stroke.linecap() {
            LineCap::Butt => LineCapStyle::ButtCap,
            LineCap::Round => LineCapStyle::RoundCap,
            LineCap::Square => LineCapStyle::ProjectingSquareCap,
        };
        let join = match stroke.linejoin() {
            LineJoin::Miter | LineJoin::MiterClip => LineJoinStyle::MiterJoin,
            LineJoin::Round => LineJoinStyle::RoundJoin,
            LineJoin::Bevel => LineJoinStyle::BevelJoin,
        };
        self.content
            .set_stroke_rgb(red, green, blue)
            .set_line_width(stroke.width().get())
            .set_line_cap(cap)
            .set_line_join(join)
            .set_miter_limit(stroke.miterlimit().get())
            .set_dash_pattern(stroke.dasharray().unwrap_or_default().iter().copied(), stroke.dashoffset());
        Some(())
    }

    fn text(&mut self, tree: &Tree, text: &Text) -> Option<()> {
        self.content.begin_text();
        for span in text.layouted() {
            let fill = span.fill.as_ref().filter(|_| span.stroke.is_none())?;
            let [red, green, blue] = plain_colour(fill.paint(), fill.opacity())?;
            self.content.set_fill_rgb(red, green, blue);
            let mut selected = None;
            for glyph in &span.positioned_glyphs {
                let (family, _) = tree.fontdb().face(glyph.font)?.families.first()?;
                let font = Font::ALL.into_iter().find(|font| font.family() == family)?;
                let used = self.used(font);
                let (name, code) = (used.name(), used.code(glyph.id, &glyph.text)?);
                if selected.replace(font) != Some(font) {
                    self.content.set_font(name, glyph.font_size());
                }
                // The glyph's transform includes its size, which the font has already.
                let unscale = f32::from(font.face().units_per_em()) / glyph.font_size();
                let place = glyph.outline_transform().pre_scale(unscale, unscale);
                self.content.set_text_matrix(matrix(place)).show(Str(&code.to_be_bytes()));
            }
        }
        self.content.end_text();
        Some(())
    }

    fn used(&mut self, font: Font) -> &mut UsedFont {
        let index = self.fonts.iter().position(|used| used.font == font).unwrap_or_else(|| {
            self.fonts.push(UsedFont::new(font));
            self.fonts.len() - 1
        });
        &mut self.fonts[index]
    }
}
