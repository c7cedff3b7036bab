//! One plot laid out at its printed size: title, axes and legend. Lengths are in points.

use plotters::style::{BLACK, RGBColor, text_anchor::HPos};

use super::{
    POINTS_PER_MM,
    axis::{AxisRange, Tick},
    canvas::{Canvas, Dash, Spot},
    font::Font,
    legend::Legend,
    series::PlotArea,
    typeset::Typeface,
};
use crate::{
    record::{Plot, Role, Series, Style},
    report::entries::edited,
    stats::sorting::sort_by_number,
};

const PADDING: f64 = 3.0;
const GRID: RGBColor = RGBColor(228, 228, 228);
/// The shares by which the vertical axis may grow, to make room for the legend.
const HEADROOM: [f64; 7] = [0.0, 0.1, 0.2, 0.3, 0.45, 0.6, 0.8];

fn rulers(plot: &Plot, headroom: f64) -> (AxisRange, AxisRange) {
    let data = |part: fn(&Series) -> &Vec<f64>| -> Vec<f64> {
        plot.series.iter().filter(|series| series.role.is_measured()).flat_map(part).copied().collect()
    };
    let others = || plot.series.iter().filter(|series| !series.role.is_measured());
    let x_extras: Vec<f64> = others().flat_map(|series| &series.x).copied().collect();
    let y_extras = [
        data(|series| &series.low),
        data(|series| &series.high),
        others().flat_map(|series| &series.y).copied().collect(),
    ]
    .concat();
    (
        AxisRange::new(plot.x.scale, &[data(|series| &series.x), plot.x.shows.clone()].concat(), &x_extras),
        AxisRange::new(plot.y.scale, &[data(|series| &series.y), plot.y.shows.clone()].concat(), &y_extras)
            .extended(headroom),
    )
}

fn length(mm: f64) -> f64 {
    mm.clamp(*Style::LENGTHS.start(), *Style::LENGTHS.end()) * POINTS_PER_MM
}

/// What does not depend on the place of the legend.
struct PanelDraft<'a> {
    plot: &'a Plot,
    width: f64,
    face: Typeface,
    /// For ticks and the legend.
    small: Typeface,
    title: Vec<String>,
}

struct Axes {
    frame: PlotArea,
    y_label: Vec<String>,
    y_ticks: Vec<Tick>,
}

impl<'a> PanelDraft<'a> {
    fn new(plot: &'a Plot, letter: Option<char>) -> Self {
        let (style, width) = (&plot.style, length(plot.style.width.unwrap_or(Style::COLUMN)));
        let (font, default, shrink) =
            if style.is_journal() { (Font::Serif, 9.0, 0.89) } else { (Font::Sans, 7.5, 0.93) };
        let size = style
            .font_size
            .unwrap_or(default)
            .clamp(*Style::FONT_SIZES.start(), *Style::FONT_SIZES.end())
            .min(width / 14.0);
        let face = Typeface { font, size }.scaled(1.0);
        let title = style.title.as_deref().unwrap_or(if style.is_journal() { "" } else { &plot.title });
        let indent = if letter.is_some() { 2.0 * size } else { 0.0 };
        let mut title = face.wrap(title, width - 2.0 * (PADDING + indent), 3);
        title.extend((title.is_empty() && letter.is_some()).then(String::new));
        Self { plot, width, face, small: face.scaled(shrink), title }
    }

    fn leading(&self) -> f64 {
        1.35 * self.face.size
    }

    /// What lies under the axes, apart from a legend.
    fn foot(&self) -> f64 {
        3.3 * self.face.size
    }

    /// The axes above a legend of the height `beneath`.
    fn axes(&self, headroom: f64, beneath: f64) -> Axes {
        let (plot, size) = (self.plot, self.face.size);
        let top = PADDING + 0.5 * size + self.title.len() as f64 * self.leading();
        let is_square = plot.series.iter().any(|series| series.role == Role::Particles);
        let natural = if is_square { self.width - 6.0 * size } else { 0.6 * self.width };
        // The axes keep a readable height, even if the page must grow for it.
        let height = plot
            .style
            .height
            .map_or(natural, |mm| length(mm) - top - self.foot() - beneath - PADDING)
            .max(5.0 * size);
        let (x, y) = rulers(plot, headroom);
        let y_label = self.face.wrap(plot.y_label(), height + size, 2);
        let y_ticks =
            y.ticks(|labels| labels.windows(2).all(|pair| (pair[1].0 - pair[0].0) * height > 1.9 * size));
        let widest = y_ticks
            .iter()
            .filter_map(|tick| tick.1.as_deref())
            .map(|label| self.small.width(label))
            .fold(0.0, f64::max);
        let left =
            (PADDING + y_label.len() as f64 * self.leading() + widest + 0.8 * size).min(0.6 * self.width);
        let width = self.width - left - PADDING - size;
        let height = if is_square && plot.style.height.is_none() { width } else { height };
        Axes { frame: PlotArea { x, y, left, top, width, height }, y_label, y_ticks }
    }

