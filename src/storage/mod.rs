//! What is kept on disk: the output folder, and the saved work in it.

mod folder;
mod platform;
mod store;

pub use folder::{File, Folder, Stored, WORK, replace_file};
pub use platform::{BUILD, platform};
pub use store::{Store, Unit};

/// A short name for `text`, which another text practically never has.
pub fn digest(text: &str) -> String {
    use sha2::Digest;
    sha2::Sha256::digest(text).iter().take(16).map(|byte| format!("{byte:02x}")).collect()
}
