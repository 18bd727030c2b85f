//! Sums of the smoothed Laplace kernels over many points, to a stated tolerance.
//!
//! A [`Plan`] is made once for a set of points, and then applied to any strengths. Nearby pairs
//! are summed exactly, with their smoothing. Distant cells of a [`Tree`] interact through Taylor
//! expansions of 1/r. Results do not depend on the number of threads.
//!
//! ```
//! use layerpot_treecode::{Options, Order, Plan, Potential};
//!
//! let points = [[0.0, 0.0, 0.0].into(), [0.0, 0.0, 2.0].into()];
//! let plan = Plan::new(&points, Order::Zero, 0.0, 1e-9, &Options::default())?;
//! let mut potentials = [0.0; 2];
//! plan.apply(Potential, |_| [3.0], |_, [sum]| sum, &mut potentials);
//! assert!((potentials[0] - 1.5).abs() < 1e-9);
//! # Ok::<(), layerpot_treecode::SumError>(())
//! ```

// Loops over lanes and terms index several arrays alike, and must unroll.
#![allow(clippy::needless_range_loop)]

mod accuracy;
mod direct;
mod error;
mod far;
mod job;
mod near;
mod neighbours;
mod options;
mod plan;
mod ranks;
mod remote;
mod smoothed;
mod traverse;
mod tree;

pub use error::SumError;
pub use job::{Summable, Timing};
pub use layerpot_kernels::simd::SimdLevel;
pub use layerpot_kernels::{Dipole, Field, Order, Potential};
pub use neighbours::{Neighbours, Strengths};
pub use options::{Method, Options};
pub use plan::Plan;
pub use ranks::{Ranks, Transport};
pub use tree::Tree;
