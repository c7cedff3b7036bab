//! Interval arithmetic with outward rounding: a result holds every value that its operands allow.
//!
//! An operation that is undefined somewhere on its operands gives the whole line. The libraries' `exp`, `log`, `sin`,
//! `pow` and so on are trusted to four units in the last place.

use std::{
    f64::consts::{FRAC_PI_2, PI},
    ops::{Add, Div, Mul, Neg, Sub},
};

/// The numbers from `low` to `high`. Neither is NaN.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Interval {
    /// The lower end.
    pub low: f64,
    /// The upper end.
    pub high: f64,
}

impl From<f64> for Interval {
    fn from(value: f64) -> Self {
        Self::new(value, value)
    }
}

impl Interval {
    /// Exactly 0.
    pub const ZERO: Self = Self { low: 0.0, high: 0.0 };
    /// Exactly 1.
    pub const ONE: Self = Self { low: 1.0, high: 1.0 };
    /// Any number, or none.
    pub const WHOLE: Self = Self { low: f64::NEG_INFINITY, high: f64::INFINITY };

    /// The whole line if an end is NaN.
    pub fn new(low: f64, high: f64) -> Self {
        if low <= high { Self { low, high } } else { Self::WHOLE }
    }

    /// Around ends that were rounded to the nearest number.
    fn rounded(low: f64, high: f64) -> Self {
        Self::new(low.next_down(), high.next_up())
    }

    /// Around ends that came from the system's library.
    fn approximate(low: f64, high: f64) -> Self {
        let slack = |end: f64| 4.0 * f64::EPSILON * end.abs().min(f64::MAX);
        Self::rounded(low - slack(low), high + slack(high))
    }

    fn within(self, low: f64, high: f64) -> Self {
        Self::new(
            if self.low > low { self.low } else { low },
            if self.high < high { self.high } else { high },
        )
    }

    /// The point halfway.
    pub fn middle(self) -> f64 {
        self.low / 2.0 + self.high / 2.0
    }

    /// Its length.
    pub fn width(self) -> f64 {
        self.high - self.low
    }

    /// Whether `value` is in it.
    pub fn contains(self, value: f64) -> bool {
        self.low <= value && value <= self.high
    }

    /// The smallest interval around both.
    pub fn hull(self, other: Self) -> Self {
        Self { low: self.low.min(other.low), high: self.high.max(other.high) }
    }

    /// The parts below and above `cut`.
    pub fn split(self, cut: f64) -> [Self; 2] {
        [Self { high: cut, ..self }, Self { low: cut, ..self }]
    }

    /// The image under an exact function that never decreases.
    pub fn rising(self, function: impl Fn(f64) -> f64) -> Self {
        Self::new(function(self.low), function(self.high))
    }

    /// The image under a library's function that never decreases or never increases.
    pub fn monotone(self, function: impl Fn(f64) -> f64) -> Self {
        let [a, b] = [self.low, self.high].map(function);
        if a <= b { Self::approximate(a, b) } else { Self::approximate(b, a) }
    }

    /// |x|.
    pub fn abs(self) -> Self {
        Self { low: self.low.max(-self.high).max(0.0), high: self.high.max(-self.low) }
    }

    /// x², which unlike x · x is never negative.
    pub fn square(self) -> Self {
        (self.abs() * self.abs()).within(0.0, f64::INFINITY)
    }

    /// √x.
    pub fn sqrt(self) -> Self {
        match self {
            Self::ZERO => self,
            _ if self.low < 0.0 => Self::WHOLE,
            _ => Self::rounded(self.low.sqrt(), self.high.sqrt()).within(0.0, f64::INFINITY),
        }
    }

    /// eˣ.
    pub fn exp(self) -> Self {
        Self::approximate(self.low.exp(), self.high.exp()).within(0.0, f64::INFINITY)
    }

    /// ln x.
    pub fn ln(self) -> Self {
        Self::approximate(self.low.ln(), self.high.ln())
    }

    /// tanh x.
    pub fn tanh(self) -> Self {
        Self::approximate(self.low.tanh(), self.high.tanh()).within(-1.0, 1.0)
    }

    /// xʸ for x ≥ 0.
    pub fn pow(self, exponent: Self) -> Self {
        if self.low < 0.0 {
            return Self::WHOLE;
        }
        let corner = |base: f64, power: f64| Self::approximate(base.powf(power), base.powf(power));
        let side = |base: f64| corner(base, exponent.low).hull(corner(base, exponent.high));
        side(self.low).hull(side(self.high)).within(0.0, f64::INFINITY)
    }

    /// sin x.
    pub fn sin(self) -> Self {
        self.wave(f64::sin, FRAC_PI_2)
    }

    /// cos x.
    pub fn cos(self) -> Self {
        self.wave(f64::cos, 0.0)
    }

