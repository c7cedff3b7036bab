//! The examples run, and the documents say what the program does.

use std::fs;

use random_batch::{Experiment, Verdict};
use serde_json::Value;

use crate::harness::{Sandbox, in_repository};

#[expect(dead_code, reason = "its main belongs to the example")]
#[path = "../../examples/forces_in_code.rs"]
mod forces_in_code;

fn document(name: &str) -> String {
    fs::read_to_string(in_repository(name)).unwrap()
}

/// `make gallery` holds them to their verdicts.
#[test]
fn every_example_is_valid_has_a_claim_is_in_the_gallery_and_can_be_started_from() {
    let (sandbox, gallery) = (Sandbox::empty(), document("docs/gallery.md"));
    let files = in_repository("examples").read_dir().unwrap().map(|entry| entry.unwrap().path());
    for file in files.filter(|file| file.extension().is_some_and(|extension| extension == "yaml")) {
        let (name, resolved) =
            (file.file_stem().unwrap().display(), Experiment::from_file(&file).unwrap().resolved().unwrap());
        assert!(
            resolved["cases"].as_object().unwrap().values().all(|case| case["checks"][0].is_object()),
            "{name}"
        );
        assert!(gallery.contains(&format!("examples/{name}.yaml")), "{name}");
        let has_row =
            |file| document(&format!("benches/peers/gallery/{file}.py")).contains(&format!("\"{name}\","));
        assert!(["paths", "means", "batches"].into_iter().any(has_row), "{name} has no row in `make bench`");
        sandbox.run(&format!("rbm new own-{name} --from {name}"), 0);
        assert_eq!(sandbox.text(&format!("own-{name}.yaml")), fs::read_to_string(&file).unwrap());
    }
    sandbox.run("rbm run own-superlinear.yaml && rbm new other --from Cucker_Smale.yaml", 0);
    sandbox.refuses("rbm new mine --from kuramato", 2, &["did you mean `kuramoto`"]);
    assert!(!sandbox.path("mine.yaml").exists());
}

#[test]
fn the_example_program_finds_order_one_and_writes_a_report() {
    let (results, sandbox) = (forces_in_code::oscillators().unwrap(), Sandbox::empty());
    assert!(matches!(results.checks()[0].verdict, Verdict::Sharp | Verdict::Holds));
    results.write(sandbox.path("out"), "oscillators").unwrap();
    assert!(
        sandbox.text("out/index.html").contains("Rust code")
            && sandbox.path("out/oscillators/rate-tau.pdf").exists()
    );
}

#[test]
fn the_tutorial_works_from_an_empty_folder() {
    let sandbox = Sandbox::empty();
    for block in document("docs/tutorial.md").split("```").skip(1).step_by(2) {
        match block.split_once('\n').unwrap() {
            ("sh", commands) => _ = sandbox.run(&format!("set -e\n{commands}"), 0),
            ("yaml", file) => {
                sandbox.write(if file.contains("cutoff") { "cutoff.yaml" } else { "well.yaml" }, file)
            }
            _ => {}
        }
    }
    assert!(
        sandbox.path("results/well/rate-tau.pdf").exists()
            && sandbox.text("well-density.svg").contains("Fokker–Planck")
    );
    sandbox.write("wrong.yaml", sandbox.text("cutoff.yaml").replace("tau)/2", "tau)"));
    assert!(sandbox.run("rbm run wrong.yaml", 1).stdout.starts_with("violated"));
}

#[test]
fn the_file_in_the_readme_prints_what_the_readme_shows() {
    let (sandbox, readme) = (Sandbox::empty(), document("README.md"));
    let block = |language: &str| {
        readme.split(&format!("```{language}\n")).nth(1).unwrap().split("```").next().unwrap()
    };
    sandbox.write("well.yaml", block("yaml"));
    assert_eq!(sandbox.run("rbm run well.yaml", 0).stdout, block("text"));
}

#[test]
fn the_table_in_the_manual_gives_its_orders() {
    let sandbox = Sandbox::empty();
    for block in document("docs/tables.md").split("```").skip(1).step_by(2) {
        match block.split_once('\n').unwrap() {
            ("text", table) => sandbox.write("errors.txt", table),
            ("sh", commands) => assert!(
                sandbox.run(&format!("set -e\n{commands}"), 0).stdout.contains("H1 error: order 0.99")
            ),
            (_, file) => sandbox.write("errors.yaml", file),
        }
    }
    sandbox.run("rbm run errors.yaml", 0);
}

fn names(schema: &Value, found: &mut Vec<String>) {
    found.extend(schema["properties"].as_object().into_iter().flat_map(|keys| keys.keys().cloned()));
    found.extend(schema["const"].as_str().map(String::from));
    let children = schema
        .as_object()
        .into_iter()
        .flat_map(|map| map.values())
        .chain(schema.as_array().into_iter().flatten());
    children.for_each(|child| names(child, found));
}

#[test]
fn the_reference_names_every_key_quantity_and_check_of_the_schema() {
    let mut found = Vec::new();
    names(&serde_json::from_str(&Sandbox::empty().run("rbm schema", 0).stdout).unwrap(), &mut found);
    let reference = document("docs/reference.md");
    assert!(found.contains(&"replica_w1".into()) && found.contains(&"burn_in".into()));
    found.retain(|name| !reference.contains(&format!("`{name}`")));
    assert_eq!(found, [""; 0]);
}

#[test]
fn the_table_of_statements_names_every_experiment() {
    let table = document("docs/paper.md");
    for file in in_repository("experiments").read_dir().unwrap() {
        let name = file.unwrap().file_name().into_string().unwrap();
        assert!(table.contains(&name), "{name}");
    }
}
