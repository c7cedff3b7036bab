//! What earlier releases read and wrote still opens. Each folder of `tests/formats` has experiment files and their results.

use serde_json::Value;

use crate::harness::{Sandbox, in_repository};

/// Each folder, with its experiments.
const FOLDERS: [(&str, &[&str]); 2] =
    [("1", &["every-key"]), ("1-682ef0f", &["methods", "models", "quantities", "tables"])];

fn copy_of(folder: &str) -> Sandbox {
    let sandbox = Sandbox::empty();
    sandbox.run(&format!("cp -R '{}'/. .", in_repository("tests/formats").join(folder).display()), 0);
    sandbox
}

/// The entries of a list, which may have been left out.
fn entries<'a>(object: &'a Value, key: &str) -> &'a [Value] {
    object[key].as_array().map_or(&[], Vec::as_slice)
}

/// Asserts that `new` has every key that `old` has, at any depth. With `and_values` it must have the same values too.
#[track_caller]
fn assert_has_all_of(new: &Value, old: &Value, and_values: bool, path: &str) {
    match old {
        Value::Object(fields) => {
            for (key, field) in fields {
                let path = format!("{path}.{key}");
                let own = new.get(key).unwrap_or_else(|| panic!("{path} is gone"));
                assert_has_all_of(own, field, and_values, &path);
            }
        }
        Value::Array(items) if and_values => {
            assert_eq!(new.as_array().map(Vec::len), Some(items.len()), "{path}");
            for (k, item) in items.iter().enumerate() {
                assert_has_all_of(&new[k], item, and_values, &format!("{path}.{k}"));
            }
        }
        _ if and_values => assert_eq!(new, old, "{path}"),
        _ => {}
    }
}

#[test]
fn every_folder_and_file_is_listed_here() {
    let names = |folder: &str, suffix: &str| {
        let files = in_repository(folder).read_dir().unwrap();
        let names = files.map(|file| file.unwrap().file_name().into_string().unwrap());
        let mut stems: Vec<String> =
            names.filter_map(|name| Some(name.strip_suffix(suffix)?.into())).collect();
        stems.sort();
        stems
    };
    assert_eq!(names("tests/formats", ""), FOLDERS.map(|(folder, _)| folder));
    for (folder, experiments) in FOLDERS {
        assert_eq!(names(&format!("tests/formats/{folder}"), ".yaml"), experiments);
        assert_eq!(names(&format!("tests/formats/{folder}/results"), ""), experiments);
    }
}

/// A later release may estimate better and judge otherwise. It must read a file in the same way, measure the same things at the
/// same points, and make the same checks.
#[test]
fn stored_files_still_run_and_mean_the_same() {
    for (folder, experiments) in FOLDERS {
        let sandbox = copy_of(folder);
        let outcome = sandbox.command("rbm run . --out new").output().unwrap();
        assert!(matches!(outcome.status.code(), Some(0 | 1)), "{}", String::from_utf8_lossy(&outcome.stderr));
        for name in experiments {
            let [old, new] = ["results", "new"].map(|out| sandbox.json(&format!("{out}/{name}/result.json")));
            assert_has_all_of(&new["experiment"], &old["experiment"], true, name);
            let identities = [
                ("points", ["case", "method", "scheme", "batches", "labels", "parameters"]),
                ("checks", ["case", "kind", "in", "of", "at", "control"]),
            ];
            for (list, keys) in identities {
                assert_eq!(entries(&new, list).len(), entries(&old, list).len(), "{name}.{list}");
                for (new, old) in entries(&new, list).iter().zip(entries(&old, list)) {
                    assert_eq!(keys.map(|key| &new[key]), keys.map(|key| &old[key]), "{name}.{list}");
                    assert_has_all_of(new, old, false, &format!("{name}.{list}.{}", old["case"]));
                }
            }

            let headings = |out: &str| -> Vec<String> {
                let table = sandbox.text(&format!("{out}/{name}/points.csv"));
                table.lines().next().unwrap().split(',').map(String::from).collect()
            };
            let mut lost = headings("results");
            lost.retain(|heading| !headings("new").contains(heading));
            assert_eq!(lost, [""; 0], "{name}");
        }
    }
}

