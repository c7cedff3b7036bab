//! An entry of `checks` → a claim, and the lines of the grid on which it is tested.

use indexmap::IndexMap;

use super::{
    spec::{CheckOptions, CheckSpec, FigureSpec},
    value::{Checked, Fault, Formula, Scope, fault, names, only_keys, required},
};
use crate::{
    dynamics::Dynamics,
    formula::Expr,
    grid::{Grid, METHOD, Point},
    measure::Description,
    record::Style,
    text::{exact, recognise, unknown},
    theory::CONSTANTS,
    verdict::{Check, Claim, LEAST_POINTS},
};

/// `uniform` compares all pairs of points, and every check resamples all of them.
const MOST_POINTS: usize = 256;

/// The key of a kind of check, its own options, its default tolerance, and the points that it needs on a line.
type Kind = (&'static str, &'static [&'static str], f64, usize);

const KINDS: [Kind; 9] = [
    ("rate", &["in", "order", "versus", "tolerance", "window"], 0.1, LEAST_POINTS),
    ("uniform", &["in", "tolerance", "window"], 0.2, 2),
    ("bounded", &["in", "tolerance", "window"], 0.2, 2),
    ("at_least", &["in", "value", "window"], 0.0, 1),
    ("at_most", &["in", "value", "window"], 0.0, 1),
    ("envelope", &["tolerance"], 0.0, 1),
    ("crossover", &["in", "orders", "tolerance", "window"], 0.25, 4),
    ("cost", &["in", "order", "orders", "tolerance", "window"], 0.1, LEAST_POINTS),
    ("threshold", &["in", "at", "relative_to", "tolerance", "window"], 0.01, LEAST_POINTS),
];

pub fn style(spec: Option<&mut FigureSpec>, key: &str) -> Checked<Style> {
    let Some(FigureSpec { width, height, font_size, title, x_label, y_label }) = spec else {
        return Ok(Style::default());
    };
    let number = |formula: &mut Option<Formula>, name: &str, range| {
        formula
            .as_mut()
            .map(|formula| formula.number_in(&format!("{key}.{name}"), &Scope::new(), range))
            .transpose()
    };
    Ok(Style {
        width: number(width, "width", Style::LENGTHS)?,
        height: number(height, "height", Style::LENGTHS)?,
        font_size: number(font_size, "font_size", Style::FONT_SIZES)?,
        title: title.clone(),
        x_label: x_label.clone(),
        y_label: y_label.clone(),
    })
}

/// Rewrites `name` as the one among `known` that it means, and returns its index.
fn choose(name: &mut String, known: &[&str], what: &str, key: &str) -> Checked<usize> {
    let Some(found) = recognise(name, known) else { return fault(key, unknown(what, name, known)) };
    *name = found.into();
    Ok(known.iter().position(|k| *k == found).unwrap_or_default())
}

struct Planner<'a> {
    key: String,
    grid: &'a Grid,
    axes: Vec<&'a str>,
    methods: Vec<Dynamics>,
}

impl Planner<'_> {
    fn key(&self, option: &str) -> String {
        format!("{}.{option}", self.key)
    }

    fn number(&self, formula: &mut Formula, option: &str) -> Checked<f64> {
        formula.number(&self.key(option), &self.grid.points[0].values)
    }

    /// A formula in the parameters and the paper's constants.
    fn formula(&self, formula: &mut Option<Formula>, option: &str, example: &str) -> Checked<Expr> {
        let (key, own) = (self.key(option), names(&self.grid.points[0].values));
        let expr = required(formula, &key, example)?.parse(&key, &[&own[..], &CONSTANTS].concat())?;
        if expr.mentions(&|name| own.contains(&name) && CONSTANTS.contains(&name)) {
            return fault(
                key,
                "it uses a name that is both a constant of the model and one of the paper; rename the model's",
            );
        }
        Ok(expr)
    }

    fn method(&self, name: &mut String, option: &str) -> Checked<Dynamics> {
        let known: Vec<_> = self.methods.iter().map(|method| method.names().0).collect();
        Ok(self.methods[choose(name, &known, "method", &self.key(option))?])
    }

    /// `orders`, with its keys read as names among `known`.
    fn orders(
        &self,
        options: &mut CheckOptions,
        known: &[&str],
        example: &str,
    ) -> Checked<Vec<(usize, f64)>> {
        let (given, mut orders) = (required(&mut options.orders, &self.key("orders"), example)?, Vec::new());
        for (mut name, mut formula) in std::mem::take(given) {
            orders.push((
                choose(&mut name, known, "name", &self.key("orders"))?,
                self.number(&mut formula, "orders")?,
            ));
            given.insert(name, formula);
        }
        Ok(orders)
    }

    fn claim(&self, kind: &str, options: &mut CheckOptions, along: &str) -> Checked<Claim> {
        Ok(match kind {
            "rate" => {
                let order = self.number(required(&mut options.order, &self.key("order"), "1")?, "order")?;
                let own = names(&self.grid.points[0].values);
                Claim::Rate {
                    order,
                    versus: options
                        .versus
                        .as_mut()
                        .map(|formula| formula.parse(&self.key("versus"), &own))
                        .transpose()?,
                }
            }
            "uniform" => Claim::Uniform,
            "bounded" if along == "t" => Claim::BoundedInTime,
            "bounded" => Claim::Bounded,
            "at_least" | "at_most" => Claim::Limit {
                value: self.formula(&mut options.value, "value", "beta")?,
                at_least: kind == "at_least",
            },
            "envelope" => Claim::Envelope,
            "crossover" => {
                let mut terms: Vec<_> = self
                    .orders(options, &self.axes, "{N: -1, tau: 1}")?
                    .iter()
                    .map(|&(a, order)| (self.axes[a].to_owned(), order))
                    .collect();
                terms.sort_by_key(|term| term.0 != along);
                match <[_; 2]>::try_from(terms) {
                    Ok(terms)
                        if terms[0].0 == along
                            && terms[1].0 != along
                            && terms.iter().all(|term| term.1 != 0.0) =>
                    {
                        Claim::Crossover(terms)
                    }
                    _ => {
                        return fault(
                            self.key("orders"),
                            format!(
                                "give two orders, not zero: one for {along} and one for another parameter"
                            ),
                        );
                    }
                }
            }
            "cost" => Claim::Cost(match &mut options.order {
                Some(order) => self
                    .number(order, "order")
                    .map(|order| self.methods.iter().map(|&method| (method, order)).collect())?,
                None => {
                    let known: Vec<_> = self.methods.iter().map(|method| method.names().0).collect();
                    self.orders(options, &known, "{discrete_ips: 6}")?
                        .into_iter()
                        .map(|(m, order)| (self.methods[m], order))
                        .collect()
                }
            }),
            _ if options
                .relative_to
                .is_some_and(|base| self.methods.len() != 2 || !self.methods.contains(&base)) =>
            {
                return fault(
                    self.key("relative_to"),
                    "list exactly two methods under `measure.method`, this one among them",
                );
            }
            _ if options.relative_to.is_some()
                && options.only.iter().flatten().any(|(name, _)| recognise(name, &[METHOD]).is_some()) =>
            {
                return fault(self.key("where"), "a shift needs both methods; remove `method` here");
            }
            _ => Claim::Threshold {
                at: self.formula(&mut options.at, "at", "1")?,
                relative_to: options.relative_to,
            },
        })
    }

    /// The test that `where` puts on a point.
    fn filter(
        &self,
        only: &mut Option<IndexMap<String, Formula>>,
    ) -> Checked<impl Fn(&Point) -> bool + use<>> {
        let (mut method, mut values) = (None, Vec::new());
        let known = [&self.axes[..], &[METHOD]].concat();
        for (mut name, mut formula) in only.take().into_iter().flatten() {
            choose(&mut name, &known, "parameter", &self.key("where"))?;
            if name == METHOD {
                method = Some(self.method(&mut formula.0, "where")?);
            } else {
                values.push((name.clone(), self.number(&mut formula, "where")?));
            }
            only.get_or_insert_default().insert(name, formula);
        }
        let near = |a: f64, b: f64| (a - b).abs() <= 1e-9 * b.abs();
        Ok(move |point: &Point| {
            method.is_none_or(|method| method == point.method)
                && values.iter().all(|(name, value)| near(point.value(name), *value))
        })
    }

    fn window(&self, window: &mut Option<Vec<Formula>>) -> Checked<(f64, f64)> {
        match window.as_deref_mut() {
            None => Ok((f64::NEG_INFINITY, f64::INFINITY)),
            Some([a, b]) => {
                let (low, high) =
                    crate::stats::extent([self.number(a, "window")?, self.number(b, "window")?]);
                Ok((low - 1e-9 * low.abs(), high + 1e-9 * high.abs()))
            }
            Some(_) => fault(self.key("window"), "give the two ends of the window, as in [2^-9, 2^-5]"),
        }
    }
}