    /// The axes, the legend with its corner, and the height that this takes beneath them.
    fn arrange(&self) -> (Axes, Legend, Spot, f64) {
        let plot = self.plot;
        let mut notes = Vec::new();
        if plot.style.is_journal() {
            for axes in HEADROOM.into_iter().map(|headroom| self.axes(headroom, 0.0)) {
                if let Some((legend, corner)) = Legend::inside(plot, self.small, &axes.frame) {
                    return (axes, legend, corner, 0.0);
                }
            }
        } else {
            notes.extend(
                plot.has_intervals().then(|| "Bars: 95% intervals, some hidden by their markers.".into()),
            );
            notes.extend_from_slice(&plot.notes);
        }
        let legend = Legend::in_rows(plot, &notes, self.small, self.width - 2.0 * PADDING);
        let (axes, beneath) = (self.axes(0.0, legend.height()), legend.height());
        let corner = (PADDING, axes.frame.top + axes.frame.height + self.foot());
        (axes, legend, corner, beneath)
    }

    fn x_ticks(&self, frame: &PlotArea) -> Vec<Tick> {
        let apart = |pair: &[(f64, &str)]| {
            (pair[1].0 - pair[0].0) * frame.width
                > (self.small.width(pair[0].1) + self.small.width(pair[1].1)) / 2.0 + 0.7 * self.small.size
        };
        frame
            .x
            .only_tick()
            .map_or_else(|| frame.x.ticks(|labels| labels.windows(2).all(apart)), |tick| vec![tick])
    }

    fn draw_frame(&self, canvas: &mut Canvas, Axes { frame, y_ticks, .. }: &Axes) {
        let size = self.small.size;
        for (ticks, horizontal) in [(&self.x_ticks(frame), true), (y_ticks, false)] {
            let at = |along: f64, across: f64| {
                frame.spot(if horizontal { (along, across) } else { (across, along) })
            };
            let depth = if horizontal { frame.height } else { frame.width };
            for (place, label) in ticks {
                if let Some(label) = label {
                    if !self.plot.style.is_journal() {
                        canvas.line(&[at(*place, 0.0), at(*place, 1.0)], GRID, 0.4, Dash::Solid);
                    }
                    let (x, y) = at(*place, -size / depth * if horizontal { 1.15 } else { 0.65 });
                    let x =
                        if horizontal { x.min(self.width - 1.0 - self.small.width(label) / 2.0) } else { x };
                    canvas.text(
                        label,
                        (x, y),
                        self.small,
                        if horizontal { HPos::Center } else { HPos::Right },
                        false,
                    );
                }
                canvas.line(
                    &[at(*place, 0.0), at(*place, -size / depth * if label.is_some() { 0.38 } else { 0.2 })],
                    BLACK,
                    0.5,
                    Dash::Solid,
                );
            }
        }
        let corners = [(0.0, 0.0), (1.0, 0.0), (1.0, 1.0), (0.0, 1.0), (0.0, 0.0), (1.0, 0.0)];
        canvas.line(&corners.map(|corner| frame.spot(corner)), BLACK, 0.5, Dash::Solid);
    }

    fn draw_labels(&self, canvas: &mut Canvas, Axes { frame, y_label, .. }: &Axes) {
        let (plot, face, leading) = (self.plot, self.face, self.leading());
        let centre = frame.left + frame.width / 2.0;
        for (k, line) in self.title.iter().enumerate().filter(|line| !line.1.is_empty()) {
            let x = if face.width(line) <= frame.width { centre } else { self.width / 2.0 };
            canvas.text(line, (x, PADDING + (k as f64 + 0.5) * leading), face, HPos::Center, false);
        }
        for (k, line) in y_label.iter().enumerate() {
            canvas.text(
                line,
                (PADDING + (k as f64 + 0.4) * leading, frame.top + frame.height / 2.0),
                face,
                HPos::Center,
                true,
            );
        }
        for line in face.wrap(plot.x_label(), frame.width + 2.0 * face.size, 1) {
            canvas.text(
                &line,
                (centre, frame.top + frame.height + 2.3 * face.size),
                face,
                HPos::Center,
                false,
            );
        }
    }
}

/// Draws `plot`, with the `letter` of its panel if it is one, and returns its width and height.
pub fn draw(canvas: &mut Canvas, plot: &Plot, letter: Option<char>) -> (f64, f64) {
    let plot = &edited(plot);
    let page = PanelDraft::new(plot, letter);
    let (axes, legend, corner, beneath) = page.arrange();
    page.draw_frame(canvas, &axes);
    let layers = [Role::Floor, Role::Guide, Role::Fit, Role::Excluded, Role::Data, Role::Mark];
    let mut ordered: Vec<&Series> = plot.series.iter().collect();
    sort_by_number(&mut ordered, |series| {
        layers.iter().take_while(|role| **role != series.role).count() as f64
    });
    ordered.into_iter().for_each(|series| axes.frame.draw(canvas, series, page.small.size / 0.93));
    page.draw_labels(canvas, &axes);
    if let Some(letter) = letter {
        canvas.upright(&format!("({letter})"), (PADDING, PADDING + 0.5 * page.leading()), page.face);
    }
    legend.draw(canvas, corner);
    (page.width, axes.frame.top + axes.frame.height + page.foot() + beneath + PADDING)
}
