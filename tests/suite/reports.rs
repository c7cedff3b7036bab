//! Figures and summaries, from fresh and from stored results.

use std::fs;

use crate::harness::{SMALL, Sandbox};

#[test]
fn report_redraws_the_same_files_without_the_experiment_or_its_saved_work() {
    let sandbox = Sandbox::new();
    sandbox.run("rbm run small.yaml && cp -R results first && rm -r small.yaml results/.work results/index.html results/small/rate-tau.*", 0);
    sandbox.run("rbm report results && diff -r -x .work first results", 0);
    let [png, pdf] =
        ["png", "pdf"].map(|kind| fs::read(sandbox.path(&format!("results/small/rate-tau.{kind}"))).unwrap());
    // 85 mm at 300 dots per inch.
    assert_eq!((&png[1..4], &png[16..20]), (&b"PNG"[..], &1004u32.to_be_bytes()[..]));
    assert!(
        String::from_utf8_lossy(&pdf).contains("/FontFile2")
            && !String::from_utf8_lossy(&pdf).contains("/Subtype/Image")
    );
    assert!(pdf.starts_with(b"%PDF-1.4"));
    let svg = sandbox.text("results/small/rate-tau.svg");
    assert!(svg.len() < 48_000 && svg.contains("@font-face") && svg.contains("claimed order 1"));
}

