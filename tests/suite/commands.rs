//! Each command as a user meets it.

use crate::harness::{SMALL, Sandbox};

#[test]
fn a_run_prints_its_table_and_writes_the_documented_files() {
    let sandbox = Sandbox::new();
    let outcome = sandbox.run("rbm run small.yaml --details", 0);
    assert!(outcome.stdout.contains("95% interval") && outcome.stdout.contains("order 1 in τ (N = 32)"));
    assert!(!(outcome.stdout + &outcome.stderr).contains(['\u{1b}', '\r']));
    assert!(sandbox.text("results/small/points.csv").starts_with("case,N,p,tau,T,value,stderr,"));
    let (values, errors) =
        (sandbox.column("results/small", "value"), sandbox.column("results/small", "reference_error"));
    assert!(
        values.len() == 6
            && values.iter().zip(errors).all(|(value, error)| 0.0 < error && error < 0.01 * value)
    );
    let result = sandbox.json("results/small/result.json");
    assert_eq!((&result["format"], result["checks"].as_array().unwrap().len()), (&1.into(), 5));
    for key in ["case", "kind", "in", "verdict", "as_expected", "estimate", "low", "high"] {
        assert!(!result["checks"][0][key].is_null(), "{key}");
    }
    sandbox.run("rbm run small.yaml --set checks.0.rate.order=2", 1);
    sandbox.run("rbm run small.yaml | true", 0);
}

#[test]
fn a_value_is_that_of_the_full_resolution_whatever_share_of_the_replicas_runs_there() {
    let sandbox = Sandbox::empty();
    sandbox.write(
        "still.yaml",
        "model: {drift: -x, interaction: 0, sigma: 0, initial: {point: 1}}
measure: {quantity: expectation, test: x, method: ips}
sweep: {N: [8, 2048], tau: 1/8, T: 1}",
    );
    // Without noise the reference is a Runge–Kutta scheme of order two.
    let end = |steps: f64| (1.0 - 1.0 / steps + 0.5 / (steps * steps)).powf(steps);
    for replicas in [3, 45, 1500] {
        sandbox.run(&format!("rbm run still.yaml --set replicas={replicas}"), 0);
        assert!(
            sandbox.column("results/still", "value").iter().all(|value| (value - end(16.0)).abs() < 1e-12)
        );
        for error in sandbox.column("results/still", "reference_error") {
            assert!((error / (end(8.0) - end(16.0)) - 1.0).abs() < 1e-9, "{replicas} replicas: {error}");
        }
    }
}

#[test]
fn a_coarse_reference_is_refined_until_its_effect_is_small() {
    let sandbox = Sandbox::new();
    sandbox.run("rbm run small.yaml --set measure.method=discrete_ips --set 'model.drift=-6*x' --set checks=[] --set 'sweep.tau=2^-2'", 0);
    assert!(sandbox.column("results/small", "substeps").iter().all(|&substeps| substeps > 2.0));
    let pairs = sandbox
        .column("results/small", "value")
        .into_iter()
        .zip(sandbox.column("results/small", "reference_error"));
    pairs.for_each(|(value, error)| assert!(error < 0.01 * value));
}

#[test]
fn the_choice_of_summation_is_recorded_and_can_be_forced() {
    let sandbox = Sandbox::new();
    let run = "rbm run small.yaml --set sweep.N=1024 --set replicas=2 --set checks=[]";
    let rough = "--set 'model.interaction=z*exp(-r)'";
    for (flags, choice) in
        [("", ",fast,"), ("--set numerics.summation=direct", ",direct,"), (rough, ",direct,")]
    {
        sandbox.run(&format!("{run} {flags}"), 0);
        assert_eq!(sandbox.text("results/small/points.csv").matches(choice).count(), 3, "{flags}");
    }
    sandbox.refuses(&format!("{run} {rough} --set numerics.summation=fast"), 2, &["smooth"]);
}

#[test]
fn quick_results_are_marked_and_kept_apart() {
    let sandbox = Sandbox::new();
    sandbox.run("rbm run small.yaml --quick && rbm run small.yaml --out full && rbm run small.yaml --quick --out full", 0);
    assert_eq!(sandbox.json("full/small/result.json")["quick"], false);
    for folder in ["results/quick", "full/quick"] {
        assert_eq!(sandbox.json(&format!("{folder}/small/result.json"))["quick"], true);
        assert!(sandbox.text(&format!("{folder}/summary.md")).contains("quick run"));
    }
}

