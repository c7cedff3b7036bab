//! Figures are read back with usvg, and what they show is held to the data.

use resvg::{
    tiny_skia::{PathSegment, Point},
    usvg::{self, Color, Node, Paint},
};

use super::{Figure, PanelGrid, backend::PIXELS_PER_POINT, parse};
use crate::record::{Axis, AxisScale, Plot, Role, Series};

const BLACK: Color = Color { red: 0, green: 0, blue: 0 };
/// The colour of group 0.
const BLUE: Color = Color { red: 0, green: 114, blue: 178 };
/// In points.
const PRECISION: f64 = 0.05;

type Polyline = Vec<(f64, f64)>;

/// What an SVG shows, in points from its top left corner.
#[derive(Default)]
struct Picture {
    strokes: Vec<(Color, Polyline)>,
    /// The centres of the filled shapes.
    fills: Vec<(Color, (f64, f64))>,
    /// Each with the x of its anchor and the y of its baseline.
    texts: Vec<(String, (f64, f64))>,
}

fn in_points(x: f32, y: f32) -> (f64, f64) {
    (f64::from(x) / PIXELS_PER_POINT, f64::from(y) / PIXELS_PER_POINT)
}

fn colour(paint: &Paint) -> Color {
    let Paint::Color(colour) = paint else { panic!("a paint that is no colour") };
    *colour
}

impl Picture {
    fn of(plots: &[Plot]) -> Self {
        let figure = Figure::new(PanelGrid { plots, columns: 2, are_lettered: plots.len() > 1 });
        let mut picture = Self::default();
        picture.add(parse(&figure.inline_svg()).unwrap().root());
        picture
    }

    fn add(&mut self, group: &usvg::Group) {
        for node in group.children() {
            match node {
                Node::Group(inner) => self.add(inner),
                Node::Path(path) => self.add_path(path),
                Node::Text(text) => {
                    let [chunk] = text.chunks() else { panic!("text in several places") };
                    self.texts.push((chunk.text().into(), in_points(chunk.x().unwrap(), chunk.y().unwrap())));
                }
                Node::Image(_) => panic!("an image"),
            }
        }
    }

    fn add_path(&mut self, path: &usvg::Path) {
        if let Some(fill) = path.fill() {
            let bounds = path.bounding_box();
            let centre = in_points(bounds.x() + bounds.width() / 2.0, bounds.y() + bounds.height() / 2.0);
            self.fills.push((colour(fill.paint()), centre));
        }
        let Some(stroke) = path.stroke() else { return };
        for segment in path.data().segments() {
            match segment {
                PathSegment::MoveTo(Point { x, y }) => {
                    self.strokes.push((colour(stroke.paint()), vec![in_points(x, y)]));
                }
                PathSegment::LineTo(Point { x, y }) => {
                    self.strokes.last_mut().unwrap().1.push(in_points(x, y))
                }
                _ => {}
            }
        }
    }

    fn strokes(&self, colour: Color) -> Vec<&Polyline> {
        self.strokes.iter().filter(|stroke| stroke.0 == colour).map(|stroke| &stroke.1).collect()
    }

    fn markers(&self) -> Polyline {
        self.fills.iter().filter(|fill| fill.0 == BLUE).map(|fill| fill.1).collect()
    }

    /// The top left and the bottom right corner of each pair of axes.
    fn frames(&self) -> Vec<[(f64, f64); 2]> {
        let rectangles = self.strokes(BLACK).into_iter().filter(|corners| corners.len() == 5);
        rectangles.map(|corners| [corners[0], corners[2]]).collect()
    }

    fn place_of(&self, text: &str) -> (f64, f64) {
        self.texts
            .iter()
            .find(|found| found.0 == text)
            .unwrap_or_else(|| panic!("{text}: {:?}", self.texts))
            .1
    }
}

fn plot(scale: AxisScale, series: Vec<Series>) -> Plot {
    Plot { series, ..Plot::new(Axis::new("x", scale), Axis::new("y", scale)) }
}

fn diagonal(values: &[f64]) -> Series {
    Series::through(Role::Data, Some(0), values.iter().map(|&value| (value, value)))
}

#[track_caller]
fn assert_near(found: (f64, f64), expected: (f64, f64)) {
    let error = (found.0 - expected.0).abs().max((found.1 - expected.1).abs());
    assert!(error < PRECISION, "{found:?}, not {expected:?}");
}

