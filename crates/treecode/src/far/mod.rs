//! The far field: Taylor expansions of 1/r, in real solid harmonics.
//!
//! Y_nm(x) = √((2 − δ_m0)(n − m)!/(n + m)!) rⁿ P_n^m(cos θ) e^(imφ) stands for a pair of real
//! harmonics, its real and imaginary parts. With x measured from the centre of a cluster of radius s,
//!
//! - the cluster's moments are M = Σ q Y(x/s), and their potential is (1/r) Σ M·Y(s x/r²);
//! - a local expansion L has the potential Σ L·Y(x/s).
//!
//! In this basis rotations are orthogonal, and no coefficient depends on the unit of length.

mod downward;
mod expansion;
mod field;
mod harmonics;
mod rotation;
mod translation;
mod upward;

pub(crate) use expansion::expansion_len;
pub(crate) use field::FarField;