#[test]
fn a_blow_up_names_its_point_and_time_and_stores_nothing() {
    let sandbox = Sandbox::new();
    let cubic =
        "--set 'model.drift=-x^3' --set 'model.initial={point: 10}' --set sweep.tau=0.5 --set checks=[]";
    for measure in ["", "--set 'measure={quantity: moment, method: discrete_ips}'"] {
        sandbox.refuses(
            &format!("rbm run small.yaml {cubic} {measure}"),
            3,
            &["N = 32, tau = 0.5", "at t = ", "smaller step"],
        );
    }
    sandbox.refuses("rbm run small.yaml --set 'model.drift=exp(exp(x))'", 3, &["blow-up"]);
    assert!(!sandbox.path("results/small").exists());
    // Growth that the equation itself has is no blow-up.
    sandbox.run("rbm run small.yaml --set model.drift=x --set sweep.T=30 --set checks=[] --set replicas=2 --set sweep.N=4", 0);
}

#[test]
fn files_in_any_common_encoding_give_the_same_bytes() {
    let sandbox = Sandbox::new();
    let windows =
        format!("\u{feff}{}", SMALL.replace('\n', "\r\n").replace("-x", "−x").replace("150", "1.5e2"));
    sandbox.write("utf8.yaml", &windows);
    sandbox.write("little.YML", windows.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>());
    sandbox.write("big.yaml", windows.encode_utf16().flat_map(u16::to_be_bytes).collect::<Vec<_>>());
    sandbox.run("rbm run .", 0);
    ["utf8", "little", "big"]
        .iter()
        .for_each(|name| assert_eq!(sandbox.data(&format!("results/{name}")), sandbox.data("results/small")));
    sandbox.write("latin.yaml", [SMALL.as_bytes(), b"source: G\xe9rard\n"].concat());
    sandbox.refuses("rbm check latin.yaml", 2, &["latin.yaml:13", "UTF-8"]);
    sandbox.write("comment.yaml", [SMALL.as_bytes(), b"# G\xe9rard\n"].concat());
    sandbox.run("rbm check comment.yaml", 0);
    sandbox.write("huge.yaml", "#".repeat(2 << 20));
    sandbox.refuses("rbm run huge.yaml", 2, &["limit of 1 MiB"]);
    sandbox.refuses("rbm run absent.yaml", 2, &["absent.yaml", "cannot read"]);
}

#[test]
fn check_reports_constants_and_hypotheses_without_writing_anything() {
    let sandbox = Sandbox::new();
    let case = |flags: &str| {
        serde_json::from_str::<serde_json::Value>(
            &sandbox.run(&format!("rbm check small.yaml --json {flags}"), 0).stdout,
        )
        .unwrap()["cases"][0]
            .take()
    };
    let (lorentz, cubic) = (case(""), case("--set 'model.drift=x-x^3'"));
    assert_eq!((&lorentz["constants"]["beta"], &lorentz["standing"]), (&0.25.into(), &"met".into()));
    assert_eq!(lorentz["hypotheses"]["small_interaction"]["status"], "not_met");
    assert!(
        cubic["constants"]["L0"].is_null()
            && cubic["constants"]["tau0"].is_null()
            && cubic["standing"] == "not_met"
    );
    assert!(sandbox.run("rbm check small.yaml", 0).stdout.contains("Assumption 3.1"));
    assert!(!sandbox.path("results").exists());
}

#[test]
fn snapshots_hold_the_exact_trajectory_and_serve_as_initial_positions() {
    let sandbox = Sandbox::empty();
    sandbox.write("data/start.csv", "\u{feff}Start\r\nx;y\r\n1,5;4\r\n−2;8\r\n");
    let system = "model: {dimension: 2, drift: -x, interaction: 0, sigma: 0, initial: {file: start.csv}}\nsweep: {N: 2, tau: 0.5, T: 1}";
    sandbox.write("data/halving.yaml", system);
    sandbox.run(
        "rbm simulate data/halving.yaml --out a.csv && rbm simulate data/halving.yaml --out data/a.npy",
        0,
    );
    assert_eq!(
        sandbox.text("a.csv"),
        "t,particle,x1,x2\n0,0,1.5,4\n0,1,-2,8\n0.5,0,0.75,2\n0.5,1,-1,4\n1,0,0.375,1\n1,1,-0.5,2\n"
    );
    let scatter = sandbox.text("a-density.svg");
    let dots: Vec<usize> = scatter
        .lines()
        .filter(|line| line.contains("stroke-linecap"))
        .map(|line| line.matches("h1").count())
        .collect();
    assert!(
        dots == [2, 2, 2] && ["t = 0<", "t = 0.5<", "t = 1<"].iter().all(|title| scatter.contains(title))
    );
    let in_space = "{dimension: 3, drift: -x, interaction: 0, sigma: 1, initial: {point: 1}}";
    sandbox.run(&format!("rbm simulate data/halving.yaml --set 'model={in_space}' --out b.npy"), 0);
    assert!(sandbox.text("b-density.svg").contains("cloud") && sandbox.path("a-density.pdf").exists());
    let array = npyz::NpyFile::new(std::fs::File::open(sandbox.path("data/a.npy")).unwrap()).unwrap();
    assert_eq!(array.shape(), [3, 2, 2]);
    assert_eq!(array.into_vec::<f64>().unwrap()[4..8], [0.75, 2.0, -1.0, 4.0]);

    sandbox.run("rbm simulate data/halving.yaml --set model.initial.file=a.npy --snapshots 1 --out b.csv", 0);
    assert_eq!(sandbox.text("b.csv"), "t,particle,x1,x2\n1,0,0.09375,0.25\n1,1,-0.125,0.5\n");
    sandbox.refuses("rbm simulate data/halving.yaml --set sweep.N=4 --out c.npy", 2, &["2 rows", "sample"]);
    sandbox.refuses("rbm simulate data/halving.yaml --out data/start.csv", 2, &["overwrite"]);
    sandbox.refuses("rbm simulate data/halving.yaml --set model.drift=-1e9*x --out c.npy", 3, &["blow-up"]);
    assert!(!sandbox.path("c.npy").exists());
}

