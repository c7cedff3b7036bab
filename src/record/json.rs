//! Indented JSON that keeps lists of numbers on one line, so that stored results stay small and diff well.

use serde::{Serialize, de::DeserializeOwned};
use serde_json::Value;

/// `value` as text, ending in a newline.
pub fn to_json(value: &impl Serialize) -> String {
    let mut text = String::new();
    write(&serde_json::to_value(value).expect("records have text keys"), 0, &mut text);
    text + "\n"
}

fn write(value: &Value, depth: usize, text: &mut String) {
    let entries: Vec<(Option<&String>, &Value)> = match value {
        Value::Array(items) => items.iter().map(|item| (None, item)).collect(),
        Value::Object(entries) => entries.iter().map(|(key, value)| (Some(key), value)).collect(),
        _ => Vec::new(),
    };
    if entries.iter().all(|(_, value)| !value.is_array() && !value.is_object()) {
        return text.push_str(&value.to_string());
    }
    let (open, close) = if value.is_array() { ('[', ']') } else { ('{', '}') };
    for (k, (key, value)) in entries.into_iter().enumerate() {
        text.push(if k == 0 { open } else { ',' });
        *text += &format!("\n{}", "  ".repeat(depth + 1));
        key.into_iter().for_each(|key| *text += &format!("{}: ", Value::from(key.as_str())));
        write(value, depth + 1, text);
    }
    *text += &format!("\n{}{close}", "  ".repeat(depth));
}

/// The converse. All types go through one deserialiser, since each pairing of the two is slow to compile.
pub fn from_json<T: DeserializeOwned>(text: &[u8]) -> serde_json::Result<T> {
    serde_json::from_value(serde_json::from_slice(text)?)
}
