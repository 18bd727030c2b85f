//! One right-hand side, and what follows from it without a solve.

use layerpot_geometry::Sample;

use crate::operator::{Border, ConditionKind, Equations};
use crate::points::PointSet;
use crate::potential::Ambient;

/// The data of one solve. By default it is all zero.
#[derive(Clone, Debug, Default)]
pub(crate) struct Load {
    /// The right-hand side of the condition at each point, or nothing if all are zero.
    pub values: Vec<f64>,
    /// The charge of each body, or nothing. It is zero for all but conductors.
    pub charges: Vec<f64>,
    /// The field that the `values` allow for, and that is added to the solution.
    pub ambient: Option<Ambient>,
}

/// What is kept of a [`Load`] once the solver has taken its values.
pub(crate) struct Totals {
    pub(super) ambient: Option<Ambient>,
    charges: Vec<f64>,
    /// The integral of the values over each body, and over each border.
    of_bodies: Vec<f64>,
    of_borders: Vec<f64>,
}

impl Load {
    pub fn of_values(values: Vec<f64>) -> Self {
        Self { values, ..Self::default() }
    }

    pub fn totals(&self, points: &PointSet, equations: &Equations) -> Totals {
        let value = |i: usize| self.values.get(i).copied().unwrap_or(0.0);
        Totals {
            ambient: self.ambient.clone(),
            charges: self.charges.clone(),
            of_bodies: points.integral_by(&points.bodies(), value),
            of_borders: points.integral_by(&equations.borders.zones, value),
        }
    }
}

impl Totals {
    /// The flux of each body whose condition gives it, in an ambient `field`.
    pub(super) fn given_fluxes(
        &self,
        points: &PointSet,
        kinds: &[ConditionKind],
        field: &[Sample],
    ) -> Vec<Option<f64>> {
        let of_field = fluxes_of(field, points);
        let flux = |(k, kind): (usize, &ConditionKind)| match kind.gives_charge() {
            true => Some(0.0 - self.charges.get(k).unwrap_or(&0.0)),
            false => kind.gives_flux().then(|| self.of_bodies[k] + of_field[k]),
        };
        kinds.iter().enumerate().map(flux).collect()
    }

    /// For each border of Robin's, the constant c that leaves its domain no net flux:
    /// ∫ α (S f + c) is then the net flux of the data. That is more accurate than the border's unknown.
    pub(super) fn robin_constants(
        &self,
        points: &PointSet,
        Equations { borders, alpha, .. }: &Equations,
        single_layer: &[f64],
    ) -> Vec<f64> {
        if !borders.kinds.contains(&Border::Robin) {
            return vec![0.0; borders.kinds.len()];
        }
        let so_far = points.integral_by(&borders.zones, |i| alpha[i] * single_layer[i]);
        let weights = points.integral_by(&borders.zones, |i| alpha[i]);
        let charges = borders.enclosed(self.charges.iter().copied());
        let constant = |(k, kind): (usize, &Border)| match kind {
            Border::Robin => (self.of_borders[k] - charges[k] - so_far[k]) / weights[k],
            _ => 0.0,
        };
        borders.kinds.iter().enumerate().map(constant).collect()
    }
}

/// The flux through each body of a `field` at the points, which may be empty. None stays in a sheet.
pub(super) fn fluxes_of(field: &[Sample], points: &PointSet) -> Vec<f64> {
    let on_closed = |i: usize| field.get(i).filter(|_| !points.regions.component(i).is_sheet);
    let flux = |i: usize| on_closed(i).map_or(0.0, |u| u.gradient.dot(&points.normals()[i]));
    points.integral_by(&points.bodies(), flux)
}
