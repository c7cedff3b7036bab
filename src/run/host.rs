//! The machine, as far as a report or a memory budget needs to know it.

fn system_field(file: &str, key: &str) -> Option<String> {
    let text = std::fs::read_to_string(file).ok()?;
    Some(text.lines().find(|line| line.starts_with(key))?.split_once(':')?.1.trim().into())
}

/// The processor, without anything that names the host.
pub fn hardware() -> String {
    let processor =
        system_field("/proc/cpuinfo", "model name").unwrap_or_else(|| std::env::consts::ARCH.into());
    format!("{processor}, {}, {}", crate::simd::name(), std::env::consts::OS)
}

/// The physical memory in bytes; infinite where the system does not say.
pub fn memory() -> f64 {
    let kibibytes = system_field("/proc/meminfo", "MemTotal")
        .and_then(|text| text.trim_end_matches(" kB").parse::<f64>().ok());
    kibibytes.map_or(f64::INFINITY, |size| 1024.0 * size)
}
