//! Every diagnostic can be raised, reaches every output, is explained, and has a remedy that works.

use std::fs;

use indexmap::IndexMap;
use random_batch::{Diagnostic, Effect, Experiment, Scope, Verdict};
use serde_json::Value;

use crate::harness::{SMALL, Sandbox, codes, in_repository};

/// Codes that no experiment file raises. Each has a test of its own below.
const WITHOUT_EXAMPLE: [&str; 3] = ["sampled-fast-sums", "quick-run", "uncoded"];

fn examples() -> IndexMap<String, serde_yaml::Value> {
    serde_yaml::from_str(&fs::read_to_string(in_repository("tests/diagnostics/examples.yaml")).unwrap())
        .unwrap()
}

fn listed_codes() -> Vec<String> {
    let list = Sandbox::empty().run("rbm explain", 0).stdout;
    list.lines().filter_map(|line| Some(line.strip_prefix("  ")?.split(' ').next()?.into())).collect()
}

/// The diagnostics of the checks, the points and the cases, and whether any check is inconclusive.
fn run(experiment: &Experiment) -> (Vec<Diagnostic>, bool) {
    let results = experiment.run().unwrap_or_else(|error| panic!("{error}"));
    let is_undecided = results.checks().iter().any(|check| check.verdict == Verdict::Inconclusive);
    let of_checks = results.checks().iter().flat_map(|check| &check.diagnostics);
    let of_points = results.points().iter().flat_map(|point| &point.diagnostics);
    (
        of_checks
            .chain(of_points)
            .chain(results.case_diagnostics().map(|(_, found)| found))
            .cloned()
            .collect(),
        is_undecided,
    )
}

fn with_remedy(experiment: Experiment, found: &Diagnostic) -> Experiment {
    let overrides = found.set.iter().map(|set| set.split_once('=').unwrap());
    overrides.fold(experiment, |experiment, (key, value)| experiment.set(key, value))
}

#[test]
fn every_code_has_an_example() {
    let mut expected: Vec<String> = examples().into_keys().chain(WITHOUT_EXAMPLE.map(String::from)).collect();
    let mut listed = listed_codes();
    expected.sort();
    listed.sort();
    assert_eq!(listed, expected);
}

#[test]
fn each_example_raises_its_code_and_at_most_three_remedies_settle_it() {
    for (code, mut file) in examples() {
        if let Some(table) = file["data"].as_str() {
            file["data"] = in_repository("tests/diagnostics").join(table).to_str().unwrap().into();
        }
        let mut experiment = Experiment::from_yaml(&serde_yaml::to_string(&file).unwrap());
        let (found, is_undecided) = run(&experiment);
        let own =
            found.iter().find(|found| found.code == code).unwrap_or_else(|| panic!("{code}: {found:#?}"));
        let takes_the_verdict =
            matches!(own.effect, Effect::Caveat | Effect::NoInterval | Effect::Withdrawal);
        assert!(is_undecided || !takes_the_verdict || file["checks"].is_null(), "{code}");
        if own.set.is_empty() {
            continue;
        }
        experiment = with_remedy(experiment, own);
        let (mut found, mut is_undecided) = run(&experiment);
        for _ in 0..2 {
            let Some(next) = found.iter().find(|found| !found.set.is_empty()).filter(|_| is_undecided) else {
                break;
            };
            experiment = with_remedy(experiment, next);
            (found, is_undecided) = run(&experiment);
        }
        assert!(!is_undecided && !codes(&found).contains(&code.as_str()), "{code}: {found:#?}");
    }
}

