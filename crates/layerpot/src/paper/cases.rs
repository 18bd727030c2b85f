//! The three surfaces, with their exact solutions.

use std::fmt;
use std::sync::Arc;

use layerpot_geometry::{Quadrature, Sample, Vec3};
use nalgebra::Matrix3;

use crate::points::Norms;
use crate::problems::{AdjointDoubleLayer, Condition, Data, Exact, Laplace, Neumann};
use crate::surface::{Recipe, Surface};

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
            Self::Molecule => Surface::from_recipe(Recipe::FourAtoms),
        }
        .expect("the semi-axes are positive")
    }

    /// The problem. Its solutions are made exact at the origin, and carry their errors.
    pub fn problem(self) -> Neumann {
        Neumann(self.with([Condition::Neumann(Data::from_exact())]))
    }

    /// The problem with the same solution and other conditions, which take their data from it.
    pub fn with(self, conditions: impl IntoIterator<Item = Condition>) -> Laplace {
        let density: fn(Vec3) -> f64 = |x| cubic_harmonic(x).value;
        let mut problem = Laplace::new(&self.surface(), conditions);
        problem.exact = Some(Exact {
            u: Arc::new(move |x| self.exact(x)),
            anchor: Some(Vec3::zeros()),
            density: (self == Self::Sphere).then_some(density),
        });
        problem
    }

    /// A smooth density to apply the operator to: the exact f on the sphere, and u elsewhere.
    pub fn sample_density(self, quadrature: &Quadrature) -> Vec<f64> {
        let density =
            |&x| if self == Self::Sphere { cubic_harmonic(x).value } else { self.exact(x).value };
        quadrature.points().iter().map(density).collect()
    }

    /// The error of the operator's `product` with the sample density, which is known on the sphere.
    pub fn product_error(self, operator: &AdjointDoubleLayer, product: &[f64]) -> Option<Norms> {
        let exact = operator
            .quadrature()
            .points()
            .iter()
            .map(|&x| OPERATOR_EIGENVALUE * cubic_harmonic(x).value);
        (self == Self::Sphere).then(|| operator.grid.points().errors(product, exact))
    }

    fn exact(self, x: Vec3) -> Sample {
        if self == Self::Sphere {
            let Sample { value, gradient } = cubic_harmonic(x);
            return Sample {
                value: SINGLE_LAYER_EIGENVALUE * value,
                gradient: SINGLE_LAYER_EIGENVALUE * gradient,
            };
        }
        let (y, root5) = (rotation() * x, 5f64.sqrt());
        let (growth, (sin, cos)) = ((y.x + 2.0 * y.y).exp(), (root5 * y.z).sin_cos());
        let gradient = rotation().tr_mul(&Vec3::new(cos, 2.0 * cos, -root5 * sin));
        Sample { value: growth * cos, gradient: growth * gradient }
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
fn cubic_harmonic(x: Vec3) -> Sample {
    let y = rotation() * x;
    let (linear, quadratic) = (1.75 * (y.x - 2.0 * y.y), 7.5 * y.z * y.z - 1.5 * y.norm_squared());
    let gradient =
        quadratic * Vec3::new(1.75, -3.5, 0.0) + linear * (15.0 * y.z * Vec3::z() - 3.0 * y);
    Sample { value: linear * quadratic, gradient: rotation().tr_mul(&gradient) }
}

/// The rotation M. It keeps the solutions from sharing a symmetry with the grid.
fn rotation() -> Matrix3<f64> {
    let columns = [Vec3::new(1.0, 1.0, 1.0), Vec3::new(0.0, 1.0, -1.0), Vec3::new(-2.0, 1.0, 1.0)];
    Matrix3::from_columns(&columns.map(|column| column.normalize()))
}
