//! Several bodies as one level set.

use std::sync::Arc;

use crate::quadrature::Quadrature;
use crate::space::{Aabb, GeometryError, LevelSet, Sample, Vec3};

/// Bodies that do not touch. At each point, the level set is that of the nearest.
#[derive(Clone)]
pub struct Union {
    parts: Vec<(Aabb, Arc<dyn LevelSet>)>,
}

impl Union {
    /// The union of one or more bodies.
    pub fn new(parts: impl IntoIterator<Item = Arc<dyn LevelSet>>) -> Self {
        Self { parts: parts.into_iter().map(|part| (part.bounds(), part)).collect() }
    }

    /// The bodies, in the order given.
    pub fn parts(&self) -> impl ExactSizeIterator<Item = &Arc<dyn LevelSet>> {
        self.parts.iter().map(|(_, part)| part)
    }

    /// The index and the sample of the body that holds a point, or else of about the nearest body.
    pub fn nearest(&self, point: Vec3) -> (usize, Sample) {
        let gap = |index: usize| self.parts[index].0.gap(&Aabb::around(point, Vec3::zeros()));
        let measure = |index: usize| {
            let sample = self.parts[index].1.sample(point);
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

    /// Checks that no point of one body's quadrature is in another body.
    pub fn check_apart(&self, own: usize, quadrature: &Quadrature) -> Result<(), GeometryError> {
        for (other, (bounds, part)) in
            self.parts.iter().enumerate().filter(|(other, _)| *other != own)
        {
            if let Some(&point) = quadrature
                .points()
                .iter()
                .find(|x| bounds.contains(**x) && part.sample(**x).value <= 0.0)
            {
                return Err(GeometryError::Overlap {
                    bodies: [own.min(other) + 1, own.max(other) + 1],
                    point,
                });
            }
        }
        Ok(())
    }
}

impl LevelSet for Union {
    fn sample(&self, point: Vec3) -> Sample {
        if let [(_, only)] = &self.parts[..] { only.sample(point) } else { self.nearest(point).1 }
    }

    fn bounds(&self) -> Aabb {
        self.parts.iter().fold(Aabb::enclosing([]), |all, (bounds, _)| all.joined(bounds))
    }

    fn range(&self, cell: &Aabb) -> (f64, f64) {
        let ranges: Vec<(f64, f64)> = self.parts().map(|part| part.range(cell)).collect();
        let low = ranges.iter().map(|range| range.0).fold(f64::INFINITY, f64::min);
        // A body that fills the cell is the nearest all over it.
        let high =
            ranges.iter().map(|range| range.1).find(|high| *high < 0.0).unwrap_or(f64::INFINITY);
        (low, high)
    }
}
