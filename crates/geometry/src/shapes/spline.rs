//! A level set that is known at the nodes of a grid, through its quintic B-spline.
//!
//! The coefficients come from recursive filters: Unser, IEEE Signal Process. Mag. 16 (1999), 22–38.

use rayon::prelude::*;

use super::samples::check_samples;
use crate::space::{Aabb, GeometryError, LevelSet, Sample, SearchBox, Vec3};

/// Coefficients along each axis that one cell depends on.
const SUPPORT: usize = 6;
/// Coefficients beyond each end of an axis.
const MARGIN: usize = 2;
/// The roots of z⁴ + 26z³ + 66z² + 26z + 1 in the unit disc.
const POLES: [f64; 2] = [-0.430_575_347_099_973_8, -0.043_096_288_203_264_65];
/// Nodes that a line is extended by, so that the start of the filters is forgotten.
const RUN_UP: usize = 56;

/// A spline with four continuous derivatives, which is exact for quintic polynomials.
#[derive(Clone, Debug)]
pub struct Spline {
    coefficients: Vec<f64>,
    frame: SplineFrame,
    is_clipped: bool,
}

/// Where the coefficients of a [`Spline`] are.
#[derive(Clone, Copy, Debug)]
pub struct SplineFrame {
    /// The number of coefficients along each axis: one for each node, and two beyond each end.
    pub shape: [usize; 3],
    /// The place of the first node.
    pub first_node: Vec3,
    /// The distance between nodes along each axis.
    pub spacing: Vec3,
    /// A box that holds the body.
    pub bounds: Aabb,
}

impl Spline {
    /// `values` are indexed by x, y and z, with z running fastest. The corners of `nodes` are the
    /// first and the last node.
    pub fn new(values: &[f64], shape: [usize; 3], nodes: Aabb) -> Result<Self, GeometryError> {
        nodes.check()?;
        if shape.iter().any(|&len| len < SUPPORT)
            || shape.iter().try_fold(1_usize, |n, len| n.checked_mul(*len)) != Some(values.len())
        {
            return Err(GeometryError::Shape(format!(
                "a sampled level set needs a value at each of 6 or more nodes along each axis, but its shape is {shape:?}"
            )));
        }
        let is_clipped = check_samples(values, shape)?;
        let index =
            |at: usize| [at / (shape[1] * shape[2]), at / shape[2] % shape[1], at % shape[2]];
        if let Some(at) = values.iter().position(|value| !value.is_finite()) {
            return Err(GeometryError::Shape(format!(
                "the sampled level set is {} at node {:?}: fill it in with a finite value",
                values[at],
                index(at)
            )));
        }
        let spacing = nodes.size().component_div(&Vec3::from(shape.map(|len| (len - 1) as f64)));
        let position =
            |at: usize| nodes.min + Vec3::from(index(at).map(|i| i as f64)).component_mul(&spacing);
        let faces = || {
            (0..values.len())
                .filter(|&at| index(at).iter().zip(shape).any(|(&i, len)| i == 0 || i == len - 1))
        };
        if values.iter().all(|value| *value >= 0.0) || values.iter().all(|value| *value <= 0.0) {
            return Err(GeometryError::NoSurface);
        } else if let Some(at) = faces().find(|&at| values[at] <= 0.0) {
            let is_inside_out = faces().all(|at| values[at] <= 0.0);
            return Err(if is_inside_out {
                GeometryError::InsideOut
            } else {
                GeometryError::OutOfBounds(position(at))
            });
        }
        let inside =
            Aabb::enclosing((0..values.len()).filter(|&at| values[at] < 0.0).map(position));
        let bounds = Aabb {
            min: (inside.min - 3.0 * spacing).sup(&nodes.min),
            max: (inside.max + 3.0 * spacing).inf(&nodes.max),
        };

        // Each pass filters along the slowest axis, and makes that the fastest.
        let mut coefficients = values.to_vec();
        for len in shape {
            let lines = coefficients.len() / len;
            let mut filtered = vec![0.0; lines * (len + 2 * MARGIN)];
            filtered.par_chunks_mut(len + 2 * MARGIN).enumerate().for_each(|(line, out)| {
                out.copy_from_slice(
                    &filter(coefficients[line..].iter().step_by(lines).copied().collect())
                        [RUN_UP - MARGIN..][..out.len()],
                );
            });
            coefficients = filtered;
        }
        let shape = shape.map(|len| len + 2 * MARGIN);
        let frame = SplineFrame { shape, first_node: nodes.min, spacing, bounds };
        Ok(Self { coefficients, frame, is_clipped })
    }

    /// A spline that was made before, if its coefficients fill its frame and all is finite.
    pub fn restored(coefficients: Vec<f64>, frame: SplineFrame) -> Option<Self> {
        let count = frame.shape.iter().try_fold(1_usize, |n, len| n.checked_mul(*len));
        let is_sound = count == Some(coefficients.len())
            && frame.shape.iter().all(|&len| len >= SUPPORT + 2 * MARGIN)
            && frame.spacing.min() > 0.0
            && frame.bounds.check().is_ok()
            && coefficients.iter().all(|value| value.is_finite());
        is_sound.then_some(Self { coefficients, frame, is_clipped: false })
    }

