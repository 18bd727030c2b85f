//! What a solution comes to on each body.

use std::collections::BTreeSet;

use layerpot_geometry::Side;

use super::load::fluxes_of;
use super::state::Solution;
use crate::diagnostics::Error;
use crate::grid::Solid;

/// The sizes of one connected body, and the totals of a solution over its surface. That includes the
/// walls of its cavities.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Body {
    /// The area.
    pub area: f64,
    /// The volume, which is zero for a sheet.
    pub volume: f64,
    /// The mean of u.
    pub mean: f64,
    /// ∫ ∂u/∂n on the side that was solved for, or outside if both were. A conductor's charge over ε
    /// is minus this. Inside, it is zero for any harmonic function. That of a sheet is for both its
    /// sides.
    pub flux: f64,
}

impl Solution {
    /// The connected bodies, in the order of the [`capacitance`](crate::capacitance) matrix.
    pub fn bodies(&self) -> Result<Vec<Body>, Error> {
        let (points, zones) = (self.points(), self.points().bodies());
        let means = points.mean_by(&zones, |i| self.potential[i]);
        let own = points.integral_by(&zones, |i| self.density[i]);
        let of_ambient = fluxes_of(&self.ambient_at_points()?, points);
        // By Gauss's law, S f has the flux ∫ f out of a body, and none within it. That sum has the
        // solver's error, which can swamp a small flux beside a large one.
        let flux = |k: usize| match (self.side, self.given_fluxes.get(k)) {
            (Some(Side::Interior), _) => 0.0,
            (_, Some(&Some(given))) => given,
            _ => own[k] + of_ambient[k],
        };
        let body = |k, [area, volume]: [f64; 2], mean| Body { area, volume, mean, flux: flux(k) };
        Ok(self.sizes()?.into_iter().enumerate().map(|(k, size)| body(k, size, means[k])).collect())
    }

    /// The bodies that are sheets of no thickness, by their places in [`Solution::bodies`].
    pub fn sheets(&self) -> Vec<usize> {
        let sheets = self.points().regions.components().iter().filter(|own| own.is_sheet);
        Vec::from_iter(BTreeSet::from_iter(sheets.map(|own| own.body as usize)))
    }

    /// The area and the volume of each body. They add up to those of the whole surface.
    fn sizes(&self) -> Result<Vec<[f64; 2]>, Error> {
        let (points, whole) = (self.points(), self.measures());
        let solids = Solid::of_bodies(points);
        let mut exact = vec![None; solids.len()];
        if self.surface().triangles() > 0 && solids.len() > 1 {
            let survey = self.surface().survey()?;
            let known: Vec<_> = survey.bodies().map(|body| body.sizes).collect();
            let places = points.places_of(&points.bodies()).into_iter();
            exact = places.map(|place| known[survey.body_at(place)]).collect();
        }
        let sums = solids.iter().map(|solid| [solid.area, solid.volume]);
        let mut sizes: Vec<[f64; 2]> = sums.zip(&exact).map(|(sum, e)| e.unwrap_or(sum)).collect();
        // What the column rule leaves out is shared among the other bodies by their areas.
        let others = || (0..solids.len()).filter(|&k| exact[k].is_none());
        let area: f64 = others().map(|k| solids[k].area).sum();
        for (column, total) in [whole.area, whole.volume].into_iter().enumerate() {
            let rest = total - sizes.iter().map(|size| size[column]).sum::<f64>();
            others().for_each(|k| sizes[k][column] += rest * solids[k].area / area);
        }
        Ok(sizes)
    }
}
