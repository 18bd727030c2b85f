//! The `layerpot` command, as a function: flags in, text or JSON out.

mod charges;
mod commands;
mod console;
mod flags;
mod invocation;
mod launch;
mod outputs;
mod problem;
mod progress;
mod report;
mod signals;
mod solvers;
mod spacing;
mod surface;

use std::ffi::OsString;
use std::io::{self, Write};

use clap::Parser;
use layerpot::Settings;

use crate::commands::{Command, Failure};
use crate::console::tell;
use crate::flags::{parse_bytes, with_flags};
use crate::invocation::Invocation;
use crate::launch::Launch;
use crate::progress::ProgressDisplay;
use crate::report::Report;

const SUCCESS: u8 = 0;
const BAD_INPUT: u8 = 2;
const NOT_CONVERGED: u8 = 3;

/// Solves Laplace's equation inside and outside bodies given by formulas, molecules or meshes.
#[derive(Parser)]
#[command(name = "layerpot", version)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    /// Threads to use [default: one for each core]
    #[arg(long, global = true, value_name = "N", help_heading = "General")]
    #[arg(value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
    /// The memory that a job may take on each machine, such as 16G, 500M or inf [default: what is
    /// free]
    #[arg(long, global = true, value_name = "SIZE", help_heading = "General")]
    #[arg(value_parser = parse_bytes)]
    memory: Option<f64>,
    /// Print the result as one JSON object
    #[arg(long, global = true, help_heading = "General")]
    json: bool,
    /// Show no progress and no warnings, unless the run fails
    #[arg(long, global = true, help_heading = "General")]
    quiet: bool,
}

/// Runs the command and returns its exit status. The first argument is the program's name.
pub fn run(args: impl IntoIterator<Item = impl Into<OsString> + Clone>) -> u8 {
    let launch = match Launch::detect() {
        Ok(launch) => launch,
        Err(message) => return refuse(&message),
    };
    let speaks = launch.ranks().rank() == 0;
    let args: Vec<OsString> = args.into_iter().map(Into::into).collect();
    let cli = match Cli::try_parse_from(&args) {
        Ok(cli) => cli,
        Err(usage) => {
            let _ = speaks.then(|| usage.print());
            return if usage.use_stderr() { BAD_INPUT } else { SUCCESS };
        }
    };
    signals::discard_drafts_on_exit();
    let invocation = Invocation::new(&args, cli.json, launch.ranks());
    let outcome = launch.together(|| cli.compute(&launch, &invocation).map_err(|e| e.to_string()));
    let show = |report: Report| {
        if speaks {
            cli.print(&report, &invocation)?;
        }
        report.failure.map_or(Ok(report.converged), Err)
    };
    match outcome.and_then(show) {
        Ok(true) => SUCCESS,
        Ok(false) => NOT_CONVERGED,
        Err(message) if speaks => refuse(&message),
        Err(_) => BAD_INPUT,
    }
}

fn refuse(message: &str) -> u8 {
    tell("error", &with_flags(message));
    BAD_INPUT
}

impl Cli {
    fn compute(&self, launch: &Launch, invocation: &Invocation) -> Result<Report, Failure> {
        let ranks = launch.ranks();
        // A pool of our own, since the global one can be sized only once in a process.
        let mut pool = rayon::ThreadPoolBuilder::new()
            .num_threads(self.threads.map_or(launch.threads(), usize::from));
        if ranks.size() > 1 {
            // A rank's arrays are small enough for the allocator to keep, and it reuses them best
            // on the main thread. A thread can join only one pool, but MPI too starts only once.
            pool = pool.use_current_thread();
        }
        let (display, mut settings) =
            (ProgressDisplay::new(self.quiet || ranks.rank() > 0), Settings::default());
        (settings.observer, settings.ranks) = (display.observer(ranks.rank() == 0), ranks);
        settings.memory = self.memory;
        pool.build()?.install(|| self.command.run(settings, invocation))
    }

    fn print(&self, report: &Report, invocation: &Invocation) -> Result<(), String> {
        if !self.quiet || !report.converged {
            report.warnings.iter().for_each(|warning| tell("warning", warning));
        }
        match writeln!(io::stdout(), "{}", invocation.output(report)) {
            // A reader that has seen enough, such as `head`, is no failure.
            Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
                Err(format!("cannot write the result: {error}"))
            }
            _ => Ok(()),
        }
    }
}
