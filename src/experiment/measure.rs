//! The `measure` section → a quantity.

use std::sync::Arc;

use super::{
    context::Surroundings,
    model::initial,
    spec::{MeasureSpec, QuantityName},
    value::{Checked, Formula, Scope, fault, names, nearly_whole, only_keys, required},
};
use crate::{
    dynamics::Dynamics,
    formula::{Binary, Expr},
    model::{Argument, Field, Initial},
    quantity::{
        Quantity,
        kinds::{
            contraction::ContractionRate, empirical_w1::EmpiricalW1, envelope::Envelope,
            expectation::Expectation, increment::Increment, order_parameter::OrderParameter,
            pathwise_error::PathwiseError, relaxation::RelaxationRate, replica_w1::ReplicaW1,
            stationary_w1::StationaryW1, strong_error::StrongError, w2::W2Distance, weak_error::WeakError,
        },
    },
    text::exact,
    transport::LARGEST_ASSIGNMENT,
};

impl QuantityName {
    /// The keys that it takes beside `quantity` and `method`.
    fn keys(self) -> &'static [&'static str] {
        match self {
            Self::StrongError | Self::PathwiseError | Self::W2Distance | Self::StationaryW1 => &["against"],
            Self::WeakError => &["against", "test"],
            Self::W1Envelope => &["against", "period"],
            Self::Moment => &["power"],
            Self::Expectation => &["test"],
            Self::ContractionRate => &["partner"],
            Self::Increment
            | Self::OrderParameter
            | Self::RelaxationRate
            | Self::EmpiricalW1
            | Self::ReplicaW1 => &[],
        }
    }
}

/// Refuses keys that the quantity does not take, unless they were only inherited, and fills in defaults.
/// `own` is what the case, or a file without cases, wrote itself. Returns every dynamics named.
pub fn settle(spec: &mut MeasureSpec, own: &MeasureSpec) -> Checked<Vec<Dynamics>> {
    let quantity = *required(&mut spec.quantity, "measure.quantity", "strong_error")?;
    let name = serde_json::to_value(quantity).unwrap_or_default();
    only_keys(
        own,
        "measure",
        name.as_str().unwrap_or_default(),
        &[&["quantity", "method"], quantity.keys()].concat(),
    )?;
    let takes = |key: &str| quantity.keys().contains(&key);
    spec.against = spec.against.or(Some(Dynamics::Ips)).filter(|_| takes("against"));
    spec.power = spec.power.take().or(Some(Formula("2".into()))).filter(|_| takes("power"));
    spec.test.take_if(|_| !takes("test"));
    spec.partner.take_if(|_| !takes("partner"));
    spec.period.take_if(|_| !takes("period"));
    let mut named = Vec::new();
    for (key, method) in
        required(&mut spec.method, "measure.method", "discrete_rb_ips")?.keyed("measure.method")?
    {
        if named.contains(method) {
            return fault(key, "this method is listed twice; remove one");
        }
        named.push(*method);
    }
    if quantity == QuantityName::W1Envelope && spec.against != Some(Dynamics::Ips) {
        return fault("measure.against", "the envelope restarts its reference, which needs `against: ips`");
    }
    Ok(named.into_iter().chain(spec.against).collect())
}

/// A quantity, and what it demands of a grid point.
pub struct Built {
    pub quantity: Arc<dyn Quantity>,
    /// Text that differs whenever the quantity does.
    pub identity: String,
    name: QuantityName,
    period: Option<f64>,
    partner: Option<Initial>,
}

