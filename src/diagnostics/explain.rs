//! The rules in words: for `rbm explain`, and for the page of the manual.

use super::{Rule, rules};
use crate::{
    record::{Effect, Scope},
    text::{recognise, unknown},
};

/// The heading under which the rules of each scope are listed.
const SCOPES: [(Scope, &str); 4] = [
    (Scope::Point, "On the values at a grid point"),
    (Scope::Line, "On the values along a line of a check"),
    (Scope::Check, "On what a check can show"),
    (Scope::Case, "On a case"),
];

fn within(scope: Scope) -> impl Iterator<Item = &'static Rule> {
    rules::all().filter(move |rule| rule.scope() == scope)
}

fn effect(rule: &Rule) -> &'static str {
    match rule.effect {
        Effect::Caveat => "Every check that uses these values is inconclusive.",
        Effect::NoInterval if rule.scope() == Scope::Line => {
            "The verdict on this line is inconclusive, and its estimate has no interval."
        }
        Effect::NoInterval if rules::ON_LARGE_SAMPLES.iter().any(|other| other.code == rule.code) => {
            "The value has no interval. A check that uses it is inconclusive, unless it reads only ratios; see `shared-tail`."
        }
        Effect::NoInterval => "The value has no interval, and every check that uses it is inconclusive.",
        Effect::Withdrawal => "The verdict on this line is inconclusive.",
        Effect::Obstacle => "This point cannot refute a claim about a limit; see `far-from-limit`.",
        Effect::NotSharp => "The verdict is `holds`, and not `sharp`.",
        Effect::Note => "No verdict changes.",
    }
}

/// The headings and the texts that explain `rule`.
fn parts(rule: &Rule) -> Vec<(&'static str, &'static str)> {
    let mut parts = vec![
        ("What was seen", rule.seen),
        ("Why it matters", rule.matters),
        ("Effect", effect(rule)),
        ("What to do", rule.remedy),
    ];
    parts.extend(rule.source.map(|source| ("Source", source)));
    parts
}

/// `text` in lines that fit a terminal, each indented.
fn wrapped(text: &str) -> String {
    const WIDTH: usize = 96;
    let mut lines = vec![String::from(" ")];
    for word in text.split(' ') {
        if lines[lines.len() - 1].chars().count() + word.chars().count() >= WIDTH {
            lines.push(" ".into());
        }
        lines.last_mut().expect("there is a first line").extend([" ", word]);
    }
    lines.join("\n")
}

/// Every code with its summary.
pub fn list() -> String {
    let width = rules::all().map(|rule| rule.code.len()).max().unwrap_or(0);
    let mut text = String::new();
    for (scope, heading) in SCOPES {
        text += &format!("{heading}\n");
        text.extend(within(scope).map(|rule| format!("  {:width$}  {}\n", rule.code, rule.summary)));
        text += "\n";
    }
    text + "`rbm explain CODE` says what was seen, why it matters and what to do.\n"
}

/// The explanation of one code, which may still have the brackets that a report puts round it.
pub fn explain(code: &str) -> Result<String, String> {
    let codes: Vec<&str> = rules::all().map(|rule| rule.code).collect();
    let wanted = code.trim().trim_matches(['[', ']']);
    let rule = rules::all().find(|rule| recognise(wanted, &codes) == Some(rule.code));
    let rule =
        rule.ok_or_else(|| format!("{}. `rbm explain` lists them all", unknown("code", wanted, &codes)))?;
    let mut text = format!("{}: {}\n", rule.code, rule.summary);
    text.extend(parts(rule).iter().map(|(heading, words)| format!("\n{heading}\n{}\n", wrapped(words))));
    Ok(text)
}

/// The whole of `docs/diagnostics.md`.
pub fn manual() -> String {
    let mut page = String::from(include_str!("introduction.md"));
    for (scope, heading) in SCOPES {
        page += &format!("\n## {heading}\n");
        for rule in within(scope) {
            page += &format!("\n### {}\n\n", rule.code);
            page.extend(parts(rule).iter().map(|(heading, words)| format!("- **{heading}.** {words}\n")));
        }
    }
    page
}
