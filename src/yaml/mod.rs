//! The only module that knows YAML: text → a tree whose nodes can be traced to their lines → typed values.

mod read;
mod typed;

pub use read::{line_of, parse};
pub use typed::{Misfit, from_node};

use crate::text::recognise;

/// The number of a node in the order of the text. Nodes that come from elsewhere have none.
pub type Place = Option<usize>;

#[derive(Clone, Debug)]
pub struct Node {
    pub place: Place,
    pub value: Value,
}

#[derive(Clone, Debug)]
pub enum Value {
    Null,
    /// Any scalar. Numbers are read later, as formulas.
    Text(String),
    List(Vec<Node>),
    Map(Vec<Entry>),
}

#[derive(Clone, Debug)]
pub struct Entry {
    pub key: String,
    /// The place of the key.
    pub place: Place,
    pub value: Node,
}

fn position(entries: &[Entry], key: &str) -> Option<usize> {
    let exact = entries.iter().position(|entry| entry.key == key);
    exact.or_else(|| {
        entries.iter().position(|entry| recognise(&entry.key, &[&crate::text::plain_name(key)]).is_some())
    })
}

impl Node {
    /// How many steps of `path` exist, and the place of the last that does.
    pub fn follow(&self, path: &[&str]) -> (usize, Place) {
        let next = path.first().and_then(|step| match &self.value {
            Value::Map(entries) => position(entries, step).map(|k| (entries[k].place, &entries[k].value)),
            Value::List(items) => items.get(step.parse::<usize>().ok()?).map(|item| (item.place, item)),
            _ => None,
        });
        next.map_or((0, self.place), |(place, node)| match node.follow(&path[1..]) {
            (0, _) => (1, place),
            (depth, place) => (depth + 1, place),
        })
    }

    /// The node under a key or an index.
    pub fn child_mut(&mut self, step: &str) -> Option<&mut Self> {
        match &mut self.value {
            Value::Map(entries) => position(entries, step).map(|k| &mut entries[k].value),
            Value::List(items) => items.get_mut(step.parse::<usize>().ok()?),
            _ => None,
        }
    }

    /// Puts `value` at `path`, making maps on the way. False if the path runs into a scalar or past a list.
    pub fn set(&mut self, path: &[&str], value: Self) -> bool {
        let Some((step, rest)) = path.split_first() else {
            *self = value;
            return true;
        };
        if matches!(self.value, Value::Null) {
            self.value = Value::Map(Vec::new());
        }
        if let Value::Map(entries) = &mut self.value {
            match position(entries, step) {
                Some(k) if rest.is_empty() => entries[k].place = None,
                Some(_) => {}
                None => entries.push(Entry {
                    key: (*step).into(),
                    place: None,
                    value: Self { place: None, value: Value::Null },
                }),
            }
        }
        self.child_mut(step).is_some_and(|child| child.set(rest, value))
    }

    /// Whether any key or value has `character`.
    pub fn has(&self, character: char) -> bool {
        match &self.value {
            Value::Null => false,
            Value::Text(text) => text.contains(character),
            Value::List(items) => items.iter().any(|item| item.has(character)),
            Value::Map(entries) => {
                entries.iter().any(|entry| entry.key.contains(character) || entry.value.has(character))
            }
        }
    }

    /// Forgets the places, for a tree that is not part of the file.
    pub fn detach(&mut self) {
        self.place = None;
        match &mut self.value {
            Value::List(items) => items.iter_mut().for_each(Self::detach),
            Value::Map(entries) => entries.iter_mut().for_each(|entry| {
                entry.place = None;
                entry.value.detach();
            }),
            _ => {}
        }
    }
}