/// The quantity of a settled `spec`, for the constants in `scope`.
pub fn build(
    spec: &mut MeasureSpec,
    dimension: usize,
    scope: &Scope,
    around: &mut Surroundings,
) -> Checked<Built> {
    let (name, against) =
        (*required(&mut spec.quantity, "measure.quantity", "")?, spec.against.unwrap_or(Dynamics::Ips));
    let argument = Argument { letter: 'x', dimension };
    let (test, label) = if let Some(power) = &mut spec.power {
        let power = power.number_in("measure.power", scope, 0.0..=64.0)?;
        (
            Expr::Binary(Binary::Pow, Expr::Name("r".into()).into(), Expr::Number(power).into()),
            format!("E|X|^{{{}}}", exact(power)),
        )
    } else if name.keys().contains(&"test") {
        let formula = required(&mut spec.test, "measure.test", "cos(x)")?;
        let test = formula.parse_with("measure.test", |text| argument.parse(text, &names(scope)))?;
        if dimension > 1 && test.mentions(&|name| name == "x") {
            return fault(
                "measure.test",
                "a test function gives one number; above one dimension write it in x1, x2… and r",
            );
        }
        (test, format!("E[{}]", formula.0))
    } else {
        (Expr::Number(0.0), String::new())
    };
    let test = Field::from_formulas(&[test], argument, &|name| scope[name]);
    let partner = spec
        .partner
        .as_mut()
        .map(|law| initial(law, "measure.partner", dimension, scope, around))
        .transpose()?;
    let period = match name {
        QuantityName::W1Envelope => Some(required(&mut spec.period, "measure.period", "2")?.number_in(
            "measure.period",
            scope,
            1e-100..=1e100,
        )?),
        _ => None,
    };
    let identity = format!("{:?}", (name as u8, against, test.identity(), &partner, period));
    let quantity: Arc<dyn Quantity> = match name {
        QuantityName::StrongError => Arc::new(StrongError { against }),
        QuantityName::PathwiseError => Arc::new(PathwiseError { against }),
        QuantityName::WeakError => Arc::new(WeakError { test, against }),
        QuantityName::W2Distance => Arc::new(W2Distance { against, dimension }),
        QuantityName::Moment | QuantityName::Expectation => Arc::new(Expectation { test, label }),
        QuantityName::Increment => Arc::new(Increment),
        QuantityName::OrderParameter => Arc::new(OrderParameter),
        QuantityName::StationaryW1 => Arc::new(StationaryW1 { against }),
        QuantityName::RelaxationRate => Arc::new(RelaxationRate { partner: None }),
        QuantityName::ContractionRate => Arc::new(ContractionRate { partner: partner.clone() }),
        QuantityName::W1Envelope => Arc::new(Envelope { against, period: period.unwrap_or_default() }),
        QuantityName::EmpiricalW1 if dimension > 1 => {
            return fault(
                "measure.quantity",
                "`empirical_w1` needs the invariant density, which is known in d = 1 only; use `replica_w1`",
            );
        }
        QuantityName::EmpiricalW1 => Arc::new(EmpiricalW1),
        QuantityName::ReplicaW1 => Arc::new(ReplicaW1),
    };
    Ok(Built { quantity, identity, name, period, partner })
}

impl Built {
    /// Refuses a grid point at which the quantity cannot be measured from `start`.
    pub fn admit(&self, start: &Initial, n: usize, tau: f64, horizon: f64) -> Checked<()> {
        for (key, law) in [("model.initial", Some(start)), ("measure.partner", self.partner.as_ref())] {
            if let Some(Initial::Positions(table)) = law
                && table.rows() != n
            {
                let rows = table.rows();
                return fault(
                    key,
                    format!(
                        "the file has {rows} rows, but N = {n}; set N to {rows}, or write `sample` for `file` to draw from the rows"
                    ),
                );
            }
        }
        if self.name == QuantityName::ReplicaW1 && start.dimension() > 1 && n > LARGEST_ASSIGNMENT {
            return fault(
                "sweep.N",
                format!(
                    "an exact assignment is limited to N = {LARGEST_ASSIGNMENT} above one dimension; choose less"
                ),
            );
        }
        match self.period {
            Some(period) if period > horizon || nearly_whole(period / tau).is_none_or(|steps| steps == 0) => {
                fault(
                    "measure.period",
                    format!(
                        "it must be at most T and a whole number of steps of tau = {}; change one of them",
                        exact(tau)
                    ),
                )
            }
            _ => Ok(()),
        }
    }
}