#[test]
fn markers_lie_where_their_values_say_on_either_scale_and_in_every_panel() {
    // The middle value lies a quarter of the way on each scale.
    let plots = [
        plot(AxisScale::Linear, vec![diagonal(&[-1.0, 0.0, 3.0])]),
        plot(AxisScale::Log, vec![diagonal(&[1e-20, 1e-19, 1e-16])]),
        plot(AxisScale::Log, vec![diagonal(&[1e-200, 1e-100, 1e200])]),
        plot(AxisScale::Log, vec![diagonal(&[1e290, 1e294, 1e306])]),
        plot(AxisScale::Linear, vec![diagonal(&[-1e305, 0.0, 3e305])]),
    ];
    let picture = Picture::of(&plots);
    let (frames, markers) = (picture.frames(), picture.markers());
    assert_eq!((frames.len(), markers.len()), (5, 15));
    for (&[(left, top), (right, bottom)], markers) in frames.iter().zip(markers.chunks(3)) {
        for (&marker, share) in markers.iter().zip([0.0, 0.25, 1.0]) {
            // The margins are 6% of the span of the data.
            let place = (0.06 + share) / 1.12;
            assert_near(marker, (left + place * (right - left), bottom - place * (bottom - top)));
        }
    }
    let [first, second, third, ..] = frames[..] else { unreachable!() };
    assert!(second[0].0 > first[1].0 && second[0].1 == first[0].1, "the second is beside the first");
    assert!(third[0].1 > first[1].1 && third[0].0 < first[1].0, "the third is under it");
}

#[test]
fn a_label_and_a_tick_stand_under_the_value_that_they_name() {
    let series = Series::through(Role::Data, Some(0), [(0.3, 700.0), (2.0, 800.0), (30.0, 900.0)]);
    let picture = Picture::of(&[plot(AxisScale::Log, vec![series])]);
    let (x, bottom) = (picture.markers()[1].0, picture.frames()[0][1].1);
    assert_eq!(picture.place_of("2").0, x);
    assert!(picture.strokes(BLACK).iter().any(|tick| tick[0] == (x, bottom) && tick[1].1 > bottom));
}

#[test]
fn a_line_that_leaves_the_axes_is_cut_and_keeps_its_slope() {
    // y = x³ passes through both markers, and far beyond the top and the bottom.
    let cubic = |role: Role, xs: [f64; 2]| Series::through(role, Some(0), xs.map(|x| (x, x * x * x)));
    let series = vec![cubic(Role::Data, [1.0, 2.0]), cubic(Role::Fit, [1e-30, 1e30])];
    let picture = Picture::of(&[plot(AxisScale::Log, series)]);
    let [(_, top), (_, bottom)] = picture.frames()[0];
    let [first, second] = picture.markers()[..] else { panic!("two markers") };
    let x_at = |y: f64| first.0 + (y - first.1) * (second.0 - first.0) / (second.1 - first.1);
    let [line] = picture.strokes(BLUE)[..] else { panic!("one line") };
    assert_near(line[0], (x_at(bottom), bottom));
    assert_near(line[1], (x_at(top), top));
}

#[test]
fn a_bar_that_reaches_below_zero_runs_to_the_edge_and_has_no_cap_there() {
    let series = Series::with_intervals(Role::Data, Some(0), [[1.0, 1.0, -1.0, 3.0]]);
    let picture = Picture::of(&[plot(AxisScale::Log, vec![series])]);
    let (x, bottom) = (picture.markers()[0].0, picture.frames()[0][1].1);
    let [bar, cap] = picture.strokes(BLUE)[..] else { panic!("a bar and one cap") };
    assert_near(bar[0], (x, bottom));
    assert_near(bar[1], ((cap[0].0 + cap[1].0) / 2.0, cap[0].1));
}

#[test]
fn a_guide_of_one_point_is_a_dashed_level_across_the_axes() {
    let level = Series::through(Role::Guide, Some(0), [(1.0, 2.0)]);
    let picture = Picture::of(&[plot(AxisScale::Linear, vec![diagonal(&[1.0, 2.0]), level])]);
    let [(left, _), (right, _)] = picture.frames()[0];
    let (dashes, y) = (picture.strokes(BLUE), picture.markers()[1].1);
    // Dashes of 4 points, with gaps of 2.2.
    assert_eq!(dashes.len(), ((right - left) / 6.2).ceil() as usize);
    assert_near(dashes[1][0], (left + 6.2, y));
    assert_near(dashes[1][1], (left + 10.2, y));
}

#[test]
fn a_long_label_at_the_end_of_an_axis_stays_on_the_page() {
    let plots = [plot(AxisScale::Linear, vec![diagonal(&[1.000001e100, 1.000002e100])])];
    let tree = parse(&Figure::new(PanelGrid::single(&plots[0])).inline_svg()).unwrap();
    assert!(Picture::of(&plots).texts.iter().any(|text| text.0 == "1.000002×10100"));
    let right_edge = tree.root().abs_bounding_box().right();
    assert!(right_edge < tree.size().width() + 0.01, "{right_edge} of {:?}", tree.size());
}

#[test]
fn markup_in_a_users_words_is_read_back_as_those_words() {
    let words = "</text><a b=\"c\"> &amp; ]]>";
    let mut plot = plot(AxisScale::Linear, vec![diagonal(&[1.0, 2.0]).labelled(words)]);
    plot.title = words.into();
    plot.x.label = words.into();
    plot.y.label = words.into();
    plot.notes.push(words.into());
    assert_eq!(Picture::of(&[plot]).texts.iter().filter(|text| text.0 == words).count(), 5);
}
