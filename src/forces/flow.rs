//! The motion of each batch under its pair forces alone, by the Runge–Kutta pair of Dormand and Prince.
//!
//! Every batch has its own step, which shrinks as far as a singular K demands. Those still on their way lie side by side, so
//! that they fill the vector lanes, and no bit of a batch depends on the others.

use super::{
    Work,
    dormand_prince::{DORMAND_PRINCE, STAGES},
    pair_sum::PairSum,
    power_flow::PowerFlow,
};
use crate::{
    batch::Partition,
    model::Model,
    simd::{combine, update, vectorised},
    space::Particles,
};

/// The error allowed in one step, as a share of how far the batch has moved.
const TOLERANCE: f64 = 1e-8;
/// A pair that attracts has met when this share of its distance is left.
const MET: f64 = 1e-6;
const MOST_ATTEMPTS: usize = 10_000;
/// The particles followed at a time.
const AT_ONCE: usize = 2048;

/// After an attempt, a step is scaled by this share of the factor that would just meet the tolerance, within these limits.
const SAFETY: f64 = 0.8;
const STEP_FACTORS: [f64; 2] = [0.05, 4.0];

/// Why a batch could not be followed.
pub enum Lost {
    /// K is not finite where it is.
    NotFinite,
    /// Its steps shrink without end.
    Stalled,
}

/// A batch on its way.
struct Moving {
    index: usize,
    /// Member m is at `first` + m · `stride`, in tile order.
    first: usize,
    stride: usize,
    elapsed: f64,
    step: f64,
}

pub struct Flow<'a> {
    model: &'a Model,
    pairs: PairSum,
    /// If the motion of a pair is known.
    of_power: Option<PowerFlow>,
    /// Whether K is odd and attracts at short range, so that a pair which meets stays together.
    is_sticky: bool,
    /// All particles in tile order, at the start and now.
    origin: Particles,
    current: Particles,
    /// Those on their way, member by member: where their step starts, its stage, its slopes and its error.
    start: Particles,
    stage: Particles,
    slopes: [Particles; STAGES],
    error: Particles,
    /// For each of those, the step over p − 1.
    factors: Vec<f64>,
}

/// Writes Σ `weights[k]` · `slopes[k]`, times `factors`.
fn weigh(weights: &[f64], slopes: &[Particles], c: usize, factors: &[f64], out: &mut [f64]) {
    vectorised!(_ => {
        out.fill(0.0);
        for (&weight, slope) in weights.iter().zip(slopes) {
            combine(out, slope.column(c), factors, |sum, slope, factor| sum + weight * factor * slope);
        }
    });
}

impl<'a> Flow<'a> {
    /// For points of `width` numbers: positions, or sites.
    pub fn new(model: &'a Model, width: usize) -> Self {
        let kernel = &model.interaction;
        let vectors = || Particles::zeros(0, model.dimension);
        let is_odd = kernel.signs().is_some_and(|signs| signs.iter().all(|&sign| sign < 0.0));
        let attracts = |axis: usize| {
            let pull = kernel.machine().at(|c| if c == axis { 1e-100 } else { 0.0 }).nth(axis);
            pull.is_some_and(|pull| pull < 0.0)
        };
        Self {
            model,
            pairs: PairSum::new(kernel),
            of_power: PowerFlow::new(kernel),
            is_sticky: is_odd && (0..model.dimension).all(attracts),
            origin: Particles::zeros(0, width),
            current: vectors(),
            start: vectors(),
            stage: Particles::zeros(0, width),
            slopes: std::array::from_fn(|_| vectors()),
            error: vectors(),
            factors: Vec::new(),
        }
    }

    /// Writes where the particles at `sites` are after `span`. `work` gets the cost, in equal shares of the particles.
    pub fn follow(
        &mut self,
        sites: &Particles,
        partition: &Partition,
        span: f64,
        out: &mut Particles,
        work: &mut [Work],
    ) -> Result<(), Lost> {
        if let (Some(of_power), Some(pairs)) = (&mut self.of_power, partition.pairs()) {
            let evaluations = (pairs.len() / work.len()) as f64;
            work.iter_mut().for_each(|work| work.kernel_evaluations += evaluations);
            return of_power.follow(sites, pairs, span, out);
        }
        let (tiling, count) = (partition.tiling, sites.count());
        self.origin.resize(count);
        self.current.resize(count);
        partition.sort(sites, &mut self.origin, out);
        self.current.copy_from(&self.origin);
        let batches = count / tiling.size;
        let batches_per_share = batches / work.len();
        let at_once = (AT_ONCE / tiling.size).max(1);
        let per_attempt = STAGES as f64 * self.pairs.evaluations(tiling.size);
        for first in (0..batches).step_by(at_once) {
            let start = |index: usize| {
                let (first, stride) = tiling.place(index, count);
                Moving { index, first, stride, elapsed: 0.0, step: span }
            };
            let mut moving: Vec<Moving> = (first..batches.min(first + at_once)).map(start).collect();
            for attempts in 0.. {
                moving.retain(|batch| batch.elapsed < span && !self.merge_if_met(batch, tiling.size));
                if moving.is_empty() {
                    break;
                }
                if attempts == MOST_ATTEMPTS {
                    return Err(Lost::Stalled);
                }
                self.attempt(&moving, tiling.size);
                let width = moving.len();
                for (lane, batch) in moving.iter_mut().enumerate() {
                    work[batch.index / batches_per_share].kernel_evaluations += per_attempt;
                    self.review(batch, tiling.size, (lane, width), span)?;
                }
            }
        }
        partition.unsort(&mut self.current, out);
        Ok(())
    }

