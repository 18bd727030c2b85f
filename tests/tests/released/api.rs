//! The public API of the release, item by item: if this file compiles, programs written against the
//! release do too. Never edit a line. A new release adds its own.
//!
//! cargo-semver-checks reads one crate and does not compare types. Half of this API is re-exported
//! from other crates, so the compiler checks it here instead.

// A signature is as long as it was released.
#![allow(clippy::type_complexity)]

use std::error::Error as StdError;
use std::fmt::{Debug, Display};
use std::fs;
use std::hash::Hash;
use std::io::{self, BufWriter};
use std::num::NonZeroUsize;
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
use std::str::FromStr;
use std::sync::Arc;

use layerpot::files::*;
use layerpot::krylov::*;
use layerpot::paper::*;
use layerpot::study::*;
use layerpot::*;
use serde::de::DeserializeOwned;

/// The type implements these traits.
macro_rules! traits {
    ($type:ty; $($trait:path),*) => {
        const _: () = {
            const fn implements<T: $($trait +)*>() {}
            implements::<$type>()
        };
    };
}

/// The struct has these fields, and may have more.
macro_rules! fields {
    ($type:ty; $($field:ident: $held:ty),*) => {
        $(const _: fn($type) -> $held = |value| value.$field;)*
    };
}

/// The struct has just these fields, so a program can write it out.
macro_rules! literal {
    ($type:ident; $($field:ident: $held:ty),*) => {
        const _: fn($($held),*) -> $type = |$($field),*| $type { $($field),* };
    };
}

/// The enum has these variants, each with just these fields.
macro_rules! variants {
    ($type:ident; $($variant:ident $({ $($field:tt: $held:ty),* })?),*) => {
        $(const _: fn() -> $type = || $type::$variant { $($($field: any::<$held>()),*)? };)*
    };
}

/// The type has these functions and constants.
macro_rules! members {
    ($type:ty; $($name:ident: $signature:ty;)*) => {
        $(const _: $signature = <$type>::$name;)*
    };
}

macro_rules! functions {
    ($($($name:ident)::+: $signature:ty;)*) => {
        $(const _: $signature = $($name)::+;)*
    };
}

fn any<T>() -> T {
    unreachable!("only its type is used")
}

/// A user's type, which implements each trait with just the methods that were required.
#[derive(Debug)]
struct Own;

macro_rules! required {
    ($trait:ident; $(fn $name:ident($($argument:ty),*) $(-> $result:ty)?;)*) => {
        impl $trait for Own {
            $(fn $name(&self, $(_: $argument),*) $(-> $result)? { any() })*
        }
        const _: &dyn $trait = &Own;
    };
}

required! { LevelSet;
    fn sample(Vec3) -> Sample;
    fn bounds() -> Aabb;
    fn range(&Aabb) -> (f64, f64);
}
required! { Transport;
    fn rank() -> usize;
    fn size() -> usize;
    fn on_this_machine() -> usize;
    fn exchange(Vec<Vec<f64>>) -> Vec<Vec<f64>>;
}
required! { Operator;
    fn dimension() -> usize;
    fn apply(&[f64], &mut [f64]);
}
required! { Solver;
    fn improve(&mut Monitor, &mut [f64], Vec<f64>) -> ControlFlow<Stop>;
    fn vectors(usize, Option<&Report>) -> usize;
}
members! { Own;
    approximate_inverse: fn(&Own, &mut [f64]);
    approximation: fn(&Own) -> Option<&dyn Operator>;
    columns: fn(&Own) -> Vec<f64>;
    dot: fn(&Own, &[f64], &[f64]) -> f64;
    max_norm: fn(&Own, &[f64]) -> f64;
    norm: fn(&Own, &[f64]) -> f64;
    uses_columns: fn(&Own) -> bool;
    uses_approximation: fn(&Own) -> bool;
}

