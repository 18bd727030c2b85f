//! The field that the bodies are put in.

use layerpot_geometry::{Formula, Sample, Vec3, show};
use rayon::prelude::*;

use crate::error::Error;
use crate::surface::Surface;

/// A harmonic function U that u tends to far away. It keeps its text, so that a file can hold it.
#[derive(Clone, Debug)]
pub(crate) struct Ambient {
    pub text: String,
    pub formula: Formula,
}

impl Ambient {
    pub fn new(text: &str, surface: &Surface) -> Result<Self, Error> {
        let formula = Formula::of_position(text)?.at_scale(surface.extent());
        Ok(Self { text: text.into(), formula })
    }

    /// U and ∇U at one point.
    pub fn at_point(&self, point: Vec3) -> Result<Sample, Error> {
        let (u, cause) =
            (self.formula.sample(point), "the ambient formula or its gradient is not finite");
        match (u.value + u.gradient.sum()).is_finite() {
            true => Ok(u),
            false => Err(Error::Invalid(format!("{cause} at {}", show(&point)))),
        }
    }

    /// The same at many, or the fault at the first that has one.
    pub fn at(&self, points: &[Vec3]) -> Result<Vec<Sample>, Error> {
        let all = points.par_iter().map(|x| self.at_point(*x).ok()).collect::<Option<_>>();
        all.map_or_else(|| points.iter().map(|x| self.at_point(*x)).collect(), Ok)
    }
}
