//! A field looked at along lines, which reduces every search in ℝᵈ to searches on the line.

use rand::RngExt;
use rand_distr::StandardNormal;

use crate::{formula::Machine, model::Field, noise::Key, text::significant};

/// The other lines cross every coordinate anyway, and the search must stay quick in high dimensions.
const MOST_AXES: usize = 4;

/// The points `origin + t · direction`, with a unit direction.
#[derive(Clone)]
pub struct Line {
    origin: Vec<f64>,
    pub direction: Vec<f64>,
}

pub fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

pub fn norm(a: &[f64]) -> f64 {
    a.iter().fold(0.0, |norm, &a| norm.hypot(a))
}

pub fn show(point: &[f64]) -> String {
    let coordinates: Vec<_> =
        point.iter().take(6).map(|x| significant(if x.abs() < 1e-6 { 0.0 } else { *x }, 4)).collect();
    let rest = if point.len() > 6 { ", …" } else { "" };
    if let [x] = &coordinates[..] { x.clone() } else { format!("({}{rest})", coordinates.join(", ")) }
}

impl Line {
    fn new(origin: Vec<f64>, direction: &[f64]) -> Self {
        Self { origin, direction: direction.iter().map(|e| e / norm(direction)).collect() }
    }

    pub fn at(&self, t: f64) -> Vec<f64> {
        self.origin.iter().zip(&self.direction).map(|(x, e)| x + t * e).collect()
    }
}

pub struct Probe {
    machine: Machine,
    /// The name of the argument.
    pub letter: char,
    /// Some axes, a diagonal, and random lines through the origin and beside it.
    pub lines: Vec<Line>,
}

impl Probe {
    pub fn new(field: &Field, dimension: usize, letter: char) -> Self {
        let zero = || vec![0.0; dimension];
        let axis =
            |c: usize| Line::new(zero(), &(0..dimension).map(|k| f64::from(k == c)).collect::<Vec<_>>());
        let mut lines: Vec<Line> = (0..dimension.min(MOST_AXES)).map(axis).collect();
        if dimension > 1 {
            let mut rng = Key::new(0).generator(0, 0);
            let mut normal = |scale: f64| -> Vec<f64> {
                (0..dimension).map(|_| scale * rng.sample::<f64, _>(StandardNormal)).collect()
            };
            lines.push(Line::new(zero(), &vec![1.0; dimension]));
            lines.extend(
                [0.0, 0.0, 0.1, 0.3, 0.3, 1.0, 1.0, 3.0]
                    .map(|offset| Line::new(normal(offset), &normal(1.0))),
            );
        }
        Self { machine: field.machine(), letter, lines }
    }

    pub fn at(&mut self, line: &Line, t: f64) -> Vec<f64> {
        self.machine.at(|c| line.origin[c] + t * line.direction[c]).collect()
    }

    /// The least −x·b(x)/|x|² found at about the distance `radius`, and where.
    pub fn least_inward_pull(&mut self, radius: f64) -> (f64, Vec<f64>) {
        let mut least = (f64::INFINITY, Vec::new());
        for line in self.lines.clone() {
            for t in crate::stats::spaced(radius, 2.0 * radius, 37).flat_map(|t| [t, -t]) {
                let x = line.at(t);
                let pull = -dot(&x, &self.at(&line, t)) / dot(&x, &x);
                if pull.is_nan() {
                    return (pull, x);
                } else if pull < least.0 {
                    least = (pull, x);
                }
            }
        }
        least
    }

    /// Raises `score` at t = 0 by random moves of the line through `line.at(t)`, which shrink from `reach`
    /// as they fail. The generator is fixed, so the result depends on the field alone.
    pub fn climb(
        &mut self,
        line: &Line,
        t: f64,
        mut reach: f64,
        score: &dyn Fn(&mut Self, &Line) -> f64,
    ) -> (f64, Line) {
        let mut rng = Key::new(0).generator(1, 0);
        let mut best = Line::new(line.at(t), &line.direction);
        let (mut highest, dimension) = (score(self, &best), line.origin.len());
        for _ in 0..if dimension == 1 { 60 } else { 400 } {
            let mut shake = |v: &[f64], by: f64| -> Vec<f64> {
                v.iter().map(|x| x + by * rng.random_range(-1.0..1.0)).collect()
            };
            let trial = Line::new(shake(&best.origin, reach), &shake(&best.direction, reach.min(0.5)));
            let value = score(self, &trial);
            if value > highest {
                (highest, best, reach) = (value, trial, (reach * 1.5).min(1.0));
            } else {
                reach *= if dimension == 1 { 0.75 } else { 0.92 };
            }
        }
        (highest, best)
    }
}
