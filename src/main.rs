//! The `rbm` program.

fn main() -> std::process::ExitCode {
    random_batch::rbm_main()
}