    /// The coefficients of the B-splines, indexed by x, y and z, with z running fastest.
    pub fn coefficients(&self) -> &[f64] {
        &self.coefficients
    }

    /// Where the coefficients are.
    pub fn frame(&self) -> SplineFrame {
        self.frame
    }

    /// Whether the values stop changing so near the surface that the spline is rippled there.
    pub fn is_clipped(&self) -> bool {
        self.is_clipped
    }

    /// The first coefficient that a coordinate depends on, and how far it is into its cell.
    fn locate(&self, point: Vec3, axis: usize) -> (usize, f64) {
        let last = self.frame.shape[axis] - SUPPORT;
        let along = ((point[axis] - self.frame.first_node[axis]) / self.frame.spacing[axis])
            .clamp(-0.5, last as f64 + 1.5);
        let cell = (along as usize).min(last);
        (cell, along - cell as f64)
    }

    fn row(&self, i: usize, j: usize) -> &[f64] {
        &self.coefficients[(i * self.frame.shape[1] + j) * self.frame.shape[2]..]
            [..self.frame.shape[2]]
    }

    fn interpolate(&self, point: Vec3) -> Sample {
        let [(i0, x), (j0, y), (k0, z)] = [0, 1, 2].map(|axis| self.locate(point, axis));
        let [(wx, dx), (wy, dy), (wz, dz)] = [x, y, z].map(basis);
        // Along z last, so that the inner loop is over adjacent coefficients.
        let mut sums = [[0.0; SUPPORT]; 3];
        for (i, j) in (0..SUPPORT).flat_map(|i| (0..SUPPORT).map(move |j| (i, j))) {
            let row = &self.row(i0 + i, j0 + j)[k0..k0 + SUPPORT];
            for (sum, weight) in sums.iter_mut().zip([wx[i] * wy[j], dx[i] * wy[j], wx[i] * dy[j]])
            {
                sum.iter_mut().zip(row).for_each(|(sum, c)| *sum += weight * c);
            }
        }
        let along_z = |which: usize, weights: [f64; SUPPORT]| {
            sums[which].iter().zip(weights).map(|(a, b)| a * b).sum::<f64>()
        };
        let gradient = Vec3::new(along_z(1, wz), along_z(2, wz), along_z(0, dz));
        Sample { value: along_z(0, wz), gradient: gradient.component_div(&self.frame.spacing) }
    }
}

/// The coefficients of one line, which is first continued each way as a quintic.
fn filter(mut line: Vec<f64>) -> Vec<f64> {
    for _end in 0..2 {
        for _ in 0..RUN_UP {
            let sixth_difference = line.iter().rev().zip([6.0, -15.0, 20.0, -15.0, 6.0, -1.0]);
            line.push(sixth_difference.map(|(value, weight)| value * weight).sum());
        }
        line.reverse();
    }
    for pole in POLES.into_iter().flat_map(|pole| [pole; 2]) {
        let mut state = line[0];
        for value in &mut line {
            state = (1.0 - pole) * *value + pole * state;
            *value = state;
        }
        line.reverse();
    }
    line
}

/// The six B-splines that are not zero in a cell, and their slopes, by de Boor's recurrence.
fn basis(t: f64) -> ([f64; SUPPORT], [f64; SUPPORT]) {
    let (mut values, mut slopes) = ([0.0; SUPPORT], [0.0; SUPPORT]);
    values[0] = 1.0;
    for degree in 1..SUPPORT {
        for k in (0..=degree).rev() {
            let (left, right) = (if k > 0 { values[k - 1] } else { 0.0 }, values[k]);
            slopes[k] = left - right;
            values[k] = ((t + (degree - k) as f64) * left + ((k + 1) as f64 - t) * right)
                * (1.0 / degree as f64);
        }
    }
    (values, slopes)
}

impl LevelSet for Spline {
    fn sample(&self, point: Vec3) -> Sample {
        self.interpolate(point).confined(point, &self.frame.bounds)
    }

    fn bounds(&self) -> Aabb {
        self.frame.bounds
    }

    /// A spline lies between its coefficients, and its slopes between their differences.
    fn range(&self, cell: &Aabb) -> (f64, f64) {
        let [xs, ys, zs] = [0, 1, 2]
            .map(|axis| self.locate(cell.min, axis).0..self.locate(cell.max, axis).0 + SUPPORT);
        let (mut low, mut high, mut steepest) = (f64::INFINITY, f64::NEG_INFINITY, Vec3::zeros());
        for (i, j) in xs.clone().flat_map(|i| ys.clone().map(move |j| (i, j))) {
            let (row, back, aside) = (
                self.row(i, j),
                self.row(i.max(xs.start + 1) - 1, j),
                self.row(i, j.max(ys.start + 1) - 1),
            );
            for k in zs.clone() {
                (low, high) = (low.min(row[k]), high.max(row[k]));
                steepest = steepest.sup(
                    &Vec3::new(back[k], aside[k], row[k.max(zs.start + 1) - 1])
                        .add_scalar(-row[k])
                        .abs(),
                );
            }
        }
        let (middle, spread) = (
            self.interpolate(cell.centre()).value,
            steepest.component_div(&self.frame.spacing).dot(&cell.size()) / 2.0,
        );
        (low.max(middle - spread), high.min(middle + spread))
    }
}
