//! One plot laid out at its printed size: title, axes and legend. Lengths are in points.

use super::{
    POINTS_PER_MM,
    axis::AxisRange,
    backend::Spot,
    font::Font,
    legend::Legend,
    plot_area::PlotArea,
    ticks::{self, PlacedLabels, Tick, placed_labels},
    typeset::Typeface,
};
use crate::{
    record::{Plot, Role, Style},
    report::entries::edited,
};

/// The white border of a panel.
pub const PADDING: f64 = 3.0;
/// The shares by which the vertical axis may grow, to make room for the legend.
const HEADROOM: [f64; 7] = [0.0, 0.1, 0.2, 0.3, 0.45, 0.6, 0.8];

/// Where everything in a panel goes.
pub struct PanelLayout {
    /// With the user's changes to its legend.
    pub plot: Plot,
    pub letter: Option<char>,
    pub width: f64,
    pub height: f64,
    pub lettering: Lettering,
    pub axes: Axes,
    pub legend: Legend,
    pub legend_corner: Spot,
}

/// The typefaces of a panel, and the lines of its title.
pub struct Lettering {
    pub face: Typeface,
    /// For ticks and the legend.
    pub small: Typeface,
    pub title: Vec<String>,
}

pub struct Axes {
    pub area: PlotArea,
    pub x_ticks: Vec<Tick>,
    pub y_ticks: Vec<Tick>,
    /// Its lines.
    pub y_label: Vec<String>,
}

impl PanelLayout {
    pub fn new(plot: &Plot, letter: Option<char>) -> Self {
        let plot = edited(plot);
        let width = length(plot.style.width.unwrap_or(Style::COLUMN));
        let lettering = Lettering::new(&plot, width, letter.is_some());
        let planner = AxesPlanner { plot: &plot, width, lettering: &lettering };

        let inside = if plot.style.is_journal() { planner.with_legend_inside() } else { None };
        let is_legend_beneath = inside.is_none();
        let (axes, legend, legend_corner) = inside.unwrap_or_else(|| planner.with_legend_beneath());
        let beneath = if is_legend_beneath { legend.height() } else { 0.0 };
        let height = axes.area.bottom() + lettering.foot() + beneath + PADDING;
        Self { plot, letter, width, height, lettering, axes, legend, legend_corner }
    }
}

fn length(mm: f64) -> f64 {
    mm.clamp(*Style::LENGTHS.start(), *Style::LENGTHS.end()) * POINTS_PER_MM
}

impl Lettering {
    fn new(plot: &Plot, width: f64, has_letter: bool) -> Self {
        let style = &plot.style;
        let (default_size, small_share) = if style.is_journal() { (9.0, 0.89) } else { (7.5, 0.93) };
        let wanted_size = style.font_size.unwrap_or(default_size);
        let allowed_size = wanted_size.clamp(*Style::FONT_SIZES.start(), *Style::FONT_SIZES.end());
        // Larger text would leave no room for the axes.
        let size = allowed_size.min(width / 14.0);
        let face = Typeface::new(Font::of(style), size);

        let own_title = if style.is_journal() { "" } else { &plot.title };
        let indent = if has_letter { 2.0 * size } else { 0.0 };
        let room = width - 2.0 * (PADDING + indent);
        let mut title = face.wrap(style.title.as_deref().unwrap_or(own_title), room, 3);
        if has_letter && title.is_empty() {
            // The letter needs a line all the same.
            title.push(String::new());
        }
        Self { face, small: face.scaled(small_share), title }
    }

    /// The height of what lies above the axes.
    fn head(&self) -> f64 {
        PADDING + 0.5 * self.face.size + self.title.len() as f64 * self.face.leading()
    }

    /// That of what lies under them, apart from a legend.
    fn foot(&self) -> f64 {
        3.3 * self.face.size
    }
}

/// The measurements set the ranges. Their intervals and the other series widen them only so far.
fn ranges(plot: &Plot) -> (AxisRange, AxisRange) {
    let (mut x_data, mut x_extras) = (plot.x.shows.clone(), Vec::new());
    let (mut y_data, mut y_extras) = (plot.y.shows.clone(), Vec::new());
    for series in &plot.series {
        if series.role.is_measured() {
            x_data.extend(&series.x);
            y_data.extend(&series.y);
            y_extras.extend(series.low.iter().chain(&series.high));
        } else {
            x_extras.extend(&series.x);
            y_extras.extend(&series.y);
        }
    }
    (AxisRange::new(plot.x.scale, &x_data, &x_extras), AxisRange::new(plot.y.scale, &y_data, &y_extras))
}

