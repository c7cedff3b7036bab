//! What earlier releases read and wrote still opens.

use crate::harness::{Sandbox, in_repository};

#[test]
fn files_and_results_of_every_stored_format_still_open_whole() {
    for format in in_repository("tests/formats").read_dir().unwrap().map(Result::unwrap) {
        let sandbox = Sandbox::empty();
        sandbox.run(&format!("cp -R '{}'/. . && rbm check every-key.yaml", format.path().display()), 0);
        let (stored, table) = (
            sandbox.json("results/every-key/result.json"),
            sandbox.run("rbm report results --details", 0).stdout,
        );
        let verdicts = stored["checks"].as_array().unwrap();
        assert_eq!(
            table.lines().filter(|line| line.starts_with("  ") && !line.starts_with("    ")).count(),
            verdicts.len() + 3,
            "the headings, every check and the two values without one"
        );
        for plot in stored["plots"].as_array().unwrap() {
            assert!(
                sandbox.path(&format!("results/every-key/{}.pdf", plot["name"].as_str().unwrap())).exists()
            );
        }
        sandbox.write("results/every-key/result.json", r#"{"format": 999}"#);
        sandbox.refuses("rbm report results", 2, &["upgrade"]);
    }
}
