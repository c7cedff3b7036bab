//! Names and numbers as people type and read them.

use unicode_normalization::UnicodeNormalization;

/// Spells a name in the form that the program uses: `τ` and `𝜏` become `tau`.
pub fn plain_name(name: &str) -> String {
    let name: String = name.nfkc().filter(|&c| !is_invisible(c)).collect();
    match name.trim() {
        "τ" => "tau".into(),
        "σ" => "sigma".into(),
        "π" => "pi".into(),
        other => other.into(),
    }
}

/// Zero-width characters that come along with text pasted from a PDF or a web page.
pub fn is_invisible(c: char) -> bool {
    matches!(c, '\u{200b}'..='\u{200f}' | '\u{2060}'..='\u{2063}' | '\u{feff}' | '\u{ad}')
}

/// Finds `name` among `known`: exactly, or else as the only match in another letter case.
pub fn recognise<'a>(name: &str, known: &[&'a str]) -> Option<&'a str> {
    let name = plain_name(name);
    if let Some(exact) = known.iter().find(|k| **k == name) {
        return Some(exact);
    }
    let fold = |s: &str| s.to_lowercase().replace(['-', '–', ' '], "_");
    let mut alike = known.iter().filter(|k| fold(k) == fold(&name));
    alike.next().filter(|_| alike.next().is_none()).copied()
}

/// The error for a name that [`recognise`] does not find, with the nearest known one.
pub fn unknown(what: &str, name: &str, known: &[&str]) -> String {
    let name = shorten(name);
    let distance = |k: &str| strsim::damerau_levenshtein(&k.to_lowercase(), &name.to_lowercase());
    let nearest = known.iter().min_by_key(|k| distance(k)).filter(|k| distance(k) <= k.len().div_ceil(3));
    let choices = shorten_to(&known.join(", "), 300);
    match nearest {
        _ if known.is_empty() => format!("unknown {what} `{name}`; only numbers can stand here"),
        Some(k) => format!("unknown {what} `{name}`; did you mean `{k}`? The choices are: {choices}"),
        None => format!("unknown {what} `{name}`; the choices are: {choices}"),
    }
}

/// Cuts user text to a length that fits in a message.
pub fn shorten(text: &str) -> String {
    shorten_to(text, 120)
}

fn shorten_to(text: &str, most: usize) -> String {
    let mut short: String = text.chars().take(most).map(|c| if c.is_control() { ' ' } else { c }).collect();
    if text.chars().count() > most {
        short.push('…');
    }
    short
}

/// `value` to `digits` significant digits, without trailing zeros.
pub fn significant(value: f64, digits: usize) -> String {
    let rounded = round_to(value, digits);
    if rounded.abs() >= 1e6 && digits < 7 { format!("{rounded:e}") } else { exact(rounded) }
}

/// The nearest number with `digits` significant decimal digits.
pub fn round_to(value: f64, digits: usize) -> f64 {
    format!("{value:.*e}", digits - 1).parse().unwrap_or(value)
}

/// The shortest text that reads back as `value`.
pub fn exact(value: f64) -> String {
    if value == 0.0 || (1e-4..1e15).contains(&value.abs()) {
        format!("{value}")
    } else {
        format!("{value:e}")
    }
}

/// A grid value for a label: small powers of two as `2⁻⁷`, whole numbers in full.
pub fn grid_value(value: f64) -> String {
    let exponent = value.log2().round();
    if exponent < -1.0 && exponent.exp2() == value {
        format!("2{}", superscript(exponent as i32))
    } else if value.fract() == 0.0 {
        exact(value)
    } else {
        significant(value, 5)
    }
}

/// The characters of a raised whole number, in the order `0`–`9`, minus.
pub const SUPERSCRIPTS: [char; 11] = ['⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹', '⁻'];

/// A whole number in raised digits.
pub fn superscript(exponent: i32) -> String {
    exponent.to_string().chars().map(|c| SUPERSCRIPTS[c.to_digit(10).unwrap_or(10) as usize]).collect()
}

/// The symbol of a sweep parameter.
pub fn symbol(name: &str) -> &str {
    match name {
        "tau" => "τ",
        "sigma" => "σ",
        "eps" | "epsilon" => "ε",
        "beta" => "β",
        "lambda" => "λ",
        other => other,
    }
}

/// An estimate and its interval, each to the decimal place that the interval resolves.
pub fn with_interval(estimate: f64, low: f64, high: f64) -> (String, String) {
    let width = (high - low).max(1e-4 * estimate.abs());
    let plain = width.is_normal() && (1e-6..1e5).contains(&width) && estimate.abs() < 1e6;
    let decimals = (1.0 - width.log10().floor()).clamp(0.0, 7.0) as usize;
    let show = |v: f64| if plain { format!("{v:.decimals$}") } else { significant(v, 4) };
    (show(estimate), format!("[{}, {}]", show(low), show(high)))
}

/// Lower-case letters and digits joined by hyphens, for a file name or an anchor.
pub fn slug(text: &str) -> String {
    let words = text.split(|c: char| !c.is_ascii_alphanumeric()).filter(|w| !w.is_empty());
    words.collect::<Vec<_>>().join("-").to_lowercase().chars().take(60).collect()
}

/// Quotes one word for a POSIX shell.
pub fn shell_word(word: &str) -> String {
    let safe = |c: char| c.is_ascii_alphanumeric() || "_-./=:,+@".contains(c);
    if !word.is_empty() && word.chars().all(safe) {
        word.into()
    } else {
        format!("'{}'", word.replace('\'', r"'\''"))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_match_across_case_unless_that_is_ambiguous() {
        assert_eq!(recognise("𝜏", &["N", "tau"]), Some("tau"));
        assert_eq!(recognise("Discrete-IPS", &["ips", "discrete_ips"]), Some("discrete_ips"));
        assert_eq!(recognise("K", &["k", "K"]), Some("K"));
        assert_eq!(recognise("ab", &["Ab", "AB"]), None);
    }

    #[test]
    fn numbers_are_shown_to_the_digits_that_matter() {
        assert_eq!(grid_value(1.0 / 128.0), "2⁻⁷");
        assert_eq!(grid_value(1_000_001.0), "1000001");
        assert_eq!(significant(9.999999999999999e-11, 4), "1e-10");
        assert_eq!(with_interval(1.02345, 1.0111, 1.0358), ("1.023".into(), "[1.011, 1.036]".into()));
    }
}