functions! {
    eigenvalues: fn(&dyn Operator) -> Option<Vec<(f64, f64)>>;
    solve:
        fn(&dyn Solver, &dyn Operator, &[f64], &mut [f64], Limits, &mut dyn FnMut(Iteration) -> ControlFlow<()>) -> Report;
    vector::dot: fn(&[f64], &[f64]) -> f64;
    vector::max_norm: fn(&[f64]) -> f64;
    vector::update: fn(&mut [f64], &[f64], fn(f64, f64) -> f64);
    vector::add_scaled: fn(&mut [f64], f64, &[f64]);
    vector::scale: fn(&mut [f64], f64);
    added_mass: fn(&Surface, Resolution, &Settings) -> Result<Outcome<[[f64; 6]; 6]>, Error>;
    capacitance: fn(&Surface, Resolution, &Settings) -> Result<Outcome<Vec<Vec<f64>>>, Error>;
    coulomb_sum:
        fn(&[Vec3], &[f64], Option<&[Vec3]>, f64, &SumOptions) -> Result<(Vec<f64>, Vec<Vec3>), Error>;
    parse_number: fn(&str) -> Result<f64, Error>;
    read_targets: fn(&Path) -> Result<(Vec<Vec3>, Vec<String>), Error>;
    peak_memory_bytes: fn() -> Option<u64>;
    reproduce: fn(f64, &Settings) -> Result<Vec<Comparison>, Error>;
    convergence: fn(&Neumann, &[f64], &Settings) -> Result<Vec<Refinement>, Error>;
}

traits!(Atom; Clone, Copy, Debug, PartialEq, Send, Sync);
fields!(Atom; centre: [f64; 3], radius: f64, charge: Option<f64>);

traits!(FileError; Clone, Debug, StdError, Send, Sync);
fields!(FileError; path: PathBuf, line: Option<usize>, cause: String);
members! { FileError;
    new: fn(&Path, String) -> FileError;
}

traits!(Molecule; Clone, Debug, Default, Send, Sync);
fields!(Molecule; atoms: Vec<Atom>, notes: Vec<String>);
members! { Molecule;
    EXTENSIONS: [&str; 5];
    read: fn(&Path) -> Result<Molecule, FileError>;
    charge: fn(&Molecule) -> Option<f64>;
}

traits!(Aabb; Clone, Copy, Debug, PartialEq, Send, Sync);
literal!(Aabb; min: Vec3, max: Vec3);
members! { Aabb;
    around: fn(Vec3, Vec3) -> Aabb;
    enclosing: fn(Vec<Vec3>) -> Aabb;
    centre: fn(&Aabb) -> Vec3;
    size: fn(&Aabb) -> Vec3;
    grown: fn(&Aabb, f64) -> Aabb;
    joined: fn(&Aabb, &Aabb) -> Aabb;
    contains: fn(&Aabb, Vec3) -> bool;
    gap: fn(&Aabb, &Aabb) -> f64;
}

traits!(GeometryError; Clone, Debug, PartialEq, StdError, Send, Sync);
variants! { GeometryError;
    Shape { 0: String }, Spacing { 0: f64 }, TooCoarse { h: f64, points: usize, suggested: f64 },
    TooFine { 0: f64 }, NoSurface, Formula { 0: String }, InsideOut,
    Overlap { bodies: [usize; 2], point: Vec3 }, Angle { 0: f64 }, Bump { 0: f64 },
    NotANumber { 0: Vec3 }, NoNormal { 0: Vec3 }, OutOfBounds { 0: Vec3 }
}

traits!(Quadrature; Clone, Debug, Send, Sync);
members! { Quadrature;
    check_spacing: fn(&dyn LevelSet, f64) -> Result<(), GeometryError>;
    pilot: fn(&dyn LevelSet) -> Result<Quadrature, GeometryError>;
    joined: fn(Quadrature, Quadrature) -> Quadrature;
    h: fn(&Quadrature) -> f64;
    points: fn(&Quadrature) -> &[Vec3];
    normals: fn(&Quadrature) -> &[Vec3];
    weights: fn(&Quadrature) -> &[f64];
    bounds: fn(&Quadrature) -> Aabb;
    integrate: fn(&Quadrature, Vec<f64>) -> f64;
    area: fn(&Quadrature) -> f64;
    volume: fn(&Quadrature) -> f64;
    cones: fn(&Quadrature, Vec3, Vec<usize>) -> (f64, Vec3);
}

traits!(Sample; Clone, Copy, Debug, Default, PartialEq, Send, Sync);
literal!(Sample; value: f64, gradient: Vec3);
members! { Sample;
    normal: fn(&Sample) -> Vec3;
    distance: fn(&Sample) -> f64;
}

traits!(Side; Clone, Copy, Debug, Default, PartialEq, Eq, Display, Send, Sync);
variants!(Side; Interior, Exterior);
const _: fn(Side) = |(Side::Interior | Side::Exterior)| ();

