//! The `model` section → constants, forces and an initial law.

use std::sync::Arc;

use super::{
    context::{Function, Surroundings},
    positions,
    spec::{InitialSpec, ModelSpec},
    value::{Formula, LARGEST, Scope, Several, names, required},
};
use crate::{
    fault::{Checked, fault},
    formula::is_builtin,
    model::{Argument, Field, Initial, Model},
    text::{plain_name, shorten},
};

const MOST_DIMENSIONS: u64 = 100;
const MOST_CONSTANTS: usize = 100;

/// Refuses a name for a constant that formulas or `points.csv` already use.
pub fn check_constant_name(key: &str, name: &str) -> Checked<()> {
    const TAKEN: [&str; 14] =
        ["x", "z", "r", "t", "N", "p", "tau", "T", "sigma", "case", "method", "value", "stderr", "replicas"];
    let coordinate = name.strip_prefix(['x', 'z']).is_some_and(|rest| rest.parse::<usize>().is_ok());
    let plain = plain_name(name);
    if TAKEN.contains(&plain.as_str()) || is_builtin(&plain) || coordinate {
        fault(key, format!("`{name}` already has a meaning; give the constant another name"))
    } else if plain != name
        || !name.starts_with(char::is_alphabetic)
        || !name.chars().all(|c| c.is_alphanumeric() || c == '_')
    {
        fault(
            key,
            format!(
                "`{}` cannot be used in a formula; write a plain letter, then letters, digits or _",
                shorten(name)
            ),
        )
    } else {
        Ok(())
    }
}

/// Adds to `scope`, which holds the swept constants, those of the model that are not swept.
pub fn add_constants(spec: &mut ModelSpec, scope: &mut Scope) -> Checked<()> {
    for (k, (name, formula)) in spec.constants.iter_mut().flatten().enumerate() {
        let key = format!("model.constants.{name}");
        if k >= MOST_CONSTANTS {
            return fault(key, format!("a model has at most {MOST_CONSTANTS} constants; remove some"));
        }
        check_constant_name(&key, name)?;
        let value = formula.number(&key, scope)?;
        scope.entry(name.clone()).or_insert(value);
    }
    Ok(())
}

/// One value for each coordinate, from one formula for all or one for each.
fn per_coordinate<T: Clone>(
    formulas: &mut Several<Formula>,
    key: &str,
    dimension: usize,
    mut read: impl FnMut(&mut Formula, &str) -> Checked<T>,
) -> Checked<Vec<T>> {
    let values: Vec<T> =
        formulas.keyed(key)?.into_iter().map(|(key, formula)| read(formula, &key)).collect::<Checked<_>>()?;
    match &values[..] {
        [one] => Ok(vec![one.clone(); dimension]),
        _ if values.len() == dimension => Ok(values),
        _ => fault(
            key,
            format!(
                "it has {} entries, but the dimension is {dimension}; give one for all coordinates or one for each, or set `dimension`",
                values.len()
            ),
        ),
    }
}

pub fn initial(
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
    let mut table = |name: &String| {
        if !around.tables.contains_key(name) {
            let table = positions::read(&around.folder.join(name), dimension)
                .or_else(|cause| fault(key, format!("{}: {cause}", shorten(name))))?;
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
        InitialSpec::File(name) => Initial::Positions(table(name)?),
        InitialSpec::Sample(name) => Initial::Sample(table(name)?),
    })
}

/// The model for the constants and `sigma` in `scope`.
pub fn build(spec: &mut ModelSpec, scope: &Scope, around: &mut Surroundings) -> Checked<Model> {
    let dimension = spec.dimension.get_or_insert(Formula("1".into())).whole(
        "model.dimension",
        scope,
        1..=MOST_DIMENSIONS,
    )? as usize;
    let field =
        |formulas: &mut Option<Several<Formula>>, key: &str, letter: char, code: &Option<Function>| {
            if let Some(code) = code.clone() {
                *formulas = Some(Several(vec![Formula("Rust code".into())]));
                return Ok(Field::from_code(dimension, move |point, value| code(point, value)));
            }
            let (argument, formulas) =
                (Argument { letter, dimension }, required(formulas, key, &format!("-{letter}"))?);
            let formulas = per_coordinate(formulas, key, dimension, |formula, key| {
                formula.parse_with(key, |text| argument.parse(text, &names(scope)))
            })?;
            Ok(Field::from_formulas(&formulas, argument, &|name| scope[name]))
        };
    let drift = field(&mut spec.drift, "model.drift", 'x', &around.code.drift)?;
    let interaction = field(&mut spec.interaction, "model.interaction", 'z', &around.code.interaction)?;
    let start = required(&mut spec.initial, "model.initial", "{normal: {mean: 0, std: 1}}")?;
    Ok(Model::new(
        drift,
        interaction,
        scope["sigma"],
        initial(start, "model.initial", dimension, scope, around)?,
    ))
}

/// The model in one line, for a report.
pub fn equation(spec: &ModelSpec, swept: &dyn Fn(&str) -> bool) -> String {
    let list = |formulas: &Option<Several<Formula>>| match formulas
        .iter()
        .flat_map(|f| &f.0)
        .map(|f| f.0.as_str())
        .collect::<Vec<_>>()[..]
    {
        [one] => one.into(),
        ref all => format!("({})", all.join(", ")),
    };
    let start = match &spec.initial {
        Some(InitialSpec::Normal(law)) => {
            format!("normal, mean {}, deviation {}", list(&law.mean), list(&law.std))
        }
        Some(InitialSpec::Point(point)) => format!("at {}", list(&Some(point.clone()))),
        Some(InitialSpec::Uniform(law)) => format!("uniform from {} to {}", list(&law.low), list(&law.high)),
        Some(InitialSpec::File(name) | InitialSpec::Sample(name)) => format!("from {name}"),
        None => String::new(),
    };
    let named = [("dimension", "d", &spec.dimension), ("sigma", "σ", &spec.sigma)]
        .map(|(key, symbol, formula)| (key, symbol, formula.as_ref()));
    let constants =
        spec.constants.iter().flatten().map(|(name, formula)| (name.as_str(), name.as_str(), Some(formula)));
    let numbers = named
        .into_iter()
        .chain(constants)
        .filter(|entry| !swept(entry.0))
        .filter_map(|(_, symbol, formula)| Some(format!("{symbol} = {}", formula?.0)));
    format!(
        "b(x) = {}; K(z) = {}; {}; start {start}",
        list(&spec.drift),
        list(&spec.interaction),
        numbers.collect::<Vec<_>>().join(", ")
    )
}
