//! A mistake in an experiment file, which knows the key that it is about.

/// Something wrong under a key, given as a path with dots.
#[derive(Debug)]
pub struct Fault {
    /// The path.
    pub key: String,
    /// The cause and the remedy.
    pub message: String,
}

/// A value, or what is wrong with the keys that were to give it.
pub type Checked<T> = Result<T, Fault>;

/// Fails under `key`.
pub fn fault<T>(key: impl Into<String>, message: impl Into<String>) -> Checked<T> {
    Err(Fault { key: key.into(), message: message.into() })
}

/// The value of a key that must be there.
pub fn given<T>(value: Option<T>, key: &str, example: &str) -> Checked<T> {
    let name = key.rsplit('.').next().unwrap_or(key);
    value.map_or_else(|| fault(key, format!("it is missing; add it, as in `{name}: {example}`")), Ok)
}
