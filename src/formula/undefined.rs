//! Why a formula has no value at a point.

use super::{
    Program,
    graph::GraphNode,
    interval::Interval,
    operators::{Binary, Unary},
    special::Special,
};
use crate::text::significant;

/// Positions beyond this are a blow-up in any case.
const FARTHEST: f64 = 1e60;
/// Code that gives no number within this range has not merely overflowed.
const MODERATE: f64 = 1e6;

/// What `node` does wrong with finite operands, and the remedy. Nothing if it only overflows.
fn cause(node: GraphNode, values: &[f64]) -> Option<String> {
    let shown = |node: usize| significant(values[node], 4);
    Some(match node {
        GraphNode::Binary(Binary::Div, _, b) if values[b] == 0.0 => {
            "it divides by 0. Give it a value there, as in where(r > 0, …, 0), or keep the particles away"
                .into()
        }
        GraphNode::Binary(Binary::Pow, a, b) if values[a] <= 0.0 => format!(
            "it raises {} to the power {}. Write cbrt(x) for a cube root, or sign(x) * abs(x)^a, or use where(…)",
            shown(a),
            shown(b)
        ),
        GraphNode::Unary(Unary::Sqrt, a) => {
            format!(
                "it takes the square root of {}. Write sqrt(max(…, 0)) if a step can overshoot, or use where(…)",
                shown(a)
            )
        }
        GraphNode::Unary(Unary::Log | Unary::Special(Special::Log2 | Special::Log10 | Special::Log1p), a) => {
            format!("it takes a logarithm at {}. Bound that argument with max(…), or use where(…)", shown(a))
        }
        GraphNode::Unary(Unary::Special(Special::Asin | Special::Acos), a) => {
            format!("it takes asin or acos of {}. Bound that argument with min(…) and max(…)", shown(a))
        }
        _ => return None,
    })
}

impl Program {
    /// False if interval arithmetic shows that it has a value everywhere.
    pub fn may_be_undefined(&self) -> bool {
        *self.may_be_undefined.get_or_init(|| {
            self.taylor().is_none_or(|mut taylor| {
                taylor.expand(0, |_| Interval::new(-FARTHEST, FARTHEST), |_| Interval::ZERO);
                // A jump or a bounded function can hide that its argument has none.
                (0..taylor.size()).any(|node| !taylor.term(node, 0).width().is_finite())
            })
        })
    }

    /// Why some output at `point` is not finite, and the remedy. Nothing if all are finite, or if they only overflow.
    pub fn why_undefined(&self, point: &[f64]) -> Option<String> {
        let Some(formulas) = &self.formulas else {
            let mut outputs = vec![0.0; self.outputs];
            self.code.as_ref()?(point, &mut outputs);
            let is_undefined =
                outputs.iter().any(|value| value.is_nan()) && point.iter().all(|x| x.abs() < MODERATE);
            return is_undefined.then(|| "it gives NaN. Give it a value there".into());
        };
        let values = formulas.values_at(point);
        let is_bad = |node: &usize| !values[*node].is_finite();
        let mut node = formulas.outputs.iter().copied().find(is_bad)?;
        loop {
            let operand = match formulas.nodes[node] {
                GraphNode::Unary(_, a) => Some(a).filter(is_bad),
                GraphNode::Binary(_, a, b) => [a, b].into_iter().find(is_bad),
                GraphNode::Constant(_) => {
                    return Some("a part of it that has only constants is not finite. Correct those".into());
                }
                GraphNode::Input(_) => None,
            };
            match operand {
                Some(operand) => node = operand,
                None => return cause(formulas.nodes[node], &values),
            }
        }
    }
}
