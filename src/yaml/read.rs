//! Builds the tree through serde_yaml, with merge keys applied, duplicate keys refused and sizes limited.
//!
//! serde_yaml tells a position only with an error. So nodes are numbered, and the line of one is found
//! by reading the text again and failing on purpose at that number. It also hands over a number without its spelling,
//! unless it is asked for text. So a first reading finds the numbers, and a second asks for those as text.

use std::{
    cell::{Cell, RefCell},
    collections::{HashMap, HashSet},
    fmt,
};

use serde::de::{self, DeserializeSeed, Deserializer, MapAccess, SeqAccess, Visitor};

use super::{Entry, Node, Place, Value};
use crate::text::{exact, shorten};

const MOST_NESTING: usize = 32;
/// The size of the tree with every alias expanded: characters, and 64 for each node.
const MOST_EXPANDED: usize = 8 << 20;

#[derive(Clone, Copy)]
struct Builder<'a> {
    count: &'a Cell<usize>,
    size: &'a Cell<usize>,
    /// The numbers and truth values found so far, by place, each as YAML understands it.
    typed: &'a RefCell<HashMap<usize, String>>,
    stop_at: Place,
    depth: usize,
    /// The keys so far, when the node to be read is itself a key.
    keys: Option<&'a HashSet<String>>,
}

impl Builder<'_> {
    fn enter<E: de::Error>(self, characters: usize) -> Result<Place, E> {
        let place = Some(self.count.replace(self.count.get() + 1));
        self.size.set(self.size.get() + 64 + characters);
        if place == self.stop_at {
            Err(E::custom("found"))
        } else if self.depth > MOST_NESTING {
            Err(E::custom(too_deep()))
        } else if self.size.get() > MOST_EXPANDED {
            Err(E::custom(
                "the file, with its aliases expanded, is past the limit of about 100000 values; split it",
            ))
        } else {
            Ok(place)
        }
    }

    fn typed<E: de::Error>(self, meaning: String) -> Result<Node, E> {
        self.typed.borrow_mut().insert(self.count.get(), meaning);
        // The second reading has its text. Until then it differs from every other key.
        Ok(Node { place: self.enter(0)?, value: Value::Text(format!("\0{}", self.count.get())) })
    }

    fn text<E: de::Error>(self, written: &str) -> Result<Node, E> {
        let typed = self.typed.borrow();
        // Formulas cannot read 0x10 or .inf.
        let is_yaml_only = written.parse::<f64>().is_err() && !written.starts_with(char::is_alphabetic);
        let text = typed.get(&self.count.get()).filter(|_| is_yaml_only).map_or(written, String::as_str);
        if self.keys.is_some_and(|keys| keys.contains(text)) {
            return Err(E::custom(format!("duplicate key `{}`; keep only one of the two", shorten(text))));
        }
        Ok(Node { place: self.enter(text.len())?, value: Value::Text(text.into()) })
    }

    fn inner(self) -> Self {
        Self { depth: self.depth + 1, keys: None, ..self }
    }
}

fn too_deep() -> String {
    format!("the file is nested more than {MOST_NESTING} deep; check its brackets")
}

impl<'de> DeserializeSeed<'de> for Builder<'_> {
    type Value = Node;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<Node, D::Error> {
        let is_typed = self.typed.borrow().contains_key(&self.count.get());
        if is_typed { deserializer.deserialize_str(self) } else { deserializer.deserialize_any(self) }
    }
}

macro_rules! scalars {
    ($($method:ident $type:ty),*) => {
        $(fn $method<E: de::Error>(self, value: $type) -> Result<Node, E> {
            self.typed(value.to_string())
        })*
    };
}

