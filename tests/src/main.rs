//! The command again, since Cargo lets a test start only the executables of its own package.

fn main() -> std::process::ExitCode {
    layerpot_cli::run(std::env::args_os()).into()
}
