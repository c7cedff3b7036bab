//! An entry of a sweep: one value, or a range such as `{from: 2^-4, to: 2^-11}`.

use std::{borrow::Cow, fmt};

use indexmap::IndexMap;
use schemars::{JsonSchema, Schema, SchemaGenerator, json_schema};
use serde::{
    Deserialize, Deserializer, Serialize,
    de::{Error, MapAccess, Visitor, value::MapAccessDeserializer},
};

use super::value::{Formula, Scope, Several, names};
use crate::{
    error::fault::{Checked, fault, given},
    formula::Expr,
    stats::nearly_whole,
    text::{exact, recognise, round_to, significant, unknown},
};

const KEYS: [&str; 5] = ["from", "to", "factor", "step", "count"];
const MOST_VALUES: u64 = 4096;

/// Reading a sweep replaces each range by its values.
#[derive(Clone, Serialize)]
#[serde(untagged)]
pub enum Swept {
    One(Formula),
    Range(IndexMap<String, Formula>),
}

struct EitherForm;

impl<'a> Visitor<'a> for EitherForm {
    type Value = Swept;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("a value, or a range such as {from: 2^-4, to: 2^-8}")
    }

    fn visit_str<E: Error>(self, text: &str) -> Result<Swept, E> {
        Ok(Swept::One(Formula(text.into())))
    }

    fn visit_map<M: MapAccess<'a>>(self, map: M) -> Result<Swept, M::Error> {
        let mut range = IndexMap::new();
        for (key, formula) in IndexMap::<String, Formula>::deserialize(MapAccessDeserializer::new(map))? {
            let known =
                recognise(&key, &KEYS).ok_or_else(|| M::Error::custom(unknown("key", &key, &KEYS)))?;
            if range.insert(known.into(), formula).is_some() {
                return Err(M::Error::duplicate_field(known));
            }
        }
        Ok(Swept::Range(range))
    }
}

impl<'a> Deserialize<'a> for Swept {
    fn deserialize<D: Deserializer<'a>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(EitherForm)
    }
}

impl JsonSchema for Swept {
    fn schema_name() -> Cow<'static, str> {
        "Swept".into()
    }

    fn json_schema(generator: &mut SchemaGenerator) -> Schema {
        let formula = generator.subschema_for::<Formula>();
        let properties: serde_json::Map<_, _> =
            KEYS.into_iter().map(|key| (key.into(), formula.clone().into())).collect();
        json_schema!({"anyOf": [formula, {
            "description": "Both ends and the values between: a `factor` apart (2 by default), a `step` apart, or `count` even ones.",
            "type": "object",
            "properties": properties,
            "required": ["from", "to"],
            "maxProperties": 3,
            "additionalProperties": false,
        }]})
    }
}

impl Swept {
    /// Whether all names in it are in `scope`.
    pub fn can_be_read(&self, scope: &Scope) -> bool {
        let parses = |formula: &Formula| Expr::parse(&formula.0, &names(scope)).is_ok();
        match self {
            Self::One(formula) => parses(formula),
            Self::Range(range) => range.values().all(parses),
        }
    }

    /// Its first value alone.
    pub fn first(&self) -> Self {
        match self {
            Self::Range(range) if let Some(from) = range.get("from") => Self::One(from.clone()),
            other => other.clone(),
        }
    }
}

/// The formula of value `k` of a range.
type Term = Box<dyn Fn(u64) -> String>;