#[test]
fn stored_results_open_with_every_check_and_figure_and_stay_as_they_are() {
    for (folder, experiments) in FOLDERS {
        let sandbox = copy_of(folder);
        for name in experiments {
            let place = format!("results/{name}");
            let (data, stored) = (sandbox.data(&place), sandbox.json(&format!("{place}/result.json")));
            let table = sandbox.run(&format!("rbm report {place} --details"), 0).stdout;
            let rows: Vec<&str> = table.lines().filter_map(|line| line.strip_prefix("  ")).collect();

            // A case has a row for each of its checks, or else for each of its points.
            for case in entries(&stored, "cases") {
                let name = case["name"].as_str().unwrap();
                let of_case = |list: &str| -> Vec<&Value> {
                    entries(&stored, list).iter().filter(|entry| entry["case"] == name).collect()
                };
                let shown: Vec<_> = rows.iter().filter(|row| row.starts_with(&format!("{name} "))).collect();
                let checks = of_case("checks");
                let count = if checks.is_empty() { of_case("points").len() } else { checks.len() };
                assert_eq!(shown.len(), count, "{name}\n{table}");
                for (row, check) in shown.iter().zip(checks) {
                    assert!(row.contains(check["verdict"].as_str().unwrap()), "{row}");
                }
            }

            assert!(!entries(&stored, "plots").is_empty());
            for plot in entries(&stored, "plots") {
                for kind in ["svg", "png", "pdf"] {
                    let file = format!("{place}/{}.{kind}", plot["name"].as_str().unwrap());
                    assert!(sandbox.path(&file).exists(), "{file}");
                }
            }
            assert_eq!(sandbox.data(&place), data);
        }
    }
}

#[test]
fn stored_remarks_controls_and_choices_of_style_reach_the_report() {
    let sandbox = copy_of("1-682ef0f");
    let terminal = sandbox.run("rbm report results/methods --details", 0).stdout;
    let stored = sandbox.json("results/methods/result.json");
    let within = |list: &str, key: &'static str| -> Vec<&Value> {
        entries(&stored, list).iter().flat_map(|entry| entries(entry, key)).collect()
    };
    let warnings = entries(&stored, "warnings").iter().collect();
    for remarks in
        [warnings, within("points", "caveats"), within("points", "notes"), within("checks", "notes")]
    {
        assert!(!remarks.is_empty());
        for remark in remarks {
            // A caveat starts with the reading that it is about, which the note of a check leaves out.
            let words = remark.as_str().unwrap().rsplit(": ").next().unwrap();
            assert!(terminal.contains(words), "{remark}\n{terminal}");
        }
    }
    assert!(terminal.contains("1 control fails") && terminal.contains("tamed"), "{terminal}");

    let renamed = sandbox.text("results/methods/legend-rate-tau.svg");
    assert!(renamed.contains("the fewest") && renamed.contains("N = 32"));
    assert!(!renamed.contains("N = 8") && !renamed.contains("N = 16"));

    // Only the journal style has a caption. 85 mm at 100 dots per inch are 335 dots.
    assert!(sandbox.text("results/methods/schemes-rate-tau.tex").contains(r"\caption"));
    let png = std::fs::read(sandbox.path("results/methods/schemes-rate-tau.png")).unwrap();
    assert_eq!(png[16..20], 335u32.to_be_bytes());
}

#[test]
fn a_format_from_the_future_asks_for_an_upgrade() {
    let sandbox = copy_of("1");
    sandbox.write("results/every-key/result.json", r#"{"format": 999}"#);
    sandbox.refuses("rbm report results", 2, &["upgrade"]);
}