#[test]
fn the_printed_remedy_can_be_pasted_into_a_shell_and_changes_its_own_case_only() {
    let sandbox = Sandbox::empty();
    // The checks are inherited, the sweep is a range, the replicas are a formula, and the name needs quoting.
    sandbox.write(
        "bent.yaml",
        "model: {drift: 0, interaction: 0, sigma: 1, initial: {point: 0}}
measure: {quantity: expectation, method: discrete_ips, test: h * (1 + x / 100)}
sweep: {constants: {h: {from: 2^-1, to: 2^-5}}, N: 16, tau: 1, T: 1}
replicas: max(16, 256 / N)
checks: [rate: {in: h, order: 1, towards: zero}]
cases:
  plain: {}
  it's $bent: {measure: {test: (h + 400 * h^4 * step(h - 0.04)) * (1 + x / 100)}}
  noisy: {measure: {test: h * (1 + 3 * x)}}
",
    );
    let first = sandbox.run("rbm run bent.yaml", 1).stdout;
    let before = sandbox.column("results/bent", "value");
    let flags: Vec<&str> = first.lines().filter_map(|line| line.trim().strip_prefix("try: ")).collect();
    assert_eq!(flags.len(), 2, "{first}");
    let second = sandbox.run(&format!("rbm run bent.yaml {}", flags.join(" ")), 0).stdout;
    assert!(second.contains("Checks: 3 sharp."), "{second}");
    let record = sandbox.json("results/bent/result.json");
    let of_plain = record["points"].as_array().unwrap().iter().filter(|point| point["case"] == "plain");
    assert_eq!(of_plain.count(), 5);
    assert_eq!(sandbox.column("results/bent", "value")[..5], before[..5]);
}

#[test]
fn a_remedy_that_the_file_would_refuse_is_left_in_words() {
    // A quarter of T is no whole number of steps.
    let mut file = examples()["saturated-gap"].clone();
    file["sweep"]["T"] = 5.25.into();
    let (found, _) = run(&Experiment::from_yaml(&serde_yaml::to_string(&file).unwrap()));
    assert!(
        found[0].code == "saturated-gap" && found[0].remedy.is_some() && found[0].set.is_empty(),
        "{found:#?}"
    );
}

#[test]
fn a_diagnostic_of_each_scope_reaches_every_output() {
    let sandbox = Sandbox::empty();
    let cases = "hypotheses: [assumption_3_1]
figure: {style: journal}
cases:
  outside: {model: {interaction: -z}, checks: [rate: {in: tau, order: 3}], sweep: {N: 32}}
  narrow: {checks: [uniform: {in: N, tolerance: 0.001}], sweep: {N: [128, 256], tau: 2^-3}}
  unchecked: {model: {initial: {point: 5}}, measure: {quantity: stationary_w1}, sweep: {N: 32, tau: 2^-3}, checks: []}
";
    sandbox.write("all.yaml", format!("{SMALL}{cases}"));
    let terminal = sandbox.run("rbm run all.yaml", 1).stdout;
    let record = sandbox.json("results/all/result.json");
    let first_screen = sandbox.text("results/index.html").split("<h2").next().unwrap().to_owned();
    let reports =
        [terminal, first_screen, sandbox.text("results/summary.md"), sandbox.text("results/summary.tex")];
    let list = sandbox.run("rbm explain", 0).stdout;
    for (part, code, scope, figure) in [
        ("points", "no-plateau", "point", Some("unchecked-upper-over-time")),
        ("checks", "wide-interval", "line", Some("narrow-uniform-n")),
        ("checks", "failure-outside-hypotheses", "check", None),
        ("cases", "outside-hypotheses", "case", None),
    ] {
        let mut stored =
            record[part].as_array().unwrap().iter().flat_map(|own| own["diagnostics"].as_array().unwrap());
        assert!(stored.any(|found| found["code"] == code && found["scope"] == scope), "{code}");
        assert!(reports.iter().all(|report| report.contains(code)), "{code}");
        let Some(figure) = figure else { continue };
        let summary = list.lines().find_map(|line| line.trim().strip_prefix(code)).unwrap().trim();
        assert!(sandbox.text(&format!("results/all/{figure}.tex")).contains(summary), "{code}");
    }
    assert!(sandbox.text("results/all/outside-rate-tau.tex").contains("Assumption 3.1"));
    let has_messages = |own: &Value| own["notes"][0] == own["diagnostics"][0]["message"];
    assert!(record["checks"].as_array().unwrap().iter().all(has_messages));
}

