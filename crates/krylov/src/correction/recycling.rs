//! Minimal residuals for one right-hand side after another, in a subspace that is kept.
//!
//! One orthonormal basis spans the right-hand sides and all products. Directions and their images
//! are short lists of coordinates in it, so each product adds one long vector, as in GMRES.

use std::ops::ControlFlow::{self, Continue};

use crate::monitor::Monitor;
use crate::operator::Operator;
use crate::orthogonal::orthogonalise;
use crate::report::Stop;
use crate::vector;
use crate::vector::inner;

/// A new direction is dropped if less than this share of its length is outside the space so far.
const LEAST_NOVELTY: f64 = 1e-8;
/// An image is dropped if less than this share of its squared length is new.
const LEAST_IMAGE: f64 = 1e-20;
/// The most vectors in the basis.
const CAPACITY: usize = 64;
/// Keeping a smaller basis than this would cost more memory than it saved time.
const WORTH_KEEPING: usize = 10;

pub(super) struct Recycling<'a> {
    operator: &'a dyn Operator,
    basis: Vec<Vec<f64>>,
    /// Directions, with their orthonormal images under the operator.
    pairs: Vec<[[f64; CAPACITY]; 2]>,
}

impl<'a> Recycling<'a> {
    pub fn new(operator: &'a dyn Operator) -> Self {
        Self { operator, basis: Vec::new(), pairs: Vec::new() }
    }

    /// An x with |`rhs` − A x| ≤ `allowed`, or the best that there is room for.
    pub fn solve(
        &mut self,
        monitor: &mut Monitor,
        rhs: &[f64],
        allowed: f64,
    ) -> ControlFlow<Stop, Vec<f64>> {
        let (mut residual, mut x) = (self.absorb(rhs.to_vec()), [0.0; CAPACITY]);
        self.pairs.iter().for_each(|pair| step(&mut x, &mut residual, pair, 1.0));
        while inner(&residual, &residual) > allowed * allowed && self.basis.len() < CAPACITY {
            let mut product = vec![0.0; rhs.len()];
            self.operator.apply(&self.expand(&residual), &mut product);
            monitor.count_cheap()?;
            let (mut direction, mut image) = (residual, self.absorb(product));
            let before = inner(&image, &image);
            self.pairs.iter().for_each(|pair| step(&mut direction, &mut image, pair, -1.0));
            let rest = inner(&image, &image);
            if rest <= LEAST_IMAGE * before || rest.is_nan() {
                break;
            }
            let pair = [direction, image].map(|part| part.map(|c| c / rest.sqrt()));
            step(&mut x, &mut residual, &pair, 1.0);
            self.pairs.push(pair);
        }
        let solution = self.expand(&x);
        if !(WORTH_KEEPING..CAPACITY - 8).contains(&self.basis.len()) {
            *self = Self::new(self.operator);
        }
        Continue(solution)
    }

    /// Extends the basis to hold a vector, and returns its coordinates.
    fn absorb(&mut self, mut rest: Vec<f64>) -> [f64; CAPACITY] {
        let mut coordinates = [0.0; CAPACITY];
        let (overlaps, norm) = orthogonalise(self.operator, &self.basis, &mut rest);
        coordinates[..overlaps.len()].copy_from_slice(&overlaps);
        if norm > LEAST_NOVELTY * inner(&coordinates, &coordinates).sqrt() {
            vector::scale(&mut rest, norm.recip());
            coordinates[self.basis.len()] = norm;
            self.basis.push(rest);
        }
        coordinates
    }

    /// The x that these coordinates stand for. Preconditioning takes out the eigenvalues of any border.
    fn expand(&self, coordinates: &[f64]) -> Vec<f64> {
        let mut sum = vec![0.0; self.operator.dimension()];
        vector::add_combination(&mut sum, 1.0, coordinates, &self.basis);
        self.operator.approximate_inverse(&mut sum);
        sum
    }
}

/// Takes from `image` its part along the pair's, and moves `x` to match, one way or the other.
fn step(x: &mut [f64], image: &mut [f64], pair: &[[f64; CAPACITY]; 2], sign: f64) {
    let length = inner(&pair[1], image);
    x.iter_mut().zip(pair[0]).for_each(|(x, direction)| *x += sign * length * direction);
    image.iter_mut().zip(pair[1]).for_each(|(rest, part)| *rest -= length * part);
}
