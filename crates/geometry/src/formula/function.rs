//! A formula as a function of position.

use super::domain::Traced;
use super::dual::Dual;
use super::interval::Interval;
use super::kink::{self, Kink};
use super::number::{Number, Unary};
use super::parse::{body, expression};
use super::program::Program;
use crate::space::{ASKEW, Aabb, GeometryError, Sample, Vec3};

const POSITION: [&str; 3] = ["x", "y", "z"];
/// A limit is taken from this far to each side, as a share of the formula's length scale. The mean
/// of the two sides is then off by its square, and acos(1 − d²/2) still has digits.
const LIMIT_DISTANCE: f64 = 3e-7;

/// A function that was written as text.
#[derive(Clone, Debug)]
pub struct Formula {
    program: Program,
    /// The size of the region that it is used in.
    length: f64,
}

impl Formula {
    /// Reads a formula in x, y and z.
    pub fn of_position(text: &str) -> Result<Self, GeometryError> {
        expression(text, &POSITION).map(Self::new)
    }

    /// Reads a formula in x, y, z, nx, ny and nz, for [`Formula::value`].
    pub fn of_position_and_normal(text: &str) -> Result<Self, GeometryError> {
        expression(text, &["x", "y", "z", "nx", "ny", "nz"]).map(Self::new)
    }

    /// The value of a formula that has no variables, such as 4*pi.
    pub fn number(text: &str) -> Result<f64, GeometryError> {
        Ok(Self::new(expression(text, &[])?).value(Vec3::zeros(), Vec3::zeros()))
    }

    /// Reads a formula that is negative in a body, an inequality that holds in it, or the equation
    /// of its surface. Also says whether it was an equation, which may need its sign changed.
    pub(crate) fn of_body(text: &str) -> Result<(Self, bool), GeometryError> {
        let (program, is_equation) = body(text, &POSITION)?;
        Ok((Self::new(program), is_equation))
    }

    fn new(program: Program) -> Self {
        Self { program, length: 1.0 }
    }

    /// The same formula, for use in a region of about this size.
    pub fn at_scale(self, length: f64) -> Self {
        Self { length, ..self }
    }

    pub(crate) fn negated(&self) -> Self {
        Self { program: self.program.clone().unary(Unary::Negate), ..*self }
    }

    /// The value at a point with a normal.
    pub fn value(&self, point: Vec3, normal: Vec3) -> f64 {
        self.program.run(|i| if i < 3 { point[i] } else { normal[i - 3] })
    }

    /// The value and the gradient. They are NaN if the formula needs a normal.
    ///
    /// Where the rules of calculus give 0·∞, as for sqrt(x^2 + y^2)^2 on the z axis, the result is
    /// the limit from the points around, if there is one.
    pub fn sample(&self, point: Vec3) -> Sample {
        let plain = self.plain_sample(point);
        if (plain.value + plain.gradient.sum()).is_finite() || plain.value.is_infinite() {
            plain
        } else {
            self.limit(point, plain)
        }
    }

    fn plain_sample(&self, point: Vec3) -> Sample {
        self.program.run(|i| Dual::variable(*point.get(i).unwrap_or(&f64::NAN), i)).sample()
    }

    #[cold]
    fn limit(&self, point: Vec3, plain: Sample) -> Sample {
        // No axis or plane of symmetry is likely to hold this direction.
        let step = ASKEW * LIMIT_DISTANCE * self.length;
        let sides = |scale: f64| [-scale, scale].map(|s| self.plain_sample(point + s * step));
        let [a, b] = sides(1.0);
        let value = if plain.value.is_nan() { a.value.midpoint(b.value) } else { plain.value };
        if value.is_nan() {
            return plain;
        }
        // Across a corner the gradient jumps by as much from near as from further off.
        let ([far_a, far_b], gradient) = (sides(100.0), (a.gradient + b.gradient) / 2.0);
        let allowed = 0.9 * (far_a.gradient - far_b.gradient).norm() + 1e-6 * gradient.norm();
        let is_smooth = (a.gradient - b.gradient).norm() <= allowed;
        Sample { value, gradient: if is_smooth { gradient } else { plain.gradient } }
    }

    /// What makes the value at a point undefined, as the rest of a sentence about the formula.
    pub(crate) fn fault_at(&self, point: Vec3) -> &'static str {
        self.program.run(|i| Traced::constant(point[i])).fault.unwrap_or("has 0/0 or overflows")
    }

    /// Bounds on the values in a cell. Both are +∞ if it is undefined throughout.
    pub fn range(&self, cell: &Aabb) -> (f64, f64) {
        let natural = self.program.run(|i| Interval::side(cell, i));
        if natural.is_empty() {
            return (f64::INFINITY, f64::INFINITY);
        } else if natural.low > 0.0 || natural.high < 0.0 {
            return (natural.low, natural.high);
        }
        // The mean value theorem does better where terms cancel, as in an expanded polynomial.
        let slopes = self.slopes(cell);
        let spread = |i: usize| slopes.min[i].abs().max(slopes.max[i].abs()) * cell.size()[i] / 2.0;
        let (middle, spread) =
            (self.value(cell.centre(), Vec3::zeros()), (0..3).map(spread).sum::<f64>());
        let spread = spread + 1e-12 * (spread + middle.abs());
        // `max` and `min` pass over a NaN.
        (natural.low.max(middle - spread), natural.high.min(middle + spread))
    }

    /// False if the gradient is known to have no jump in a cell.
    pub(crate) fn may_kink(&self, cell: &Aabb) -> bool {
        kink::any_in(&self.program, cell)
    }

    /// The operations that may make the gradient jump in a cell.
    pub(crate) fn kinks_in(&self, cell: &Aabb) -> Vec<Kink> {
        kink::all_in(&self.program, cell)
    }

    /// The samples of the formula and of the switch of one of its kinks.
    pub(crate) fn sample_with_switch(&self, kink: Kink, point: Vec3) -> [Sample; 2] {
        kink.sample(&self.program, point)
    }

    /// Whether `abs`, `min` or `max` may make the gradient jump in a cell.
    pub fn may_choose(&self, cell: &Aabb) -> bool {
        self.program.has_choice() && self.may_kink(cell)
    }

    /// Bounds on the gradient in a cell.
    pub(crate) fn slopes(&self, cell: &Aabb) -> Aabb {
        let slopes = self.program.run(|i| Dual::variable(Interval::side(cell, i), i)).slopes;
        Aabb { min: slopes.map(|s| s.low).into(), max: slopes.map(|s| s.high).into() }
    }
}
