//! A formula as the steps of a stack machine, built up one operation at a time.

use super::number::{Binary, Number, Unary};

/// A whole exponent above this is treated as a fractional one, so that it fits an `i32`.
const LARGEST_WHOLE_POWER: f64 = 1e6;

#[derive(Clone, Copy, Debug)]
enum Step {
    Constant(f64),
    Variable(usize),
    Unary(Unary),
    Binary(Binary),
    /// An operation whose right operand is a constant. It needs no stack, and no second gradient.
    With(Binary, f64),
}

/// What a step is about to compute, with its operands.
#[derive(Clone, Copy)]
pub(super) enum Operation<T> {
    Unary(Unary, T),
    Binary(Binary, T, T),
}

#[derive(Clone, Debug)]
pub(super) struct Program {
    steps: Vec<Step>,
    /// The most values on the stack.
    depth: usize,
}

impl Program {
    pub fn constant(value: f64) -> Self {
        Self { steps: vec![Step::Constant(value)], depth: 1 }
    }

    pub fn variable(index: usize) -> Self {
        Self { steps: vec![Step::Variable(index)], depth: 1 }
    }

    /// Its value, if that depends on no variable.
    pub fn as_constant(&self) -> Option<f64> {
        if let [Step::Constant(value)] = self.steps[..] { Some(value) } else { None }
    }

    /// Whether it has an `abs`, a `min` or a `max`.
    pub fn has_choice(&self) -> bool {
        self.steps.iter().any(|step| match *step {
            Step::Binary(of) | Step::With(of, _) => matches!(of, Binary::Min | Binary::Max),
            step => matches!(step, Step::Unary(Unary::Abs)),
        })
    }

    pub fn unary(self, function: Unary) -> Self {
        match self.as_constant() {
            Some(value) => Self::constant(value.unary(function)),
            None => self.then(Step::Unary(function)),
        }
    }

    pub fn binary(mut self, operation: Binary, other: Self) -> Self {
        match (self.as_constant(), operation, other.as_constant()) {
            (Some(a), _, Some(b)) => Self::constant(a.binary(operation, b)),
            (None, _, Some(b)) => self.then(Step::With(operation, b)),
            (Some(a), Binary::Add | Binary::Multiply, None) => other.then(Step::With(operation, a)),
            _ => {
                self.depth = self.depth.max(other.depth + 1);
                self.steps.extend(other.steps);
                self.then(Step::Binary(operation))
            }
        }
    }

    pub fn power(self, exponent: Self) -> Self {
        match exponent.as_constant() {
            Some(power) if power.fract() == 0.0 && power.abs() < LARGEST_WHOLE_POWER => {
                self.unary(Unary::Whole(power as i32))
            }
            Some(power) => self.unary(Unary::Power(power)),
            None => self.unary(Unary::Log).binary(Binary::Multiply, exponent).unary(Unary::Exp),
        }
    }

    fn then(mut self, step: Step) -> Self {
        self.steps.push(step);
        self
    }

    #[inline]
    pub fn run<T: Number>(&self, variable: impl Fn(usize) -> T) -> T {
        self.run_watched(variable, |_, _| ())
    }

    /// Like [`Program::run`], but shows each operation to `watch`, with the number of its step.
    #[inline]
    pub fn run_watched<T: Number>(
        &self,
        variable: impl Fn(usize) -> T,
        mut watch: impl FnMut(usize, Operation<T>),
    ) -> T {
        let (mut small, mut large) = ([T::constant(0.0); 6], Vec::new());
        let stack: &mut [T] = if self.depth <= small.len() {
            &mut small
        } else {
            large.resize(self.depth, T::constant(0.0));
            &mut large
        };
        // The top of the stack is kept out of it.
        let (mut top, mut below) = (T::constant(0.0), 0);
        for (number, step) in self.steps.iter().enumerate() {
            let mut push = |value: T| {
                stack[below] = top;
                below += 1;
                value
            };
            top = match *step {
                Step::Constant(value) => push(T::constant(value)),
                Step::Variable(index) => push(variable(index)),
                Step::Unary(function) => {
                    watch(number, Operation::Unary(function, top));
                    top.unary(function)
                }
                Step::With(operation, value) => {
                    watch(number, Operation::Binary(operation, top, T::constant(value)));
                    top.with(operation, value)
                }
                Step::Binary(operation) => {
                    below -= 1;
                    watch(number, Operation::Binary(operation, stack[below], top));
                    stack[below].binary(operation, top)
                }
            };
        }
        top
    }
}
