//! The `layerpot` command, as a function: flags in, text or JSON out.

mod commands;
mod flags;
mod outputs;
mod problem;
mod progress;
mod report;
mod solvers;

use std::ffi::OsString;
use std::io::{self, Write};

use clap::Parser;

use crate::commands::{Command, Failure};
use crate::progress::ProgressDisplay;

const SUCCESS: u8 = 0;
const BAD_INPUT: u8 = 2;
const NOT_CONVERGED: u8 = 3;

/// Solves Laplace's equation in smooth bodies given by level sets, with no mesh.
#[derive(Parser)]
#[command(name = "layerpot", version)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    /// Threads to use [default: one for each core]
    #[arg(long, global = true, value_name = "N", help_heading = "General")]
    #[arg(value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
    /// Print the result as one JSON object
    #[arg(long, global = true, help_heading = "General")]
    json: bool,
    /// Show no progress and no warnings, unless the run fails
    #[arg(long, global = true, help_heading = "General")]
    quiet: bool,
}

/// Runs the command and returns its exit status. The first argument is the program's name.
pub fn run(args: impl IntoIterator<Item = impl Into<OsString> + Clone>) -> u8 {
    match Cli::try_parse_from(args) {
        Ok(cli) => cli.execute().unwrap_or_else(|error| {
            tell("error", &error.to_string());
            BAD_INPUT
        }),
        Err(usage) => {
            let _ = usage.print();
            if usage.use_stderr() { BAD_INPUT } else { SUCCESS }
        }
    }
}

impl Cli {
    fn execute(&self) -> Result<u8, Failure> {
        // A pool of our own, since the global one can be sized only once in a process.
        let pool = rayon::ThreadPoolBuilder::new().num_threads(self.threads.map_or(0, usize::from));
        let display = ProgressDisplay::new(self.quiet);
        let report = pool.build()?.install(|| self.command.run(display.observer()))?;
        drop(display);

        if !self.quiet || !report.converged {
            report.warnings.iter().for_each(|warning| tell("warning", warning));
        }
        let output = if self.json { format!("{:#}", report.to_json()) } else { report.to_text() };
        match writeln!(io::stdout(), "{output}") {
            // A reader that has seen enough, such as `head`, is no failure.
            Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
                Err(format!("cannot write the result: {error}").into())
            }
            _ => Ok(if report.converged { SUCCESS } else { NOT_CONVERGED }),
        }
    }
}

/// Like `eprintln!`, but a closed standard error does not panic.
fn tell(kind: &str, message: &str) {
    let _ = writeln!(io::stderr(), "{kind}: {message}");
}
