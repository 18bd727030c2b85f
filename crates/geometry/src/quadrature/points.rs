//! A quadrature. That of a smooth surface is from Wilson, and from Beale, Ying and Wilson (2016).

use super::columns::{Columns, Merged};
use super::lines::{Crossing, GridLines};
use super::partition::Partition;
use super::{clipping, creases};
use crate::mesh::Mesh;
use crate::space::{Aabb, Creased, GeometryError, LevelSet, SearchBox, SurfacePoint, Vec3};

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
    /// The component of each point of a mesh. It is empty for any other surface.
    components: Vec<u32>,
    /// The area and the volume that the column rule's pieces have, and that its points leave out.
    shortfall: [f64; 2],
}

impl Quadrature {
    /// The quadrature on the grid of spacing `h` that has a node at the origin.
    pub fn new(
        level_set: &dyn LevelSet,
        h: f64,
        partition: Partition,
    ) -> Result<Self, GeometryError> {
        Self::check_spacing(level_set, h)?;
        Self::of_lines(level_set, h, partition, None)?.if_found(level_set)
    }

    fn with_capacity(h: f64, len: usize) -> Self {
        let vectors = || Vec::with_capacity(len);
        quadrature_of(h, (vectors(), (vectors(), Vec::with_capacity(len))), [0.0; 2])
    }

    fn push(&mut self, SurfacePoint { point, normal }: SurfacePoint, weight: f64) {
        self.points.push(point);
        self.normals.push(normal);
        self.weights.push(weight);
    }

    /// The crossings with the lines of the grid of spacing `h`, or those in a `window` but not on its
    /// upper faces.
    pub(crate) fn of_lines(
        level_set: &dyn LevelSet,
        h: f64,
        partition: Partition,
        window: Option<Aabb>,
    ) -> Result<Self, GeometryError> {
        let origin = Vec3::zeros();
        Self::on(&GridLines { level_set, partition, origin, h, window, is_rough: false })
    }

    pub(crate) fn of_mesh(columns: &Columns, mesh: &Mesh) -> Self {
        Self::of_merged(columns.h, clipping::of_mesh(columns, mesh))
    }

    pub(crate) fn of_creased(
        columns: &Columns,
        surface: &dyn Creased,
    ) -> Result<Self, GeometryError> {
        let merged = Self::of_merged(columns.h, creases::of_level_set(columns, surface)?);
        Ok(Self { components: Vec::new(), ..merged })
    }

    fn of_merged(h: f64, groups: Vec<Vec<Merged>>) -> Self {
        let mut quadrature = Self::with_capacity(h, groups.iter().map(Vec::len).sum());
        for Merged { point, normal, weight, component, shortfall } in groups.into_iter().flatten() {
            quadrature.push(SurfacePoint { point, normal }, weight);
            quadrature.components.push(component);
            (0..2).for_each(|k| quadrature.shortfall[k] += shortfall[k]);
        }
        quadrature
    }

    /// Scattered points with their areas.
    pub(crate) fn of_probes(probes: Vec<(SurfacePoint, f64)>) -> Self {
        let mean = probes.iter().map(|(_, area)| area).sum::<f64>() / probes.len() as f64;
        let mut quadrature = Self::with_capacity(mean.sqrt(), probes.len());
        probes.into_iter().for_each(|(place, area)| quadrature.push(place, area));
        quadrature
    }

    pub(crate) fn if_found(self, level_set: &dyn LevelSet) -> Result<Self, GeometryError> {
        check_found(level_set, self.h, self.points.len()).map(|()| self)
    }

    /// Refuses a spacing that can be seen to be of no use without looking for the surface.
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

    /// The *pilot*: a quadrature of a few thousand points, on a grid that moves and scales with the
    /// surface.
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

    /// Those of its points whose index passes a test. It is for level sets, which know no components.
    pub(crate) fn filtered(&self, passes: impl Fn(usize) -> bool) -> Self {
        let mut kept = Self::with_capacity(self.h, 0);
        let indices = (0..self.points.len()).filter(|&i| passes(i));
        indices.for_each(|i| kept.push(self.place(i), self.weights[i]));
        kept
    }

