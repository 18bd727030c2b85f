//! Several parts as one level set.

use super::part::{Part, STEP_RATIO};
use super::rule::Rule;
use crate::quadrature::{Quadrature, QuadratureParts};
use crate::space::{Aabb, GeometryError, LevelSet, Sample, SurfacePoint, Vec3, compass, tangents};

/// Parts that do not touch. At each point, the level set is that of the nearest.
#[derive(Clone)]
pub struct Union {
    parts: Vec<(Aabb, Part)>,
}

impl Union {
    /// The union of one or more parts.
    pub fn new(parts: impl IntoIterator<Item = Part>) -> Self {
        Self { parts: parts.into_iter().map(|part| (part.level_set().bounds(), part)).collect() }
    }

    /// The parts, in the order given.
    pub fn parts(&self) -> impl ExactSizeIterator<Item = &Part> {
        self.parts.iter().map(|(_, part)| part)
    }

    /// The index and the sample of the part that holds a point, or else of about the nearest.
    pub fn nearest(&self, point: Vec3) -> (usize, Sample) {
        let gap = |index: usize| self.parts[index].0.gap(&Aabb::around(point, Vec3::zeros()));
        let measure = |index: usize| {
            let sample = self.parts[index].1.level_set().sample(point);
            (
                if sample.value < 0.0 {
                    -1.0
                } else {
                    sample.distance().abs().min(f64::MAX).max(gap(index))
                },
                index,
                sample,
            )
        };
        let first = (0..self.parts.len()).min_by(|&a, &b| gap(a).total_cmp(&gap(b))).unwrap_or(0);
        let mut best = measure(first);
        for index in (0..self.parts.len()).filter(|&index| index != first) {
            if let Some(other) =
                (gap(index) < best.0).then(|| measure(index)).filter(|other| other.0 < best.0)
            {
                best = other;
            }
        }
        (best.1, best.2)
    }

    /// The part that a point of the surface is on.
    pub fn part_at(&self, point: Vec3) -> &Part {
        &self.parts[if self.parts.len() == 1 { 0 } else { self.nearest(point).0 }].1
    }

    /// The rule that suits all of them.
    pub fn rule(&self) -> Rule {
        self.parts().map(Part::rule).reduce(Rule::with).unwrap_or(Rule::SMOOTH)
    }

    /// The first point of any part along a ray that starts outside, between two `distances`.
    pub(crate) fn first_met(&self, ray: (Vec3, Vec3), distances: [f64; 2]) -> Option<SurfacePoint> {
        let near =
            self.parts.iter().filter(|(b, _)| b.grown(STEP_RATIO * distances[1]).contains(ray.0));
        let away = |place: &SurfacePoint| (place.point - ray.0).norm();
        let met = near.filter_map(|(_, part)| part.first_met(ray, false, distances));
        met.min_by(|a, b| away(a).total_cmp(&away(b)))
    }

    /// Whether a point is within any part. There is no answer where a level set is not a number.
    pub fn contains(&self, point: Vec3) -> Option<bool> {
        let near = self.parts.iter().filter(|(bounds, _)| bounds.contains(point));
        let answers = near.map(|(_, part)| part.contains(point));
        answers.filter(|answer| *answer != Some(false)).max().unwrap_or(Some(false))
    }

    /// The point of the surface that is nearest to `target`. A level set is searched from `start`, in
    /// steps of at most `h`.
    pub fn closest_point(&self, target: Vec3, start: SurfacePoint, h: f64) -> SurfacePoint {
        match self.part_at(start.point) {
            Part::Mesh(mesh) => mesh.closest_point(target).unwrap_or(start),
            Part::Smooth(_) => start.slide_towards(target, self, h),
            // No slide crosses a crease, and `start` may be on the other side of one.
            Part::Creased(_) => {
                let away = |place: &SurfacePoint| (place.point - target).norm();
                let starts = [Some(start), SurfacePoint::project(target, self, 2.0 * away(&start))];
                let places =
                    starts.into_iter().flatten().map(|place| place.slide_towards(target, self, h));
                places.min_by(|a, b| away(a).total_cmp(&away(b))).unwrap_or(start)
            }
        }
    }

