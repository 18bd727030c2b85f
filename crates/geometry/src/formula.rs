//! Formulas, with exact derivatives and with bounds on boxes.

mod dual;
mod interval;
mod number;
mod parse;

use self::dual::Dual;
use self::interval::Interval;
use self::number::{Binary, Number, Unary};
use crate::{Aabb, GeometryError, Sample, Vec3};

/// One step of a stack machine.
#[derive(Clone, Copy, Debug)]
enum Step {
    Constant(f64),
    Variable(usize),
    Unary(Unary),
    Binary(Binary),
}

/// A function that was written as text.
#[derive(Clone, Debug)]
pub struct Formula {
    steps: Vec<Step>,
    /// The most values on the stack.
    depth: usize,
}

impl Formula {
    /// Reads a formula in x, y and z.
    pub fn of_position(text: &str) -> Result<Self, GeometryError> {
        parse::formula(text, &["x", "y", "z"])
    }

    /// Reads a formula in x, y, z, nx, ny and nz, for [`Formula::value`].
    pub fn of_position_and_normal(text: &str) -> Result<Self, GeometryError> {
        parse::formula(text, &["x", "y", "z", "nx", "ny", "nz"])
    }

    /// The value at a point with a normal.
    pub fn value(&self, point: Vec3, normal: Vec3) -> f64 {
        self.run(|i| if i < 3 { point[i] } else { normal[i - 3] })
    }

    /// The value and the gradient. They are NaN if the formula needs a normal.
    pub fn sample(&self, point: Vec3) -> Sample {
        let Dual { value, slopes } =
            self.run(|i| Dual::variable(*point.get(i).unwrap_or(&f64::NAN), i));
        Sample { value, gradient: slopes.into() }
    }

    /// Bounds on the values in a cell. Both are +∞ if it is undefined throughout.
    pub fn range(&self, cell: &Aabb) -> (f64, f64) {
        let natural = self.run(|i| Interval::side(cell, i));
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

    /// Bounds on the gradient in a cell.
    pub(crate) fn slopes(&self, cell: &Aabb) -> Aabb {
        let slopes = self.run(|i| Dual::variable(Interval::side(cell, i), i)).slopes;
        Aabb { min: slopes.map(|s| s.low).into(), max: slopes.map(|s| s.high).into() }
    }

    #[inline]
    fn run<T: Number>(&self, variable: impl Fn(usize) -> T) -> T {
        let (mut small, mut large) = ([T::constant(0.0); 6], Vec::new());
        let stack: &mut [T] = if self.depth <= small.len() {
            &mut small
        } else {
            large.resize(self.depth, T::constant(0.0));
            &mut large
        };
        // The top of the stack is kept out of it.
        let (mut top, mut below) = (T::constant(0.0), 0);
        for step in &self.steps {
            if matches!(step, Step::Constant(_) | Step::Variable(_)) {
                stack[below] = top;
                below += 1;
            }
            top = match *step {
                Step::Constant(value) => T::constant(value),
                Step::Variable(index) => variable(index),
                Step::Unary(function) => top.unary(function),
                Step::Binary(operation) => {
                    below -= 1;
                    stack[below].binary(operation, top)
                }
            };
        }
        top
    }
}
