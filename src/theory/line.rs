//! Points, directions and lines in ℝᵈ.

use smallvec::SmallVec;

use crate::text::significant;

const INLINE: usize = 4;

pub type Vector = SmallVec<[f64; INLINE]>;

pub fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

pub fn norm(a: &[f64]) -> f64 {
    match a {
        [only] => only.abs(),
        _ if dot(a, a).is_normal() => dot(a, a).sqrt(),
        // The squares have overflowed or underflowed.
        _ => a.iter().fold(0.0, |norm, &a| norm.hypot(a)),
    }
}

/// The vector with these coordinates. The searches make millions, for which `collect` is too slow.
#[inline]
pub fn vector(dimension: usize, coordinate: impl Fn(usize) -> f64) -> Vector {
    if dimension > INLINE {
        return Vector::from_vec((0..dimension).map(coordinate).collect());
    }
    let mut coordinates = [0.0; INLINE];
    for (c, value) in coordinates.iter_mut().enumerate() {
        if c < dimension {
            *value = coordinate(c);
        }
    }
    Vector::from_buf_and_len(coordinates, dimension)
}

/// a + t b.
#[inline]
pub fn along(a: &[f64], t: f64, b: &[f64]) -> Vector {
    vector(a.len(), |c| a[c] + t * b[c])
}

pub fn distance(a: &[f64], b: &[f64]) -> f64 {
    norm(&along(a, -1.0, b))
}

pub fn axis(dimension: usize, c: usize) -> Vector {
    (0..dimension).map(|k| f64::from(k == c)).collect()
}

/// A point for a message, with what is negligible beside `length` shown as 0.
pub fn show(point: &[f64], length: f64) -> String {
    let coordinate = |x: &f64| significant(if x.abs() < 1e-6 * length { 0.0 } else { *x }, 4);
    let coordinates: Vec<_> = point.iter().take(6).map(coordinate).collect();
    let rest = if point.len() > 6 { ", …" } else { "" };
    if let [x] = &coordinates[..] { x.clone() } else { format!("({}{rest})", coordinates.join(", ")) }
}

/// The points `origin + t · direction`, with a unit direction.
#[derive(Clone)]
pub struct SearchLine {
    pub origin: Vector,
    pub direction: Vector,
}

impl SearchLine {
    pub fn new(origin: &[f64], direction: &[f64]) -> Self {
        let length = norm(direction);
        Self { origin: origin.into(), direction: direction.iter().map(|e| e / length).collect() }
    }

    pub fn at(&self, t: f64) -> Vector {
        along(&self.origin, t, &self.direction)
    }

    /// The same line, with its origin moved by `t`.
    pub fn shifted(&self, t: f64) -> Self {
        Self { origin: self.at(t), direction: vector(self.direction.len(), |c| self.direction[c]) }
    }

    /// Whether the two differ by under three degrees, either way round.
    pub fn is_parallel_to(&self, other: &Self) -> bool {
        dot(&self.direction, &other.direction).abs() > 0.999
    }

    pub fn reversed(&self) -> Self {
        Self { origin: self.origin.clone(), direction: self.direction.iter().map(|e| -e).collect() }
    }
}