    /// About the angle by which the normal jumps at any edges within `reach` of a point. A smooth bend
    /// turns it equally both ways, and adds next to nothing.
    pub fn kink_near(&self, point: Vec3, reach: f64) -> f64 {
        let is_near = |(bounds, part): &&(Aabb, Part)| {
            part.rule().normal_jumps && bounds.grown(reach).contains(point)
        };
        let kink_of = |(_, part): &(Aabb, Part)| {
            let sample = part.level_set().sample(point);
            let (normal, height) = (sample.normal(), sample.distance());
            let along =
                Some(reach * reach - height * height).filter(|square| *square > 0.0)?.sqrt();
            let is_sheet = part.has_sheet_at(point);
            let turn = |way: Vec3| {
                let there = part.level_set().sample(point - height * normal + along * way).normal();
                // The two sides of a sheet are alike.
                if is_sheet && there.dot(&normal) < 0.0 { -there - normal } else { there - normal }
            };
            let ways = compass(tangents(normal, Vec3::zeros()), 8).take(4);
            // `max` passes over the NaN of a point that has no normal.
            Some(ways.map(|way| (turn(way) + turn(-way)).norm()).fold(0.0, f64::max))
        };
        self.parts.iter().filter(is_near).filter_map(kink_of).fold(0.0, f64::max)
    }

    /// Checks that no point of one part's quadrature is in another part.
    pub fn check_apart(&self, own: usize, quadrature: &Quadrature) -> Result<(), GeometryError> {
        self.check_others(own, |bounds, other| {
            let is_within = |x: Vec3| bounds.contains(x) && other.contains(x) == Some(true);
            let within = quadrature.places().filter(|place| is_within(place.point));
            within
                .map(|place| self.parts[own].1.under(place, quadrature.h()).point)
                .find(|x| is_within(*x))
        })
    }

    /// Checks that no edge of a mesh meets another mesh, if either has sheets. No point is in a sheet.
    pub fn check_uncrossed(&self, own: usize) -> Result<(), GeometryError> {
        let part = &self.parts[own].1;
        self.check_others(own, |_, other| {
            part.mesh().filter(|_| part.is_open() || other.is_open())?.piercing(other.mesh()?)
        })
    }

    /// Refuses the first other part in which a point is `shared` with this one.
    fn check_others(
        &self,
        own: usize,
        shared: impl Fn(&Aabb, &Part) -> Option<Vec3>,
    ) -> Result<(), GeometryError> {
        let mut others = self.parts.iter().enumerate().filter(|(other, _)| *other != own);
        others.try_for_each(|(other, (bounds, part))| {
            let bodies = [own.min(other) + 1, own.max(other) + 1];
            shared(bounds, part)
                .map_or(Ok(()), |point| Err(GeometryError::Overlap { bodies, point }))
        })
    }
}

impl LevelSet for Union {
    fn sample(&self, point: Vec3) -> Sample {
        if let [(_, only)] = &self.parts[..] {
            only.level_set().sample(point)
        } else {
            self.nearest(point).1
        }
    }

    fn bounds(&self) -> Aabb {
        self.parts.iter().fold(Aabb::enclosing([]), |all, (bounds, _)| all.joined(bounds))
    }

    fn range(&self, cell: &Aabb) -> (f64, f64) {
        let ranges: Vec<(f64, f64)> =
            self.parts().map(|part| part.level_set().range(cell)).collect();
        let low = ranges.iter().map(|range| range.0).fold(f64::INFINITY, f64::min);
        // A part that fills the cell is the nearest all over it.
        let high =
            ranges.iter().map(|range| range.1).find(|high| *high < 0.0).unwrap_or(f64::INFINITY);
        (low, high)
    }
}
