//! Potentials: that of a density on the surface, that of point charges, and an ambient field.
//!
//! Every value, gradient and row of the system that comes from a density comes from [`SingleLayer`].
//! Nothing outside this folder knows the kernel.

mod ambient;
mod anywhere;
mod charges;
mod interpolant;
mod layer;
mod near;
mod on_surface;
mod products;
mod vicinity;

pub(crate) use ambient::Ambient;
pub(crate) use charges::PointCharges;
pub use charges::coulomb_sum;
pub(crate) use interpolant::carrier;
pub(crate) use layer::{SingleLayer, Summation};
pub(crate) use near::Site;
pub(crate) use products::{PlannedLayer, SECOND_PLAN_POINTS};
pub(crate) use vicinity::Vicinity;
