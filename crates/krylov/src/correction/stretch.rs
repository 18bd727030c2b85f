//! The steps between two full products, and the residual gap that they leave.

use crate::operator::Operator;
use crate::vector;

/// The most that one stretch lowers the residual by. To go further, its products would have to be
/// nearly as accurate as full ones. So a longer way is split in two, with half the digits in each.
const LONGEST: f64 = 3e-7;
/// The first of two stretches needs no bound on the gap, since a full product ends it. So it counts
/// on a product's error being this far below its tolerance, as it usually is.
const USUAL_MARGIN: f64 = 10.0;

/// A step in x, with its image under A and a bound on the error of that image.
pub(super) struct Step {
    pub direction: Vec<f64>,
    pub image: Vec<f64>,
    pub gap: f64,
}

impl Step {
    /// Makes the image a unit vector that is orthogonal to the `earlier` ones, if it is not among them.
    fn orthonormal(mut self, earlier: &[Self], operator: &dyn Operator) -> Option<Self> {
        for old in earlier {
            let overlap = operator.dot(&old.image, &self.image);
            vector::add_scaled(&mut self.image, -overlap, &old.image);
            vector::add_scaled(&mut self.direction, -overlap, &old.direction);
            self.gap += overlap.abs() * old.gap;
        }
        let scale = vector::quotient(1.0, operator.norm(&self.image))?;
        vector::scale(&mut self.image, scale);
        vector::scale(&mut self.direction, scale);
        Some(Self { gap: scale * self.gap, ..self })
    }
}

/// The way from one full product to the next, or to the end.
pub(super) struct Stretch {
    /// The norm of the residual to reach, and whether that ends the solve.
    goal: f64,
    is_last: bool,
    pub gap: f64,
    /// Steps that later ones are combined with.
    pub earlier: Vec<Step>,
}

impl Stretch {
    /// From a residual of this `norm` towards the `allowed` one.
    pub fn new(norm: f64, allowed: f64) -> Self {
        let is_last = allowed >= LONGEST * norm;
        let goal = if is_last { allowed } else { (norm * allowed).sqrt() };
        Self { goal, is_last, gap: 0.0, earlier: Vec::new() }
    }

    /// The tolerance for the product with a correction to a residual of this `norm`. The gap may
    /// come to half the goal, and each product takes at most half of what is left.
    pub fn tolerance(&self, norm: f64) -> f64 {
        let error = match self.is_last {
            true => (self.goal / 2.0 - self.gap) / 2.0,
            false => USUAL_MARGIN * self.goal / 2.0,
        };
        error / norm
    }

    /// Whether a residual of this `norm` is small enough for the full product that ends the stretch.
    pub fn ends_at(&self, norm: f64) -> bool {
        !self.is_last && norm <= self.goal
    }

    /// Moves `x` along the step as far as lowers the residual `r` most, and returns what is left of
    /// the step. There is nothing if it is no new one.
    pub fn advance(
        &mut self,
        step: Step,
        x: &mut [f64],
        r: &mut [f64],
        operator: &dyn Operator,
    ) -> Option<Step> {
        let step = step.orthonormal(&self.earlier, operator)?;
        let length = operator.dot(&step.image, r);
        vector::add_scaled(x, length, &step.direction);
        vector::add_scaled(r, -length, &step.image);
        self.gap += length.abs() * step.gap;
        Some(step)
    }
}