#[test]
fn new_and_paper_write_valid_files_and_overwrite_none() {
    let sandbox = Sandbox::empty();
    sandbox.run("rbm new mine && rbm run mine.yaml && rbm paper", 0);
    sandbox.refuses("rbm new mine.yaml", 2, &["already exists"]);
    sandbox.refuses("rbm paper", 2, &["already exists"]);
    for file in crate::harness::in_repository("experiments").read_dir().unwrap().map(Result::unwrap) {
        let written = sandbox.path("experiments").join(file.file_name());
        assert_eq!(std::fs::read(&written).unwrap(), std::fs::read(file.path()).unwrap());
        random_batch::Experiment::from_file(written).unwrap().validate().unwrap();
    }
}

#[test]
fn help_and_completions_cover_every_command() {
    let sandbox = Sandbox::empty();
    let completions = sandbox.run("rbm completions bash", 0).stdout;
    for command in ["run", "check", "report", "simulate", "new", "paper", "merge", "submit", "schema"] {
        assert!(
            completions.contains(command)
                && sandbox.run(&format!("rbm {command} --help"), 0).stdout.contains("Example"),
            "{command}"
        );
    }
    sandbox.refuses("rbm run x.yaml --shard 2/2", 2, &["I/K"]);
}

#[test]
fn the_forecast_of_memory_counts_the_costs_of_an_assignment() {
    let sandbox = Sandbox::empty();
    sandbox.write(
        "large.yaml",
        "model: {dimension: 2, drift: -x, interaction: 0, sigma: 1, initial: {normal: {}}}\n\
         measure: {quantity: replica_w1, method: discrete_rb_ips}\n\
         sweep: {N: 4096, p: 2, tau: 0.5, T: 1}\nreplicas: 1\n",
    );
    let forecast: serde_json::Value =
        serde_json::from_str(&sandbox.run("rbm check large.yaml --json", 0).stdout).unwrap();
    let matrix = 8.0 * 4096.0 * 4096.0;
    assert!((matrix..1.5 * matrix).contains(&forecast["cases"][0]["bytes"].as_f64().unwrap()));
}

#[test]
fn every_quantity_runs_on_every_dynamics_at_the_smallest_sizes() {
    let compared = ["strong_error", "pathwise_error", "weak_error, test: r", "w2_distance", "stationary_w1"];
    let alone = [
        "moment",
        "increment",
        "order_parameter",
        "relaxation_rate",
        "contraction_rate",
        "w1_envelope, period: 1",
        "replica_w1",
    ];
    let methods = ["ips", "discrete_ips", "rb_ips", "discrete_rb_ips", "mvp"];
    let pairs =
        compared.iter().flat_map(|quantity| methods.map(|against| format!("{quantity}, against: {against}")));
    let measures: Vec<String> = pairs.chain(alone.map(String::from)).collect();
    let cases: String = measures
        .iter()
        .enumerate()
        .map(|(k, measure)| format!("  c{k}: {{measure: {{quantity: {measure}}}}}\n"))
        .collect();
    let sandbox = Sandbox::empty();
    sandbox.write("all.yaml", format!("{SMALL}cases:\n{cases}"));
    let forecasts = sandbox.run("rbm check all.yaml --set checks=[]", 0).stdout;
    assert_eq!(forecasts.matches(" grid points, about ").count(), measures.len());
    assert!(!forecasts.contains("NaN"));

    let file = random_batch::Experiment::from_yaml(&format!("{SMALL}cases:\n{cases}"));
    let file = file
        .set("measure.method", &format!("[{}]", methods.join(", ")))
        .set("sweep", "{N: 2, p: 2, tau: [1, 1/3], T: 1}");
    for (dimension, replicas) in [("1", "3"), ("2", "1")] {
        let results = file
            .clone()
            .set("checks", "[]")
            .set("model.dimension", dimension)
            .set("replicas", replicas)
            .run()
            .unwrap();
        assert_eq!(results.points().len(), 2 * methods.len() * measures.len());
    }
}
