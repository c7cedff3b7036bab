//! Plots → a figure of one panel or several, as SVG, PNG and PDF.
//!
//! `layout` decides where everything in a panel goes, and `panel` has plotters draw it on `backend`, which writes
//! SVG. The PNG and the PDF are converted from that.

mod appearance;
mod axis;
mod backend;
mod coordinate;
mod elements;
mod font;
mod layout;
mod legend;
mod panel;
mod pdf;
mod plot_area;
mod raster;
mod series;
mod ticks;
mod typeset;
mod web_font;

use std::{
    cell::RefCell,
    rc::Rc,
    sync::{Arc, LazyLock},
};

use backend::{Canvas, DrawResult, Spot, SvgBackend, pixel_at};
use font::Font;
pub use font::{Glyphs, can_draw};
use layout::PanelLayout;
use plotters::style::WHITE;
use resvg::usvg;
pub use web_font::font_faces;

use super::markup::{escape, plain};
use crate::{
    error::{Error, Result},
    record::Plot,
};

const POINTS_PER_INCH: f64 = 72.0;
const POINTS_PER_MM: f64 = POINTS_PER_INCH / 25.4;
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

    /// Each panel with its top left corner, and the size of the whole. A row is as high as its highest panel.
    fn lay_out(self) -> (Vec<(Spot, PanelLayout)>, (f64, f64)) {
        let mut panels = Vec::new();
        let (mut width, mut height) = (0f64, 0f64);
        for row in self.plots.chunks(self.columns) {
            let (mut left, top) = (0.0, height);
            for plot in row {
                let layout = PanelLayout::new(plot, self.letter(panels.len()));
                let corner = (left, top);
                left += layout.width;
                width = width.max(left);
                height = height.max(top + layout.height);
                panels.push((corner, layout));
            }
        }
        (panels, (width, height))
    }

    /// What it shows, for a reader who cannot see it.
    fn description(self) -> String {
        let of_plot = |plot: &Plot| plain(&format!("{} against {}", plot.y.label, plot.x.label));
        self.plots.iter().map(of_plot).collect::<Vec<_>>().join("; ")
    }
}

pub struct Figure {
    /// In points.
    size: (f64, f64),
    dots_per_inch: f64,
    font: Font,
    elements: String,
    description: String,
    pub glyphs: Glyphs,
}

impl Figure {
    pub fn new(grid: PanelGrid) -> Self {
        let style = &grid.plots[0].style;
        let font = Font::of(style);
        let (panels, size) = grid.lay_out();
        let backend = Rc::new(RefCell::new(SvgBackend::new(size, font)));
        draw(&Canvas::from(&backend), &panels).expect("the backend writes to memory, and cannot fail");
        let (elements, glyphs) = backend.borrow_mut().finish();
        let dots_per_inch = style.dpi.unwrap_or(DOTS_PER_INCH);
        Self { size, dots_per_inch, font, elements, description: grid.description(), glyphs }
    }

    /// The SVG for a page that has the fonts.
    pub fn inline_svg(&self) -> String {
        self.svg("")
    }

    /// The SVG with its fonts.
    pub fn standalone_svg(&self) -> String {
        self.svg(&format!("<style>{}</style>\n", font_faces(&self.glyphs)))
    }

    fn svg(&self, style_sheet: &str) -> String {
        let (width, height) = (self.size.0 / POINTS_PER_MM, self.size.1 / POINTS_PER_MM);
        let (columns, rows) = pixel_at(self.size);
        let (families, description) = (self.font.families(), escape(&self.description));
        format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width:.2}mm\" height=\"{height:.2}mm\" \
             viewBox=\"0 0 {columns} {rows}\" font-family=\"{families}\" role=\"img\" aria-label=\"{description}\">\n\
             {style_sheet}{}</svg>\n",
            self.elements
        )
    }

    pub fn png_and_pdf(&self) -> Result<(Vec<u8>, Vec<u8>)> {
        let dots_per_point = self.dots_per_inch / POINTS_PER_INCH;
        if self.size.0 * self.size.1 * dots_per_point.powi(2) > MOST_PIXELS {
            return Err(Error::input(format!(
                "a figure would have over {} million pixels; lower its dpi or its size",
                MOST_PIXELS / 1e6
            )));
        }
        let failure = || {
            Error::run(
                "a figure could not be converted to PNG and PDF; try a simpler title or a smaller size",
            )
        };
        let tree = parse(&self.inline_svg()).ok_or_else(failure)?;
        let png = raster::png(&tree, self.size, self.dots_per_inch).ok_or_else(failure)?;
        let pdf = pdf::pdf(&tree, self.size).ok_or_else(failure)?;
        Ok((png, pdf))
    }
}

fn draw(page: &Canvas, panels: &[(Spot, PanelLayout)]) -> DrawResult {
    page.fill(&WHITE)?;
    for (corner, layout) in panels {
        let canvas = page.clone().shrink(pixel_at(*corner), pixel_at((layout.width, layout.height)));
        panel::draw(&canvas, layout)?;
    }
    Ok(())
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

#[cfg(test)]
mod tests;
