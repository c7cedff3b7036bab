//! Starts from the files that NumPy and pandas write.

use crate::harness::{Sandbox, in_repository};

/// The positions that `file` gives three particles in the plane.
fn start(file: &str) -> String {
    let sandbox = Sandbox::empty();
    sandbox.write(
        "still.yaml",
        still(&format!("file: '{}'", in_repository("tests/arrays").join(file).display()), 2),
    );
    sandbox.run("rbm simulate still.yaml --snapshots 1 --out end.csv", 0);
    sandbox.text("end.csv")
}

fn still(law: &str, dimension: usize) -> String {
    format!(
        "model: {{dimension: {dimension}, drift: 0, interaction: 0, sigma: 0, initial: {{{law}}}}}
measure: {{quantity: expectation, test: x1, method: discrete_ips}}
sweep: {{N: 3, tau: 1, T: 1}}
replicas: 4096"
    )
}

/// NumPy wrote these from [[1, −2], [0, 3], [100, 7]], and the unsigned ones from that plus 2.
#[test]
fn an_array_may_have_any_real_type_and_be_packed() {
    let files = [
        "float16.npy",
        "float32.npy",
        "float64.npy",
        "int8.npy",
        "int16.npy",
        "int64.npy",
        "plain.npz",
        "packed.npz",
    ];
    for file in files {
        assert_eq!(start(file), "t,particle,x1,x2\n1,0,1,-2\n1,1,0,3\n1,2,100,7\n", "{file}");
    }
    for file in ["uint8.npy", "uint64.npy"] {
        assert_eq!(start(file), "t,particle,x1,x2\n1,0,3,0\n1,1,2,5\n1,2,102,9\n", "{file}");
    }
    for (file, cause) in [("complex.npy", "not real numbers"), ("two.npz", "2 arrays")] {
        let sandbox = Sandbox::empty();
        sandbox.write(
            "still.yaml",
            still(&format!("file: '{}'", in_repository("tests/arrays").join(file).display()), 2),
        );
        sandbox.refuses("rbm check still.yaml", 2, &[cause, "numpy.save"]);
    }
}

#[test]
#[cfg_attr(not(target_arch = "x86_64"), ignore = "needs the long double of x86-64")]
fn an_array_may_have_the_long_double_of_the_machine() {
    assert_eq!(start("float128.npy"), "t,particle,x1,x2\n1,0,1,-2\n1,1,0,3\n1,2,100,7\n");
}

#[test]
fn the_default_header_of_pandas_is_no_particle() {
    let sandbox = Sandbox::empty();
    sandbox.write("start.csv", "0\n100\n101\n102\n103\n");
    sandbox.write("drawn.yaml", still("sample: start.csv", 1));
    sandbox.write("placed.yaml", still("file: start.csv", 1).replace("N: 3", "N: 4"));
    let warnings = sandbox.run("rbm run .", 0).stderr;
    assert!((sandbox.column("results/drawn", "value")[0] - 101.5).abs() < 0.05);
    assert_eq!(sandbox.column("results/placed", "value"), [101.5]);
    assert!(
        warnings.contains("drawn.yaml: start.csv: the first row, `0`, is ambiguous")
            && !warnings.contains("placed.yaml:")
    );
    sandbox
        .run("rbm run drawn.yaml --shard 0/1 --out share && rm start.csv && rbm merge share --out merged", 0);
    assert_eq!(sandbox.data("merged/drawn"), sandbox.data("results/drawn"));
}

#[test]
fn an_error_of_a_spreadsheet_is_no_comment_and_units_hide_no_heading() {
    let sandbox = Sandbox::empty();
    sandbox.write("still.yaml", still("sample: start.csv", 2));
    for (table, cause) in [
        ("x,y\n1,2\n#DIV/0!,3\n", "line 3: `#DIV/0!` is not"),
        ("#N/A,#N/A\n1,2\n", "line 1: `#N/A` is not"),
        ("x,y\n1,\n2,\n", "the cell under `y` is empty"),
    ] {
        sandbox.write("start.csv", table);
        sandbox.refuses("rbm check still.yaml", 2, &[cause]);
    }
    sandbox.write("start.csv", "y,x\nm,m\n1,2\n");
    sandbox.run("rbm simulate still.yaml --snapshots 1 --out end.csv", 0);
    assert!(sandbox.text("end.csv").ends_with("1,2,2,1\n"));
}
