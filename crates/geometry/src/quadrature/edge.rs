//! The crossings of the surface with one edge of the grid.

use crate::space::{GeometryError, LevelSet, Sample, Vec3};

/// The most samples that are spent on separating the crossings of one edge. An edge that is tangent
/// to the surface would take any number.
const SEPARATION_BUDGET: u32 = 64;
/// Crossings are not separated if they are closer than this share of an edge. Where two bodies of
/// a union abut, φ rises to zero between them, and rounding would find a crack there.
const LEAST_SEPARATION: f64 = 1e-7;
/// These steps are enough for bisection alone to reach rounding error.
const MAX_ROOT_STEPS: u32 = 80;

/// φ is flat at a crossing if its slope there would cover less than this share of its change along
/// the edge. At a double root that rounding has split, the share is about 1e-8/h.
const FLAT: f64 = 1e-4;

/// The share of an edge that a rough crossing may be off by. The column rule's own error is far more.
const ROUGH_ROOT: f64 = 1e-4;

/// A point with the level set's sample there.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Probe {
    pub point: Vec3,
    pub sample: Sample,
}

impl Probe {
    pub fn new(level_set: &dyn LevelSet, point: Vec3) -> Self {
        Self { point, sample: level_set.sample(point) }
    }

    /// A point exactly on the surface counts as outside, so just one of its two edges finds it.
    fn is_inside(&self) -> bool {
        self.sample.value < 0.0
    }
}

/// How many crossings a segment has, as far as its two ends can tell.
#[derive(PartialEq)]
enum Count {
    None,
    One,
    Unclear,
}

/// A search along edges parallel to one axis.
pub(super) struct EdgeSearch<'a> {
    pub level_set: &'a dyn LevelSet,
    pub axis: usize,
    /// Whether a crossing need not be found to rounding error.
    pub is_rough: bool,
}

