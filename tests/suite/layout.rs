//! Imports run one way, down the groups in which `src/lib.rs` lists the modules.

use std::{fs, path::Path};

use crate::harness::in_repository;

fn sources(path: &Path) -> String {
    if path.is_dir() {
        return path.read_dir().unwrap().map(|entry| sources(&entry.unwrap().path())).collect();
    }
    let text = fs::read_to_string(path).unwrap_or_default();
    if path.ends_with("tests.rs") { String::new() } else { text }
}

/// The first name of each path that follows `crate::`, also within braces.
fn imported(source: &str) -> Vec<&str> {
    fn name(text: &str) -> &str {
        text.trim_start().split(|c: char| !c.is_alphanumeric() && c != '_').next().unwrap()
    }
    let mut names = Vec::new();
    for rest in source.split("crate::").skip(1) {
        names.push(name(rest));
        let mut depth = 0;
        for (k, c) in rest.char_indices() {
            depth += i32::from(c == '{') - i32::from(c == '}');
            match (depth, c) {
                (0, _) => break,
                (1, '{' | ',') => names.push(name(&rest[k + 1..])),
                _ => {}
            }
        }
    }
    names
}

#[test]
fn each_module_imports_only_from_groups_below_its_own() {
    let root = fs::read_to_string(in_repository("src/lib.rs")).unwrap();
    let modules = |group: &str| -> Vec<String> {
        group
            .lines()
            .filter_map(|line| Some(line.strip_prefix("mod ")?.trim_end_matches(';').into()))
            .collect()
    };
    let groups: Vec<Vec<String>> = root.split("\n\n").map(modules).collect();
    let level = |name: &str| groups.iter().position(|group| group.iter().any(|module| module == name));
    assert!(level("cli").unwrap() < level("simd").unwrap());
    for module in groups.iter().flatten() {
        let source = sources(&in_repository(&format!("src/{module}")))
            + &sources(&in_repository(&format!("src/{module}.rs")));
        for other in imported(&source).into_iter().filter(|other| other != module) {
            assert!(level(other).is_none_or(|below| Some(below) > level(module)), "{module} imports {other}");
        }
    }
}

#[test]
fn no_two_types_share_a_name() {
    let source = sources(&in_repository("src"));
    let mut names = std::collections::HashSet::new();
    for line in source.lines() {
        let mut words = line
            .split([' ', '<', '(', ';', ':'])
            .skip_while(|word| ["pub", "crate)", "super)"].contains(word));
        if let (Some("struct" | "enum" | "trait"), Some(name)) = (words.next(), words.next()) {
            assert!(names.insert(name), "two types are called {name}");
        }
    }
    assert!(names.contains("Diagnostic") && names.len() > 200);
}