    /// Keeps only those points, where the others are too few to change the shortfall.
    pub(crate) fn retain(&mut self, passes: impl Fn(usize) -> bool) {
        *self = Self { shortfall: self.shortfall, ..self.filtered(passes) };
    }

    /// This quadrature, followed by that of another body on the same grid.
    pub fn joined(mut self, other: Self) -> Self {
        self.points.extend(other.points);
        self.normals.extend(other.normals);
        self.weights.extend(other.weights);
        let shortfall = [0, 1].map(|k| self.shortfall[k] + other.shortfall[k]);
        Self { components: Vec::new(), shortfall, ..self }
    }

    fn on(lines: &GridLines) -> Result<Self, GeometryError> {
        let groups = lines.crossings()?;
        let mut quadrature = Self::with_capacity(lines.h, groups.iter().map(Vec::len).sum());
        for Crossing { point, normal, weight, .. } in groups.into_iter().flatten() {
            quadrature.push(SurfacePoint { point, normal }, weight);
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

    /// The weights.
    pub fn weights(&self) -> &[f64] {
        &self.weights
    }

    pub(crate) fn known_components(&self) -> &[u32] {
        &self.components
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
        self.weights.iter().sum::<f64>() + self.shortfall[0]
    }

    /// The volume of the body.
    pub fn volume(&self) -> f64 {
        self.cones(self.bounds().centre(), 0..self.points.len()).0 + self.shortfall[1]
    }

    /// The signed volume of the cones from `apex` to the patches at some points, and their moment
    /// about it. For a closed surface these are the body's.
    pub fn cones(&self, apex: Vec3, members: impl IntoIterator<Item = usize>) -> (f64, Vec3) {
        members.into_iter().fold((0.0, Vec3::zeros()), |(volume, moment), i| {
            // A third of base times height, centred three quarters of the way out.
            let x = self.points[i] - apex;
            let cone = self.weights[i] * x.dot(&self.normals[i]) / 3.0;
            (volume + cone, moment + 0.75 * cone * x)
        })
    }
}

/// What the library needs of a [`Quadrature`]. It is in a trait to keep it out of the public API.
pub trait QuadratureParts {
    /// Point `i` with its normal.
    fn place(&self, i: usize) -> SurfacePoint;

    /// Every point with its normal.
    fn places(&self) -> impl Iterator<Item = SurfacePoint>;

    /// The area and the volume that the surface has beyond the sums over these points. The column rule
    /// loses a little of both where it merges pieces that are not in one plane.
    fn shortfall(&self) -> [f64; 2];
}

impl QuadratureParts for Quadrature {
    #[inline]
    fn place(&self, i: usize) -> SurfacePoint {
        SurfacePoint { point: self.points[i], normal: self.normals[i] }
    }

    fn places(&self) -> impl Iterator<Item = SurfacePoint> {
        (0..self.points.len()).map(|i| self.place(i))
    }

    fn shortfall(&self) -> [f64; 2] {
        self.shortfall
    }
}

/// The quadrature of spacing about `h` that has these points, each with its normal and its weight.
pub fn quadrature_of(
    h: f64,
    (points, (normals, weights)): (Vec<Vec3>, (Vec<Vec3>, Vec<f64>)),
    shortfall: [f64; 2],
) -> Quadrature {
    Quadrature { h, points, normals, weights, components: Vec::new(), shortfall }
}

/// Refuses a grid that all but misses a surface, with only so many `points` on it.
pub fn check_found(level_set: &dyn LevelSet, h: f64, points: usize) -> Result<(), GeometryError> {
    if points > POINTS_OF_A_SPECK { Ok(()) } else { Err(too_coarse(level_set, h, points)) }
}

fn too_coarse(level_set: &dyn LevelSet, h: f64, points: usize) -> GeometryError {
    GeometryError::TooCoarse {
        h,
        points,
        suggested: level_set.bounds().size().max().min(h * 8.0) / 32.0,
    }
}
