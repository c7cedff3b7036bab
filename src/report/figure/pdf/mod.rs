//! A parsed figure → a vector PDF of one page, whose text can be searched and copied.

mod fonts;
mod page;

use std::io::Write;

use pdf_writer::{Filter, Finish, Name, Pdf, Rect, Ref, Settings};
use resvg::usvg::{Transform, Tree};

use page::Page;

const COMPACT: Settings = Settings { pretty: false };

/// A PDF, and the number of its next object.
struct Document {
    pdf: Pdf,
    next: Ref,
}

impl Document {
    /// Adds `bytes` as a compressed stream, whose dictionary also has `entries`.
    fn stream(&mut self, bytes: &[u8], entries: &[(Name, i32)]) -> Option<Ref> {
        let mut encoder = flate2::write::ZlibEncoder::new(Vec::new(), flate2::Compression::default());
        encoder.write_all(bytes).ok()?;
        let id = self.next.bump();
        self.pdf
            .stream(id, &encoder.finish().ok()?)
            .filter(Filter::FlateDecode)
            .pairs(entries.iter().copied());
        Some(id)
    }
}

/// `size` is in points. Nothing if the tree has more than paths and text in plain colours.
pub fn pdf(tree: &Tree, size: (f64, f64)) -> Option<Vec<u8>> {
    let (width, height) = (size.0 as f32, size.1 as f32);
    // The y axis of a PDF points up.
    let onto_page = Transform::from_row(
        width / tree.size().width(),
        0.0,
        0.0,
        -height / tree.size().height(),
        0.0,
        height,
    );
    let Page { content, fonts } = Page::new(tree, onto_page)?;

    let mut document = Document { pdf: Pdf::with_settings(COMPACT), next: Ref::new(1) };
    let [catalog, pages, only_page] = [(); 3].map(|()| document.next.bump());
    let content = document.stream(&content.finish(), &[])?;
    let mut embedded = Vec::new();
    for font in &fonts {
        embedded.push((font.name(), font.embed(&mut document)?));
    }

    let mut pdf = document.pdf;
    // pdflatex warns of a figure of a later version than its own output.
    pdf.set_version(1, 4);
    pdf.catalog(catalog).pages(pages);
    pdf.pages(pages).kids([only_page]).count(1);
    let mut page = pdf.page(only_page);
    page.parent(pages).media_box(Rect::new(0.0, 0.0, width, height)).contents(content);
    page.resources().fonts().pairs(embedded);
    page.finish();
    Some(pdf.finish())
}

#[cfg(test)]
mod tests;
