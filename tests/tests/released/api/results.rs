//! Solutions, what is read from them, and their files.

use std::fmt::Debug;
use std::fs;
use std::io::{self, BufWriter};
use std::path::{Path, PathBuf};
use std::str::FromStr;

use layerpot::files::*;
use layerpot::krylov::Report;
use layerpot::*;

functions! {
    read_targets: fn(&Path) -> Result<(Vec<Vec3>, Vec<String>), Error>;
    peak_memory_bytes: fn() -> Option<u64>;
}

traits!(Solution; Clone, Debug, Send, Sync);
members! { Solution;
    gradient: fn(&Solution) -> Result<&[Vec3], Error>;
    evaluate: fn(&Solution, &[Vec3]) -> Result<Values, Error>;
    save: fn(&Solution, PathBuf) -> Result<(), Error>;
    draft: fn(&Solution, Contents, &Path) -> Result<Draft, Error>;
    surface: fn(&Solution) -> &Surface;
    quadrature: fn(&Solution) -> &Quadrature;
    measures: fn(&Solution) -> Measures;
    density: fn(&Solution) -> &[f64];
    potential: fn(&Solution) -> &[f64];
    report: fn(&Solution) -> &Report;
    verdict: fn(&Solution) -> &Verdict;
    error: fn(&Solution) -> Option<Norms>;
    density_error: fn(&Solution) -> Option<Norms>;
    flux_error: fn(&Solution) -> Option<Norms>;
    bodies: fn(&Solution) -> Result<Vec<Body>, Error>;
    as_start: fn(&Solution) -> Start;
    load: fn(PathBuf) -> Result<Solution, Error>;
    load_with: fn(PathBuf, Option<&Surface>, &Settings) -> Result<Solution, Error>;
    targets_estimate: fn(&Solution, &[Vec3], &Values) -> Result<Option<TargetsEstimate>, Error>;
}

traits!(Values; Clone, Debug, Default, Send, Sync);
fields!(Values; potential: Vec<f64>, gradient: Vec<Vec3>, inside: Vec<bool>);
members! { Values;
    draft: fn(&Values, &[Vec3], &Path) -> Result<Draft, Error>;
}

traits!(TargetsEstimate; Clone, Debug, Send, Sync);
fields!(TargetsEstimate; u: f64, gradient: f64, warnings: Vec<String>);

traits!(Body; Clone, Copy, Debug, Send, Sync);
fields!(Body; area: f64, volume: f64, mean: f64, flux: f64);

traits!(Measures; Clone, Copy, Debug, Send, Sync);
fields! { Measures;
    points: usize, h: f64, delta: f64, order: Order, area: f64, volume: f64, centroid: Vec3
}

traits!(Norms; Clone, Copy, Debug, PartialEq, Send, Sync);
literal!(Norms; max: f64, rms: f64);
members! { Norms;
    of: fn(&[f64]) -> Norms;
    of_difference: fn(&[f64], Vec<f64>) -> Norms;
}

traits!(Outcome<f64>; Clone, Debug, Send, Sync);
fields!(Outcome<f64>; value: f64, verdict: Verdict, solutions: Vec<Solution>);

traits!(Verdict; Clone, Debug, Send, Sync);
fields!(Verdict; converged: bool, estimate: Option<f64>, warnings: Vec<String>, grids: Vec<Attempt>);

traits!(Attempt; Clone, Copy, Debug, Send, Sync);
fields!(Attempt; h: f64, points: usize, seconds: f64, change: Option<f64>);

traits!(Plane; Clone, Copy, Debug, PartialEq, Default, FromStr<Err = Error>, Send, Sync);

traits!(Contents; Clone, Copy, Debug, PartialEq, Send, Sync);
variants!(Contents; Values, Surface, Slice { 0: Plane, 1: usize }, Volume { 0: usize });
members! { Contents;
    check: fn(Contents, &Path, &Ranks) -> Result<(), Error>;
}

traits!(Draft; Debug, Default, Send, Sync);
members! { Draft;
    check: fn(&Path) -> Result<(), FileError>;
    write: fn(&Path, fn(&mut BufWriter<&fs::File>) -> io::Result<()>) -> Result<Draft, FileError>;
    and: fn(Draft, Draft) -> Draft;
    commit: fn(Draft) -> Result<(), FileError>;
}

const _: fn(layerpot::files::Plane) -> layerpot::Plane = |plane| plane;