/// What is fixed while places for the axes and the legend are tried.
struct AxesPlanner<'a> {
    plot: &'a Plot,
    /// That of the panel.
    width: f64,
    lettering: &'a Lettering,
}

impl AxesPlanner<'_> {
    fn with_legend_inside(&self) -> Option<(Axes, Legend, Spot)> {
        HEADROOM.into_iter().find_map(|headroom| {
            let axes = self.axes(headroom, 0.0);
            let (legend, corner) = Legend::inside(self.plot, self.lettering.small, &axes.area)?;
            Some((axes, legend, corner))
        })
    }

    fn with_legend_beneath(&self) -> (Axes, Legend, Spot) {
        let mut notes = Vec::new();
        // A journal has them in its caption.
        if !self.plot.style.is_journal() {
            if self.plot.has_intervals() {
                notes.push("Bars: 95% intervals, some hidden by their markers.".into());
            }
            notes.extend_from_slice(&self.plot.notes);
        }
        let legend = Legend::in_rows(self.plot, &notes, self.lettering.small, self.width - 2.0 * PADDING);
        let axes = self.axes(0.0, legend.height());
        let corner = (PADDING, axes.area.bottom() + self.lettering.foot());
        (axes, legend, corner)
    }

    /// The axes above a legend of the height `beneath`.
    fn axes(&self, headroom: f64, beneath: f64) -> Axes {
        let Lettering { face, small, .. } = *self.lettering;
        let (x, y) = ranges(self.plot);
        let y = y.extended(headroom);

        let top = self.lettering.head();
        let is_scatter = self.plot.series.iter().any(|series| series.role == Role::Particles);
        let wanted_height = match self.plot.style.height {
            Some(mm) => length(mm) - top - self.lettering.foot() - beneath - PADDING,
            None if is_scatter => self.width - 6.0 * face.size,
            None => 0.6 * self.width,
        };
        // The axes keep a readable height, even if the page must grow for it.
        let mut height = wanted_height.max(5.0 * face.size);

        let y_label = face.wrap(self.plot.y_label(), height + face.size, 2);
        let y_ticks = ticks::choose(&y, &|labels| {
            labels.array_windows().all(|[(lower, _), (upper, _)]| (upper - lower) * height > 1.9 * face.size)
        });
        let label_widths = placed_labels(&y, &y_ticks).into_iter().map(|(_, label)| small.width(label));
        let widest_label = label_widths.fold(0.0, f64::max);
        let wanted_left = PADDING + y_label.len() as f64 * face.leading() + widest_label + 0.8 * face.size;
        let left = wanted_left.min(0.6 * self.width);

        let x_ticks = match x.only_value {
            Some(value) => vec![Tick::labelled(value)],
            None => ticks::choose(&x, &|labels| self.stand_apart(labels, left)),
        };
        let width = self.area_width(&placed_labels(&x, &x_ticks), left);
        // The width was not known when the height of a square was estimated.
        if is_scatter && self.plot.style.height.is_none() {
            height = width;
        }
        Axes { area: PlotArea { x, y, left, top, width, height }, x_ticks, y_ticks, y_label }
    }

    /// The width of axes that start at `left`, and keep the last of these labels within the panel.
    fn area_width(&self, labels: &PlacedLabels, left: f64) -> f64 {
        let room = self.width - left;
        let usual = room - PADDING - self.lettering.face.size;
        let Some(&(place, label)) = labels.last() else { return usual };
        let room_to_tick = room - 1.0 - self.lettering.small.width(label) / 2.0;
        (room_to_tick / place).clamp(0.5 * usual, usual)
    }

    /// Whether these labels of the horizontal axis leave gaps between them.
    fn stand_apart(&self, labels: &PlacedLabels, left: f64) -> bool {
        let small = self.lettering.small;
        let width = self.area_width(labels, left);
        labels.array_windows().all(|[(place, label), (next_place, next_label)]| {
            let taken = (small.width(label) + small.width(next_label)) / 2.0;
            (next_place - place) * width > taken + 0.7 * small.size
        })
    }
}