    /// Puts both members of a pair that has met at their middle.
    fn merge_if_met(&mut self, batch: &Moving, size: usize) -> bool {
        if !self.is_sticky || size > 2 {
            return false;
        }
        let places = [batch.first, batch.first + batch.stride];
        let dimension = self.model.dimension;
        let gap = |x: &Particles, c: usize| {
            self.model.periods.shortest(c, x.column(c)[places[0]] - x.column(c)[places[1]])
        };
        let distance = |x: &Particles| (0..dimension).map(|c| gap(x, c).abs()).fold(0.0, f64::max);
        // A gap of a thousand roundings of the position can be followed no further.
        let from_origin = (0..dimension).map(|c| self.current.column(c)[places[0]].abs()).fold(0.0, f64::max);
        let resolved = 1e3 * f64::EPSILON * from_origin;
        let has_met = distance(&self.current) <= resolved.max(MET * distance(&self.origin));
        if has_met {
            for c in 0..dimension {
                let middle = self.current.column(c)[places[0]] - gap(&self.current, c) / 2.0;
                for place in places {
                    self.current.column_mut(c)[place] = middle;
                }
            }
        }
        has_met
    }

    /// Tries a step of each batch, and leaves its end in `stage`.
    fn attempt(&mut self, moving: &[Moving], size: usize) {
        let dimension = self.model.dimension;
        self.line_up(moving, size);
        for (k, weights) in DORMAND_PRINCE.a.into_iter().enumerate() {
            for c in 0..dimension {
                weigh(weights, &self.slopes, c, &self.factors, self.stage.column_mut(c));
                update(self.stage.column_mut(c), self.start.column(c), |moved, start| start + moved);
            }
            // In a site, the column after the position is the time.
            if self.stage.dimension() > dimension {
                let start = self.origin.column(dimension)[0];
                let fraction: f64 = weights.iter().sum();
                for (time, batch) in self.stage.column_mut(dimension).iter_mut().zip(moving.iter().cycle()) {
                    *time = start + batch.elapsed + fraction * batch.step;
                }
            }
            self.pairs.side_by_side(self.stage.all(), moving.len(), &mut self.slopes[k]);
        }
        for c in 0..dimension {
            weigh(&DORMAND_PRINCE.error, &self.slopes, c, &self.factors, self.error.column_mut(c));
        }
    }

    /// Lays the batches on their way side by side, with what stays the same through all stages of a step.
    fn line_up(&mut self, moving: &[Moving], size: usize) {
        let dimension = self.model.dimension;
        for points in [&mut self.start, &mut self.stage, &mut self.error].into_iter().chain(&mut self.slopes)
        {
            points.resize(moving.len() * size);
        }
        self.factors.clear();
        for _ in 0..size {
            self.factors.extend(moving.iter().map(|batch| batch.step / (size - 1) as f64));
        }
        let gather = |from: &[f64], to: &mut [f64]| {
            for (member, row) in to.chunks_mut(moving.len()).enumerate() {
                for (to, batch) in row.iter_mut().zip(moving) {
                    *to = from[batch.first + member * batch.stride];
                }
            }
        };
        for c in 0..dimension {
            gather(self.current.column(c), self.start.column_mut(c));
        }
        for c in dimension..self.stage.dimension() {
            gather(self.origin.column(c), self.stage.column_mut(c));
        }
    }

    /// Takes or rejects the step of the batch in `lane` out of `width`, and chooses its next.
    fn review(
        &mut self,
        batch: &mut Moving,
        size: usize,
        (lane, width): (usize, usize),
        span: f64,
    ) -> Result<(), Lost> {
        let (dimension, first, stride) = (self.model.dimension, batch.first, batch.stride);
        // Each number of the batch: its coordinate, its place among those on their way, and its place among all.
        let entries =
            || (0..dimension).flat_map(|c| (0..size).map(move |m| (c, lane + m * width, first + m * stride)));
        let (mut error, mut allowed) = (0f64, f64::MIN_POSITIVE);
        for (c, own, place) in entries() {
            if !self.slopes[0].column(c)[own].is_finite() {
                return Err(Lost::NotFinite);
            }
            let (end, own_error) = (self.stage.column(c)[own], self.error.column(c)[own].abs());
            error = error.max(if own_error.is_nan() { f64::INFINITY } else { own_error });
            let travelled = (end - self.origin.column(c)[place]).abs();
            let round_off = 4.0 * f64::EPSILON * end.abs();
            allowed = allowed.max(TOLERANCE * travelled + round_off);
        }
        let excess = if error.is_finite() { error / allowed } else { f64::INFINITY };
        if excess <= 1.0 {
            entries()
                .for_each(|(c, own, place)| self.current.column_mut(c)[place] = self.stage.column(c)[own]);
            if batch.step >= span - batch.elapsed {
                batch.elapsed = span;
                return Ok(());
            }
            batch.elapsed += batch.step;
        }
        // The fourth root is near enough to the fifth, and the same on every machine.
        let factor = (SAFETY / excess.sqrt().sqrt()).clamp(STEP_FACTORS[0], STEP_FACTORS[1]);
        batch.step = (batch.step * factor).min(span - batch.elapsed);
        let is_stalled = batch.elapsed + batch.step == batch.elapsed && batch.elapsed < span;
        if is_stalled { Err(Lost::Stalled) } else { Ok(()) }
    }
}