/// The grid has too few points for a check.
pub struct Shortage {
    pub fault: Fault,
    /// The points that it has.
    pub points: usize,
}

/// The check, unless the grid is too small for it.
pub fn plan(
    spec: &mut CheckSpec,
    key: &str,
    grid: &Grid,
    description: &Description,
    base: &Style,
) -> Checked<Result<Check, Shortage>> {
    let CheckSpec {
        rate,
        uniform,
        bounded,
        at_least,
        at_most,
        envelope,
        crossover,
        cost,
        threshold,
        expect,
        claim: words,
        figure,
    } = spec;
    let given = [rate, uniform, bounded, at_least, at_most, envelope, crossover, cost, threshold];
    let mut given =
        given.into_iter().zip(KINDS).filter_map(|(options, kind)| Some((options.as_mut()?, kind)));
    let (Some((options, (kind, own_options, default_tolerance, least))), None) = (given.next(), given.next())
    else {
        return fault(
            key,
            format!(
                "each entry of `checks` starts with a dash and has exactly one of: {}",
                KINDS.map(|kind| kind.0).join(", ")
            ),
        );
    };
    let mut methods: Vec<Dynamics> = grid.points.iter().map(|point| point.method).collect();
    methods.dedup();
    let planner = Planner {
        key: format!("{key}.{kind}"),
        grid,
        axes: grid.axes[1..].iter().map(|axis| axis.0.as_str()).collect(),
        methods,
    };
    only_keys(options, &planner.key, kind, &[own_options, &["of", "where"]].concat())?;

    if least > 1 || options.along.is_some() {
        let known = [&planner.axes[..], if kind == "bounded" { &["t"] } else { &[] }].concat();
        choose(
            required(&mut options.along, &planner.key("in"), "tau")?,
            &known,
            "parameter",
            &planner.key("in"),
        )?;
    }
    let along = options
        .along
        .clone()
        .or_else(|| (kind != "envelope").then(|| grid.main_axis().unwrap_or("N").into()));
    let axis = along.clone().unwrap_or_default();
    let mut check = Check {
        kind,
        claim: planner.claim(kind, options, &axis)?,
        along,
        of: 0,
        tolerance: options.tolerance.as_mut().map_or(Ok(default_tolerance), |formula| {
            formula.number_in(&planner.key("tolerance"), &Scope::new(), 0.0..=1e100)
        })?,
        window: planner.window(&mut options.window)?,
        lines: Vec::new(),
        expect: *expect,
        words: words.clone(),
        style: style(figure.as_mut(), &format!("{key}.figure"))?.over(base),
    };
    let known: Vec<&str> = if check.on_curves() {
        description.curves.iter().map(|c| c.0).collect()
    } else {
        description.readings.iter().map(|r| r.0).collect()
    };
    if check.on_curves()
        && (options.window.is_some() || !description.curves.iter().any(|curve| curve.1 || kind == "bounded"))
    {
        return fault(
            &planner.key,
            "this check takes no window, and needs a quantity with a curve over time: `moment` for `bounded`, `contraction_rate` or `w1_envelope` for `envelope`",
        );
    }
    if let Some(of) = &mut options.of {
        check.of = choose(of, &known, "reading", &planner.key("of"))?;
    }

    let keep = planner.filter(&mut options.only)?;
    let (spans, copies) = match &check.claim {
        Claim::Crossover([_, (other, _)]) => (vec![axis.as_str(), other], 1),
        Claim::Threshold { relative_to: Some(_), .. } => (vec![axis.as_str(), METHOD], 2),
        _ if check.on_curves() => (Vec::new(), 0),
        _ => (vec![axis.as_str()], 1),
    };
    let claimed = |point: &Point| !matches!(&check.claim, Claim::Cost(orders) if orders.iter().all(|order| order.0 != point.method));
    check.lines = grid.lines(&spans, |point| keep(point) && claimed(point));
    let shortage = |key, message, points| Ok(Err(Shortage { fault: Fault { key, message }, points }));
    if check.lines.is_empty() {
        return shortage(
            planner.key("where"),
            "no grid point has these values; choose values from the sweep".into(),
            0,
        );
    }
    for line in check.lines.iter().filter(|_| copies > 0) {
        let used = || {
            line.points
                .iter()
                .map(|&k| &grid.points[k])
                .filter(|point| (check.window.0..=check.window.1).contains(&point.value(&axis)))
        };
        let count = used().count() / copies;
        if count < least {
            let remedy = if options.window.is_some() {
                "widen the window, or sweep more values"
            } else {
                "sweep more values"
            };
            return shortage(
                planner.key.clone(),
                format!("`{kind}` needs at least {least} points along {axis}, but has {count}; {remedy}"),
                count,
            );
        } else if count > MOST_POINTS {
            return fault(
                &planner.key,
                format!("a check takes at most {MOST_POINTS} points on a line; sweep fewer values"),
            );
        }
        if let Claim::Rate { versus, .. } = &check.claim {
            let x = |point: &Point| {
                versus.as_ref().map_or(point.value(&axis), |formula| formula.value(&|name| point.value(name)))
            };
            let (low, high) = crate::stats::extent(used().map(x));
            if !(used().all(|point| x(point).is_finite()) && 0.0 < low && low < high) {
                return fault(
                    &planner.key,
                    format!(
                        "a power law needs positive values that vary, but these run from {} to {}; change the sweep, `window` or `versus`",
                        exact(low),
                        exact(high)
                    ),
                );
            }
        }
    }
    Ok(Ok(check))
}
