//! The operations that a formula can hold, and their values in scalar arithmetic.

use super::special::Special;

/// An operation on one number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Unary {
    Neg,
    Exp,
    Log,
    Sqrt,
    Abs,
    Sign,
    Sin,
    Cos,
    Tan,
    Tanh,
    Step,
    Floor,
    Ceil,
    /// To the nearest whole number. No formula can name it.
    Round,
    Special(Special),
}

/// An operation on two numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Binary {
    Add,
    Sub,
    Mul,
    Div,
    Pow,
    Min,
    Max,
    /// The angle of the point (b, a).
    Atan2,
    /// b if a is 1, and 0 if a is 0, whatever b is then. No formula can name it.
    Gate,
}

/// A relation between two numbers, which gives 1 or 0.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Relation {
    Less,
    AtMost,
    Equal,
    Unequal,
    AtLeast,
    Greater,
}

impl Relation {
    /// Each with its sign.
    pub const ALL: [(char, Self); 6] = [
        ('<', Self::Less),
        ('≤', Self::AtMost),
        ('=', Self::Equal),
        ('≠', Self::Unequal),
        ('≥', Self::AtLeast),
        ('>', Self::Greater),
    ];

    pub fn spelling(self) -> &'static str {
        match self {
            Self::Less => " < ",
            Self::AtMost => " <= ",
            Self::Equal => " == ",
            Self::Unequal => " != ",
            Self::AtLeast => " >= ",
            Self::Greater => " > ",
        }
    }

    pub fn apply(self, a: f64, b: f64) -> f64 {
        let Some(order) = a.partial_cmp(&b) else { return f64::NAN };
        f64::from(match self {
            Self::Less => order.is_lt(),
            Self::AtMost => order.is_le(),
            Self::Equal => order.is_eq(),
            Self::Unequal => order.is_ne(),
            Self::AtLeast => order.is_ge(),
            Self::Greater => order.is_gt(),
        })
    }
}

impl Unary {
    pub fn apply(self, a: f64) -> f64 {
        match self {
            Self::Neg => -a,
            Self::Exp => a.exp(),
            Self::Log => a.ln(),
            Self::Sqrt => a.sqrt(),
            Self::Abs => a.abs(),
            Self::Sign if a == 0.0 => a,
            Self::Sign => a.signum(),
            // Those of MinGW are far off for large angles.
            Self::Sin => libm::sin(a),
            Self::Cos => libm::cos(a),
            Self::Tan => libm::tan(a),
            Self::Tanh => a.tanh(),
            Self::Step if a.is_nan() => a,
            Self::Step => f64::from(a >= 0.0),
            Self::Floor => a.floor(),
            Self::Ceil => a.ceil(),
            Self::Round => a.round_ties_even(),
            Self::Special(function) => function.apply(a),
        }
    }
}

impl Binary {
    pub fn apply(self, a: f64, b: f64) -> f64 {
        match self {
            Self::Add => a + b,
            Self::Sub => a - b,
            Self::Mul => a * b,
            Self::Div => a / b,
            Self::Pow => a.powf(b),
            // Unlike `f64::min`, these keep a NaN, so that it is reported.
            Self::Min if a < b || a.is_nan() => a,
            Self::Max if a > b || a.is_nan() => a,
            Self::Min | Self::Max => b,
            Self::Atan2 => libm::atan2(a, b),
            Self::Gate if a > 0.0 => b,
            Self::Gate => a,
        }
    }
}