impl<'de> Visitor<'de> for Builder<'_> {
    type Value = Node;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("a plain value, without a `!` tag")
    }

    scalars!(visit_bool bool, visit_i64 i64, visit_u64 u64, visit_i128 i128, visit_u128 u128);

    fn visit_str<E: de::Error>(self, value: &str) -> Result<Node, E> {
        self.text(value)
    }

    fn visit_f64<E: de::Error>(self, value: f64) -> Result<Node, E> {
        self.typed(exact(value))
    }

    fn visit_unit<E: de::Error>(self) -> Result<Node, E> {
        Ok(Node { place: self.enter(0)?, value: Value::Null })
    }

    fn visit_none<E: de::Error>(self) -> Result<Node, E> {
        self.visit_unit()
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut access: A) -> Result<Node, A::Error> {
        let (place, mut items) = (self.enter(0)?, Vec::new());
        while let Some(item) = access.next_element_seed(self.inner())? {
            items.push(item);
        }
        Ok(Node { place, value: Value::List(items) })
    }

    fn visit_map<A: MapAccess<'de>>(self, mut access: A) -> Result<Node, A::Error> {
        let (place, mut keys) = (self.enter(0)?, HashSet::new());
        let (mut entries, mut merged) = (Vec::new(), Vec::new());
        while let Some(key) = access.next_key_seed(Builder { keys: Some(&keys), ..self.inner() })? {
            let Node { place, value: Value::Text(key) } = key else {
                return Err(de::Error::custom("a key must be a name; check the brackets and colons here"));
            };
            keys.insert(key.clone());
            match access.next_value_seed(self.inner())? {
                Node { value: Value::List(sources), .. } if key == "<<" => merged.extend(sources),
                source if key == "<<" => merged.push(source),
                value => entries.push(Entry { key, place, value }),
            }
        }
        let mut inherited = Vec::new();
        for source in merged {
            let Value::Map(source) = source.value else {
                return Err(de::Error::custom(
                    "`<<` merges maps only; write `<<: *name` for an anchored map",
                ));
            };
            inherited.extend(source.into_iter().filter(|entry| keys.insert(entry.key.clone())));
        }
        inherited.append(&mut entries);
        Ok(Node { place, value: Value::Map(inherited) })
    }
}

fn read(text: &str, stop_at: Place) -> Result<Node, serde_yaml::Error> {
    let typed = RefCell::default();
    let pass = || {
        let (count, size) = (Cell::new(0), Cell::new(0));
        Builder { count: &count, size: &size, typed: &typed, stop_at, depth: 0, keys: None }
            .deserialize(serde_yaml::Deserializer::from_str(text))
    };
    pass().and_then(|_| pass())
}

/// The line at which open brackets pile up. The scanner's time is quadratic in their number.
fn bracket_pile(text: &str) -> Option<usize> {
    const MOST_OPEN: usize = 200;
    let (mut open, mut quoted_closers) = (0usize, 0usize);
    text.lines().position(|line| {
        let mut plain = true;
        line.bytes().any(|byte| {
            match byte {
                b'[' | b'{' => open += 1,
                b']' | b'}' if open > 0 => {
                    (open, quoted_closers) = (open - 1, quoted_closers + usize::from(!plain))
                }
                b'"' | b'\'' | b'#' => plain = false,
                _ => {}
            }
            // A closer inside quotes or a comment closes nothing, so only so many are taken on trust.
            open > MOST_OPEN || quoted_closers > 10 * MOST_OPEN
        })
    })
}

/// The tree, or the line and the cause of the first error.
pub fn parse(text: &str) -> Result<Node, (usize, String)> {
    if let Some(line) = bracket_pile(text) {
        return Err((line + 1, too_deep()));
    }
    read(text, None).map_err(|error| {
        let (line, message) = (error.location().map_or(1, |location| location.line()), error.to_string());
        let hints = [
            (
                "cannot start any token",
                "indent with spaces, not tabs, and put quotes around text that starts with a sign",
            ),
            ("tab character", "indent with spaces, not tabs"),
            (
                "sequence entries are not allowed",
                "write -x without a blank, or put quotes around the formula",
            ),
            (
                "mapping values are not allowed",
                "check the indentation, and put quotes around text that holds `: `",
            ),
            ("more than one document", "keep one experiment to a file"),
            ("unknown anchor", "define it with &name before *name"),
            ("repetition limit", "use fewer aliases"),
            ("control characters", "remove the invisible character"),
            ("while ", "check the indentation, brackets and quotes here and just above"),
        ];
        match hints.into_iter().find(|hint| message.contains(hint.0)) {
            Some((_, remedy)) => (line, format!("not valid YAML: {message}; {remedy}")),
            None => (line, message.rsplit_once(" at line ").map_or(&*message, |parts| parts.0).into()),
        }
    })
}

/// The line of the node numbered `place`.
pub fn line_of(text: &str, place: usize) -> usize {
    read(text, Some(place)).err().and_then(|error| error.location()).map_or(1, |location| location.line())
}