#[test]
fn size_and_wording_come_from_the_file_or_the_command_line() {
    let sandbox = Sandbox::new();
    sandbox.run("rbm run small.yaml --set 'figure={width: 120, height: 90, y_label: mine}'", 0);
    let svg = |name: &str| sandbox.text(&format!("results/small/{name}.svg"));
    assert!(
        svg("rate-tau").contains(r#"width="120.00mm" height="90.00mm""#)
            && svg("rate-tau").contains(">mine<")
    );
    sandbox.run("rbm report results/small --figure rate-tau --width 60 --title Chosen", 0);
    assert!(
        svg("rate-tau").contains(r#"width="60.00mm""#)
            && svg("rate-tau").contains(">Chosen<")
            && !svg("uniform-n").contains("Chosen")
    );
    sandbox.refuses("rbm report results --figure rate-tua", 2, &["did you mean `rate-tau`"]);
}

#[test]
fn users_text_stays_text_in_every_format() {
    let sandbox = Sandbox::empty();
    let text = r#"<script>alert(1)</script> & \input{x} 50% $|"#;
    sandbox.write(
        "a b.yaml",
        format!(
            "{}cases:\n  '=1+1, ../{text}': {{}}\n  other: {{}}\n",
            SMALL.replace("Small", &format!("'{text}'"))
        ),
    );
    sandbox.run("rbm run 'a b.yaml'", 0);
    let figure = sandbox.json("results/a b/result.json")["checks"][0]["figure"].as_str().unwrap().to_owned();
    for file in ["index.html".into(), "summary.md".into(), format!("a b/{figure}.svg")] {
        let content = sandbox.text(&format!("results/{file}"));
        assert!(content.contains("&lt;script&gt;") && !content.contains("<script"), "{file}");
    }
    assert!(
        sandbox
            .text("results/summary.tex")
            .contains(r"\& ${\backslash}$input${\lbrace}$x${\rbrace}$ 50\% $\$$")
    );
    assert!(
        sandbox.text("results/summary.md").contains(r"\$\|")
            && sandbox.text("results/summary.md").contains("(a%20b/")
    );
    assert!(sandbox.text("results/a b/points.csv").contains("\n\"'=1+1, ../<script>"));
    assert!(!sandbox.text("results/index.html").contains("src=\"http"));
}

#[test]
fn zero_constant_and_huge_values_give_sound_figures() {
    let sandbox = Sandbox::new();
    let frozen = "--set model.drift=0 --set model.interaction=0 --set model.sigma=0 --set replicas=8";
    for (start, power) in [("0", 2), ("3", 2), ("1e100", 3), ("1e-100", 3)] {
        let flags = format!(
            "--set 'model.initial={{point: {start}}}' --set 'measure={{quantity: moment, method: discrete_ips, power: {power}}}'"
        );
        sandbox.run(&format!("rbm run small.yaml {frozen} {flags}"), 1);
        for name in ["rate-tau", "uniform-n", "over-time"] {
            let svg = sandbox.text(&format!("results/small/{name}.svg"));
            let centres: Vec<f64> = svg
                .split(" cy=\"")
                .skip(1)
                .map(|rest| rest.split('"').next().unwrap().parse().unwrap())
                .collect();
            assert!(
                centres.len() >= 3 && centres.iter().all(|y| (0.0..17_500.0).contains(y)),
                "{start} {name}"
            );
            assert!(!svg.split("</style>").nth(1).unwrap().contains("NaN"), "{start} {name}");
        }
    }
}

#[test]
fn a_character_that_cannot_be_shown_is_named_and_the_font_keeps_its_licence() {
    use base64::Engine;
    let sandbox = Sandbox::new();
    let printed =
        sandbox.run("rbm run small.yaml --set 'title=Łukasz 中' --set replicas=8 --set checks=[]", 0).stdout;
    assert!(
        printed.contains("font lacks 中 (U+4E2D), and") && printed.contains("cannot set 中 (U+4E2D), so")
    );
    assert!(!sandbox.run("rbm report results --title Plain", 0).stdout.contains("font lacks"));
    assert!(
        sandbox.run("rbm simulate small.yaml --set title=中 --out a.npy", 0).stderr.contains("font lacks 中")
    );
    let svg = sandbox.text("results/small/values.svg");
    let font = base64::engine::general_purpose::STANDARD
        .decode(svg.split("base64,").nth(1).unwrap().split(')').next().unwrap());
    assert!(String::from_utf8_lossy(&font.unwrap()).contains("this permission notice shall"));
}

#[test]
fn a_report_leads_with_its_statements_and_a_refutation_stands_apart_from_a_control() {
    let sandbox = Sandbox::new();
    let cases = "cases:
  sound: {claim: It is of order τ., checks: [rate: {in: tau, order: 1}, {rate: {in: tau, order: 3}, control: true}]}
  beyond: {model: {interaction: -z}, checks: [{rate: {in: tau, order: 3}, expect: violated}]}
  wrong: {claim: It is of order τ³., checks: [{rate: {in: tau, order: 3}, expect: violated}]}
";
    sandbox.write(
        "small.yaml",
        format!(
            "{}{cases}",
            SMALL.replace("[32, 256]", "32").replace("2^-3, 2^-4, 2^-5", "2^-4, 2^-5, 2^-6")
        ),
    );
    let terminal = sandbox.run("rbm run small.yaml", 0).stdout;
    let verdicts: Vec<&str> =
        terminal.lines().filter(|line| line.ends_with("[small]")).map(|line| line[..14].trim()).collect();
    assert_eq!(verdicts, ["REFUTED", "holds", "control"], "{terminal}");
    assert!(!terminal.contains("95% interval") && terminal.contains("--details"));
    let page = sandbox.text("results/index.html");
    let first_screen = page.split("<h2").next().unwrap().to_owned();
    assert!(first_screen.matches("<tr class").count() == 3 && page.contains("<details><summary>Every check"));
    for report in
        [terminal, first_screen, sandbox.text("results/summary.md"), sandbox.text("results/summary.tex")]
    {
        assert!(
            report.contains("1 holds, 1 is refuted within its hypotheses (Small: wrong), 1 is a control.")
        );
        assert!(report.contains("1 control fails, as it should") && report.contains("It is of order"));
    }
    let passing =
        sandbox.run("rbm run small.yaml --set 'checks=[{rate: {in: tau, order: 1}, control: true}]'", 1);
    assert!(passing.stdout.contains("1 control does not fail; the file expects otherwise"));
}
