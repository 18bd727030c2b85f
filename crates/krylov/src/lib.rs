//! Matrix-free solvers for A x = b.
//!
//! An [`Operator`] multiplies, a [`Solver`] improves an estimate of x, and [`solve`] runs the one
//! on the other and checks the outcome against the true residual.
//!
//! ```
//! use layerpot_krylov::{Gmres, Limits, Operator, solve};
//! use std::ops::ControlFlow;
//!
//! struct Diagonal([f64; 2]);
//!
//! impl Operator for Diagonal {
//!     fn dimension(&self) -> usize {
//!         2
//!     }
//!
//!     fn apply(&self, x: &[f64], product: &mut [f64]) {
//!         product.copy_from_slice(&[self.0[0] * x[0], self.0[1] * x[1]]);
//!     }
//! }
//!
//! let (matrix, mut x) = (Diagonal([2.0, 4.0]), [0.0; 2]);
//! let mut carry_on = |_| ControlFlow::Continue(());
//! let report =
//!     solve(&Gmres::default(), &matrix, &[2.0, 2.0], &mut x, Limits::default(), &mut carry_on);
//! assert!(report.converged() && (x[1] - 0.5).abs() < 1e-10);
//! ```

mod anderson;
mod arnoldi;
mod bicgstab;
mod correction;
mod dense;
mod driver;
mod gmres;
mod idrs;
mod monitor;
mod operator;
mod orthogonal;
mod report;
mod solver;
mod successive;
pub mod vector;

pub use anderson::Anderson;
pub use arnoldi::{RitzValue, ritz_values};
pub use bicgstab::BiCgStab;
pub use correction::DefectCorrection;
pub use dense::{DenseLu, eigenvalues};
pub use driver::solve;
pub use gmres::Gmres;
pub use idrs::Idrs;
pub use monitor::{Limits, Monitor};
pub use operator::{Operator, TwoGrid};
pub use report::{Iteration, Report, Stop};
pub use solver::Solver;
pub use successive::Successive;