impl EdgeSearch<'_> {
    /// Appends the crossings between `a` and `b`, where `b` has the larger coordinate.
    #[inline]
    pub fn crossings(
        &self,
        a: &Probe,
        b: &Probe,
        found: &mut Vec<Probe>,
    ) -> Result<(), GeometryError> {
        if self.judge(a, b) == Count::None {
            return Ok(());
        }
        let earlier = found.len();
        let least = LEAST_SEPARATION * (b.point[self.axis] - a.point[self.axis]);
        self.separate(a, b, &mut (SEPARATION_BUDGET, least), found)?;
        found.extract_if(earlier.., |root| self.is_isolated_zero(root, a, b)).for_each(drop);
        Ok(())
    }

    /// Whether φ only touches zero at a crossing of this edge, as x⁴ − x² does at 0. Such a point
    /// is no part of the surface.
    fn is_isolated_zero(&self, root: &Probe, a: &Probe, b: &Probe) -> bool {
        let length = b.point[self.axis] - a.point[self.axis];
        let change = a.sample.value.abs().max(b.sample.value.abs());
        let is_flat = (root.sample.gradient * length).norm() <= FLAT * change;
        let is_pointed = root.sample.gradient.sum().is_nan();
        (is_flat || is_pointed) && {
            let around = |k: usize| Vec3::from([k % 3, k / 3 % 3, k / 9].map(|i| i as f64 - 1.0));
            let neighbours = (0..27).map(around).filter(|offset| *offset != Vec3::zeros());
            let probe = |offset| Probe::new(self.level_set, root.point + 0.1 * length * offset);
            matches!(neighbours.map(probe).filter(Probe::is_inside).count(), 0 | 26)
        }
    }

    #[inline]
    fn judge(&self, a: &Probe, b: &Probe) -> Count {
        let length = b.point[self.axis] - a.point[self.axis];
        let (start, end) = (a.sample.value, b.sample.value);
        let rises = [a, b].map(|probe| probe.sample.gradient[self.axis] * length);
        if start.is_nan() || end.is_nan() {
            Count::Unclear
        } else if a.is_inside() == b.is_inside() {
            // φ dips through zero and back only if a tangent from one end gets there too.
            let reaches_zero = |value: f64| if a.is_inside() { value > 0.0 } else { value < 0.0 };
            if reaches_zero(start + rises[0]) || reaches_zero(end - rises[1]) {
                Count::Unclear
            } else {
                Count::None
            }
        } else if rises.iter().all(|rise| (0.0..=3.0).contains(&(rise / (end - start)))) {
            // Fritsch and Carlson's condition: the cubic through both ends is monotone.
            Count::One
        } else {
            Count::Unclear
        }
    }

    /// Halves the segment until each piece has at most one crossing. The `budget` has the halvings that
    /// are left, and the least length to halve.
    fn separate(
        &self,
        a: &Probe,
        b: &Probe,
        budget: &mut (u32, f64),
        found: &mut Vec<Probe>,
    ) -> Result<(), GeometryError> {
        for (undefined, other) in [(a, b), (b, a)] {
            if undefined.sample.value.is_nan() {
                // Harmless unless the surface is within a step or two.
                let reach = 2.0 * (b.point - a.point).norm() * other.sample.gradient.norm();
                let is_near = other.sample.value.abs() < reach;
                return if is_near {
                    Err(GeometryError::NotANumber(undefined.point))
                } else {
                    Ok(())
                };
            }
        }
        let can_halve = budget.0 > 0 && b.point[self.axis] - a.point[self.axis] > budget.1;
        if can_halve && self.judge(a, b) == Count::Unclear {
            budget.0 -= 1;
            let middle = self.probe(a, a.point[self.axis].midpoint(b.point[self.axis]));
            self.separate(a, &middle, budget, found)?;
            self.separate(&middle, b, budget, found)?;
        } else if a.is_inside() != b.is_inside() {
            found.push(self.root(a, b)?);
        }
        Ok(())
    }

    /// Newton's method from the secant's root, kept within the bracket by bisection.
    fn root(&self, a: &Probe, b: &Probe) -> Result<Probe, GeometryError> {
        if let Some(on_surface) = [a, b].into_iter().find(|end| end.sample.value == 0.0) {
            return Ok(*on_surface);
        }
        let (mut low, mut high) = (a.point[self.axis], b.point[self.axis]);
        let rounding = 2.0 * f64::EPSILON * a.point.amax().max(high - low);
        let enough = if self.is_rough { ROUGH_ROOT * (high - low) } else { rounding };
        let nudge = (LEAST_SEPARATION * (high - low)).max(16.0 * rounding);
        let mut next = low + (high - low) * a.sample.value / (a.sample.value - b.sample.value);
        let mut probe = *a;
        for _ in 0..MAX_ROOT_STEPS {
            let t = if low < next && next < high { next } else { low.midpoint(high) };
            probe = self.probe(a, t);
            if probe.sample.value.is_nan() {
                return Err(GeometryError::NotANumber(probe.point));
            }
            next = t - probe.sample.value / probe.sample.gradient[self.axis];
            let is_like_a = |t: f64| self.probe(a, t).is_inside() == a.is_inside();
            // At a kink φ may only touch zero, and the true crossing is then to one side.
            match (next - t).abs() <= enough {
                false if probe.is_inside() == a.is_inside() => low = t,
                false => high = t,
                true if self.is_rough => break,
                true if t - nudge > low && !is_like_a(t - nudge) => high = t - nudge,
                true if t + nudge < high && is_like_a(t + nudge) => low = t + nudge,
                true => break,
            }
            if high - low <= rounding {
                break;
            }
        }
        Ok(probe)
    }

    fn probe(&self, on_line: &Probe, coordinate: f64) -> Probe {
        let mut point = on_line.point;
        point[self.axis] = coordinate;
        Probe::new(self.level_set, point)
    }
}
