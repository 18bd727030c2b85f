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

    /// U and ∇U at some points.
    pub fn at(&self, points: &[Vec3]) -> Result<Vec<Sample>, Error> {
        let samples: Vec<Sample> = points.par_iter().map(|x| self.formula.sample(*x)).collect();
        match samples.iter().position(|u| !(u.value + u.gradient.sum()).is_finite()) {
            Some(i) => Err(Error::Invalid(format!(
                "the ambient formula or its gradient is not finite at {}",
                show(&points[i])
            ))),
            None => Ok(samples),
        }
    }
}
