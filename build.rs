//! Fingerprints the build, which keys saved work, embeds the files that `rbm paper` and `rbm new` write out, and tells the
//! tests what this machine can run.

use std::{
    env, fs,
    hash::{DefaultHasher, Hash, Hasher},
    io,
    path::{Path, PathBuf},
    process::Command,
};

fn files_under(path: &Path) -> io::Result<Vec<PathBuf>> {
    if !path.is_dir() {
        return Ok(path.exists().then(|| path.into()).into_iter().collect());
    }
    let mut files = Vec::new();
    for entry in fs::read_dir(path)? {
        files.extend(files_under(&entry?.path())?);
    }
    files.sort();
    Ok(files)
}

fn main() -> io::Result<()> {
    let variable = |name: &str| env::var(name).unwrap_or_default();
    let mut hasher = DefaultHasher::new();
    for input in ["src", "Cargo.toml", "Cargo.lock"].into_iter().filter(|input| Path::new(input).exists()) {
        println!("cargo::rerun-if-changed={input}");
        for file in files_under(Path::new(input))? {
            (&file, fs::read(&file)?).hash(&mut hasher);
        }
    }
    Command::new(variable("RUSTC")).arg("-V").output()?.stdout.hash(&mut hasher);
    ["TARGET", "PROFILE", "CARGO_ENCODED_RUSTFLAGS"].map(variable).hash(&mut hasher);
    println!("cargo::rustc-env=RBM_BUILD={:016x}", hasher.finish());

    declare_machine(&variable("CARGO_CFG_TARGET_ARCH"));

    ["experiments", "examples"]
        .into_iter()
        .try_for_each(|folder| embed(folder, Path::new(&variable("OUT_DIR"))))
}

/// Writes the name and the text of each experiment file in `folder`, as Rust.
fn embed(folder: &str, out: &Path) -> io::Result<()> {
    println!("cargo::rerun-if-changed={folder}");
    let mut list = String::from("&[");
    for file in
        files_under(Path::new(folder))?.iter().filter(|file| file.extension().is_some_and(|e| e == "yaml"))
    {
        list += &format!("({:?}, {:?}),", file.file_name().unwrap_or_default(), fs::read_to_string(file)?);
    }
    fs::write(out.join(format!("{folder}.rs")), list + "]")
}

/// Sets `cfg(machine_has = "…")` for each thing that some test needs, so that the others are reported as ignored. Only
/// `ignore` attributes read these flags: the product asks the processor when it runs. `tests/suite/machine.rs` checks both that,
/// and that the flags are true of the machine which runs the tests.
fn declare_machine(architecture: &str) {
    let [avx2, avx512] = x86_instruction_sets().map(|is_found| is_found && architecture == "x86_64");
    // Whether the system grants executable memory cannot be tried from here, and nearly all do.
    let found =
        [("avx2", avx2), ("avx512", avx512), ("neon", architecture == "aarch64"), ("machine_code", avx2)];

    println!("cargo::rerun-if-env-changed=RBM_TESTS_WITHOUT");
    let left_out = env::var("RBM_TESTS_WITHOUT").unwrap_or_default();
    for (name, is_found) in found {
        println!("cargo::rustc-check-cfg=cfg(machine_has, values({name:?}))");
        if is_found && !left_out.split(',').any(|other| other == name) {
            println!("cargo::rustc-cfg=machine_has={name:?}");
        }
    }
}

/// Whether this processor has AVX2, and AVX-512. As for fearless_simd, the latter counts only from Ice Lake and Zen 4 on.
#[cfg(target_arch = "x86_64")]
fn x86_instruction_sets() -> [bool; 2] {
    use std::arch::is_x86_feature_detected as has;
    let avx2 = has!("avx2") && has!("fma") && has!("bmi2");
    let avx512 =
        has!("avx512f") && has!("avx512dq") && has!("avx512vl") && has!("avx512vbmi2") && has!("gfni");
    [avx2, avx512]
}

#[cfg(not(target_arch = "x86_64"))]
fn x86_instruction_sets() -> [bool; 2] {
    [false; 2]
}
