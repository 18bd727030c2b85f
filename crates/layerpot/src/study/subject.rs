//! What a study of convergence follows from grid to grid.

use crate::diagnostics::Error;
use crate::problems::{AddedMass, Capacitance, Laplace, Solvation};
use crate::refine::Problem;
use crate::settings::{Scheme, Settings};
use crate::surface::Surface;

/// The result whose convergence is studied.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Subject<'a> {
    /// u on the surface.
    Potential(&'a Laplace),
    /// The matrix that [`capacitance`](crate::capacitance) gives.
    Capacitance(&'a Surface),
    /// The matrix that [`added_mass`](crate::added_mass) gives. In its errors, each rotational index is
    /// divided by the radius √(area/4π), so that masses and moments compare.
    AddedMass(&'a Surface),
    /// The solvation energy.
    Energy(&'a Solvation),
}

impl<'a> Subject<'a> {
    /// The surface.
    pub fn surface(&self) -> &Surface {
        match self {
            Self::Potential(problem) => problem.surface(),
            Self::Capacitance(surface) | Self::AddedMass(surface) => surface,
            Self::Energy(problem) => problem.surface(),
        }
    }

    /// The orders in h that theory gives for the largest and for the RMS error.
    pub fn expected_orders(&self, scheme: Scheme) -> [f64; 2] {
        let rule = self.surface().rule();
        let Scheme { order, delta, .. } = scheme.suited_to(&rule);
        // The default δ goes about as h.
        let power = delta.map_or(1.0, |delta| delta.power());
        let [largest, rms, of_numbers] = rule.expected_orders(order as u32, power);
        if matches!(self, Self::Potential(_)) { [largest, rms] } else { [of_numbers; 2] }
    }

    pub(super) fn posed(&self, settings: &Settings) -> Result<Box<dyn Problem + 'a>, Error> {
        Ok(match *self {
            Self::Potential(problem) => Box::new(problem.posed(false, settings)?),
            Self::Capacitance(surface) => Box::new(Capacitance(surface)),
            Self::AddedMass(surface) => Box::new(AddedMass::new(surface)?),
            Self::Energy(problem) => Box::new(problem.posed()?),
        })
    }
}