traits!(SumMethod; Clone, Copy, Debug, Default, PartialEq, Eq, Display, Send, Sync);
variants!(SumMethod; Direct, BarnesHut, DualTree);
members! { SumMethod;
    ALL: [SumMethod; 3];
}

traits!(SumOptions; Clone, Copy, Debug, PartialEq, Default, Send, Sync);
fields! { SumOptions;
    method: SumMethod, simd: SimdLevel, degree: Option<usize>, opening_angle: Option<f64>,
    leaf_size: Option<usize>, cutoff: Option<f64>
}
members! { SumOptions;
    validate: fn(&SumOptions, f64) -> Result<(), SumError>;
    overrides_accuracy: fn(&SumOptions) -> bool;
    bytes_per_point: fn(&SumOptions, f64, f64) -> f64;
}

traits!(Order; Clone, Copy, Debug, PartialEq, Eq, Hash, Send, Sync);
variants!(Order; Zero, Three, Five, Seven, Nine);
members! { Order;
    ALL: [Order; 5];
    from_number: fn(u32) -> Option<Order>;
}

traits!(Ranks; Clone, Debug, Default, Send, Sync);
members! { Ranks;
    new: fn(Own) -> Ranks;
    rank: fn(&Ranks) -> usize;
    size: fn(&Ranks) -> usize;
    on_this_machine: fn(&Ranks) -> usize;
    exchange: fn(&Ranks, Vec<Vec<f64>>) -> Vec<Vec<f64>>;
    gather: fn(&Ranks, &[f64]) -> Vec<Vec<f64>>;
    sums: fn(&Ranks, &[f64]) -> Vec<f64>;
    sum: fn(&Ranks, f64) -> f64;
    max: fn(&Ranks, f64) -> f64;
}

traits!(SimdLevel; Clone, Copy, Debug, PartialEq, Eq, Display, Send, Sync);
variants!(SimdLevel; Avx512, Avx2, Neon, Scalar);
const _: fn() -> Option<SimdLevel> = || SimdLevel::available().next();
members! { SimdLevel;
    best: fn() -> SimdLevel;
}

