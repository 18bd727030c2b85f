//! Whether `--tol` keeps its promise, on random problems with exact answers.
//!
//! Each draw is a run of the command. The table goes to standard output as CSV, and the totals go
//! to standard error. A long record can be made in pieces, and joined with `--summarise`.

mod answers;
mod conditions;
mod draws;
mod edges;
mod parts;
mod problem;
mod random;
mod record;
mod smooth;
mod solids;
mod targets;
mod thin;

use std::error::Error;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode};
use std::time::Instant;
use std::{env, fs, io};

use clap::Parser;
use serde_json::Value;

use crate::draws::{Draw, Suite};
use crate::record::{Row, is_broken, summarise};

/// With this variable set, the benchmark's executable is the `layerpot` command.
const AS_COMMAND: &str = "LAYERPOT_BENCH_AS_COMMAND";
/// A refusal is needless if one grid with this share of the budget meets the tolerance. The rest
/// of the budget is for a finer grid, without which no error can be estimated.
const SUFFICIENT_SHARE: f64 = 0.25;

type Outcome<T> = Result<T, Box<dyn Error>>;

#[derive(Parser)]
struct Flags {
    /// The first seed. Those below 10000 were used to tune the estimate
    #[arg(default_value_t = 10_000)]
    first: u64,
    /// How many problems to draw
    #[arg(default_value_t = 18)]
    count: u64,
    /// The kinds of problem
    #[arg(long, value_enum, default_value = "smooth")]
    suite: Suite,
    /// The budget of each run [default: 200,000, or 4 million in the suite edges]
    #[arg(long)]
    max_points: Option<u32>,
    /// The threads of each run
    #[arg(long, default_value_t = 1)]
    threads: u16,
    /// Another layerpot executable, to run in turn with this one
    #[arg(long, value_name = "EXECUTABLE")]
    against: Option<PathBuf>,
    /// Print the command line of each draw, and run none
    #[arg(long)]
    list: bool,
    /// Print the totals of these tables, and run nothing
    #[arg(long, value_name = "CSV", num_args = 1..)]
    summarise: Vec<PathBuf>,
    /// Cargo passes this to every benchmark
    #[arg(long, hide = true)]
    bench: bool,
}

struct Run {
    status: i32,
    result: Value,
    error: Option<f64>,
    /// The errors of u and of its gradient at any targets.
    at_targets: Option<[f64; 2]>,
    seconds: f64,
}

impl Flags {
    fn budget(&self) -> u32 {
        self.max_points.unwrap_or(self.suite.budget())
    }

    fn run(&self, executable: &Path, draw: &Draw, accuracy: &str) -> Outcome<Run> {
        let folder = tempfile::tempdir()?;
        for (name, text) in &draw.problem.files {
            fs::write(folder.path().join(name), text)?;
        }
        let flags = format!("{accuracy} --json --threads {}", self.threads);
        let mut command = Command::new(fs::canonicalize(executable)?);
        command.args(&draw.problem.arguments).args(flags.split(' '));
        let start = Instant::now();
        let output = command.env(AS_COMMAND, "1").current_dir(&folder).output()?;
        let seconds = start.elapsed().as_secs_f64();
        let result = serde_json::from_slice(&output.stdout).unwrap_or_default();
        let error = draw.problem.answer.error(&result, folder.path());
        let at_targets = draw.problem.targets.as_ref().and_then(|t| t.errors(folder.path()));
        Ok(Run { status: output.status.code().unwrap_or(-1), result, error, at_targets, seconds })
    }

    fn is_needless(&self, draw: &Draw, refusal: &Run) -> Outcome<bool> {
        // With no result at all, a sound problem was taken for bad input.
        let (Some(h), Some(points)) =
            (refusal.result["h"].as_f64(), refusal.result["points"].as_f64())
        else {
            return Ok(true);
        };
        let h = h * (points / (SUFFICIENT_SHARE * f64::from(self.budget()))).sqrt();
        let single = self.run(&env::current_exe()?, draw, &format!("--h {h}"))?;
        Ok(single.error.is_some_and(|error| error <= draw.tolerance))
    }

    fn row(&self, seed: u64) -> Outcome<Row> {
        let draw = self.suite.draw(seed);
        let accuracy = format!("--tol {} --max-points {}", draw.tolerance, self.budget());
        let own = self.run(&env::current_exe()?, &draw, &accuracy)?;
        let other = self.against.as_ref().map(|other| self.run(other, &draw, &accuracy));
        let other = other.transpose()?;
        Ok(Row {
            seed,
            family: draw.family.into(),
            tolerance: draw.tolerance,
            status: own.status,
            points: own.result["points"].as_u64(),
            error: own.error,
            estimate: own.result["estimate"].as_f64(),
            u_error: own.at_targets.map(|[u, _]| u),
            u_estimate: own.result["targets_estimate"]["u"].as_f64(),
            gradient_error: own.at_targets.map(|[_, gradient]| gradient),
            gradient_estimate: own.result["targets_estimate"]["gradient"].as_f64(),
            seconds: own.seconds,
            needless: own.status != 0 && self.is_needless(&draw, &own)?,
            other_status: other.as_ref().map(|run| run.status),
            other_error: other.as_ref().and_then(|run| run.error),
            other_seconds: other.as_ref().map(|run| run.seconds),
        })
    }

    fn rows(&self) -> Outcome<Vec<Row>> {
        let mut rows = Vec::new();
        for path in &self.summarise {
            rows.extend(
                csv::Reader::from_path(path)?.deserialize().collect::<Result<Vec<Row>, _>>()?,
            );
        }
        if self.summarise.is_empty() {
            let mut table = csv::Writer::from_writer(io::stdout());
            for seed in self.first..self.first + self.count {
                let row = self.row(seed)?;
                table.serialize(&row)?;
                table.flush()?;
                rows.push(row);
            }
        }
        Ok(rows)
    }
}

fn main() -> Outcome<ExitCode> {
    if env::var_os(AS_COMMAND).is_some() {
        return Ok(layerpot_cli::run(env::args_os()).into());
    }
    let flags = Flags::parse();
    if flags.list {
        for Draw { problem, tolerance, .. } in
            (flags.first..).take(flags.count as usize).map(|seed| flags.suite.draw(seed))
        {
            let words: Vec<String> =
                problem.arguments.iter().map(|word| format!("'{word}'")).collect();
            println!("layerpot {} --tol {tolerance:e}", words.join(" "));
            for (name, text) in problem.files {
                text.lines().for_each(|line| println!("# {name}: {line}"));
            }
        }
        return Ok(ExitCode::SUCCESS);
    }
    let rows = flags.rows()?;
    summarise(&rows);
    let has_failed = rows.iter().any(|row| is_broken(row.status, row.error, row.tolerance));
    // A refusal is status 3. Any other status means that a sound problem crashed or was rejected.
    let has_failed = has_failed || rows.iter().any(|row| ![0, 3].contains(&row.status));
    Ok(if has_failed { ExitCode::FAILURE } else { ExitCode::SUCCESS })
}
