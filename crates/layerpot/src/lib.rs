//! Laplace's equation in a smooth body that is given by a level set, with no mesh.
//!
//! The body is where φ < 0, and normals point out of it. The solution is a single layer
//! potential u = S f with the kernel −1/(4πr), whose density solves (−½ + T*) f = ∂u/∂n.
//!
//! ```
#![doc = include_str!("../examples/torus.rs")]
//! ```
//!
//! [`AdjointDoubleLayer`] is the operator itself, for several right-hand sides or a method of
//! your own. [`Settings`] holds every choice but the grid spacing. [`paper`] has the test problems
//! of Beale, Storm and Tlupova (arXiv 2310.00188), whose method this is.

mod added_mass;
mod bordered;
mod capacitance;
mod coulomb;
mod delta;
mod discretisation;
mod error;
mod estimate;
mod evaluate;
pub mod files;
mod lattice;
mod layer;
mod linear;
mod memory;
mod neumann;
mod norms;
mod operator;
pub mod paper;
mod progress;
mod refine;
mod scheme;
mod settings;
mod solution;
mod solvability;
mod solvation;
mod solver_name;
pub mod study;
mod surface;
mod transfer;

pub use layerpot_formats::{Atom, FileError, Molecule};
pub use layerpot_geometry::{Aabb, GeometryError, LevelSet, Quadrature, Sample, Side, Vec3};
pub use layerpot_krylov as krylov;
pub use layerpot_treecode::{
    Method as SumMethod, Options as SumOptions, Order, SimdLevel, SumError,
};

pub use added_mass::added_mass;
pub use capacitance::capacitance;
pub use coulomb::coulomb_sum;
pub use delta::{Delta, parse_number};
pub use error::Error;
pub use evaluate::Values;
pub use lattice::Plane;
pub use memory::peak_memory_bytes;
pub use neumann::Neumann;
pub use norms::Norms;
pub use operator::AdjointDoubleLayer;
pub use progress::{Observer, Progress};
pub use refine::{Outcome, Resolution};
pub use scheme::Scheme;
pub use settings::Settings;
pub use solution::{Solution, Verdict};
pub use solvation::Solvation;
pub use solver_name::SolverName;
pub use surface::Surface;
