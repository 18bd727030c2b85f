//! The quadrature of Wilson, and of Beale, Ying and Wilson (2016).

use rayon::prelude::*;

use super::lines::{Crossing, GridLines};
use super::partition::Partition;
use crate::space::{Aabb, Foot, GeometryError, LevelSet, Vec3};

/// The three lines through one node give this many points on any body around it, however small.
const POINTS_OF_A_SPECK: usize = 6;
/// h must be this many times the rounding error of the coordinates, or weights lose their digits.
const LEAST_H_OVER_ROUNDING: f64 = 1e3;
/// The least points of a pilot quadrature. They give the area of a smooth body to three digits.
const PILOT_POINTS: usize = 2000;

/// Points, normals and weights for integrals over a surface.
#[derive(Clone, Debug)]
pub struct Quadrature {
    h: f64,
    points: Vec<Vec3>,
    normals: Vec<Vec3>,
    weights: Vec<f64>,
}

impl Quadrature {
    /// The quadrature on the grid of spacing `h` that has a node at the origin.
    pub fn new(
        level_set: &dyn LevelSet,
        h: f64,
        partition: Partition,
    ) -> Result<Self, GeometryError> {
        Self::check_spacing(level_set, h)?;
        let quadrature =
            Self::on(&GridLines { level_set, partition, origin: Vec3::zeros(), h, window: None })?;
        if quadrature.points.len() <= POINTS_OF_A_SPECK {
            Err(too_coarse(level_set, h, quadrature.points.len()))
        } else {
            Ok(quadrature)
        }
    }

    /// The points of [`Quadrature::new`] that are in a box, but not on its upper faces.
    /// There may be none.
    #[doc(hidden)]
    pub fn within(
        level_set: &dyn LevelSet,
        h: f64,
        partition: Partition,
        window: Aabb,
    ) -> Result<Self, GeometryError> {
        Self::check_spacing(level_set, h)?;
        Self::on(&GridLines {
            level_set,
            partition,
            origin: Vec3::zeros(),
            h,
            window: Some(window),
        })
    }

    /// Refuses a spacing that can be seen to be of no use without looking for the surface.
    #[doc(hidden)]
    pub fn check_spacing(level_set: &dyn LevelSet, h: f64) -> Result<(), GeometryError> {
        let bounds = level_set.bounds();
        let extent = bounds.min.abs().sup(&bounds.max.abs());
        bounds.check()?;
        if !(h > 0.0 && h.is_finite()) {
            Err(GeometryError::Spacing(h))
        } else if h < LEAST_H_OVER_ROUNDING * f64::EPSILON * extent.max() {
            Err(GeometryError::TooFine(h))
        } else if h > bounds.size().max() {
            Err(too_coarse(level_set, h, 0))
        } else {
            Ok(())
        }
    }

    /// The *pilot*: a quadrature of a few thousand points, on a grid that moves and scales with the surface.
    #[doc(hidden)]
    pub fn pilot(level_set: &dyn LevelSet) -> Result<Self, GeometryError> {
        let bounds = level_set.bounds();
        let mut h = bounds.size().max() / 8.0;
        Self::check_spacing(level_set, h)?;
        while Self::check_spacing(level_set, h).is_ok() {
            let lines = GridLines::askew(level_set, h, bounds.centre());
            let quadrature = Self::on(&lines)?;
            if quadrature.points.len() >= PILOT_POINTS {
                return if quadrature.volume() > 0.0 {
                    Ok(quadrature)
                } else {
                    Err(GeometryError::InsideOut)
                };
            } else if quadrature.points.is_empty() && !lines.is_worth_refining() {
                break;
            }
            h /= 2.0;
        }
        Err(GeometryError::NoSurface)
    }

    /// The points in a box, on a grid that moves with the box.
    pub(crate) fn askew(
        level_set: &dyn LevelSet,
        h: f64,
        window: Aabb,
    ) -> Result<Self, GeometryError> {
        Self::check_spacing(level_set, h)?;
        Self::on(&GridLines {
            window: Some(window),
            ..GridLines::askew(level_set, h, window.centre())
        })
    }

    /// A quadrature of at least `enough` points for one piece of a surface: the points in a box that
    /// `belong`. There is none if the piece is far smaller than the box.
    pub(crate) fn close_up(
        level_set: &dyn LevelSet,
        window: Aabb,
        enough: usize,
        belongs: impl Fn(Foot) -> bool,
    ) -> Result<Option<Self>, GeometryError> {
        /// Other pieces in the box may not cost more points than this.
        const MOST: usize = 100_000;
        let mut h = window.size().max() / 16.0;
        while Self::check_spacing(level_set, h).is_ok() {
            let all = Self::askew(level_set, h, window)?;
            let own: Vec<usize> = (0..all.points.len()).filter(|&i| belongs(all.foot(i))).collect();
            if own.len() >= enough {
                let points = own.iter().map(|&i| all.points[i]).collect();
                let normals = own.iter().map(|&i| all.normals[i]).collect();
                let weights = own.iter().map(|&i| all.weights[i]).collect();
                return Ok(Some(Self { h, points, normals, weights }));
            } else if all.points.len() > MOST || h < 1e-3 * window.size().max() {
                break;
            }
            h /= 2.0;
        }
        Ok(None)
    }

