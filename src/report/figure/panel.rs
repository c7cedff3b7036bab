//! A panel that is laid out, drawn as a chart of plotters with its words around it. Lengths are in points.

use plotters::{prelude::*, style::text_anchor::HPos};

use super::{
    backend::{Canvas, DrawResult, pixel_at, pixels},
    coordinate::{Chart, Coordinate},
    elements::{THIN, draw_stroke_at, pen, text_style},
    layout::{Axes, PADDING, PanelLayout},
    series::SeriesPainter,
    ticks::Tick,
};

const GRID: RGBColor = RGBColor(228, 228, 228);
const GRID_WIDTH: f64 = 0.4;
/// In units of the size of their labels: the lengths of ticks, and the distance from the axis to a label.
const MAJOR_TICK: f64 = 0.38;
const MINOR_TICK: f64 = 0.2;
const LABEL_DISTANCE: f64 = 0.65;

/// Draws on a `canvas` of the size of the panel.
pub fn draw(canvas: &Canvas, layout: &PanelLayout) -> DrawResult {
    let mut chart = chart(canvas, layout)?;
    draw_grid_and_numbers(&mut chart, layout)?;
    draw_frame_and_ticks(&chart, layout)?;
    let unit = layout.lettering.small.size / 0.93;
    SeriesPainter { chart: &chart, area: &layout.axes.area, unit }.draw_all(&layout.plot.series)?;
    draw_title(canvas, layout)?;
    draw_axis_labels(canvas, layout)?;
    layout.legend.draw(canvas, layout.legend_corner)
}

fn chart(canvas: &Canvas, layout: &PanelLayout) -> DrawResult<Chart> {
    let Axes { area, x_ticks, y_ticks, .. } = &layout.axes;
    ChartBuilder::on(canvas)
        .margin_top(pixels(area.top))
        .margin_right(pixels(layout.width - area.left - area.width))
        .x_label_area_size(pixels(layout.height - area.bottom()))
        .y_label_area_size(pixels(area.left))
        .build_cartesian_2d(Coordinate::new(&area.x, x_ticks), Coordinate::new(&area.y, y_ticks))
}

fn draw_grid_and_numbers(chart: &mut Chart, layout: &PanelLayout) -> DrawResult {
    let small = layout.lettering.small;
    let mut mesh = chart.configure_mesh();
    mesh.bold_line_style(pen(GRID, GRID_WIDTH));
    if layout.plot.style.is_journal() {
        mesh.disable_mesh();
    }
    mesh.label_style(text_style(small, HPos::Center));
    // The axes of a mesh have two sides and no minor ticks, so they stay unseen. A label is two of their ticks away.
    mesh.axis_style(TRANSPARENT);
    mesh.set_all_tick_mark_size(pixels(LABEL_DISTANCE * small.size / 2.0));
    mesh.draw()
}

fn draw_frame_and_ticks(chart: &Chart, layout: &PanelLayout) -> DrawResult {
    let (area, pen) = (chart.plotting_area(), pen(BLACK, THIN));
    let (x, y) = (chart.x_range(), chart.y_range());
    let length = |tick: &Tick| {
        let share = if tick.label.is_some() { MAJOR_TICK } else { MINOR_TICK };
        share * layout.lettering.small.size
    };
    for tick in &layout.axes.x_ticks {
        draw_stroke_at(area, (tick.value, y.start), [(0.0, 0.0), (0.0, length(tick))], pen)?;
    }
    for tick in &layout.axes.y_ticks {
        draw_stroke_at(area, (x.start, tick.value), [(0.0, 0.0), (-length(tick), 0.0)], pen)?;
    }
    area.draw(&Rectangle::new([(x.start, y.end), (x.end, y.start)], pen))
}

/// With the letter of the panel, if it has one.
fn draw_title(canvas: &Canvas, layout: &PanelLayout) -> DrawResult {
    let (face, area) = (layout.lettering.face, &layout.axes.area);
    let middle_of_line = |k: usize| PADDING + (k as f64 + 0.5) * face.leading();
    for (k, line) in layout.lettering.title.iter().enumerate().filter(|(_, line)| !line.is_empty()) {
        let fits_over_axes = face.width(line) <= area.width;
        let x = if fits_over_axes { area.left + area.width / 2.0 } else { layout.width / 2.0 };
        canvas.draw_text(line, &text_style(face, HPos::Center), pixel_at((x, middle_of_line(k))))?;
    }
    if let Some(letter) = layout.letter {
        // The letter is no variable.
        let mut upright = text_style(face, HPos::Left);
        upright.font = upright.font.style(FontStyle::Normal);
        canvas.draw_text(&format!("({letter})"), &upright, pixel_at((PADDING, middle_of_line(0))))?;
    }
    Ok(())
}

fn draw_axis_labels(canvas: &Canvas, layout: &PanelLayout) -> DrawResult {
    let (face, area) = (layout.lettering.face, &layout.axes.area);
    let centred = text_style(face, HPos::Center);
    let upwards = centred.transform(FontTransform::Rotate270);
    for (k, line) in layout.axes.y_label.iter().enumerate() {
        let x = PADDING + (k as f64 + 0.4) * face.leading();
        canvas.draw_text(line, &upwards, pixel_at((x, area.top + area.height / 2.0)))?;
    }
    let beneath = (area.left + area.width / 2.0, area.bottom() + 2.3 * face.size);
    for line in face.wrap(layout.plot.x_label(), area.width + 2.0 * face.size, 1) {
        canvas.draw_text(&line, &centred, pixel_at(beneath))?;
    }
    Ok(())
}
