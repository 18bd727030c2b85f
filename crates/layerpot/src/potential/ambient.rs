//! The field that the bodies are put in.

use layerpot_geometry::{Formula, Sample, Vec3};
use rayon::prelude::*;

use crate::diagnostics::{Error, Refusal};

/// A harmonic function U that u tends to far away. It keeps its text, so that a file can hold it.
#[derive(Clone, Debug)]
pub(crate) struct Ambient {
    pub text: String,
    pub formula: Formula,
}

impl Ambient {
    /// Around a surface of this `extent`.
    pub fn new(text: &str, extent: f64) -> Result<Self, Error> {
        let formula = Formula::of_position(text)?.at_scale(extent);
        Ok(Self { text: text.into(), formula })
    }

    /// U and ∇U at one point.
    pub fn at_point(&self, point: Vec3) -> Result<Sample, Error> {
        let u = self.formula.sample(point);
        let is_finite = (u.value + u.gradient.sum()).is_finite();
        if is_finite { Ok(u) } else { Err(Refusal::AmbientNotFinite(point).into()) }
    }

    /// The same at many, or the fault at the first that has one.
    pub fn at(&self, points: &[Vec3]) -> Result<Vec<Sample>, Error> {
        let all = points.par_iter().map(|x| self.at_point(*x).ok()).collect::<Option<_>>();
        all.map_or_else(|| points.iter().map(|x| self.at_point(*x)).collect(), Ok)
    }
}
