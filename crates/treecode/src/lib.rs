//! Sums of the smoothed Laplace kernels over many points, to a stated tolerance.
//!
//! A [`Plan`] is made once for a set of points, and then applied to any strengths. Nearby pairs
//! are summed exactly, with their smoothing. Distant clusters of a [`Tree`] interact through Taylor
//! expansions of 1/r. Results do not depend on the number of threads.
//!
//! ```
//! use layerpot_treecode::{SumOptions, Order, Plan, Potential};
//!
//! let points = [[0.0, 0.0, 0.0].into(), [0.0, 0.0, 2.0].into()];
//! let plan = Plan::new(&points, Order::Zero, 0.0, 1e-9, &SumOptions::default())?;
//! let mut potentials = [0.0; 2];
//! plan.apply(Potential::Whole, |_| [3.0], |_, [sum]| sum, &mut potentials);
//! assert!((potentials[0] - 1.5).abs() < 1e-9);
//! # Ok::<(), layerpot_treecode::SumError>(())
//! ```

// Loops over lanes and terms index several arrays alike, and must unroll.
#![allow(clippy::needless_range_loop)]

// In the order of the data. Each module imports only from those before it.
mod settings;

mod tree;

mod traverse;

mod near;

mod far;

mod remote;

mod plan;

pub use layerpot_kernels::simd::SimdLevel;
pub use layerpot_kernels::{Dipole, Field, Order, Potential};
pub use plan::{Plan, Summable, Timing};
pub use settings::{SumError, SumMethod, SumOptions, TOLERANCES};
pub use tree::{Neighbours, Strengths, Tree};
