//! Defect correction with a cheap operator, made robust by the minimisation of GCR:
//! van der Vorst and Vuik, Numer. Linear Algebra Appl. 1 (1994), 369–386.
//!
//! A small correction needs only a loose product (Simoncini and Szyld, SIAM J. Sci. Comput. 25
//! (2003), 454–477). The errors of those products add up to a bound on the *residual gap*: how far
//! the residual is from that of a full product. A solve ends only when the two together are small enough.

mod corrector;
mod recycling;
mod solver;
mod stretch;

pub use solver::DefectCorrection;
