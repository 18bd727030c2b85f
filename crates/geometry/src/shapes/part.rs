//! One level set or mesh, with the rule that gives its quadrature.

use std::f64::consts::PI;
use std::sync::Arc;

use super::rule::Rule;
use crate::mesh::Mesh;
use crate::quadrature::{Columns, Partition, Patch, Quadrature};
use crate::space::{Aabb, Creased, GeometryError, LevelSet, SurfacePoint, Vec3, crossing};

/// A level set is searched along a ray in steps that grow by this ratio.
pub(super) const STEP_RATIO: f64 = 1.5;

/// A step that aims at a face passes it by this share of the distance, and so finds a plate that thin.
const OVERSHOOT: f64 = 1e-3;

/// One of the things that a surface is made of.
#[derive(Clone)]
pub enum Part {
    /// A smooth level set. Its points are the crossings of grid lines.
    Smooth(Arc<dyn LevelSet>),
    /// A level set whose normal or curvature jumps. It has the column rule.
    Creased(Arc<dyn Creased>),
    /// A mesh. It has the column rule too.
    Mesh(Arc<Mesh>),
}

impl Part {
    /// A function that is negative within it.
    pub fn level_set(&self) -> &dyn LevelSet {
        match self {
            Self::Smooth(surface) => &**surface,
            Self::Creased(surface) => &**surface,
            Self::Mesh(mesh) => &**mesh,
        }
    }

    /// Its triangles, if it has any.
    pub fn mesh(&self) -> Option<&Mesh> {
        if let Self::Mesh(mesh) = self { Some(mesh) } else { None }
    }

    /// Whether it has any sheets.
    pub fn is_open(&self) -> bool {
        self.mesh().is_some_and(|mesh| mesh.open_edges().is_some())
    }

    /// Whether a point of its surface is on a sheet.
    pub(crate) fn has_sheet_at(&self, point: Vec3) -> bool {
        self.mesh().is_some_and(|mesh| mesh.has_sheet_at(point))
    }

    /// The point of its surface under a quadrature point of the grid of spacing `h`. The column rule's
    /// may be further off it than a narrow gap is wide.
    pub(crate) fn under(&self, place: SurfacePoint, h: f64) -> SurfacePoint {
        let found = match self {
            Self::Smooth(_) => None,
            Self::Creased(surface) => SurfacePoint::project(place.point, &**surface, h),
            Self::Mesh(mesh) => mesh.closest_point(place.point),
        };
        found.unwrap_or(place)
    }

    /// Its quadrature, its scheme and its order. The creases of a formula count as right angles.
    pub fn rule(&self) -> Rule {
        match self {
            Self::Smooth(_) => Rule::SMOOTH,
            Self::Creased(surface) if surface.is_bumpy() => Rule::BUMPY,
            Self::Creased(_) => Rule::creased(PI / 2.0),
            Self::Mesh(mesh) => Rule::faceted(mesh.sharpness()),
        }
    }

    /// The quadrature on the grid of spacing `h`, or its points in a `window`, which may be none.
    pub fn quadrature(
        &self,
        h: f64,
        partition: Partition,
        window: Option<Aabb>,
    ) -> Result<Quadrature, GeometryError> {
        let level_set = self.level_set();
        Quadrature::check_spacing(level_set, h)?;
        let columns = Columns::new(level_set, h, partition, window);
        let quadrature = match self {
            Self::Smooth(_) => Quadrature::of_lines(level_set, h, partition, window)?,
            Self::Creased(surface) if surface.is_bumpy() => {
                Quadrature::of_creased(&columns.unturned(), &**surface)?
            }
            Self::Creased(surface) => Quadrature::of_creased(&columns, &**surface)?,
            Self::Mesh(mesh) => Quadrature::of_mesh(&columns, mesh),
        };
        if window.is_some() { Ok(quadrature) } else { quadrature.if_found(level_set) }
    }

    /// The points in a box, on a grid that moves with the box or with the part.
    pub(crate) fn close_up(&self, h: f64, window: Aabb) -> Result<Quadrature, GeometryError> {
        match self {
            Self::Smooth(surface) => Quadrature::askew(&**surface, h, window),
            _ => self.quadrature(h, Partition::SURVEYING, Some(window)),
        }
    }

    /// The *pilot*: a few thousand points of the surface itself, which depend on no grid of a solve.
    pub fn pilot(&self) -> Result<Quadrature, GeometryError> {
        match self {
            Self::Mesh(mesh) => Ok(Quadrature::of_probes(mesh.probes())),
            _ => Quadrature::pilot(self.level_set()),
        }
    }

    /// Patches of about this width that cover it.
    pub fn patches(&self, width: f64) -> Result<Vec<Patch>, GeometryError> {
        let mut cover = Patch::cover(self.level_set(), width)?;
        cover.extend(self.mesh().into_iter().flat_map(|mesh| Patch::cover_sheets(mesh, width)));
        Ok(if self.rule().shows_curvature { cover } else { Patch::flat(cover, self.level_set()) })
    }

    /// Whether a point is within it. There is no answer where φ is not a number.
    pub fn contains(&self, point: Vec3) -> Option<bool> {
        match self {
            Self::Mesh(mesh) => Some(mesh.contains(point)),
            _ => {
                Some(self.level_set().sample(point).value).filter(|v| !v.is_nan()).map(|v| v < 0.0)
            }
        }
    }

    /// The first point of its surface along a ray, between two distances. The ray starts `inside`
    /// it or not.
    pub(crate) fn first_met(
        &self,
        (start, direction): (Vec3, Vec3),
        inside: bool,
        [least, most]: [f64; 2],
    ) -> Option<SurfacePoint> {
        let at = |distance: f64| start + distance * direction;
        if let Self::Mesh(mesh) = self {
            let (distance, normal) = mesh.first_met(at(least), direction, most)?;
            return Some(SurfacePoint { point: at(least + distance), normal });
        }
        let is_across = |point: Vec3| self.contains(point) == Some(!inside);
        // A thin plate could lie between two steps. So on a formula with corners, none passes the place
        // where φ is heading for zero by much.
        let has_corners = self.rule().normal_jumps;
        let next = |distance: f64| {
            let sample = has_corners.then(|| self.level_set().sample(at(distance)));
            let ahead =
                sample.map(|own| -own.value / own.gradient.dot(&direction)).filter(|t| *t > 0.0);
            let limit = ahead.map_or(f64::INFINITY, |ahead| (1.0 + OVERSHOOT) * (distance + ahead));
            limit.min(STEP_RATIO * distance)
        };
        let steps = std::iter::successors(Some([least / STEP_RATIO, least]), |&[_, last]| {
            Some([last, next(last)])
        });
        let [near, far] = steps
            .take_while(|[_, far]| *far < STEP_RATIO * most)
            .find(|[_, far]| is_across(at(*far)))?;
        let point = crossing([at(near), at(far)], is_across);
        Some(SurfacePoint { point, normal: self.level_set().sample(point).normal() })
    }
}
