//! Laplace's equation inside and outside bodies that are given by level sets or by triangles.
//!
//! A body is where φ < 0, and normals point out of it. A solution is a single layer potential
//! u = S f with the kernel −1/(4πr), by the method of Beale, Storm and Tlupova (arXiv 2310.00188).
//!
//! # A first solve
//!
//! A [`Surface`] is a shape, a formula, a mesh, a molecule, a sampled grid, or any [`LevelSet`]. A
//! [`Neumann`] problem puts data on it, and a [`Resolution`] asks for a tolerance or a grid.
//!
//! ```
#![doc = include_str!("../examples/torus.rs")]
//! ```
//!
//! # Any boundary condition
//!
//! [`Laplace`] takes a [`Condition`] for each body, and an ambient field.
//!
//! ```
//! use layerpot::{Condition, Laplace, Resolution, Settings, Side, Surface};
//!
//! let electrode = Laplace::new(&Surface::sphere(2.0)?, [Condition::Dirichlet(1.0.into())]);
//! let field = electrode.on(Side::Exterior).solve(Resolution::tolerance(1e-5), &Settings::default())?;
//! // Its charge over ε is 4π times its radius.
//! assert!((field.bodies()?[0].flux + 8.0 * std::f64::consts::PI).abs() < 1e-3);
//! # Ok::<(), layerpot::Error>(())
//! ```
//!
//! # Values anywhere
//!
//! A [`Solution`] gives u and ∇u at any distance from the surface, and writes [`files`]. One that was
//! saved as .npz comes back whole with [`Solution::load`].
//!
//! ```
//! use layerpot::{Neumann, Resolution, Settings, Side, Surface, Vec3};
//!
//! let ball = Surface::from_formula("x^2 + y^2 + z^2 - 1", None)?;
//! let stream = Neumann::new(&ball, |_, normal| -normal.x).on(Side::Exterior);
//! let flow = stream.solve(Resolution::tolerance(1e-5), &Settings::default())?;
//! // At the equator, the fluid is half as fast again as the stream.
//! let values = flow.evaluate(&[Vec3::y()])?;
//! assert!((values.gradient[0].x - 0.5).abs() < 1e-3);
//! # Ok::<(), layerpot::Error>(())
//! ```
//!
//! # Numbers
//!
//! [`added_mass`], [`capacitance`] and [`Solvation`] each give an [`Outcome`], with an estimate of
//! its error.
//!
//! ```
//! use layerpot::{Resolution, Settings, Surface, capacitance};
//!
//! let found = capacitance(&Surface::sphere(1.0)?, Resolution::tolerance(1e-5), &Settings::default())?;
//! assert!((found.value[0][0] / (4.0 * std::f64::consts::PI) - 1.0).abs() < 1e-5);
//! assert!(found.verdict.converged);
//! # Ok::<(), layerpot::Error>(())
//! ```
//!
//! # Your own method
//!
//! [`AdjointDoubleLayer`] is the operator −½ + T* on one grid, and [`coulomb_sum`] is the plain
//! fast sum. [`Settings`] chooses the scheme, the sum and the solver, which may be your own
//! [`krylov::Solver`]. [`study`] measures them, and [`paper`] has the published test problems.
//!
//! ```
//! use layerpot::{AdjointDoubleLayer, Norms, Settings, Surface};
//!
//! let operator = AdjointDoubleLayer::new(&Surface::sphere(1.0)?, 0.05, &Settings::default())?;
//! let height: Vec<f64> = operator.quadrature().points().iter().map(|x| x.z).collect();
//! let mut product = vec![0.0; height.len()];
//! operator.apply(&height, &mut product)?;
//! // On the unit sphere, z has the eigenvalue −1/3.
//! assert!(Norms::of_difference(&product, height.iter().map(|z| -z / 3.0)).max < 1e-4);
//! # Ok::<(), layerpot::Error>(())
//! ```

// In the order of the data. Each module imports only from those before it.
mod once;
mod richardson;

mod diagnostics;

mod settings;

mod surface;

mod points;

mod potential;

mod operator;

mod grid;

pub mod files;

mod solution;

mod refine;

mod problems;

pub mod paper;
pub mod study;

#[doc(hidden)]
pub mod front;

pub use layerpot_base::{Aabb, Ranks, Transport, Vec3};
pub use layerpot_formats::{Atom, FileError, Molecule};
pub use layerpot_geometry::{GeometryError, LevelSet, Quadrature, Sample, Side};
pub use layerpot_krylov as krylov;
pub use layerpot_memory::peak_memory_bytes;
pub use layerpot_treecode::{Order, SimdLevel, SumError, SumMethod, SumOptions};

pub use diagnostics::{Attempt, Error, Verdict};
pub use files::Plane;
pub use grid::Measures;
pub use points::Norms;
pub use potential::coulomb_sum;
pub use problems::{
    AdjointDoubleLayer, Condition, Data, Laplace, Neumann, Solvation, added_mass, capacitance,
};
pub use refine::{Outcome, Resolution};
pub use settings::{Delta, Observer, Progress, Scheme, Settings, SolverName, Start, parse_number};
pub use solution::{Body, Solution, TargetsEstimate, Values};
pub use surface::{MolecularSurface, Surface};