    /// A quadrature that was found before, if its arrays have one length and its numbers make sense.
    #[doc(hidden)]
    pub fn restored(
        h: f64,
        points: Vec<Vec3>,
        normals: Vec<Vec3>,
        weights: Vec<f64>,
    ) -> Option<Self> {
        let is_sound = points.len() > POINTS_OF_A_SPECK
            && [normals.len(), weights.len()] == [points.len(); 2]
            && points.iter().all(|point| point.sum().is_finite())
            && normals.iter().all(|normal| (normal.norm() - 1.0).abs() < 1e-6)
            && weights.iter().all(|weight| (0.0..f64::INFINITY).contains(weight));
        is_sound.then_some(Self { h, points, normals, weights })
    }

    /// This quadrature, followed by that of another body on the same grid.
    #[doc(hidden)]
    pub fn joined(mut self, other: Self) -> Self {
        self.points.extend(other.points);
        self.normals.extend(other.normals);
        self.weights.extend(other.weights);
        self
    }

    /// A quadrature of spacing about `h`, with one point in place of each group of these. That point
    /// has the group's area, and its mean position and normal. They must not cancel.
    #[doc(hidden)]
    pub fn merged<'a>(
        &self,
        h: f64,
        groups: impl IndexedParallelIterator<Item = &'a [u32]>,
    ) -> Self {
        let merge = |group: &[u32]| {
            let members = || group.iter().map(|&i| i as usize);
            let area: f64 = members().map(|i| self.weights[i]).sum();
            let mean = |values: &[Vec3]| -> Vec3 {
                let first = values[group[0] as usize];
                let share = |i: usize| self.weights[i] / area.max(f64::MIN_POSITIVE);
                first + members().map(|i| share(i) * (values[i] - first)).sum::<Vec3>()
            };
            (mean(&self.points), (mean(&self.normals).normalize(), area))
        };
        let (points, (normals, weights)) = groups.map(merge).unzip();
        Self { h, points, normals, weights }
    }

    fn on(lines: &GridLines) -> Result<Self, GeometryError> {
        let groups = lines.crossings()?;
        let len = groups.iter().map(Vec::len).sum();
        let mut quadrature = Self {
            h: lines.h,
            points: Vec::with_capacity(len),
            normals: Vec::with_capacity(len),
            weights: Vec::with_capacity(len),
        };
        for Crossing { point, normal, weight, .. } in groups.into_iter().flatten() {
            quadrature.points.push(point);
            quadrature.normals.push(normal);
            quadrature.weights.push(weight);
        }
        Ok(quadrature)
    }

    /// The grid spacing.
    pub fn h(&self) -> f64 {
        self.h
    }

    /// The points. Where a grid node is on the surface, two or three of them coincide.
    pub fn points(&self) -> &[Vec3] {
        &self.points
    }

    /// The outward unit normals.
    pub fn normals(&self) -> &[Vec3] {
        &self.normals
    }

    /// Point `i` with its normal.
    #[doc(hidden)]
    pub fn foot(&self, i: usize) -> Foot {
        Foot { point: self.points[i], normal: self.normals[i] }
    }

    /// Every point with its normal.
    #[doc(hidden)]
    pub fn feet(&self) -> impl Iterator<Item = Foot> {
        (0..self.points.len()).map(|i| self.foot(i))
    }

    /// The weights.
    pub fn weights(&self) -> &[f64] {
        &self.weights
    }

    /// The least box that holds the points.
    pub fn bounds(&self) -> Aabb {
        Aabb::enclosing(self.points.iter().copied())
    }

    /// The integral of the function with these values at the points.
    pub fn integrate(&self, values: impl IntoIterator<Item = f64>) -> f64 {
        self.weights.iter().zip(values).map(|(weight, value)| weight * value).sum()
    }

    /// The area of the surface.
    pub fn area(&self) -> f64 {
        self.weights.iter().sum()
    }

    /// The volume of the body.
    pub fn volume(&self) -> f64 {
        self.cones(self.bounds().centre(), 0..self.points.len()).0
    }

    /// The signed volume of the cones from `apex` to the patches at some points, and their moment
    /// about it. For a closed surface these are the body's.
    #[doc(hidden)]
    pub fn cones(&self, apex: Vec3, members: impl IntoIterator<Item = usize>) -> (f64, Vec3) {
        members.into_iter().fold((0.0, Vec3::zeros()), |(volume, moment), i| {
            // A third of base times height, centred three quarters of the way out.
            let x = self.points[i] - apex;
            let cone = self.weights[i] * x.dot(&self.normals[i]) / 3.0;
            (volume + cone, moment + 0.75 * cone * x)
        })
    }
}

fn too_coarse(level_set: &dyn LevelSet, h: f64, points: usize) -> GeometryError {
    GeometryError::TooCoarse {
        h,
        points,
        suggested: level_set.bounds().size().max().min(h * 8.0) / 32.0,
    }
}
