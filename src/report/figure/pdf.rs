//! A parsed figure → a vector PDF of one page, whose text can be searched and copied.

use krilla::{
    Document, SerializeSettings,
    configure::{ConfigurationBuilder, PdfVersion},
    geom::Size,
    page::PageSettings,
};
use krilla_svg::{SurfaceExt, SvgSettings};
use resvg::usvg::Tree;

/// `size` is in points.
pub fn pdf(tree: &Tree, size: (f64, f64)) -> Option<Vec<u8>> {
    let size = Size::from_wh(size.0 as f32, size.1 as f32)?;
    // pdflatex warns of a figure of a later version than its own output.
    let configuration = ConfigurationBuilder::new().with_version(PdfVersion::Pdf14).finish().ok()?;
    let settings = SerializeSettings { configuration, xmp_metadata: false, ..SerializeSettings::default() };
    let mut document = Document::new_with(settings);

    let mut page = document.start_page_with(PageSettings::new(size));
    let mut surface = page.surface();
    surface.draw_svg(tree, size, SvgSettings::default())?;
    surface.finish();
    page.finish();
    document.finish().ok()
}