#[test]
fn a_figure_names_the_theorem_whose_hypotheses_fail_or_says_nothing() {
    let sandbox = Sandbox::new();
    let notes = |flags: &str| {
        sandbox.run(
            &format!(
                "rbm run small.yaml --set model.interaction=-z --set checks=[] --set replicas=8 {flags}"
            ),
            0,
        );
        sandbox.json("results/small/result.json")["plots"][0]["notes"].to_string()
    };
    assert_eq!([notes(""), notes("--set 'source=Higham, Theorem 1'")], ["[]", "[]"]);
    assert!(notes("--set 'source=Ye & Zhou, Theorem 3.3'").contains("Ye & Zhou, Theorem 3.3"));
}

#[test]
fn fast_sums_of_code_and_quick_runs_are_noted() {
    let fast = Experiment::from_yaml(SMALL)
        .set("numerics.summation", "fast")
        .set("replicas", "8")
        .set("checks", "[]");
    let fast = fast.set("sweep.N", "32").interaction(|z, force| force[0] = z[0].atan());
    let (found, _) = run(&fast);
    let sampled = found.iter().find(|found| found.code == "sampled-fast-sums").unwrap();
    assert!(sampled.scope == Scope::Point && sampled.effect == Effect::Note);
    assert!(!codes(&run(&with_remedy(fast, sampled)).0).contains(&"sampled-fast-sums"));
    assert!(
        Sandbox::new().run("rbm run small.yaml --quick --set checks=[]", 0).stdout.contains("[quick-run]")
    );
}

#[test]
fn caveats_and_notes_that_were_stored_without_codes_are_still_shown() {
    let sandbox = Sandbox::new();
    sandbox
        .run("rbm run small.yaml --set replicas=8 --set 'checks=[at_most: {value: 1}]' --set sweep.N=32", 0);
    let mut record = sandbox.json("results/small/result.json");
    record["points"][0]["caveats"] = ["of `sup`: an old caveat"].into();
    record["checks"][0]["notes"] = ["an old note"].into();
    for list in ["points", "checks"] {
        record[list][0].as_object_mut().unwrap().remove("diagnostics");
    }
    sandbox.write("results/small/result.json", record.to_string());
    let shown = sandbox.run("rbm report results --details", 0).stdout;
    assert!(shown.contains("of `sup`: an old caveat\n") && shown.contains("note: an old note\n"), "{shown}");
    let opened: Value = serde_json::from_str(&sandbox.run("rbm show results/small", 0).stdout).unwrap();
    assert_eq!(opened["record"]["checks"][0]["diagnostics"][0]["code"], "uncoded");
}

#[test]
fn explain_takes_a_code_as_it_is_printed_and_the_manual_is_its_page() {
    let sandbox = Sandbox::empty();
    let explained = sandbox.run("rbm explain '[Few-Particles]'", 0).stdout;
    assert!(
        ["few-particles: ", "What was seen", "Why it matters", "What to do"]
            .iter()
            .all(|part| explained.contains(part))
    );
    sandbox.refuses("rbm explain few-partcles", 2, &["did you mean `few-particles`"]);
    let page = fs::read_to_string(in_repository("docs/diagnostics.md")).unwrap();
    assert!(page == sandbox.run("rbm explain --markdown", 0).stdout, "run `make docs`");
}

#[test]
fn the_methods_page_links_every_rule_and_no_other() {
    let pages = ["methods", "glossary"]
        .map(|page| fs::read_to_string(in_repository(&format!("docs/{page}.md"))).unwrap());
    let pages = pages.concat();
    let mut linked: Vec<&str> =
        pages.split("diagnostics.md#").skip(1).filter_map(|rest| rest.split(')').next()).collect();
    let mut listed = listed_codes();
    listed.retain(|code| code != "uncoded");
    linked.sort_unstable();
    linked.dedup();
    listed.sort();
    assert_eq!(linked, listed);
}
