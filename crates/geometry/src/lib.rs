//! Level sets and meshes, and the quadrature that a grid induces on them.
//!
//! A body is the set where a function φ is negative. Its surface is φ = 0, and the normal
//! ∇φ/|∇φ| points out of it. The quadrature points are the crossings of the surface with the
//! lines of a grid of spacing h, weighted by a partition of unity in the normal. A surface with
//! edges has the *column rule* instead, which merges the pieces of surface around each line.
//!
//! ```
//! use layerpot_geometry::{Ellipsoid, Partition, Quadrature};
//!
//! let quadrature = Quadrature::new(&Ellipsoid::sphere(1.0)?, 1.0 / 32.0, Partition::new(70.0, 1.0)?)?;
//! assert!((quadrature.area() - 4.0 * std::f64::consts::PI).abs() < 1e-4);
//! # Ok::<(), layerpot_geometry::GeometryError>(())
//! ```

// In the order of the data. Each module imports only from those before it.
mod space;

mod formula;

mod mesh;

mod quadrature;

mod shapes;

mod structure;

pub use layerpot_base::{Aabb, Vec3};

pub use formula::Formula;
pub use mesh::{Mesh, Places, Repair};
pub use quadrature::{Partition, Patch, Quadrature, QuadratureParts, check_found, quadrature_of};
pub use shapes::{
    Ellipsoid, ExcludedSurface, FourAtomMolecule, GaussianSurface, Implicit, KnownOrder, Part,
    Rule, Spline, SplineFrame, Torus, Union,
};
pub use space::{
    ASKEW, Creased, Forest, GeometryError, LevelSet, PointIndex, Sample, SurfacePoint,
};
pub use structure::{
    Body, Census, Component, Feature, FeatureKind, Features, Regions, Side, close_approaches,
    components, count_components, drop_hairs, with_heights,
};
