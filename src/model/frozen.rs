//! The equation of the paper's form that a model resembles at its start. It gives lengths and rates to the guards, and
//! never enters a result.

use super::{Field, Input, Mean, Model, Sigma};
use crate::{formula::Substitution, noise::Key, space::Particles, stats::mean};

/// The particles that stand for the initial law.
pub(super) const SAMPLES: usize = 32;

/// b(x), K(z) and one σ.
pub struct Frozen {
    /// b, with the means held.
    pub drift: Field,
    /// K, with the other particle at the centre of the start.
    pub interaction: Field,
    /// The size of σ in the noisiest coordinate.
    pub sigma: f64,
}

/// The mean of `transform` of each output of `field`, where sample i has the `inputs(i, input)`.
fn average(field: &Field, inputs: impl Fn(usize, Input) -> f64, transform: fn(f64) -> f64) -> Vec<f64> {
    let mut machine = field.machine();
    let column = |c: usize| std::array::from_fn::<f64, SAMPLES, _>(|i| inputs(i, field.inputs()[c]));
    let finite_mean = |values: &[f64]| {
        mean(values.iter().map(|&value| if value.is_finite() { transform(value) } else { 0.0 }))
    };
    machine.on_block(SAMPLES, column).iter().map(|output| finite_mean(&output.0[..SAMPLES])).collect()
}

impl Model {
    /// The columns of the means for a particle at `centre`, among `sample`.
    pub(super) fn means_at(&self, centre: &[f64], sample: &Particles, time: f64) -> Vec<f64> {
        let of = |mean: &Mean| {
            let field = &mean.field;
            let inputs = |i: usize, input| match input {
                Input::Own(c) if field.is_of_pairs() => centre[c],
                Input::Own(c) | Input::Other(c) => sample.column(c)[i],
                Input::Difference(c) => centre[c] - sample.column(c)[i],
                Input::Time | Input::Mean(_) => time,
            };
            if mean.is_linear() {
                return average(field, inputs, |value| value);
            }
            let mut outputs = Particles::zeros(SAMPLES, field.program().outputs());
            let column = |c: usize| std::array::from_fn::<f64, SAMPLES, _>(|i| inputs(i, field.inputs()[c]));
            for (out, block) in
                outputs.all_columns_mut().into_iter().zip(field.machine().on_block(SAMPLES, column))
            {
                out.copy_from_slice(&block.0[..SAMPLES]);
            }
            mean.over(outputs.all())
                .into_iter()
                .map(|value| if value.is_finite() { value } else { 0.0 })
                .collect()
        };
        self.means.iter().flat_map(of).collect()
    }

    /// With t held at `time`, and the means at those of the initial law.
    pub fn frozen(&self, time: f64) -> Frozen {
        if let Some(sigma) = self.sigma.as_number().filter(|_| self.fields().all(Field::is_plain)) {
            return Frozen { drift: self.drift.clone(), interaction: self.interaction.clone(), sigma };
        }
        let (centre, sample) =
            (self.initial.centre_and_spread().0, self.initial.marginal().draw(Key::new(0), 0..1, SAMPLES));
        let means = self.means_at(&centre, &sample, time);
        let held = |field: &Field| {
            field.restricted(|input| match input {
                Input::Own(c) if field.is_of_pairs() => Substitution::Shifted(c, centre[c]),
                Input::Own(c) | Input::Difference(c) => Substitution::Shifted(c, 0.0),
                Input::Other(c) => Substitution::Constant(centre[c]),
                Input::Time => Substitution::Constant(time),
                Input::Mean(column) => Substitution::Constant(means[column]),
            })
        };
        let inputs = |i: usize, input| match input {
            Input::Own(c) => sample.column(c)[i],
            Input::Mean(column) => means[column],
            _ => time,
        };
        let sizes = match &self.sigma {
            Sigma::Constant(each) => each.clone(),
            Sigma::Varying(field) => average(field, inputs, f64::abs),
            Sigma::Matrix(matrix) => {
                let mut rows = vec![0f64; self.dimension];
                for (&(row, _), entry) in
                    matrix.pattern.places.iter().zip(average(&matrix.entries, inputs, f64::abs))
                {
                    rows[row] = rows[row].hypot(entry);
                }
                rows
            }
        };
        Frozen {
            drift: held(&self.drift),
            interaction: held(&self.interaction),
            sigma: sizes.into_iter().fold(0.0, f64::max),
        }
    }

    /// The same at times that stand for a run up to `horizon`. They are uneven, so that no period escapes them.
    pub(super) fn frozen_over(&self, horizon: f64) -> impl Iterator<Item = Frozen> {
        let count = if self.depends_on_time() { 16 } else { 1 };
        (0..count).map(move |k| self.frozen(horizon * (0.618_034 * f64::from(k)).fract()))
    }
}
