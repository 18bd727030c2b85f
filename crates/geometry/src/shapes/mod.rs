//! The level sets that come with the crate: simple shapes, formulas, molecules, samples and unions.
//!
//! Each one's `range` is a true bound, since a cell that it rules out is never searched.

mod arcs;
mod atoms;
mod balls;
mod corners;
mod excluded;
mod gaussian;
mod implicit;
mod part;
mod rule;
mod samples;
mod simple;
mod spline;
mod union;

pub use excluded::ExcludedSurface;
pub use gaussian::GaussianSurface;
pub use implicit::Implicit;
pub use part::Part;
pub use rule::{KnownOrder, Rule};
pub use simple::{Ellipsoid, FourAtomMolecule, Torus};
pub use spline::{Spline, SplineFrame};
pub use union::Union;
