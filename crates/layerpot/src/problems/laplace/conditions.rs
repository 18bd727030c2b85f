//! Boundary conditions, their data, and their written form.

use std::fmt;
use std::str::FromStr;
use std::sync::Arc;

use layerpot_geometry::{Formula, Side, Vec3};
use rayon::prelude::*;

use crate::diagnostics::{Error, Refusal};
use crate::operator::ConditionKind;
use crate::points::check_values;

type Function = dyn Fn(&[Vec3], &[Vec3]) -> Result<Vec<f64>, Error> + Send + Sync;

/// A function on the surface. A number converts to a constant one.
#[derive(Clone)]
pub struct Data {
    /// There is none if the exact solution gives the values.
    function: Option<Arc<Function>>,
    /// Whether it is a function of one point. A function of whole arrays may be a table of values for
    /// one grid, which cannot be sampled elsewhere.
    pub(super) is_pointwise: bool,
}

impl Data {
    /// A function of the point and the normal.
    pub fn new(function: impl Fn(Vec3, Vec3) -> f64 + Send + Sync + 'static) -> Self {
        let on_grid = move |points: &[Vec3], normals: &[Vec3]| {
            Ok(points.par_iter().zip(normals).map(|(x, n)| function(*x, *n)).collect())
        };
        Self { is_pointwise: true, ..Self::from_arrays(on_grid) }
    }

    /// A function of many points and normals at once. It is called for several grids, and for other
    /// samples of the surface.
    pub fn from_arrays(
        function: impl Fn(&[Vec3], &[Vec3]) -> Result<Vec<f64>, Error> + Send + Sync + 'static,
    ) -> Self {
        Self { function: Some(Arc::new(function)), is_pointwise: false }
    }

    /// A formula in x, y, z, nx, ny and nz.
    pub fn from_formula(formula: &str) -> Result<Self, Error> {
        let formula = Formula::of_position_and_normal(formula)?;
        Ok(Self::new(move |x, n| formula.value(x, n)))
    }

    /// Whatever the problem's exact solution has there.
    pub fn from_exact() -> Self {
        Self { function: None, is_pointwise: true }
    }

    /// Its finite values, or nothing if they come from the exact solution.
    pub(super) fn at(&self, points: &[Vec3], normals: &[Vec3]) -> Result<Option<Vec<f64>>, Error> {
        let values =
            self.function.as_ref().map(|function| function(points, normals)).transpose()?;
        values.iter().try_for_each(|values| check_values(points, values)).map(|()| values)
    }
}

impl From<f64> for Data {
    fn from(value: f64) -> Self {
        Self::new(move |_, _| value)
    }
}

impl fmt::Debug for Data {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Data")
    }
}

/// What is known of u on the surface of a body. The normal n points out of the body.
///
/// It parses from `neumann=G`, `dirichlet=V`, `robin=ALPHA,G`, `charge=Q` or `dielectric=E`, with
/// formulas. Where V or G is left out, it comes from the exact solution.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Condition {
    /// ∂u/∂n is given.
    Neumann(Data),
    /// u is given.
    Dirichlet(Data),
    /// ∂u/∂n + α u = G, for α and then G. It has one solution if α ≥ 0 inside, or α ≤ 0 outside.
    Robin(Data, Data),
    /// Outside only: a conductor at a potential to be found, with this charge over ε. That is −∫ ∂u/∂n.
    Charge(f64),
    /// Outside only: a body whose permittivity is this many times that around it. u holds within it
    /// too.
    Dielectric(f64),
}

impl Condition {
    /// Whether its V or G is to come from an exact solution.
    pub fn needs_exact(&self) -> bool {
        self.given().is_some_and(|data| data.function.is_none())
    }

    /// Its V or G.
    pub(super) fn given(&self) -> Option<&Data> {
        match self {
            Self::Neumann(data) | Self::Dirichlet(data) | Self::Robin(_, data) => Some(data),
            Self::Charge(_) | Self::Dielectric(_) => None,
        }
    }

    /// Its α.
    pub(super) fn alpha(&self) -> Option<&Data> {
        if let Self::Robin(alpha, _) = self { Some(alpha) } else { None }
    }

    pub(super) fn kind(&self) -> ConditionKind {
        match *self {
            Self::Neumann(_) => ConditionKind::Neumann,
            Self::Dirichlet(_) => ConditionKind::Dirichlet,
            Self::Robin(..) => ConditionKind::Robin,
            Self::Charge(_) => ConditionKind::Conductor,
            Self::Dielectric(ratio) => ConditionKind::Dielectric { ratio, has_sources: false },
        }
    }

    /// Refuses a condition that makes no sense on this side, or with or without an exact solution.
    pub(super) fn check(&self, side: Side, has_exact: bool) -> Result<(), Error> {
        let is_interior = side == Side::Interior;
        let cause = match *self {
            Self::Charge(_) if is_interior => Refusal::OnlyExterior("the condition charge"),
            Self::Dielectric(_) if is_interior => Refusal::OnlyExterior("the condition dielectric"),
            Self::Charge(charge) if !charge.is_finite() => Refusal::ConductorCharge(charge),
            Self::Dielectric(ratio) if !(ratio > 0.0 && ratio.is_finite()) => {
                Refusal::Permittivity(ratio)
            }
            Self::Robin(ref alpha, _) if alpha.function.is_none() => Refusal::AlphaFromExact,
            _ if self.needs_exact() && !has_exact => Refusal::NoData,
            _ if self.given().is_some() && !self.needs_exact() && has_exact => {
                Refusal::DataAndExact
            }
            _ => return Ok(()),
        };
        Err(cause.into())
    }
}

impl FromStr for Condition {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let (name, values) = text.split_once('=').map_or((text, Vec::new()), |(n, v)| (n, list(v)));
        let data =
            |k: usize| values.get(k).map_or(Ok(Data::from_exact()), |v| Data::from_formula(v));
        Ok(match (&*name.trim().to_lowercase(), values.len()) {
            ("neumann", 0 | 1) => Self::Neumann(data(0)?),
            ("dirichlet", 0 | 1) => Self::Dirichlet(data(0)?),
            ("robin", 1 | 2) => Self::Robin(data(0)?, data(1)?),
            ("charge", 1) => Self::Charge(Formula::number(values[0])?),
            ("dielectric", 1) => Self::Dielectric(Formula::number(values[0])?),
            _ => {
                let expected = "neumann=G, dirichlet=V, robin=ALPHA,G, charge=Q or dielectric=E";
                return Err(Error::Syntax { text: text.into(), expected });
            }
        })
    }
}

/// Splits text at the commas that are outside all brackets.
fn list(text: &str) -> Vec<&str> {
    let mut depth = 0;
    let is_between = |c: char| {
        depth += i64::from("([{".contains(c)) - i64::from(")]}".contains(c));
        c == ',' && depth == 0
    };
    text.split(is_between).collect()
}
