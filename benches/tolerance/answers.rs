//! The error of a result, in the measure that `--tol` promises.

use std::f64::consts::PI;
use std::path::Path;

use layerpot::{Body, Norms, Quadrature, Solution, Vec3};
use layerpot_geometry::{Aabb, Formula, Implicit, Partition};
use nalgebra::{DMatrix, DVector, Matrix3};
use rayon::prelude::*;
use serde_json::Value;

/// No diagonal entry of a matrix counts as less than this share of the largest.
const LEAST_ENTRY: f64 = 1e-3;
/// The spacing of a grid that shares no points with a solution's, over that of the solution.
const OTHER_GRID: f64 = 1.2345;

/// The right result of a problem.
pub enum Answer {
    /// u is this formula. The command knows it too, and reports its own absolute error.
    Harmonic {
        surfaces: Vec<String>,
        u: String,
    },
    /// u is this function, to be compared with [`Answer::POTENTIAL_FILE`].
    Potential(Box<dyn Fn(Vec3) -> f64 + Sync>),
    /// What [`Answer::SAVED_FILE`] must give.
    Saved(Expected),
    /// The moment of the density along a direction, in [`Answer::SAVED_FILE`], is this.
    Dipole(Vec3, f64),
    /// The matrix is diagonal in these axes. An entry that is not known counts as right.
    AddedMass {
        diagonal: [Option<f64>; 6],
        axes: Matrix3<f64>,
    },
    Capacitance(DMatrix<f64>),
    /// Two like conductors at ±½ have this charge.
    Charge(f64),
    Energy(f64),
}

/// A solution on a smooth surface.
pub struct Expected {
    /// Formulas for u on the surface, and for the ambient field.
    pub u: String,
    pub ambient: String,
    /// The flux of the first bodies, each with the size that its error is relative to.
    pub fluxes: Vec<(f64, f64)>,
}

impl Expected {
    /// The larger of the errors of the fluxes, and that of u at the points of another grid.
    fn error(&self, solution: &Solution) -> Option<f64> {
        let (surface, h) = (solution.surface().level_set(), OTHER_GRID * solution.measures().h);
        let rule = Quadrature::new(surface, h, Partition::polynomial(10)).ok()?;
        let found = solution.evaluate(rule.points()).ok()?.potential;
        let [u, ambient] = [&self.u, &self.ambient].map(|text| Formula::of_position(text).ok());
        let (u, ambient) = (u?, ambient?);
        // Rounding puts a few of the points on the other side.
        let (errors, sizes): (Vec<f64>, Vec<f64>) = (rule.points().iter().zip(found))
            .filter(|(_, found)| !found.is_nan())
            .map(|(x, found)| {
                (found - u.sample(*x).value, u.sample(*x).value - ambient.sample(*x).value)
            })
            .unzip();
        let of_flux = |(body, (flux, size)): (&Body, &(f64, f64))| (body.flux - flux).abs() / size;
        let of_u = Norms::of(&errors).rms / Norms::of(&sizes).rms;
        let error =
            solution.bodies().ok()?.iter().zip(&self.fluxes).map(of_flux).fold(of_u, f64::max);
        (2 * errors.len() > rule.points().len()).then_some(error)
    }
}

impl Answer {
    pub const SAVED_FILE: &str = "u.npz";
    pub const POTENTIAL_FILE: &str = "u.csv";

    /// The relative error of a run's JSON `result`, with its files in `folder`. There is none if
    /// the result has the wrong shape.
    pub fn error(&self, result: &Value, folder: &Path) -> Option<f64> {
        let saved = || Solution::load(folder.join(Self::SAVED_FILE)).ok();
        match self {
            Self::Harmonic { surfaces, u } => {
                let (h, u) = (result["h"].as_f64()?, Formula::of_position(u).ok()?);
                let mut values = Vec::new();
                for surface in surfaces {
                    let everywhere = Aabb::around(Vec3::zeros(), Vec3::repeat(100.0));
                    let body = Implicit::new(surface, Some(everywhere)).ok()?;
                    let rule = Quadrature::new(&body, h, Partition::polynomial(9)).ok()?;
                    values.extend(rule.points().iter().map(|x| u.sample(*x).value));
                }
                Some(result["error"]["rms"].as_f64()? / Norms::of(&values).rms)
            }
            Self::Potential(u) => {
                let mut file = csv::Reader::from_path(folder.join(Self::POTENTIAL_FILE)).ok()?;
                let rows: Vec<[f64; 12]> = file.deserialize().collect::<Result<_, _>>().ok()?;
                let exact: Vec<f64> =
                    rows.par_iter().map(|row| u(Vec3::from_row_slice(&row[..3]))).collect();
                let error = Norms::of_difference(&exact, rows.iter().map(|row| row[8]));
                Some(error.rms / Norms::of(&exact).rms)
            }
            Self::Saved(expected) => expected.error(&saved()?),
            Self::Dipole(direction, exact) => {
                let solution = saved()?;
                let terms = solution.quadrature().points().iter().zip(solution.density());
                let centre = solution.measures().centroid;
                let terms = terms.map(|(x, f)| f * direction.dot(&(x - centre)));
                Some((solution.quadrature().integrate(terms) / exact - 1.0).abs())
            }
            Self::AddedMass { diagonal, axes } => {
                let radius = (result["area"].as_f64()? / (4.0 * PI)).sqrt();
                let unit = |j: usize, k: usize| radius.powi((j / 3 + k / 3) as i32);
                let (found, mut turn) = (matrix(&result["added_mass"])?, DMatrix::zeros(6, 6));
                [0, 3].into_iter().for_each(|at| turn.view_mut((at, at), (3, 3)).copy_from(axes));
                let own = (turn.transpose() * &found * &turn).diagonal();
                let diagonal = DVector::from_fn(6, |k, _| diagonal[k].unwrap_or(own[k]));
                let exact = &turn * DMatrix::from_diagonal(&diagonal) * turn.transpose();
                let [found, exact] =
                    [found, exact].map(|m| m.map_with_location(|j, k, m| m / unit(j, k)));
                matrix_error(&found, &exact)
            }
            Self::Capacitance(exact) => matrix_error(&matrix(&result["capacitance"])?, exact),
            Self::Charge(exact) => {
                let found = matrix(&result["capacitance"]).filter(|found| found.nrows() == 2)?;
                Some(((found[(0, 0)] - found[(0, 1)]) / 2.0 - exact).abs() / found[(0, 0)])
            }
            Self::Energy(exact) => Some((result["energy"].as_f64()? / exact - 1.0).abs()),
        }
    }
}

fn matrix(rows: &Value) -> Option<DMatrix<f64>> {
    let rows: Vec<Vec<f64>> = serde_json::from_value(rows.clone()).ok()?;
    Some(DMatrix::from_row_slice(rows.len(), rows.len(), &rows.concat()))
}

fn matrix_error(found: &DMatrix<f64>, exact: &DMatrix<f64>) -> Option<f64> {
    let scales = exact.diagonal().map(|entry| entry.max(LEAST_ENTRY * exact.amax()).sqrt());
    (found.shape() == exact.shape())
        .then(|| (found - exact).component_div(&(&scales * scales.transpose())).amax())
}
