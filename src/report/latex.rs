//! `summary.tex`: a document that pdflatex compiles whatever the titles hold.

use unicode_normalization::UnicodeNormalization;

use super::{
    markup::{Level, runs},
    rows,
};
use crate::run::Stored;

const PREAMBLE: &str = r"\documentclass{article}
\usepackage[a4paper,margin=15mm]{geometry}
\usepackage{amsmath,amssymb,array,longtable}
\newcolumntype{L}[1]{>{\raggedright\arraybackslash}p{#1}}
\setlength{\parindent}{0pt}
\setlength{\tabcolsep}{4pt}
\begin{document}
\section*{Results}
";

/// Each character, then its command in mathematics.
const SYMBOLS: &str = r"α\alpha β\beta γ\gamma δ\delta ε\varepsilon ϵ\epsilon ζ\zeta η\eta θ\theta ι\iota κ\kappa λ\lambda μ\mu µ\mu
    ν\nu ξ\xi π\pi ρ\rho σ\sigma τ\tau υ\upsilon φ\varphi ϕ\phi χ\chi ψ\psi ω\omega Γ\Gamma Δ\Delta Θ\Theta Λ\Lambda Ξ\Xi Π\Pi
    Σ\Sigma Φ\Phi Ψ\Psi Ω\Omega ≲\lesssim ≳\gtrsim ≤\le ≥\ge ≠\ne ≈\approx ∝\propto ∞\infty √\surd ∇\nabla ∂\partial ×\times
    ·\cdot ±\pm →\to ⊗\otimes ∈\in ∑\sum ∫\int ∗\ast …\ldots ℝ\mathbb{R} ′{}' −- << >> || \\backslash ~\sim ^{}^\wedge
    {\lbrace }\rbrace ½\tfrac12";
/// Each combining accent, then its command in text.
const ACCENTS: &str =
    "\u{300}` \u{301}' \u{302}^ \u{303}~ \u{304}= \u{307}. \u{308}\" \u{30b}H \u{30c}v \u{327}c";

fn look_up(table: &'static str, c: char) -> Option<&'static str> {
    table.split_whitespace().find_map(|entry| entry.strip_prefix(c))
}

fn character(c: char) -> String {
    let parts: Vec<char> = [c].into_iter().nfd().collect();
    let accent = parts
        .get(1)
        .and_then(|&mark| look_up(ACCENTS, mark))
        .filter(|_| parts.len() == 2 && parts[0].is_ascii_alphabetic());
    match (c, look_up(SYMBOLS, c), accent) {
        (_, Some(command), _) => format!("${{{command}}}$"),
        (_, _, Some(accent)) => format!("\\{accent}{{{}}}", parts[0]),
        ('#' | '%' | '&' | '_', ..) => format!("\\{c}"),
        ('$', ..) => r"$\$$".into(),
        // After a line break these would start its optional argument.
        ('[' | ']' | '*' | '`', ..) => format!("{{{c}}}"),
        ('–', ..) => "--".into(),
        ('—', ..) => "---".into(),
        ('‘' | '’', ..) => "'".into(),
        ('"' | '“' | '”', ..) => "''".into(),
        ('ß', ..) => r"{\ss}".into(),
        ('ø', ..) => r"{\o}".into(),
        _ if c.is_ascii() => c.into(),
        _ => format!("(U+{:04X})", u32::from(c)),
    }
}

fn text(text: &str) -> String {
    let piece = |(level, text): (Level, String)| {
        let text: String = text.chars().map(character).collect();
        match level {
            Level::Base => text,
            Level::Raised => format!("\\textsuperscript{{{text}}}"),
            Level::Lowered => format!("\\textsubscript{{{text}}}"),
        }
    };
    runs(text).into_iter().map(piece).collect()
}

pub fn summary(experiments: &[Stored]) -> String {
    let line =
        |cells: &[String]| cells.iter().map(|cell| text(cell)).collect::<Vec<_>>().join(" & ") + " \\\\\n";
    let mut page =
        format!("{PREAMBLE}{}\n\n\\smallskip\n{}\n", text(&rows::tally(experiments)), text(rows::KEY));
    for Stored { record, .. } in experiments {
        page += &format!("\n\\subsection*{{{}}}\n", text(&rows::heading(record)));
        record.claim.iter().chain(&record.source).for_each(|words| page += &format!("{}\n\n", text(words)));
        if !record.checks.is_empty() {
            page +=
                "{\\footnotesize\\begin{longtable}{L{26mm}L{53mm}L{26mm}L{26mm}L{15mm}L{17mm}}\n\\hline\n";
            page += &(line(&rows::HEADINGS.map(String::from)) + "\\hline\n\\endhead\n");
            for check in &record.checks {
                page += &line(&rows::cells(check));
                let note = |note: &String| {
                    format!("& \\multicolumn{{5}}{{L{{146mm}}}}{{Note: {}.}} \\\\\n", text(note))
                };
                page.extend(check.notes.iter().map(note));
            }
            page += "\\hline\n\\end{longtable}}\n";
        }
        page.extend(rows::notes_on_values(record).iter().map(|note| format!("Note on {}.\n\n", text(note))));
    }
    page + "\\end{document}\n"
}
