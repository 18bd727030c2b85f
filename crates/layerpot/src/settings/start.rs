//! A first guess for the linear solver.

use std::fmt;
use std::sync::Arc;

use layerpot_geometry::Vec3;

type Density = dyn Fn(&[Vec3]) -> Vec<f64> + Send + Sync;

/// A density that can be carried to the points of any grid, for a solve to start from. It comes from
/// [`Solution::as_start`](crate::Solution::as_start).
///
/// It changes only the time of a solve. If it is a worse guess than zero, it is dropped.
#[derive(Clone)]
pub struct Start(Arc<Density>);

impl Start {
    pub(crate) fn new(density: impl Fn(&[Vec3]) -> Vec<f64> + Send + Sync + 'static) -> Self {
        Self(Arc::new(density))
    }

    pub(crate) fn at(&self, points: &[Vec3]) -> Vec<f64> {
        (self.0)(points)
    }
}

impl fmt::Debug for Start {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Start")
    }
}
