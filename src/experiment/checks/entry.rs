//! Reading, writing and describing an entry of `checks`, whose keys come from the list of checks.

use std::{borrow::Cow, fmt, sync::OnceLock};

use schemars::{JsonSchema, Schema, SchemaGenerator, json_schema};
use serde::{
    Deserialize, Deserializer, Serialize, Serializer,
    de::{Error, MapAccess, Visitor},
    ser::SerializeMap,
};

use crate::{
    experiment::spec::{CheckOptions, CheckSpec, FigureSpec},
    record::Verdict,
    verdict::{CheckKind, kinds},
};

/// A `LazyLock` would name every check from a static, and so compile the whole engine into the unit tests.
fn keys() -> &'static [&'static str] {
    static KEYS: OnceLock<Vec<&str>> = OnceLock::new();
    KEYS.get_or_init(|| {
        kinds::ALL.iter().map(|kind| kind.name).chain(["expect", "control", "claim", "figure"]).collect()
    })
}

struct EntryVisitor;

impl<'a> Visitor<'a> for EntryVisitor {
    type Value = CheckSpec;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("a check")
    }

    fn visit_map<M: MapAccess<'a>>(self, mut map: M) -> Result<CheckSpec, M::Error> {
        let (mut spec, mut seen) = (CheckSpec::default(), Vec::new());
        while let Some(key) = map.next_key::<String>()? {
            if let Some(known) = keys().iter().find(|known| **known == key && seen.contains(&key)) {
                return Err(M::Error::duplicate_field(known));
            }
            match (kinds::ALL.iter().find(|kind| kind.name == key), key.as_str()) {
                (Some(&kind), _) => {
                    spec.kinds
                        .extend(map.next_value::<Option<CheckOptions>>()?.map(|options| (kind, options)));
                }
                (None, "expect") => spec.expect = map.next_value()?,
                (None, "control") => spec.control = map.next_value()?,
                (None, "claim") => spec.claim = map.next_value()?,
                (None, "figure") => spec.figure = map.next_value()?,
                (None, _) => return Err(M::Error::unknown_field(&key, keys())),
            }
            seen.push(key);
        }
        Ok(spec)
    }
}

impl<'a> Deserialize<'a> for CheckSpec {
    fn deserialize<D: Deserializer<'a>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_struct("CheckSpec", keys(), EntryVisitor)
    }
}

impl Serialize for CheckSpec {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(None)?;
        self.kinds.iter().try_for_each(|(kind, options)| map.serialize_entry(kind.name, options))?;
        self.expect.iter().try_for_each(|verdict| map.serialize_entry("expect", verdict))?;
        self.control.iter().try_for_each(|is_control| map.serialize_entry("control", is_control))?;
        self.claim.iter().try_for_each(|words| map.serialize_entry("claim", words))?;
        self.figure.iter().try_for_each(|figure| map.serialize_entry("figure", figure))?;
        map.end()
    }
}

impl JsonSchema for CheckSpec {
    fn schema_name() -> Cow<'static, str> {
        "CheckSpec".into()
    }

    fn json_schema(generator: &mut SchemaGenerator) -> Schema {
        let options = generator.subschema_for::<CheckOptions>();
        let own = |kind: &CheckKind| {
            let required: &[&str] = if kind.least_points > 1 { &["in"] } else { &[] };
            json_schema!({"allOf": [options], "propertyNames": {"enum": kind.all_keys()}, "required": required})
        };
        let siblings = [
            (
                "expect",
                "The verdict that gives exit status 0. The default is sharp or holds.",
                generator.subschema_for::<Option<Verdict>>(),
            ),
            (
                "control",
                "Whether it is meant to fail, and so says nothing against the statement.",
                generator.subschema_for::<Option<bool>>(),
            ),
            (
                "claim",
                "The claim in your words, for the tables.",
                generator.subschema_for::<Option<String>>(),
            ),
            (
                "figure",
                "Size and wording of this check's figure.",
                generator.subschema_for::<Option<FigureSpec>>(),
            ),
        ];
        let mut properties = serde_json::Map::new();
        for (key, about, mut schema) in
            kinds::ALL.iter().map(|kind| (kind.name, kind.about, own(kind))).chain(siblings)
        {
            schema.insert("description".into(), about.into());
            properties.insert(key.into(), schema.into());
        }
        json_schema!({
            "description": "One claim: exactly one kind of check, and what is expected of it.",
            "type": "object",
            "properties": properties,
            "oneOf": kinds::ALL.iter().map(|kind| json_schema!({"required": [kind.name]})).collect::<Vec<_>>(),
            "additionalProperties": false,
        })
    }
}
