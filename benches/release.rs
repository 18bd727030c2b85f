//! Whole commands, by the released program and by this one in turn.
//!
//! It builds both. Each ratio is the median over pairs of runs, since a machine's speed drifts.

use std::error::Error;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Instant;

use clap::Parser;
use serde_json::Value;

const RELEASED_COMMIT: &str = "de2c479";
/// Their paths are from the root of the repository.
const COMMANDS: [&str; 9] = [
    "solve --case ellipsoid --h 1/256 --paper",
    "solve --case ellipsoid --h 1/128",
    "solve --case ellipsoid --tol 1e-9",
    "added-mass --surface x^2+4*y^2+4*z^2-1 --tol 1e-6",
    "added-mass --surface data/gear.obj --tol 1e-2",
    "capacitance --surface x^2+y^2+z^2-1 --surface (x-2)^2+y^2+z^2-0.5 --tol 1e-5",
    "solve --case ellipsoid --condition dirichlet --tol 1e-7",
    "solve --case ellipsoid --condition robin=2 --tol 1e-7",
    "solvation data/water.pqr --molecular-surface excluded --tol 5e-5",
];
const PRODUCT: &str = "apply --case sphere --h 1/128 --paper --delta 3h --sum-tol";

type Outcome<T> = Result<T, Box<dyn Error>>;

#[derive(Parser)]
struct Flags {
    /// A PQR file, to time `solvation FILE --h 0.25` too
    molecule: Option<PathBuf>,
    /// The pairs of runs of each command
    #[arg(long, default_value_t = 3, value_parser = clap::value_parser!(u16).range(1..))]
    pairs: u16,
    /// Time this command in place of the usual ones; its words are split at spaces
    #[arg(long, value_name = "ARGUMENTS")]
    command: Vec<String>,
    /// Compare one thread with two, in place of the released program with this one
    #[arg(long)]
    threads: bool,
    /// Cargo passes this to every benchmark
    #[arg(long, hide = true)]
    bench: bool,
}

/// A program, with the threads that it runs on.
struct Rival {
    name: &'static str,
    executable: PathBuf,
    threads: &'static str,
}

struct Run {
    seconds: f64,
    result: Value,
}

impl Run {
    fn number(&self, pointer: &str) -> Option<f64> {
        self.result.pointer(pointer)?.as_f64()
    }
}

fn output_of(command: &mut Command) -> Outcome<Vec<u8>> {
    let output = command.output()?;
    if !output.status.success() {
        return Err(format!("{command:?}: {}", String::from_utf8_lossy(&output.stderr)).into());
    }
    Ok(output.stdout)
}

/// Builds the command of the checkout in `folder`.
fn build(folder: &Path) -> Outcome<PathBuf> {
    eprintln!("building {}", folder.display());
    let arguments = "build --release --locked --package layerpot-cli --target-dir target";
    output_of(Command::new(env!("CARGO")).args(arguments.split(' ')).current_dir(folder))?;
    Ok(folder.join("target/release/layerpot"))
}

fn released_checkout(root: &Path) -> Outcome<PathBuf> {
    let folder = root.join("target/released");
    if !folder.exists() {
        output_of(Command::new("git").args(["clone", "--no-checkout"]).args([root, &folder]))?;
    }
    // An older clone may lack the commit.
    output_of(Command::new("git").args(["fetch", "--quiet"]).arg(root).current_dir(&folder))?;
    output_of(Command::new("git").args(["checkout", RELEASED_COMMIT]).current_dir(&folder))?;
    Ok(folder)
}

/// Runs a command by both rivals in turn.
fn pairs(rivals: &[Rival; 2], arguments: &[String], count: u16) -> Outcome<Vec<[Run; 2]>> {
    let run = |Rival { executable, threads, .. }: &Rival| -> Outcome<Run> {
        let (mut command, start) = (Command::new(executable), Instant::now());
        let output = output_of(command.args(arguments).args(["--json", "--threads", threads]))?;
        Ok(Run { seconds: start.elapsed().as_secs_f64(), result: serde_json::from_slice(&output)? })
    };
    (0..count).map(|_| Ok([run(&rivals[0])?, run(&rivals[1])?])).collect()
}

fn median(values: impl Iterator<Item = f64>) -> f64 {
    let mut values: Vec<f64> = values.collect();
    values.sort_by(f64::total_cmp);
    values[(values.len() - 1) / 2].midpoint(values[values.len() / 2])
}

/// Prints a row of the table, and returns its ratio.
fn row(label: &str, pairs: &[[Run; 2]], seconds: impl Fn(&Run) -> f64) -> f64 {
    let [before, after] = [0, 1].map(|side| median(pairs.iter().map(|pair| seconds(&pair[side]))));
    let ratio = median(pairs.iter().map(|[before, after]| seconds(before) / seconds(after)));
    let both = |pointers: &[&str]| {
        let find = |run: &Run| pointers.iter().find_map(|pointer| run.number(pointer));
        match pairs[0].each_ref().map(find) {
            [Some(before), Some(after)] => format!("{before:.2e}, {after:.2e}"),
            _ => String::new(),
        }
    };
    let (errors, residuals) = (both(&["/sum_error", "/error/rms"]), both(&["/residual"]));
    println!("| {label} | {before:.2} | {after:.2} | {ratio:.2} | {errors} | {residuals} |");
    ratio
}

fn main() -> Outcome<()> {
    let flags = Flags::parse();
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("..").canonicalize()?;
    // Cargo runs a benchmark in its own folder, but users give paths from the root.
    std::env::set_current_dir(&root)?;
    let rival = |name, executable, threads| Rival { name, executable, threads };
    let current = build(&root)?;
    let rivals = match flags.threads {
        true => [rival("one thread", current.clone(), "1"), rival("two", current, "2")],
        false => {
            [rival("released", build(&released_checkout(&root)?)?, "1"), rival("now", current, "1")]
        }
    };

    let words = |command: &str| command.split_whitespace().map(String::from).collect::<Vec<_>>();
    let mut commands: Vec<_> = match &flags.command[..] {
        [] => COMMANDS.map(words).into(),
        given => given.iter().map(|command| words(command)).collect(),
    };
    let molecule = flags.molecule.map(|file| file.display().to_string());
    commands
        .extend(molecule.map(|file| [vec!["solvation".into(), file], words("--h 0.25")].concat()));

    let [before, after] = rivals.each_ref().map(|rival| rival.name);
    println!("| command | {before}, s | {after}, s | ratio | errors | residuals |");
    println!("|---|---|---|---|---|---|");
    let mut logarithms = 0.0;
    for command in &commands {
        let pairs = pairs(&rivals, command, flags.pairs)?;
        logarithms += row(&format!("`{}`", command.join(" ")), &pairs, |run| run.seconds).ln();
    }
    println!("| geometric mean | | | {:.2} | | |", (logarithms / commands.len() as f64).exp());

    if flags.command.is_empty() {
        let part =
            |run: &Run, name: &str| run.number(&format!("/seconds/{name}")).unwrap_or(f64::NAN);
        let loose = pairs(&rivals, &words(&format!("{PRODUCT} 1e-4 --repeat 3")), flags.pairs)?;
        row("one product at 1e-4", &loose, |run| part(run, "product"));
        let tight = pairs(&rivals, &words(&format!("{PRODUCT} 1e-9")), flags.pairs)?;
        row("set-up and one product at 1e-9", &tight, |run| {
            part(run, "setup") + part(run, "product")
        });
    }
    Ok(())
}
