//! The three surfaces, with their exact solutions.

use std::fmt;

use layerpot_geometry::FourAtomMolecule;
use nalgebra::Matrix3;

use crate::{Neumann, Norms, Quadrature, Solution, Surface, Vec3};

/// The eigenvalues of −½ + T* and of S for harmonics of degree 3 on the unit sphere.
const OPERATOR_EIGENVALUE: f64 = -3.0 / 7.0;
const SINGLE_LAYER_EIGENVALUE: f64 = -1.0 / 7.0;

/// An interior Neumann problem with a known solution, written in rotated coordinates y = M x.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Case {
    /// The unit sphere, with the density f = 1.75 (y₁ − 2y₂)(7.5y₃² − 1.5).
    Sphere,
    /// x² + 4y² + 4z² = 1, with u = exp(y₁ + 2y₂) cos(√5 y₃).
    Ellipsoid,
    /// The four-atom molecule, with the same u.
    Molecule,
}

impl Case {
    /// Every case.
    pub const ALL: [Self; 3] = [Self::Sphere, Self::Ellipsoid, Self::Molecule];

    /// The surface.
    pub fn surface(self) -> Surface {
        match self {
            Self::Sphere => Surface::sphere(1.0),
            Self::Ellipsoid => Surface::ellipsoid([1.0, 0.5, 0.5]),
            Self::Molecule => Ok(Surface::new(FourAtomMolecule)),
        }
        .expect("the semi-axes are positive")
    }

    /// The problem. Its solutions are made exact at the origin, and carry their errors.
    pub fn problem(self) -> Neumann {
        let mut problem = Neumann::new(&self.surface(), move |x, n| self.flux(x, n));
        problem.case = Some(self);
        problem
    }

    /// Fixes the constant and measures the errors, as the paper does.
    pub(crate) fn measure(self, solution: &mut Solution) {
        let origin = Vec3::zeros();
        solution.add_constant(self.potential(origin) - solution.potential_far_from_surface(origin));
        let points = || solution.quadrature.points().iter().copied();
        solution.error =
            Some(Norms::of_difference(&solution.potential, points().map(|x| self.potential(x))));
        solution.density_error = (self == Self::Sphere)
            .then(|| Norms::of_difference(&solution.density, points().map(cubic_harmonic)));
    }

    /// A smooth density to apply the operator to: the exact f on the sphere, and u elsewhere.
    pub fn sample_density(self, quadrature: &Quadrature) -> Vec<f64> {
        let density = |&x| if self == Self::Sphere { cubic_harmonic(x) } else { self.potential(x) };
        quadrature.points().iter().map(density).collect()
    }

    /// The error of the operator's `product` with the sample density, which is known on the sphere.
    pub fn product_error(self, quadrature: &Quadrature, product: &[f64]) -> Option<Norms> {
        let exact = quadrature.points().iter().map(|&x| OPERATOR_EIGENVALUE * cubic_harmonic(x));
        (self == Self::Sphere).then(|| Norms::of_difference(product, exact))
    }

    fn potential(self, x: Vec3) -> f64 {
        if self == Self::Sphere {
            return SINGLE_LAYER_EIGENVALUE * cubic_harmonic(x);
        }
        let y = rotate(x);
        (y.x + 2.0 * y.y).exp() * (5f64.sqrt() * y.z).cos()
    }

    fn flux(self, x: Vec3, normal: Vec3) -> f64 {
        if self == Self::Sphere {
            return OPERATOR_EIGENVALUE * cubic_harmonic(x);
        }
        let (y, root5) = (rotate(x), 5f64.sqrt());
        let (sin, cos) = (root5 * y.z).sin_cos();
        (y.x + 2.0 * y.y).exp() * Vec3::new(cos, 2.0 * cos, -root5 * sin).dot(&rotate(normal))
    }
}

impl fmt::Display for Case {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Sphere => "sphere",
            Self::Ellipsoid => "ellipsoid",
            Self::Molecule => "molecule",
        })
    }
}

/// The harmonic polynomial that equals the sphere's density on it.
fn cubic_harmonic(x: Vec3) -> f64 {
    let y = rotate(x);
    1.75 * (y.x - 2.0 * y.y) * (7.5 * y.z * y.z - 1.5 * y.norm_squared())
}

/// M x. It keeps the solutions from sharing a symmetry with the grid.
fn rotate(x: Vec3) -> Vec3 {
    let columns = [Vec3::new(1.0, 1.0, 1.0), Vec3::new(0.0, 1.0, -1.0), Vec3::new(-2.0, 1.0, 1.0)];
    Matrix3::from_columns(&columns.map(|column| column.normalize())) * x
}
