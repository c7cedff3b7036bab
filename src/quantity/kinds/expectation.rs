//! (1/N) Σ E φ(Xⁱ) at T and over time. A moment is the case φ = |x|^power.

use std::sync::Arc;

use crate::{
    error::fault::given,
    formula::{Binary, Expr},
    model::{Argument, Field, Scale},
    quantity::{
        Description, Frame, Kind, Measured, Observed, Prepared, Quantity, Reading, Series,
        distances::{add_moments, variance},
        missed::missed,
        schedule::{Watch, along_curve},
        tails::{self, Spread},
    },
    space::View,
    stats::Estimate,
    text::exact,
    theory::Sampled,
};

/// The observations: φ, its tails, and the mean square and the means about the start's centre.
const TAILS: usize = 1;
const REACH: usize = TAILS + tails::WIDTH;

/// The quantity of a run that only describes a system.
pub const MOMENT: Kind = Kind {
    name: "moment",
    about: "The mean of |x|^`power` at T.",
    keys: &["power"],
    build: |settings| {
        settings.refuse_periods("`expectation` with a periodic `test`")?;
        let power = given(settings.power, "measure.power", "2")?;
        let formula = Expr::Binary(Binary::Pow, Expr::Name("r".into()).into(), Expr::Number(power).into());
        let argument = Argument { letter: 'x', dimension: settings.dimension };
        let test = Field::from_formulas(&[formula], argument, &|_| f64::NAN);
        Ok(Arc::new(Expectation { test, label: format!("E|X|^{{{}}}", exact(power)) }))
    },
};

pub const KIND: Kind = Kind {
    name: "expectation",
    about: "The mean of `test` at T.",
    keys: &["test"],
    build: |settings| {
        let test = settings.test()?;
        Ok(Arc::new(Expectation { test: test.field, label: format!("E[{}]", test.text) }))
    },
};

/// The mean of a test function.
struct Expectation {
    /// φ.
    test: Field,
    /// The axis label.
    label: String,
}

impl Expectation {
    /// Distrusts `reading` if a few of the samples at `record` carry it, or if they may have missed what does.
    fn review(&self, reading: &mut Reading, records: &Series, record: usize, scale: &Scale) {
        tails::review_particles(reading, records, record, TAILS);
        let (means, mean) = (records.means(record..record + 1), records.at(record, 0));
        let offsets = &means[REACH + 1..];
        let variance = variance(&means[REACH..]);
        let is_random = records.at(record, REACH).stderr() > 1e-9 * means[REACH] && variance > 0.0;
        // Particles that move as one have no spread among themselves to go by.
        let spread = Spread::at(records, record, TAILS);
        let moves_as_one = spread.size == 0.0 && mean.stderr() > 0.0;
        if reading.caveat.is_some() || !is_random || moves_as_one {
            return;
        }
        let centre: Vec<f64> =
            offsets.iter().zip(&scale.centre).map(|(offset, centre)| centre + offset).collect();
        let stderr = mean.stderr().max(1e-9 * mean.value.abs());
        let sample = Sampled {
            centre: &centre,
            deviation: variance.sqrt(),
            count: records.samples,
            mean: mean.value,
            stderr,
        };
        if let Some(caveat) = missed(&self.test, &sample, spread, scale) {
            reading.distrust(caveat);
        }
    }
}

impl Quantity for Expectation {
    fn test(&self) -> Option<&Field> {
        Some(&self.test)
    }

    fn describe(&self) -> Description {
        let mut description = Description::single(format!("{} at T", self.label));
        description.readings.push(("sup", format!("sup over t of {}", self.label), None));
        description.curves.push(("value", false));
        description
    }

    fn records(&self, steps: u64) -> Vec<u64> {
        along_curve(steps)
    }

    fn width(&self, dimension: usize) -> usize {
        REACH + 1 + dimension
    }

    fn observe(&self, frame: &Frame, _: View, sums: &mut [f64]) {
        sums[0] += tails::observe(&self.test.values_at(frame.x), &mut sums[TAILS..]);
        add_moments(frame.x, &frame.prepared.scale.centre, &mut sums[REACH..]);
    }

    fn watched(&self, steps: u64, _: usize) -> Option<Watch> {
        Some(Watch::for_supremum(steps, 1))
    }

    fn watch(&self, frame: &Frame, _: View, out: &mut [&mut [f64]]) {
        self.test.evaluate(frame.x, out);
    }

    fn estimate(&self, Observed { records, watched }: &Observed, prepared: &Prepared) -> Measured {
        let (last, highest) = (records.last(), records.peak(|means| means[0]));
        let (mut value, mut sup): (Reading, Reading) = (records.at(last, 0).into(), watched.sup(0).into());
        self.review(&mut value, records, last, &prepared.scale);
        self.review(&mut sup, records, highest, &prepared.scale);
        let mut curve = records.curve(&self.label, 0);
        if value.caveat.is_some() {
            curve.values = curve.values.iter().map(Estimate::without_interval).collect();
            curve.caveat.clone_from(&value.caveat);
        }
        Measured {
            readings: vec![value, sup],
            curves: vec![curve],
            reach: Some(records.at(last, REACH).value.sqrt()),
            ..Measured::default()
        }
    }
}
