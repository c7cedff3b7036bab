//! `model.initial` and `measure.partner` → a law.

use std::sync::Arc;

use super::{
    context::Surroundings,
    spec::InitialSpec,
    value::{Formula, Scope, Several, listed, per_coordinate},
};
use crate::{
    error::fault::{Checked, fault},
    model::{Initial, LARGEST},
    table::positions,
    text::shorten,
};

/// One law for all coordinates, or the product of one for each.
pub fn initial(
    specs: &mut Several<InitialSpec>,
    key: &str,
    dimension: usize,
    scope: &Scope,
    around: &mut Surroundings,
) -> Checked<Initial> {
    if let [spec] = &mut specs.0[..] {
        return law(spec, key, dimension, scope, around);
    }
    per_coordinate(specs, key, dimension, |spec, key| law(spec, key, 1, scope, around)).map(Initial::Product)
}

fn law(
    spec: &mut InitialSpec,
    key: &str,
    dimension: usize,
    scope: &Scope,
    around: &mut Surroundings,
) -> Checked<Initial> {
    let numbers = |formulas: &mut Several<Formula>, name: &str, least: f64| {
        per_coordinate(formulas, &format!("{key}.{name}"), dimension, |formula, key| {
            formula.number_in(key, scope, least..=LARGEST)
        })
    };
    let or_default = |formulas: &mut Option<Several<Formula>>, name: &str, least: f64, default: &str| {
        numbers(formulas.get_or_insert_with(|| Several(vec![Formula(default.into())])), name, least)
    };
    let mut table = |name: &String, has_n_rows: bool| {
        if !around.tables.contains_key(name) {
            let (table, doubt) =
                positions::read(&around.folder.join(name), dimension, has_n_rows.then_some(around.n))
                    .or_else(|cause| fault(key, format!("{}: {cause}", shorten(name))))?;
            around.doubts.extend(doubt.map(|doubt| format!("{}: {doubt}", shorten(name))));
            around.tables.insert(name.clone(), Arc::new(table));
        }
        let table = Arc::clone(&around.tables[name]);
        if table.dimension == dimension {
            Ok(table)
        } else {
            fault(key, format!("{} is also used in another dimension; use one file for each", shorten(name)))
        }
    };
    Ok(match spec {
        InitialSpec::Normal(law) => Initial::Normal {
            mean: or_default(&mut law.mean, "normal.mean", -LARGEST, "0")?,
            std: or_default(&mut law.std, "normal.std", 0.0, "1")?,
        },
        InitialSpec::Point(point) => {
            Initial::Normal { mean: numbers(point, "point", -LARGEST)?, std: vec![0.0; dimension] }
        }
        InitialSpec::Uniform(law) => {
            let (low, high) = (
                or_default(&mut law.low, "uniform.low", -LARGEST, "0")?,
                or_default(&mut law.high, "uniform.high", -LARGEST, "1")?,
            );
            if low.iter().zip(&high).any(|(low, high)| low > high) {
                return fault(format!("{key}.uniform"), "`low` is above `high`; swap them");
            }
            Initial::Uniform { low, high }
        }
        InitialSpec::File(name) => Initial::Positions(table(name, true)?),
        InitialSpec::Sample(name) => Initial::Sample(table(name, false)?),
    })
}

/// The law in words, for a report.
pub fn words(specs: &Several<InitialSpec>) -> String {
    let each = |spec: &InitialSpec| match spec {
        InitialSpec::Normal(law) => {
            format!("normal, mean {}, deviation {}", listed(law.mean.as_ref()), listed(law.std.as_ref()))
        }
        InitialSpec::Point(point) => format!("at {}", listed(Some(point))),
        InitialSpec::Uniform(law) => {
            format!("uniform from {} to {}", listed(law.low.as_ref()), listed(law.high.as_ref()))
        }
        InitialSpec::File(name) | InitialSpec::Sample(name) => format!("from {name}"),
    };
    specs.0.iter().map(each).collect::<Vec<_>>().join(" × ")
}