    /// The image under a sine wave that has a crest at `crest`.
    fn wave(self, function: fn(f64) -> f64, crest: f64) -> Self {
        if self.width() >= 2.0 * PI || !self.width().is_finite() {
            return Self::new(-1.0, 1.0);
        }
        let ends = [self.low, self.high].map(function);
        let slack = if self.width() > 0.0 { 8.0 * f64::EPSILON * (self.abs().high + PI) } else { 0.0 };
        let reaches = |place: f64| {
            let turns = |x: f64| (x - place) / (2.0 * PI);
            self.width() > 0.0 && turns(self.low - slack).ceil() <= turns(self.high + slack)
        };
        let low = if reaches(crest + PI) { -1.0 } else { ends[0].min(ends[1]) };
        let high = if reaches(crest) { 1.0 } else { ends[0].max(ends[1]) };
        Self::approximate(low, high).within(-1.0, 1.0)
    }

    /// The Euclidean norm of a vector.
    pub fn norm(components: impl IntoIterator<Item = Self> + Clone) -> Self {
        // Dividing by the largest keeps the squares in range.
        let largest =
            components.clone().into_iter().fold(Self::ZERO, |most, c| most.rising_with(c.abs(), f64::max));
        if !largest.high.is_normal() {
            return largest;
        }
        let unit = Self::from(largest.high);
        let squares = components.into_iter().map(|c| (c / unit).square()).sum::<Self>();
        (squares.sqrt() * unit).within(largest.low, f64::INFINITY)
    }

    /// The image under an exact function that never decreases in either argument.
    pub fn rising_with(self, other: Self, function: impl Fn(f64, f64) -> f64) -> Self {
        Self::new(function(self.low, other.low), function(self.high, other.high))
    }
}

/// a + b, and a number with the sign of what rounding took off it (Knuth's two-sum).
fn sum_and_error(a: f64, b: f64) -> (f64, f64) {
    let sum = a + b;
    let part = sum - a;
    (sum, (a - (sum - part)) + (b - part))
}

impl Add for Interval {
    type Output = Self;

    /// Exact sums stay exact, so that a sum of squares is not negative and zero derivatives stay zero.
    fn add(self, other: Self) -> Self {
        let (low, low_error) = sum_and_error(self.low, other.low);
        let (high, high_error) = sum_and_error(self.high, other.high);
        Self::new(
            if low_error >= 0.0 { low } else { low.next_down() },
            if high_error <= 0.0 { high } else { high.next_up() },
        )
    }
}

impl Neg for Interval {
    type Output = Self;

    fn neg(self) -> Self {
        Self { low: -self.high, high: -self.low }
    }
}

impl Sub for Interval {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        self + -other
    }
}

/// The hull of `operation` on the four pairs of ends. It keeps the sign where the operands fix one.
fn corners(a: Interval, b: Interval, operation: impl Fn(f64, f64) -> f64) -> Interval {
    // 0 · ∞ and ∞/∞ are NaN, which the comparisons pass over; the other corners then span the result.
    let values = [
        operation(a.low, b.low),
        operation(a.low, b.high),
        operation(a.high, b.low),
        operation(a.high, b.high),
    ];
    let result = Interval::rounded(
        values.into_iter().fold(f64::INFINITY, |least, value| if value < least { value } else { least }),
        values.into_iter().fold(f64::NEG_INFINITY, |most, value| if value > most { value } else { most }),
    );
    if (a.low >= 0.0 && b.low >= 0.0) || (a.high <= 0.0 && b.high <= 0.0) {
        result.within(0.0, f64::INFINITY)
    } else if (a.low >= 0.0 && b.high <= 0.0) || (a.high <= 0.0 && b.low >= 0.0) {
        result.within(f64::NEG_INFINITY, 0.0)
    } else {
        result
    }
}

impl Mul for Interval {
    type Output = Self;

    #[inline]
    fn mul(self, other: Self) -> Self {
        match (self, other) {
            (Self::ZERO, _) | (_, Self::ZERO) => Self::ZERO,
            (Self::ONE, factor) | (factor, Self::ONE) => factor,
            _ => corners(self, other, |a, b| a * b),
        }
    }
}

impl Div for Interval {
    type Output = Self;

    fn div(self, divisor: Self) -> Self {
        match (self, divisor) {
            _ if divisor.contains(0.0) => Self::WHOLE,
            (Self::ZERO, _) | (_, Self::ONE) => self,
            _ => corners(self, divisor, |a, b| a / b),
        }
    }
}

impl std::iter::Sum for Interval {
    fn sum<I: Iterator<Item = Self>>(terms: I) -> Self {
        // The series of a polynomial is mostly zeros.
        terms.filter(|term| *term != Self::ZERO).fold(Self::ZERO, Add::add)
    }
}
