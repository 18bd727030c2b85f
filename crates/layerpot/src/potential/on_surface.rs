//! Values at points of the surface that are not the layer's own. All ranks must ask for them together.

use std::convert::Infallible;

use layerpot_geometry::Vec3;
use rayon::prelude::*;

use super::interpolant::{carrier, on_own_side};
use super::layer::SingleLayer;
use super::near::{Site, Surroundings};
use crate::diagnostics::Error;

/// The halo reaches this many δ. A point of the surface may be a little way from the nearest territory.
const HALO: f64 = 5.0;

fn positions(sites: &[Site]) -> Vec<Vec3> {
    sites.iter().map(|site| site.place.point).collect()
}

impl SingleLayer {
    /// S f at some `sites` in this rank's territory.
    pub fn on_surface(&self, density: &[f64], sites: &[Site]) -> Result<Vec<f64>, Error> {
        let plan = self.summation.plan(&self.points, self.points.order, Some(&positions(sites)))?;
        let mut values = vec![0.0; sites.len()];
        self.sum_values(&plan, density, &mut values);
        if let Some(near) = Surroundings::new(self, HALO) {
            let all = near.spread(density);
            values.par_iter_mut().zip(sites).for_each(|(value, site)| {
                *value += near.at_site(*site).map_or(0.0, |crowded| crowded.value(&all));
            });
        }
        Ok(values)
    }

    /// The function that has these `values` at the points, at any `sites`. It takes nothing from the far
    /// side of a wall or a gap.
    pub fn interpolated(&self, values: &[f64], sites: &[Site]) -> Vec<f64> {
        let usual = carrier(self, values)(&positions(sites));
        let Some(near) = Surroundings::new(self, HALO) else { return usual };
        let all = near.spread(values);
        let at = |site: &Site| on_own_side(&near.at_site(*site)?, self.points.order, &all);
        let find = |own: &[Site]| Ok(own.par_iter().map(at).collect());
        let Ok::<Vec<Option<f64>>, Infallible>(crowded) =
            near.territories.at_owners_by(sites, |site| site.place.point, find);
        crowded.into_iter().zip(usual).map(|(own, usual)| own.unwrap_or(usual)).collect()
    }
}