/// The number of gaps in a range, and its values.
fn gaps_and_terms(range: &IndexMap<String, Formula>, key: &str, scope: &Scope) -> Checked<(u64, Term)> {
    let read = |name: &str| {
        let (key, formula) = (format!("{key}.{name}"), range.get(name).cloned());
        let mut formula = given(formula, &key, "1")?;
        Ok((formula.number(&key, scope)?, format!("({})", formula.0)))
    };
    let ((from, first), (to, last)) = (read("from")?, read("to")?);
    let spacing = range.keys().filter(|name| KEYS[2..].contains(&name.as_str())).map(String::as_str);
    let (gaps, term): (f64, Term) = match spacing.collect::<Vec<_>>()[..] {
        ["count"] => {
            let gaps = range["count"].clone().whole(&format!("{key}.count"), scope, 2..=MOST_VALUES)? - 1;
            (gaps as f64, Box::new(move |k| format!("{first} + ({last} - {first}) * {k} / {gaps}")))
        }
        ["step"] => {
            let (size, step) = read("step")?;
            let gaps = (to - from) / size;
            let sign = if gaps < 0.0 { '-' } else { '+' };
            (gaps, Box::new(move |k| format!("{first} {sign} {k} * {step}")))
        }
        [] | ["factor"] => {
            let (size, factor) =
                if range.contains_key("factor") { read("factor")? } else { (2.0, "2".into()) };
            let gaps = (to / from).ln() / size.ln();
            let sign = if gaps < 0.0 { '/' } else { '*' };
            (gaps, Box::new(move |k| format!("{first} {sign} {factor}^{k}")))
        }
        _ => return fault(key, "a range takes one of `factor`, `step` and `count`; remove the others"),
    };
    match nearly_whole(gaps.abs()) {
        Some(gaps @ ..MOST_VALUES) => Ok((gaps, term)),
        Some(_) => fault(key, format!("the range has more than {MOST_VALUES} values; space them wider")),
        None => {
            let miss = if gaps.is_finite() {
                format!(", which is {} steps away", significant(gaps.abs(), 3))
            } else {
                String::new()
            };
            let (from, to) = (exact(from), exact(to));
            fault(
                key,
                format!(
                    "the range from {from} does not end at {to}{miss}; move an end, or give a `factor` (2 by default), a `step` or a `count`"
                ),
            )
        }
    }
}

/// A number as its user would have typed it, so that 0.1 + 2 · 0.1 is 0.3. A formula with names stays as it is.
fn tidied(text: String, size: f64) -> Formula {
    let Ok(expr) = Expr::parse(&text, &[]) else { return Formula(text) };
    let value = expr.value(&|_| f64::NAN);
    let is_near = |short: &f64| (short - value).abs() <= 4.0 * f64::EPSILON * size.max(value.abs());
    Formula(exact([0.0, round_to(value, 10)].into_iter().find(is_near).unwrap_or(value)))
}

/// The values of `entries`, each with the key of its entry. A range must have equally many in all `scopes`.
pub fn spelt_out<'a>(
    entries: &mut Several<Swept>,
    key: &str,
    scopes: impl Iterator<Item = &'a Scope> + Clone,
) -> Checked<Vec<(String, Formula)>> {
    let mut values = Vec::new();
    for (key, entry) in entries.keyed(key)? {
        let range = match entry {
            Swept::One(formula) => {
                values.push((key, formula.clone()));
                continue;
            }
            Swept::Range(range) => range,
        };
        let mut found = scopes.clone().map(|scope| gaps_and_terms(range, &key, scope));
        let (gaps, term) = found.next().expect("a grid has a point")?;
        for other in found {
            if other?.0 != gaps {
                return fault(
                    key,
                    "the range has more values at some grid points than at others; use `count`, or cases",
                );
            }
        }
        // Even steps carry the round-off of their start, which may be far larger than they are.
        let is_even = range.contains_key("step") || range.contains_key("count");
        let start =
            range["from"].clone().number("", &Scope::new()).ok().filter(|_| is_even).map_or(0.0, f64::abs);
        values.extend((0..gaps).map(|k| (key.clone(), tidied(term(k), start))));
        values.push((key.clone(), range["to"].clone()));
        if values.len() as u64 > MOST_VALUES {
            return fault(
                key,
                format!("the grid grows past the limit of {MOST_VALUES} here; sweep fewer values"),
            );
        }
    }
    Ok(values)
}
