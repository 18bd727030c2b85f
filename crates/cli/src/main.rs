//! The `layerpot` executable.

fn main() -> std::process::ExitCode {
    layerpot_cli::run(std::env::args_os()).into()
}
