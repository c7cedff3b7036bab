//! `numbers.tex`: a macro for everything that was fitted, so that a paper never copies a number by hand.

use std::collections::HashSet;

use unicode_normalization::UnicodeNormalization;

use super::text::number;
use crate::{
    report::{markup::plain, rows},
    storage::Stored,
};

const DIGITS: [&str; 10] = ["Zero", "One", "Two", "Three", "Four", "Five", "Six", "Seven", "Eight", "Nine"];
const ENDINGS: [&str; 4] = ["", "Low", "High", "Interval"];

/// `words` in letters alone, since a macro can have no others.
fn spelt(words: &str) -> String {
    let characters: Vec<char> =
        words.replace('τ', " tau ").replace('σ', " sigma ").replace('ε', " eps ").nfkd().collect();
    let spell = |k: usize| {
        let before = if k == 0 { ' ' } else { characters[k - 1] };
        let is_before_digit = characters.get(k + 1).is_some_and(char::is_ascii_digit);
        match characters[k] {
            c if let Some(digit) = c.to_digit(10) => DIGITS[digit as usize].into(),
            c if c.is_ascii_alphabetic() && before.is_ascii_alphabetic() => c.into(),
            c if c.is_ascii_alphabetic() => c.to_ascii_uppercase().into(),
            '.' if is_before_digit => "Point".into(),
            '−' if is_before_digit => "Minus".into(),
            '-' if is_before_digit && before == ' ' => "Minus".into(),
            _ => String::new(),
        }
    };
    (0..characters.len()).map(spell).collect()
}

pub fn numbers(Stored { name, record, .. }: &Stored) -> String {
    let mut file = format!(
        "% {}\n% For \\input in the preamble. Low, High and Interval are of the 95% interval.\n",
        plain(&rows::heading(record))
    );
    let mut taken: HashSet<String> = HashSet::new();
    for check in &record.checks {
        let stem = format!("rbm{}", spelt(&format!("{name} {} {}", check.figure, check.line)));
        let mut stems = std::iter::once(stem.clone())
            .chain((2..).map(|k: u32| format!("{stem}Number{}", spelt(&k.to_string()))));
        let stem = stems
            .find(|stem| ENDINGS.iter().all(|ending| !taken.contains(&format!("{stem}{ending}"))))
            .unwrap_or_default();
        taken.extend(ENDINGS.map(|ending| format!("{stem}{ending}")));

        let [case, claim, _, _, verdict, _] = rows::cells(check);
        file += &format!("\n% {}\n", plain(&format!("{case}, {claim}: {verdict}")));
        let values: Vec<String> = match check.shown() {
            Some((estimate, Some(interval))) => {
                let ends = interval.trim_matches(['[', ']']).split(", ").map(number).collect::<Vec<_>>();
                vec![number(&estimate), ends[0].clone(), ends[1].clone(), format!("[{}]", ends.join(", "))]
            }
            Some((estimate, None)) => vec![number(&estimate)],
            None => Vec::new(),
        };
        file.extend(
            ENDINGS.iter().zip(values).map(|(ending, value)| {
                format!("\\newcommand{{\\{stem}{ending}}}{{\\ensuremath{{{value}}}}}\n")
            }),
        );
    }
    file
}

#[cfg(test)]
#[test]
fn a_name_is_spelt_in_letters() {
    assert_eq!(spelt("01-well rate-tau N = 32"), "ZeroOneWellRateTauNThreeTwo");
    assert_eq!(spelt("τ = 2⁻⁴, a = -0.5 }\\"), "TauTwoMinusFourAMinusZeroPointFive");
}
