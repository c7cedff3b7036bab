//! Plots → a figure of one panel or several, as SVG, PNG and PDF.

mod axis;
mod canvas;
mod font;
mod layout;
mod legend;
mod pdf;
mod raster;
mod series;
mod typeset;
mod web_font;

use std::sync::{Arc, LazyLock};

use canvas::{Canvas, PIXELS_PER_POINT};
use font::Font;
pub use font::{Glyphs, can_draw};
use resvg::usvg;
pub use web_font::font_faces;

use super::markup::{escape, plain};
use crate::{
    error::{Error, Result},
    record::Plot,
};

const POINTS_PER_MM: f64 = 72.0 / 25.4;
const DOTS_PER_INCH: f64 = 300.0;
/// A PNG of more would take gigabytes to draw.
const MOST_PIXELS: f64 = 2e8;

/// Plots of one style and one width, in rows.
#[derive(Clone, Copy)]
pub struct PanelGrid<'a> {
    pub plots: &'a [Plot],
    pub columns: usize,
    /// Whether they are labelled (a), (b) and so on.
    pub are_lettered: bool,
}

impl<'a> PanelGrid<'a> {
    pub const MOST: usize = 26;

    pub fn single(plot: &'a Plot) -> Self {
        Self { plots: std::slice::from_ref(plot), columns: 1, are_lettered: false }
    }

    pub fn letter(self, index: usize) -> Option<char> {
        ('a'..='z').nth(index).filter(|_| self.are_lettered)
    }
}

pub struct Figure {
    /// In points.
    size: (f64, f64),
    dots_per_inch: f64,
    font: Font,
    body: String,
    description: String,
    pub glyphs: Glyphs,
}

impl Figure {
    pub fn new(panels: PanelGrid) -> Self {
        let (mut canvas, mut size, mut corner) = (Canvas::default(), (0f64, 0f64), (0.0, 0.0));
        for (index, plot) in panels.plots.iter().enumerate() {
            if index % panels.columns == 0 {
                corner = (0.0, size.1);
            }
            let (width, height) =
                canvas.moved(corner, |canvas| layout::draw(canvas, plot, panels.letter(index)));
            corner.0 += width;
            size = (size.0.max(corner.0), size.1.max(corner.1 + height));
        }
        let style = &panels.plots[0].style;
        let descriptions: Vec<String> = panels
            .plots
            .iter()
            .map(|plot| plain(&format!("{} against {}", plot.y.label, plot.x.label)))
            .collect();
        Self {
            size,
            dots_per_inch: style.dpi.unwrap_or(DOTS_PER_INCH),
            font: if style.is_journal() { Font::Serif } else { Font::Sans },
            body: canvas.svg,
            description: descriptions.join("; "),
            glyphs: canvas.glyphs,
        }
    }

    /// The SVG, with `definitions` at its start.
    pub fn svg(&self, definitions: &str) -> String {
        let ((width, height), body) = (self.size, &self.body);
        let (columns, rows) = (width * PIXELS_PER_POINT, height * PIXELS_PER_POINT);
        format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{:.2}mm\" height=\"{:.2}mm\" viewBox=\"0 0 {columns:.0} {rows:.0}\" font-family=\"{}\" role=\"img\" aria-label=\"{}\">\n\
             {definitions}<rect width=\"{columns:.0}\" height=\"{rows:.0}\" fill=\"#FFFFFF\"/>\n{body}</svg>\n",
            width / POINTS_PER_MM,
            height / POINTS_PER_MM,
            self.font.families(),
            escape(&self.description),
        )
    }

    /// The SVG with its fonts.
    pub fn standalone_svg(&self) -> String {
        self.svg(&format!("<style>{}</style>\n", font_faces(&self.glyphs)))
    }

    pub fn png_and_pdf(&self) -> Result<(Vec<u8>, Vec<u8>)> {
        if self.size.0 * self.size.1 * (self.dots_per_inch / 72.0).powi(2) > MOST_PIXELS {
            return Err(Error::input(format!(
                "a figure would have over {} million pixels; lower its dpi or its size",
                MOST_PIXELS / 1e6
            )));
        }
        let files = parse(&self.svg("")).and_then(|tree| {
            raster::png(&tree, self.size, self.dots_per_inch).zip(pdf::pdf(&tree, self.size))
        });
        files.ok_or_else(|| {
            Error::run(
                "a figure could not be converted to PNG and PDF; try a simpler title or a smaller size",
            )
        })
    }
}

/// The shapes and glyphs of `svg`, set in the embedded fonts and no other.
fn parse(svg: &str) -> Option<usvg::Tree> {
    static FONTS: LazyLock<Arc<usvg::fontdb::Database>> = LazyLock::new(|| {
        let mut fonts = usvg::fontdb::Database::new();
        for font in Font::ALL {
            fonts.load_font_source(usvg::fontdb::Source::Binary(Arc::new(font.bytes())));
        }
        Arc::new(fonts)
    });
    usvg::Tree::from_str(svg, &usvg::Options { fontdb: Arc::clone(&FONTS), ..usvg::Options::default() }).ok()
}
