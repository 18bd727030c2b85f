//! Level sets, and the quadrature that a grid induces on them.
//!
//! A body is the set where a function φ is negative. Its surface is φ = 0, and the normal
//! ∇φ/|∇φ| points out of it. The quadrature points are the crossings of the surface with the
//! lines of a grid of spacing h, weighted by a partition of unity in the normal.
//!
//! ```
//! use layerpot_geometry::{Ellipsoid, Partition, Quadrature};
//!
//! let rule = Quadrature::new(&Ellipsoid::sphere(1.0)?, 1.0 / 32.0, Partition::new(70.0, 1.0)?)?;
//! assert!((rule.area() - 4.0 * std::f64::consts::PI).abs() < 1e-4);
//! # Ok::<(), layerpot_geometry::GeometryError>(())
//! ```

mod aabb;
mod census;
mod closest;
mod edge;
mod error;
mod features;
mod forest;
mod formula;
mod gaussian;
mod grid;
mod implicit;
mod level_set;
mod octree;
mod order;
mod partition;
mod patch;
mod quadrature;
mod regions;
mod samples;
mod shapes;
mod sheets;
mod spline;
mod union;

pub use aabb::Aabb;
pub use census::{Body, Census};
pub use closest::Foot;
pub use error::{GeometryError, show};
pub use features::{Feature, FeatureKind, Features};
pub use formula::Formula;
pub use gaussian::GaussianSurface;
pub use implicit::Implicit;
pub use level_set::{LevelSet, Sample};
pub use partition::Partition;
pub use patch::Patch;
pub use quadrature::Quadrature;
pub use regions::{Regions, Side};
pub use shapes::{Ellipsoid, FourAtomMolecule, Torus};
pub use spline::Spline;
pub use union::Union;

/// A point or a direction in space.
pub type Vec3 = nalgebra::Vector3<f64>;
