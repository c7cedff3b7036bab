//! An axis as plotters takes it: its linear or its logarithmic coordinate, with our ticks.

use std::ops::Range;

use plotters::{
    chart::ChartContext,
    coord::{
        cartesian::Cartesian2d,
        combinators::{IntoLogRange, LogCoord},
        ranged1d::{KeyPointHint, NoDefaultFormatting, Ranged, ValueFormatter},
        types::RangedCoordf64,
    },
};

use super::{axis::AxisRange, backend::SvgBackend, ticks::Tick};

pub type Chart = ChartContext<'static, SvgBackend, Cartesian2d<Coordinate, Coordinate>>;

/// Plotters has a type for each scale, but a plot chooses its scales as the program runs.
enum Mapping {
    Linear(RangedCoordf64),
    Log(LogCoord<f64>),
}

pub struct Coordinate {
    mapping: Mapping,
    ticks: Vec<Tick>,
}

impl Coordinate {
    pub fn new(range: &AxisRange, ticks: &[Tick]) -> Self {
        let mapping = if range.is_log {
            Mapping::Log(range.ends().log_scale().into())
        } else {
            Mapping::Linear(range.ends().into())
        };
        Self { mapping, ticks: ticks.to_vec() }
    }
}

impl Ranged for Coordinate {
    type FormatOption = NoDefaultFormatting;
    type ValueType = f64;

    fn map(&self, value: &f64, end_pixels: (i32, i32)) -> i32 {
        match &self.mapping {
            Mapping::Linear(linear) => linear.map(value, end_pixels),
            Mapping::Log(log) => log.map(value, end_pixels),
        }
    }

    /// The values that get a label and a line of the grid. There is no finer grid.
    fn key_points<Hint: KeyPointHint>(&self, hint: Hint) -> Vec<f64> {
        if hint.weight().allow_light_points() {
            return Vec::new();
        }
        self.ticks.iter().filter(|tick| tick.label.is_some()).map(|tick| tick.value).collect()
    }

    fn range(&self) -> Range<f64> {
        match &self.mapping {
            Mapping::Linear(linear) => linear.range(),
            Mapping::Log(log) => log.range(),
        }
    }
}

impl ValueFormatter<f64> for Coordinate {
    fn format_ext(&self, value: &f64) -> String {
        let tick = self.ticks.iter().find(|tick| tick.value == *value);
        tick.and_then(|tick| tick.label.clone()).unwrap_or_default()
    }
}
