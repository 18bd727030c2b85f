//! The near correction at targets, on the surface or off it.

use layerpot_base::{Aabb, Vec3};
use layerpot_geometry::SurfacePoint;
use layerpot_kernels::{Bell, Order};

use super::pair::{ALIKE, Pair, Site, mean_normal, share};
use super::profile::{Profiles, REACH};
use super::surroundings::{Summary, Surroundings, Wanted};
use crate::potential::layer::{gradient, unit_charge};

/// A point of the surface is on the body of the source that is most nearly in its plane. The distance to
/// the source counts this much beside that, which decides between bodies that are side by side.
const OF_DISTANCE: f64 = 0.005;
/// A target that is less than this many δ behind a sheet is on it, and gets the gradient in front.
const ON_SHEET: f64 = 1e-9;

/// A point of the surface that has other faces near it, or that is on a sheet.
pub(in crate::potential) struct Crowded<'a> {
    near: &'a Surroundings,
    pub site: Site,
    sources: Vec<(u32, Site, f64)>,
}

impl Surroundings {
    /// What S f gains from these neighbours, where `density` has f at all the sources.
    pub(super) fn value(&self, pairs: &[Pair], density: &[f64]) -> f64 {
        let whole = &self.profiles().whole;
        let term = |pair: &Pair| pair.share * whole.at(pair.height) * density[pair.source as usize];
        -self.points.delta * pairs.iter().map(term).sum::<f64>()
    }

    /// The sources within a `distance` of a `target` that is at or above this `place`, unless all are on
    /// one side of a closed body.
    fn crowd(
        &self,
        target: Vec3,
        place: SurfacePoint,
        distance: f64,
    ) -> Option<Vec<(u32, Site, f64)>> {
        let [bounds, normals] = [target, place.normal].map(|x| Aabb::around(x, Vec3::zeros()));
        let is_plain = self.is_plain(Summary { bounds, normals, body: None }, distance);
        (!is_plain).then(|| self.sources_near(bounds, distance))
    }

    /// A `site` with its neighbours, if it is crowded.
    pub fn at_site(&self, site: Site) -> Option<Crowded<'_>> {
        let sources = self.crowd(site.place.point, site.place, REACH * self.points.delta)?;
        Crowded { near: self, site, sources }.if_crowded()
    }

    /// The same for the point of the surface that is `closest` to a target, with the sources within a
    /// `distance` of that target.
    pub fn at_target(
        &self,
        target: Vec3,
        closest: SurfacePoint,
        distance: f64,
    ) -> Option<Crowded<'_>> {
        let sources = self.crowd(target, closest, distance)?;
        let misfit = |Site { place, .. }: &Site| {
            let offset = closest.point - place.point;
            let is_alike = place.normal.dot(&closest.normal) > ALIKE;
            let height = mean_normal(place.normal, closest.normal).dot(&offset).abs();
            if is_alike { height + OF_DISTANCE * offset.norm() } else { distance + offset.norm() }
        };
        let fits = sources.iter().map(|(_, site, _)| (misfit(site), *site));
        let site = Site { place: closest, ..fits.min_by(|a, b| a.0.total_cmp(&b.0))?.1 };
        Crowded { near: self, site, sources }.if_crowded()
    }
}

impl Crowded<'_> {
    fn if_crowded(self) -> Option<Self> {
        self.sources.iter().any(|(_, source, _)| !self.is_usual(source)).then_some(self)
    }

    /// Whether the usual kernels are right for a source.
    fn is_usual(&self, source: &Site) -> bool {
        !source.is_sheet && self.site.is_on_one_side_with(source)
    }

    /// What S f gains at the site, where `density` has f at all the sources.
    pub fn value(&self, density: &[f64]) -> f64 {
        let pairs = self.near.pairs(&self.site, &self.sources, Wanted::Others);
        self.near.value(&Vec::from_iter(pairs), density)
    }

    /// Σ `bell`·w·value and Σ `bell`·w over πδ², on the site's own side alone.
    pub fn blur(&self, bell: Bell, values: &[f64]) -> [f64; 2] {
        let (delta, mut sums) = (self.near.points.delta, [0.0; 2]);
        for (j, source, weight) in
            self.sources.iter().filter(|own| self.site.is_on_one_side_with(&own.1))
        {
            let square = ((source.place.point - self.site.place.point) / delta).norm_squared();
            let weight = share(*weight, 0.0, delta) * bell.at(square);
            sums = [sums[0] + weight * values[*j as usize], sums[1] + weight];
        }
        sums
    }

    /// What a `target` above the site gains when the sources on other faces have their local parts in
    /// place of its `bells`. That is S f, and the gradients of S f and of S of each component of n.
    pub fn gains(&self, target: Vec3, bells: [Bell; 2], density: &[f64]) -> (f64, [Vec3; 4]) {
        let (delta, local) = (self.near.points.delta, Profiles::of(Order::Three));
        let (mut value, mut gradients) = (0.0, [Vec3::zeros(); 4]);
        for (j, source, weight) in self.sources.iter().filter(|own| !self.is_usual(&own.1)) {
            let (normal, f) = (source.place.normal, density[*j as usize]);
            let (offset, pair) = (
                (target - source.place.point) / delta,
                Pair::new(&self.site, (*j, source, *weight), delta),
            );
            let above = (target - self.site.place.point) / delta;
            let height = match pair.cosine.abs() > ALIKE {
                true => pair.height + mean_normal(normal, self.site.place.normal).dot(&above),
                false => normal.dot(&offset),
            };
            let (square, charge) = (offset.norm_squared(), unit_charge(*weight) / delta);
            let share = share(*weight, (square - height * height).max(0.0), delta);
            let across = local.field.at(height).copysign(height + ON_SHEET) * normal;
            let along = 2.0 * local.soft.at(height) * (offset - normal.dot(&offset) * normal);
            let slope =
                share * (across + along) - gradient(charge / delta * bells[1].at(square) * offset);
            value -= f * (delta * share * local.whole.at(height) + charge * bells[0].at(square));
            let closed = if source.is_sheet { Vec3::zeros() } else { normal };
            let charges = [f, closed.x, closed.y, closed.z];
            gradients.iter_mut().zip(charges).for_each(|(sum, charge)| *sum += charge * slope);
        }
        (value, gradients)
    }
}
