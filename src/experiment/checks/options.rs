//! The options of a check → its claim, its window and the points that it keeps.

use indexmap::IndexMap;

use crate::{
    dynamics::Dynamics,
    experiment::{
        spec::CheckOptions,
        value::{Formula, names, required},
    },
    fault::{Checked, fault},
    formula::Expr,
    grid::{Grid, METHOD, Point},
    sorting::sort_by_number,
    text::{recognise, unknown},
    theory::CONSTANTS,
    verdict::{Claim, Towards},
};

/// Rewrites `name` as the one among `known` that it means, and returns its index.
pub fn choose(name: &mut String, known: &[&str], what: &str, key: &str) -> Checked<usize> {
    let Some(found) = recognise(name, known) else { return fault(key, unknown(what, name, known)) };
    *name = found.into();
    Ok(known.iter().position(|k| *k == found).unwrap_or_default())
}

/// Reads the options of one check against the grid of its case.
pub struct Reader<'a> {
    pub key: String,
    pub grid: &'a Grid,
    pub axes: Vec<&'a str>,
    pub methods: Vec<Dynamics>,
}

impl Reader<'_> {
    pub fn key(&self, option: &str) -> String {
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

    pub fn claim(&self, kind: &str, options: &mut CheckOptions, along: &str) -> Checked<Claim> {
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
                    towards: options.towards.or(Towards::natural(along)),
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
                sort_by_number(&mut terms, |term| f64::from(term.0 != along));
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
    pub fn filter(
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

    pub fn window(&self, window: &mut Option<Vec<Formula>>) -> Checked<(f64, f64)> {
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