traits!(SumError; Clone, Debug, PartialEq, StdError, Send, Sync);
variants! { SumError;
    Setting { name: &'static str, value: f64, least: f64, greatest: f64 }, Simd { 0: SimdLevel },
    Delta { 0: f64 }, NotFinite { 0: usize }, TooMany { 0: usize }
}

traits!(Delta; Clone, Copy, Debug, PartialEq, FromStr, Send, Sync);
members! { Delta;
    new: fn(f64, f64) -> Delta;
    at: fn(&Delta, f64) -> f64;
}

traits!(Error; Clone, Debug, StdError, Send, Sync);
variants! { Error;
    Geometry { 0: GeometryError }, Sum { 0: SumError }, File { 0: FileError },
    Syntax { text: String, expected: &'static str }, Delta { delta: f64, min: f64, max: f64 },
    SolverTolerance { 0: f64 }, Unsmoothed, Memory { points: f64, needed: f64, available: f64 },
    Length { expected: usize, found: usize }, NotFinite { point: Vec3, value: f64 },
    NetFlux { ratio: f64, point: Vec3 }, Overflow, NoPublishedRows { 0: f64 },
    Invalid { 0: String }, NotDistributed { 0: &'static str }, Cancelled
}

traits!(Values; Clone, Debug, Default, Send, Sync);
fields!(Values; potential: Vec<f64>, gradient: Vec<Vec3>, inside: Vec<bool>);
members! { Values;
    draft: fn(&Values, &[Vec3], &Path) -> Result<Draft, Error>;
}

traits!(Plane; Clone, Copy, Debug, PartialEq, Default, FromStr, Send, Sync);

traits!(Measures; Clone, Copy, Debug, Send, Sync);
fields! { Measures;
    points: usize, h: f64, delta: f64, order: Order, area: f64, volume: f64, centroid: Vec3
}

traits!(Neumann; Clone, Debug, Send, Sync);
members! { Neumann;
    USUAL_TOLERANCE: f64;
    new: fn(&Surface, fn(Vec3, Vec3) -> f64) -> Neumann;
    from_arrays: fn(&Surface, fn(&[Vec3], &[Vec3]) -> Result<Vec<f64>, Error>) -> Neumann;
    from_exact: fn(&Surface, fn(Vec3) -> Sample) -> Neumann;
    from_flux_formula: fn(&Surface, &str) -> Result<Neumann, Error>;
    from_exact_formula: fn(&Surface, &str) -> Result<Neumann, Error>;
    on: fn(Neumann, Side) -> Neumann;
    surface: fn(&Neumann) -> &Surface;
    solve: fn(&Neumann, Resolution, &Settings) -> Result<Solution, Error>;
}

traits!(Norms; Clone, Copy, Debug, PartialEq, Send, Sync);
literal!(Norms; max: f64, rms: f64);
members! { Norms;
    of: fn(&[f64]) -> Norms;
    of_difference: fn(&[f64], Vec<f64>) -> Norms;
}

traits!(AdjointDoubleLayer; Debug, Send, Sync);
members! { AdjointDoubleLayer;
    solve: fn(&AdjointDoubleLayer, Side, &[f64]) -> Result<Solution, Error>;
    new: fn(&Surface, f64, &Settings) -> Result<AdjointDoubleLayer, Error>;
    quadrature: fn(&AdjointDoubleLayer) -> &Quadrature;
    measures: fn(&AdjointDoubleLayer) -> Measures;
    exchanged_bytes: fn(&AdjointDoubleLayer) -> usize;
    sum_tolerance: fn(&AdjointDoubleLayer) -> f64;
    warnings: fn(&AdjointDoubleLayer) -> Vec<String>;
    smooth_density: fn(&AdjointDoubleLayer) -> Vec<f64>;
    apply: fn(&AdjointDoubleLayer, &[f64], &mut [f64]) -> Result<(), Error>;
    apply_transpose: fn(&AdjointDoubleLayer, &[f64], &mut [f64]) -> Result<(), Error>;
    single_layer: fn(&AdjointDoubleLayer, &[f64], &mut [f64]) -> Result<(), Error>;
    sum_error: fn(&AdjointDoubleLayer, &[f64], &[f64]) -> Result<f64, Error>;
}

traits!(Observer; Clone, Default, Debug, Send, Sync);
members! { Observer;
    new: fn(fn(Progress) -> ControlFlow<()>) -> Observer;
}

traits!(Progress; Clone, Copy, Debug, PartialEq, Display, Send, Sync);
variants! { Progress;
    Quadrature { h: f64 }, Operator, Solving { residual: f64, tolerance: f64 }, Potential
}

traits!(Outcome<f64>; Clone, Debug, Send, Sync);
fields!(Outcome<f64>; value: f64, verdict: Verdict, solutions: Vec<Solution>);

traits!(Resolution; Clone, Copy, Debug, PartialEq, Send, Sync);
members! { Resolution;
    DEFAULT_MAX_POINTS: usize;
    spacing: fn(f64) -> Resolution;
    tolerance: fn(f64) -> Resolution;
    either: fn(Option<f64>, Option<f64>, f64) -> Resolution;
    max_points: fn(Resolution, usize) -> Resolution;
}

traits!(Scheme; Clone, Copy, Debug, PartialEq, Default, Send, Sync);
fields!(Scheme; order: Order, delta: Option<Delta>, angle: Option<f64>, bump: Option<f64>);
members! { Scheme;
    paper: fn() -> Scheme;
}

traits!(Settings; Clone, Debug, Default, Send, Sync);
fields! { Settings;
    scheme: Scheme, sum: SumOptions, sum_tolerance: Option<f64>, solver: Option<Arc<dyn Solver>>,
    solver_tolerance: Option<f64>, max_iterations: usize, observer: Observer, ranks: Ranks
}
members! { Settings;
    paper: fn() -> Settings;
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
}

traits!(Verdict; Clone, Debug, Send, Sync);
fields!(Verdict; converged: bool, estimate: Option<f64>, warnings: Vec<String>);

traits!(Solvation; Clone, Debug, Send, Sync);
members! { Solvation;
    USUAL_TOLERANCE: f64;
    new: fn(&Surface, Vec<(Vec3, f64)>, f64, f64) -> Result<Solvation, Error>;
    of_molecule: fn(&Surface, &Molecule, f64, f64) -> Result<Solvation, Error>;
    solve: fn(&Solvation, Resolution, &Settings) -> Result<Outcome<f64>, Error>;
}

traits!(SolverName; Clone, Copy, Debug, Default, PartialEq, Eq, Display, Send, Sync);
variants!(SolverName; DefectCorrection, Gmres, BiCgStab, Idrs, Anderson, Successive, Lu);
members! { SolverName;
    ALL: [SolverName; 7];
    build: fn(SolverName, Option<NonZeroUsize>) -> Arc<dyn Solver>;
}

traits!(Surface; Clone, Debug, Send, Sync);
members! { Surface;
    USUAL_DECAY: f64;
    new: fn(Own) -> Surface;
    sphere: fn(f64) -> Result<Surface, Error>;
    ellipsoid: fn([f64; 3]) -> Result<Surface, Error>;
    torus: fn(f64, f64) -> Result<Surface, Error>;
    from_formula: fn(&str, Option<Aabb>) -> Result<Surface, Error>;
    from_atoms: fn(Vec<(Vec3, f64)>, f64) -> Result<Surface, Error>;
    from_molecule: fn(&Molecule, f64) -> Result<Surface, Error>;
    from_grid: fn(&[f64], [usize; 3], Aabb) -> Result<Surface, Error>;
    from_file: fn(&Path, Option<Aabb>, f64) -> Result<(Surface, Option<Molecule>), Error>;
    union: fn(&[Surface]) -> Result<Surface, Error>;
    level_set: fn(&Surface) -> &dyn LevelSet;
}

traits!(Draft; Debug, Default, Send, Sync);
members! { Draft;
    check: fn(&Path) -> Result<(), FileError>;
    write: fn(&Path, fn(&mut BufWriter<&fs::File>) -> io::Result<()>) -> Result<Draft, FileError>;
    and: fn(Draft, Draft) -> Draft;
    commit: fn(Draft) -> Result<(), FileError>;
}

traits!(Contents; Clone, Copy, Debug, PartialEq, Send, Sync);
variants!(Contents; Values, Surface, Slice { 0: Plane, 1: usize }, Volume { 0: usize });
members! { Contents;
    check: fn(Contents, &Path, &Ranks) -> Result<(), Error>;
}

traits!(Case; Clone, Copy, Debug, PartialEq, Eq, DeserializeOwned, Display, Send, Sync);
variants!(Case; Sphere, Ellipsoid, Molecule);
const _: fn(Case) = |(Case::Sphere | Case::Ellipsoid | Case::Molecule)| ();
members! { Case;
    ALL: [Case; 3];
    surface: fn(Case) -> Surface;
    problem: fn(Case) -> Neumann;
    sample_density: fn(Case, &Quadrature) -> Vec<f64>;
    product_error: fn(Case, &AdjointDoubleLayer, &[f64]) -> Option<Norms>;
}

traits!(Comparison; Clone, Debug, Send, Sync);
fields! { Comparison;
    published: Published, points: usize, error: Norms, converged: bool, warnings: Vec<String>
}
members! { Comparison;
    deviation: fn(&Comparison) -> f64;
}

traits!(Published; Clone, Debug, DeserializeOwned, Send, Sync);
fields! { Published;
    table: usize, case: Case, quantity: Quantity, order: u32, delta: Option<String>, inverse_h: u32,
    points: usize, max: f64, rms: f64
}
members! { Published;
    h: fn(&Published) -> f64;
}

traits!(Quantity; Clone, Copy, Debug, PartialEq, Eq, DeserializeOwned, Display, Send, Sync);
variants!(Quantity; Operator, Density, Potential);
const _: fn(Quantity) = |(Quantity::Operator | Quantity::Density | Quantity::Potential)| ();

traits!(Refinement; Clone, Debug, Send, Sync);
fields! { Refinement;
    solution: Solution, error: Option<Norms>, orders: Option<[f64; 2]>, seconds: f64
}

traits!(PowerLaw; Clone, Copy, Debug, PartialEq, Send, Sync);
literal!(PowerLaw; factor: f64, exponent: f64);
members! { PowerLaw;
    fit: fn(&[(f64, f64)]) -> Option<PowerLaw>;
    at: fn(&PowerLaw, f64) -> f64;
}

traits!(Cost; Clone, Debug, Send, Sync);
fields! { Cost;
    method: SumMethod, h: f64, points: usize, tolerance: f64, error: f64, threads: usize,
    quadrature: f64, plan: f64, diagonal: f64, near: f64, far: f64, product: f64, bytes: usize
}

traits!(Scaling; Clone, Debug, Default, Send, Sync);
fields!(Scaling; costs: Vec<Cost>, warnings: Vec<String>);
members! { Scaling;
    curve: fn(&Scaling, SumMethod, fn(&Cost) -> f64) -> Vec<(f64, f64)>;
    growth: fn(&Scaling, SumMethod, fn(&Cost) -> f64) -> Option<PowerLaw>;
    crossover: fn(&Scaling, SumMethod, SumMethod) -> Option<f64>;
}

traits!(Sweep; Clone, Debug, Send, Sync);
literal! { Sweep;
    spacings: Vec<f64>, methods: Vec<SumMethod>, tolerances: Vec<f64>, threads: Vec<usize>,
    longest_product: f64
}
members! { Sweep;
    run: fn(&Sweep, &Surface, &Settings) -> Result<Scaling, Error>;
}

traits!(Contest<'static>; Debug, Send, Sync);
members! { Contest<'static>;
    new: fn(&'static Neumann, f64, &Settings) -> Result<Contest<'static>, Error>;
    operator: for<'a> fn(&'a Contest<'static>) -> &'a AdjointDoubleLayer;
    run: fn(&mut Contest<'static>, Arc<dyn Solver>) -> Result<Trial, Error>;
    eigenvalues: fn(&Contest<'static>) -> Result<Vec<(f64, f64)>, Error>;
}

traits!(Trial; Clone, Debug, Send, Sync);
fields!(Trial; report: Report, seconds: f64, extra_bytes: usize, error: Option<Norms>);

traits!(Anderson; Clone, Copy, Debug, Default, Solver, Send, Sync);
members! { Anderson;
    new: fn(NonZeroUsize) -> Anderson;
}

traits!(BiCgStab; Clone, Copy, Debug, Default, Solver, Send, Sync);
members! { BiCgStab;
    new: fn() -> BiCgStab;
}

traits!(DefectCorrection; Clone, Copy, Debug, Default, Solver, Send, Sync);
members! { DefectCorrection;
    new: fn() -> DefectCorrection;
}

traits!(DenseLu; Clone, Copy, Debug, Default, Solver, Send, Sync);
members! { DenseLu;
    new: fn() -> DenseLu;
}

traits!(Limits; Clone, Copy, Debug, PartialEq, Default, Send, Sync);
literal!(Limits; tolerance: f64, max_iterations: usize);

members! { Monitor<'static>;
    operator: fn(&Monitor<'static>) -> &'static dyn Operator;
    unit: fn(&Monitor<'static>) -> f64;
    apply: fn(&mut Monitor<'static>, &[f64], &mut [f64]);
    residual: fn(&mut Monitor<'static>, &[f64], &mut [f64]) -> f64;
    is_small: fn(&Monitor<'static>, f64) -> bool;
    record: fn(&mut Monitor<'static>, f64) -> ControlFlow<Stop>;
    is_done: fn(&mut Monitor<'static>, f64) -> ControlFlow<Stop, bool>;
    check: fn(&mut Monitor<'static>, &[f64], &mut [f64]) -> ControlFlow<Stop>;
}

traits!(Gmres; Clone, Copy, Debug, Default, Solver, Send, Sync);
members! { Gmres;
    new: fn(NonZeroUsize) -> Gmres;
}

traits!(Idrs; Clone, Copy, Debug, Default, Solver, Send, Sync);
members! { Idrs;
    new: fn(NonZeroUsize) -> Idrs;
}

traits!(Iteration; Clone, Copy, Debug, PartialEq, Send, Sync);
fields!(Iteration; products: usize, residual: f64);

traits!(Report; Clone, Debug, PartialEq, Send, Sync);
fields! { Report;
    stop: Stop, residual: f64, products: usize, cheap_products: usize, history: Vec<Iteration>
}
members! { Report;
    converged: fn(&Report) -> bool;
    iterations: fn(&Report) -> usize;
}

traits!(Stop; Clone, Copy, Debug, PartialEq, Eq, Display, Send, Sync);
variants! { Stop;
    Converged, SmallStep, IterationLimit, Stagnated, Diverged, Breakdown, NotFinite, Cancelled
}

traits!(Successive; Clone, Copy, Debug, Default, Solver, Send, Sync);
members! { Successive;
    paper: fn() -> Successive;
    with_beta: fn(Successive, f64) -> Option<Successive>;
}
