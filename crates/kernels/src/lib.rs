//! The smoothed Laplace kernels, and their sums between small blocks of points.
//!
//! With d = target − source, r = |d| and ρ = r/δ, the kernels are s_G(ρ)/r and s_K(ρ) d/r³.
//! Factors of 4π are left to the caller. No loop here calls `erf` or `exp`: each pair of blocks
//! uses a polynomial in r², fitted to just the distances that occur between those blocks.

// Loops over rows and lanes index several arrays alike, and must unroll.
#![allow(clippy::needless_range_loop)]

mod bands;
mod block;
mod chebyshev;
mod kernel;
mod off_surface;
mod pairs;
mod radial;
pub mod simd;
mod smoothing;

pub use bands::{Band, Bands};
pub use block::{BLOCK, Block, Lanes};
pub use kernel::{Dipole, Field, Kernel, Potential};
pub use off_surface::Bell;
pub use pairs::{BlockSum, Points, Scale, distance_range};
pub use radial::{Fit, Radial};
pub use smoothing::{Order, Power, Smoothing};
