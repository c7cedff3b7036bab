//! A test that this machine cannot run is reported as ignored. `build.rs` sets the flags that say which those are.

use std::{fs, path::Path};

use random_batch::internals::{Binding, Expr, Program};

use crate::harness::{Sandbox, in_repository};

/// Whether a formula gets machine code in this process.
fn runs_machine_code() -> bool {
    let formula = Expr::parse("2 * x", &["x"]).unwrap();
    Program::compile(&[formula], 1, &|_, _| Binding::Coordinate(0)).map().is_some()
}

#[test]
fn the_flags_that_ignore_tests_are_true_of_this_machine() {
    let sandbox = Sandbox::empty();
    let offers = |name: &str| {
        sandbox.command(&format!("RBM_SIMD={name} rbm schema")).output().unwrap().status.success()
    };
    assert!(offers("portable") && !offers("none"));
    let flags = [
        ("avx2", cfg!(machine_has = "avx2"), offers("avx2")),
        ("avx512", cfg!(machine_has = "avx512"), offers("avx512")),
        ("neon", cfg!(machine_has = "neon"), offers("neon")),
        ("machine_code", cfg!(machine_has = "machine_code"), runs_machine_code()),
    ];
    let left_out: Vec<&str> = option_env!("RBM_TESTS_WITHOUT").unwrap_or_default().split(',').collect();
    for (name, is_flagged, is_there) in flags {
        assert!(
            is_flagged || !is_there || left_out.contains(&name),
            "this machine has {name}, but the tests that need it are ignored; `touch build.rs`, and build them here"
        );
        assert!(
            is_there || !is_flagged,
            "the tests were built for {name}, which is missing; `touch build.rs`, and build them here. \
             If the system or RBM_SIMD withholds it, set RBM_TESTS_WITHOUT={name}"
        );
    }
}

/// The text of all Rust files under `path`, without blanks.
fn code_under(path: &Path) -> String {
    if path.is_dir() {
        path.read_dir().unwrap().map(|entry| code_under(&entry.unwrap().path())).collect()
    } else if path.extension().is_some_and(|extension| extension == "rs") {
        fs::read_to_string(path).unwrap().split_whitespace().collect()
    } else {
        String::new()
    }
}

#[test]
fn the_product_does_not_depend_on_the_machine_that_built_it() {
    let code = code_under(&in_repository("src"));
    assert!(code.contains("machine_has"), "some unit tests have the flags");
    for (start, _) in code.match_indices("machine_has") {
        let attribute = code[start..].split(']').next().unwrap();
        let only_ignores = code[..start].ends_with("#[cfg_attr(not(") && attribute.contains("),ignore=");
        assert!(only_ignores, "{attribute}");
    }
}
