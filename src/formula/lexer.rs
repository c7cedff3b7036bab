//! Cuts a formula into tokens, reading typeset mathematics as its plain spelling.

use unicode_normalization::UnicodeNormalization;

use crate::text::{SUPERSCRIPTS, is_invisible, numpy_number, plain_name, shorten};

#[derive(Clone, Debug, PartialEq)]
pub enum Token {
    Number(f64),
    Name(String),
    Sign(char),
}

fn plain_spelling(text: &str) -> Vec<char> {
    let mut plain = String::new();
    let mut raised = false;
    // The closing blank ends an exponent that stands last.
    for c in text.chars().filter(|&c| !is_invisible(c)).chain([' ']) {
        let digit = SUPERSCRIPTS.iter().position(|&s| s == c);
        if raised != digit.is_some() {
            plain += if raised { ")" } else { "^(" };
            raised = !raised;
        }
        plain.push(match (digit, c) {
            (Some(digit), _) => char::from_digit(digit as u32, 10).unwrap_or('-'),
            (_, '−' | '–' | '‐' | '‑' | '‒' | '—') => '-',
            (_, '×' | '·' | '⋅' | '∗' | '∙') => '*',
            (_, '÷' | '∕') => '/',
            (_, 'ˆ') => '^',
            _ => c,
        });
    }
    let mut plain: String = plain.nfkc().map(|c| if c == '⁄' { '/' } else { c }).collect();
    let signs = [("**", "^"), ("<=", "≤"), (">=", "≥"), ("!=", "≠"), ("&&", "&"), ("||", "|")];
    for (long, short) in signs {
        plain = plain.replace(long, short);
    }
    plain.chars().collect()
}

fn number_length(rest: &[char]) -> usize {
    let digits =
        |from: usize| from + rest[from..].iter().take_while(|c| c.is_ascii_digit() || **c == '.').count();
    let mantissa = digits(0);
    match rest[mantissa..] {
        ['e' | 'E', '+' | '-', '0'..='9', ..] => digits(mantissa + 2),
        ['e' | 'E', '0'..='9', ..] => digits(mantissa + 1),
        _ => mantissa,
    }
}

/// The prefixes with which a name may come from Python.
pub const MODULES: [&str; 4] = ["np.", "numpy.", "jnp.", "math."];

fn name_length(rest: &[char]) -> usize {
    let starts_with = |prefix: &&str| rest.iter().take(prefix.len()).copied().eq(prefix.chars());
    let prefix = MODULES.into_iter().find(starts_with).map_or(0, str::len);
    prefix + rest[prefix..].iter().take_while(|c| c.is_alphanumeric() || **c == '_').count()
}

/// A number of NumPy's at the start of `rest`, and its length.
fn typed_number(rest: &[char]) -> Option<(f64, usize)> {
    const LONGEST: usize = 80;
    let ascii: String = rest.iter().take(LONGEST).take_while(|c| c.is_ascii()).collect();
    numpy_number(&ascii)
}

pub fn tokens(text: &str) -> Result<Vec<Token>, String> {
    // Normalising would turn 1½ into 11/2.
    if let Some(fraction) = text.chars().find(|c| matches!(c, '¼'..='¾' | '⅐'..='⅟')) {
        return Err(format!("write `{fraction}` with digits, as in (1/2)"));
    }
    let characters = plain_spelling(text);
    let (mut rest, mut tokens) = (&characters[..], Vec::new());
    while let Some(&first) = rest.first() {
        let mut length = 1;
        if first.is_ascii_digit() || first == '.' {
            length = number_length(rest);
            let word: String = rest[..length].iter().collect();
            match word.parse::<f64>() {
                Ok(value) if value.is_finite() => tokens.push(Token::Number(value)),
                Ok(_) => return Err(format!("{} is too large; numbers end at 1e308", shorten(&word))),
                Err(_) => {
                    return Err(format!(
                        "`{}` is not a finite number; write one like 0.5 or 1e-3",
                        shorten(&word)
                    ));
                }
            }
        } else if let Some((value, printed)) = typed_number(rest) {
            length = printed;
            let sign = value.is_sign_negative().then_some(Token::Sign('-'));
            tokens.push(Token::Sign('('));
            tokens.extend(sign.into_iter().chain([Token::Number(value.abs()), Token::Sign(')')]));
        } else if first.is_alphabetic() || first == '_' {
            length = name_length(rest).max(1);
            tokens.push(Token::Name(rest[..length].iter().collect()));
        } else if rest.starts_with(&['='; 2]) {
            length = 2;
            tokens.push(Token::Sign('='));
        } else if "+-*/^(),<≤≠≥>&|".contains(first) {
            tokens.push(Token::Sign(first));
        } else if !first.is_whitespace() {
            let remedy = match first {
                '√' => "write sqrt(…)",
                '∞' => "numbers must be finite",
                '=' => "write only the right-hand side, and == to compare",
                '?' => "write where(condition, a, b)",
                '[' if text.contains("array(") => "write the list alone, as `.tolist()` prints it",
                '[' | ']' | '{' | '}' => "group with round brackets, and write x1 for a coordinate",
                _ => "a formula holds numbers, names, + - * / ^, comparisons and round brackets",
            };
            return Err(format!("unexpected `{}`; {remedy}", first.escape_debug()));
        }
        rest = &rest[length..];
    }
    Ok(tokens)
}

/// The names in `text` that are not called as functions.
pub fn written_names(text: &str) -> Vec<String> {
    let tokens = tokens(text).unwrap_or_default();
    let mut names = Vec::new();
    for (k, token) in tokens.iter().enumerate() {
        let is_called = tokens.get(k + 1) == Some(&Token::Sign('('));
        if let Token::Name(name) = token
            && !is_called
        {
            names.push(plain_name(name));
        }
    }
    names
}
