//! Results that were right, and were reported wrongly.

use crate::harness::{Sandbox, in_repository};

/// A sandbox with a file of `tests/faults` in it.
fn with_file(name: &str) -> Sandbox {
    let sandbox = Sandbox::empty();
    sandbox.write(
        &format!("{name}.yaml"),
        std::fs::read(in_repository(&format!("tests/faults/{name}.yaml"))).unwrap(),
    );
    sandbox
}

#[test]
fn a_caveat_reaches_the_figure_of_its_reading_and_no_output_prints_nan() {
    let sandbox = with_file("nan-legend");
    let checks = "[uniform: {in: N, of: sup}, uniform: {in: N}, rate: {in: N, of: sup, order: 0}, at_most: {of: sup, value: 9}, \
                  at_least: {value: L1_max}, threshold: {in: N, at: log(-1 - beta)}]";
    for style in ["report", "journal"] {
        let flags =
            format!("--details --set figure.style={style} --set 'checks={checks}' --set model.sigma=0");
        let terminal = sandbox.run(&format!("rbm run nan-legend.yaml {flags}"), 1).stdout;
        // The fonts of a figure are letters at random.
        sandbox.run("! cat results/summary.* results/index.html results/*/*.tex results/*/*.svg | sed 's/base64,[^)]*//g' | grep NaN", 0);
        assert!(!terminal.contains("NaN"), "{terminal}");
    }
    sandbox.run("rbm run nan-legend.yaml --set 'model.initial={normal: {std: 1.2}}'", 1);
    let record = sandbox.json("results/nan-legend/result.json");
    let [of_sup, of_value] = [0, 1].map(|plot| record["plots"][plot]["notes"].to_string());
    assert!(
        of_sup.contains("cannot be trusted") && !of_value.contains("cannot be trusted"),
        "{of_sup} {of_value}"
    );
    assert!(record["plots"][0]["series"][0]["label"].as_str().unwrap().contains("no interval"));
}

#[test]
fn a_name_that_looks_like_a_verdict_stays_a_name() {
    let sandbox = Sandbox::empty();
    let rows =
        ["0.1,0.1", "0.2,0.2", "0.4,0.4"].map(|row| format!("\"a: b, holds\",{row},0\nplain,{row},0\n"));
    sandbox.write("errors.csv", format!("scheme,tau,value,stderr\n{}", rows.concat()));
    sandbox.write("table.yaml", "data: errors.csv\nfigure: {style: journal}\n");
    sandbox.run("rbm run table.yaml", 0);
    assert!(sandbox.text("results/table/values.svg").contains("holds"));
    assert!(!sandbox.text("results/table/values.tex").contains("Found"));
}

#[test]
fn a_value_is_called_the_greatest_only_if_it_is() {
    let sandbox = with_file("not-the-greatest");
    let limits =
        ["at_most: {in: T, value: 0.1 + T/6}", "at_most: {in: T, value: 1}", "at_least: {in: T, value: T}"];
    sandbox.run(&format!("rbm run not-the-greatest.yaml --set 'checks=[{}]'", limits.join(", ")), 1);
    let checks = &sandbox.json("results/not-the-greatest/result.json")["checks"];
    let at = |time: f64| (1.0 - (-2.0 * time).exp()) / 2.0;
    let expected = [
        ("value nearest to its limit", at(0.1)),
        ("greatest", at(6.0)),
        ("value farthest beyond its limit", at(6.0)),
    ];
    for (index, (statistic, value)) in expected.into_iter().enumerate() {
        assert_eq!(checks[index]["statistic"], statistic);
        super::assert_near(checks[index]["estimate"].as_f64().unwrap(), value, 0.08);
    }
    // A limit that varies has no one value to be quoted with.
    assert_eq!(checks[2]["claim"], "at least T");
}

#[test]
fn positions_on_a_circle_can_be_simulated_and_stay_on_it() {
    let sandbox = with_file("simulate-periodic");
    sandbox.run("rbm simulate simulate-periodic.yaml --out a.csv", 0);
    let positions: Vec<f64> = sandbox
        .text("a.csv")
        .lines()
        .skip(1)
        .map(|row| row.rsplit(',').next().unwrap().parse().unwrap())
        .collect();
    assert!(positions.len() == 11 * 64 && positions.iter().all(|x| (0.0..std::f64::consts::TAU).contains(x)));
}

#[test]
fn every_case_of_the_gallery_can_be_simulated() {
    let sandbox = Sandbox::empty();
    let files = in_repository("examples").read_dir().unwrap().map(|entry| entry.unwrap().path());
    for file in files.filter(|file| file.extension().is_some_and(|extension| extension == "yaml")) {
        let resolved = random_batch::Experiment::from_file(&file).unwrap().resolved().unwrap();
        for case in resolved["cases"].as_object().unwrap().keys() {
            let flags = "--out a.npy --snapshots 2 --set figure.dpi=50";
            sandbox.run(&format!("rbm simulate '{}' --case '{case}' {flags}", file.display()), 0);
        }
    }
}

#[test]
fn numbers_are_read_as_numpy_prints_them_and_its_arrays_get_advice() {
    let sandbox = with_file("numpy-repr");
    let typed = "--set 'sweep.N=np.int64(8)' --set 'model.drift=np.float32(-2.0)^2 * x * np.float64(-0.25)'";
    sandbox.run(&format!("rbm run numpy-repr.yaml {typed} --out typed"), 0);
    sandbox.run("rbm run numpy-repr.yaml --set 'sweep.tau=[1/8, 1/16, 1/32]' --out plain", 0);
    assert_eq!(sandbox.column("typed/numpy-repr", "tau"), [0.125, 0.0625, 0.03125]);
    assert_eq!(sandbox.column("typed/numpy-repr", "value"), sandbox.column("plain/numpy-repr", "value"));

    sandbox.write(
        "errors.csv",
        "tau,value,stderr\nnp.float64(0.5),np.float64(2e-03),0\nnp.float64(0.25),np.float32(0.001),0\n",
    );
    sandbox.write("table.yaml", "data: errors.csv");
    sandbox.run("rbm run table.yaml", 0);
    assert_eq!(sandbox.column("results/table", "value"), [0.002, 0.001]);

    for list in ["array([0.125, 0.0625])", "np.logspace(-3, -5, 3)"] {
        sandbox.refuses(&format!("rbm check numpy-repr.yaml --set 'sweep.tau={list}'"), 2, &[".tolist()"]);
    }
    // That would be 8 in NumPy, and is nothing that NumPy prints.
    sandbox.refuses("rbm check numpy-repr.yaml --set 'sweep.N=np.int64(8.5)'", 2, &["int64"]);
}
