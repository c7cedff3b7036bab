//! Figures, captions, macros and tables for a paper.

use crate::harness::Sandbox;

/// Results in `r/a`, with the errors 3τ and 5τ² at τ = 2⁻¹ … 2⁻⁴, of which the first is not fitted.
fn two_schemes() -> Sandbox {
    let sandbox = Sandbox::empty();
    let rows = (1..=4)
        .map(|k| 0.5f64.powi(k))
        .map(|tau| format!("euler,{tau},{},0\nmilstein,{tau},{},0\n", 3.0 * tau, 5.0 * tau * tau));
    sandbox.write("errors.csv", format!("scheme,tau,value,stderr\n{}", rows.collect::<String>()));
    sandbox.write(
        "a.yaml",
        "title: 50% & more\ndata: errors.csv\nchecks: [rate: {in: tau, order: 1, window: [0, 0.25]}]",
    );
    sandbox.run("rbm run a.yaml --out r", 0);
    sandbox
}

/// The numbers in each attribute `name` of `text`.
fn attributes(text: &str, name: &str) -> Vec<Vec<f64>> {
    let numbers = |rest: &str| {
        rest.split('"').next().unwrap().split([' ', ',']).filter_map(|word| word.parse().ok()).collect()
    };
    text.split(&format!(" {name}=\"")).skip(1).map(numbers).collect()
}

#[test]
fn a_journal_figure_has_no_verdicts_no_small_text_and_its_legend_clear_inside_the_axes() {
    let sandbox = two_schemes();
    sandbox.run("rbm report r --style journal --font-size 6.5 --dpi 127", 0);
    let svg = sandbox.text("r/a/rate-tau.svg");
    let drawing = svg.split("</style>").nth(1).unwrap();
    assert!(
        ["sharp", "holds", "Bars", "50%"].iter().all(|word| !drawing.contains(word))
            && svg.contains("'RBM Serif';src")
    );
    let units_per_point = attributes(&svg, "viewBox")[0][2] / (85.0 / 25.4 * 72.0);
    let least_size = attributes(drawing, "font-size").concat().into_iter().fold(f64::INFINITY, f64::min);
    assert!((least_size / units_per_point - 6.0).abs() < 0.01, "{least_size}");

    // The frame ends the path of the ticks, and goes round from its top left corner.
    let axes = drawing.lines().find(|line| line.contains(r##"stroke="#000000""##)).unwrap();
    let frame = axes.rsplit('M').next().unwrap().split([' ', 'l']).map_while(|word| word.parse().ok());
    let [left, top, width, _, _, height, ..] = frame.collect::<Vec<f64>>()[..] else { panic!("{axes}") };
    let entry = drawing.lines().find(|line| line.contains(">euler<")).unwrap();
    let [x, y] = ["x", "y"].map(|name| attributes(entry, name)[0][0]);
    // Rising lines leave the top left corner free.
    assert!((left..left + width / 2.0).contains(&x) && (top..top + height / 2.0).contains(&y));

    let png = std::fs::read(sandbox.path("r/a/rate-tau.png")).unwrap();
    assert_eq!(png[16..20], 425u32.to_be_bytes(), "85 mm at five dots each");
    let caption = sandbox.text("r/a/rate-tau.tex");
    assert!(
        caption.contains(r"\caption{50\% \& more")
            && caption.contains("order 2.00")
            && caption.contains("for milstein"),
        "{caption}"
    );
    sandbox.refuses("rbm report r --style journal --font-size 5", 2, &["under 6 pt"]);
    sandbox.refuses("rbm run a.yaml --set 'figure={style: journal, font_size: 5}'", 2, &["under 6 pt"]);
}

#[test]
fn macros_and_the_table_have_the_true_orders() {
    let sandbox = two_schemes();
    let numbers = sandbox.text("r/a/numbers.tex");
    assert!(
        numbers.contains(r"\newcommand{\rbmARateTauEuler}{\ensuremath{1.00")
            && numbers.contains(r"\rbmARateTauMilsteinLow}{\ensuremath{2.00")
    );
    let table = sandbox.text("r/a/rate-tau-table.tex");
    let rows = r"{milstein} \\
$0.5$ & $1.25 \times 10^{0}$ & not fitted \\
$2^{-2}$ & $3.12 \times 10^{-1}$ & -- \\
$2^{-3}$ & $7.81 \times 10^{-2}$ & $2.00$ \\";
    assert!(table.contains(rows), "{table}");
}

#[test]
fn series_are_renamed_and_dropped_and_an_unknown_one_is_named() {
    let sandbox = two_schemes();
    sandbox.run("rbm report r --rename milstein Second --drop 1 --drop 'not fitted'", 0);
    for text in [sandbox.text("r/a/rate-tau.svg"), sandbox.text("r/a/rate-tau-table.tex")] {
        assert!(
            text.contains("Second") && !text.contains("euler") && text.contains("not fitted are left out")
        );
    }
    sandbox.refuses("rbm report r --drop heun", 2, &["`heun`", "`milstein`, `not fitted`"]);
    let printed = sandbox.run("rbm run a.yaml --set 'figure={rename: {euler: First}, drop: 9}'", 0).stdout;
    assert!(
        printed.contains("no series is called `9`")
            && sandbox.text("results/a/rate-tau.svg").contains("First: order 1")
    );
}

#[test]
fn panels_are_lettered_and_never_replace_a_paper() {
    let sandbox = two_schemes();
    sandbox.run("rbm panels r/a r/a/rate-tau.pdf --out paper/one --y-label left --y-label right", 0);
    let (svg, caption) = (sandbox.text("paper/one.svg"), sandbox.text("paper/one.tex"));
    assert!(
        svg.contains("width=\"170.00mm\"")
            && svg.contains(">(a)<")
            && svg.contains(">(b)<")
            && svg.contains(">right<")
    );
    assert!(
        caption.contains("(b)~50\\% \\& more: right against") && caption.matches("95").count() == 1,
        "{caption}"
    );
    sandbox.run("rbm panels r/a r/a --out paper/one.pdf --columns 1", 0);
    assert!(sandbox.text("paper/one.svg").contains("width=\"85.00mm\""));
    sandbox.write("paper/main.tex", "mine");
    sandbox.refuses("rbm panels r/a --out paper/main", 2, &["in the way"]);
    assert!(sandbox.text("paper/main.tex") == "mine" && !sandbox.path("paper/main.pdf").exists());
    sandbox.refuses("rbm panels r/a/rate-t --out b", 2, &["did you mean `rate-tau`"]);
    sandbox.refuses("rbm panels r/a r/a --out b --width 60", 2, &["40 mm"]);
    sandbox.refuses("rbm panels r/a r/a r/a --out b --title x --title y", 2, &["once for each panel"]);
}

#[test]
fn the_scatters_of_a_trajectory_share_one_sentence() {
    let sandbox = Sandbox::empty();
    let model = "{dimension: 2, drift: -x, interaction: 0, sigma: 1, initial: {point: 1}}";
    sandbox.write(
        "a.yaml",
        format!(
            "title: Drop\nmodel: {model}\nsweep: {{N: 9, tau: 1, T: 1}}\nfigure: {{style: journal, dpi: 50}}"
        ),
    );
    sandbox.run("rbm simulate a.yaml --out a.npy", 0);
    let caption = sandbox.text("a-density.tex");
    assert!(
        caption.contains("{Drop at $t$ = 0, $t$ = 1: ") && caption.matches("against").count() == 1,
        "{caption}"
    );
}
