//! The single layer at its own points, planned once to be applied many times.

use std::collections::BTreeSet;

use layerpot_geometry::Component;
use layerpot_kernels::{Power, Smoothing};
use layerpot_treecode::{Dipole, Field, Plan, Potential, SumMethod, Timing};
use rayon::prelude::*;

use super::layer::{SingleLayer, Summation, gradient, unit_charge};
use super::near::Correction;
use crate::diagnostics::Error;
use crate::once::Once;
use crate::points::PointSet;

/// Products of this tolerance or looser get a second plan. It repays its making only if the layer's
/// own tolerance is at most the next one.
const LOOSE_TOLERANCE: f64 = 1e-5;
const SECOND_PLAN_BELOW: f64 = 1e-8;
/// On more points than this, the memory of a second plan matters more than the time that it saves.
pub(crate) const SECOND_PLAN_POINTS: usize = 1_000_000;

/// The moment of each point.
type Dipoles<'a> = dyn Fn(usize) -> [f64; 3] + Sync + 'a;

/// What point i gains from the `near` correction, which is empty if no point gains anything.
fn gain(near: &[f64], i: usize) -> f64 {
    near.get(i).copied().unwrap_or(0.0)
}

pub(crate) struct Plans {
    full: Plan,
    /// A second plan for loose products, whose near field is smaller. It is made when first needed.
    loose: Once<Option<Plan>>,
    diagonal: Once<Vec<f64>>,
    near: Correction,
}

/// It gives S f at the points, and A f, which is ∂(S f)/∂n from inside:
///
/// (A f)_i = n_i · Σ_j K_ij w_j f_j + d_i f_i, with K = ∇G and the diagonal d_i = Σ_j K_ij · n_j w_j.
/// Each has the near correction too, if the layer has one.
pub(crate) type PlannedLayer = SingleLayer<Plans>;

impl SingleLayer {
    pub fn planned(&self) -> Result<PlannedLayer, Error> {
        let full = self.summation.plan(&self.points, self.points.order, None)?;
        let plans = Plans {
            full,
            loose: Once::default(),
            diagonal: Once::default(),
            near: Correction::new(self),
        };
        Ok(PlannedLayer { points: self.points.clone(), summation: self.summation, plans })
    }
}

impl SingleLayer<Plans> {
    /// `values` ← S `density`.
    pub fn values(&self, density: &[f64], values: &mut [f64]) {
        self.sum_values(&self.plans.full, density, values);
        self.plans.near.add_values(density, values);
    }

    /// `out`\[i\] ← `finish`(i, S `density` at point i), for the rows of a system. The sum has this
    /// `tolerance`, if that is looser than the layer's.
    ///
    /// A smoothed kernel all but removes a rough density, so a system of it has no useful solution.
    /// This S is the soft sum plus its local term. It has the same order, and keeps rough densities.
    pub fn soft_values(
        &self,
        tolerance: f64,
        density: &[f64],
        finish: impl Fn(usize, f64) -> f64 + Sync,
        out: &mut [f64],
    ) {
        let (local, charges) = (self.local_term(), self.charges(|j| density[j]));
        let near = self.plans.near.soft_values(self, density);
        let finish =
            |i: usize, [sum]: [f64; 1]| finish(i, sum + local * density[i] + gain(&near, i));
        self.plan_for(tolerance).apply_within(tolerance, Potential::Soft, charges, finish, out);
    }

    /// The local part of S `density` at each point, times the narrowness of the face there, and then times
    /// that in gaps alone. Its integral with −f is about the error in the energy that comes from smoothing
    /// over rims, bends, wires and holes.
    pub fn narrow_values(&self, density: &[f64]) -> [Vec<f64>; 2] {
        let (near, plain) = (self.plans.near.soft_values(self, density), self.local_term());
        let [mut of_faces, mut in_gaps] = [(); 2].map(|()| vec![0.0; density.len()]);
        for (i, narrowness) in self.plans.near.narrowness(self) {
            let local = plain * density[i] + near[i];
            of_faces[i] = f64::from(narrowness.of_face) * local;
            in_gaps[i] = f64::from(narrowness.in_gap) * local;
        }
        [of_faces, in_gaps]
    }

    /// Like [`Self::soft_values`], with A `density`.
    pub fn fluxes(
        &self,
        tolerance: f64,
        density: &[f64],
        finish: impl Fn(usize, f64) -> f64 + Sync,
        out: &mut [f64],
    ) -> Timing {
        let (diagonal, charges) = (self.diagonal(), self.charges(|j| density[j]));
        let near = self.plans.near.fluxes(density);
        let finish = |i: usize, field| {
            finish(i, self.across(i, field) + diagonal[i] * density[i] + gain(&near, i))
        };
        self.plan_for(tolerance).apply_within(tolerance, Field, charges, finish, out)
    }

    /// The derivative along the normal at point i, from the `field` of a sum there.
    fn across(&self, i: usize, field: [f64; 3]) -> f64 {
        self.points.normals()[i].dot(&gradient(field))
    }

    /// `product` ← Aᵀ `values`. The kernel is odd, so this is a sum of dipoles.
    pub fn transposed(&self, values: &[f64], product: &mut [f64]) {
        let (weights, diagonal) = (self.points.weights(), self.diagonal());
        let dipole = |i: usize| (values[i] * self.points.normals()[i]).into();
        let finish =
            |j: usize, [sum]: [f64; 1]| unit_charge(weights[j]) * sum + diagonal[j] * values[j];
        self.plans.full.apply(Dipole, dipole, finish, product);
        self.plans.near.add_transposed(values, product);
    }

    /// A `density` at some of the points, by direct sums to rounding error.
    pub fn exact_fluxes(&self, density: &[f64], sample: &[usize]) -> Vec<f64> {
        let fields = self.plans.full.direct_at(Field, self.charges(|j| density[j]), sample);
        let direct =
            |dipoles: &Dipoles| self.plans.full.direct_at(Dipole, dipoles, sample).concat();
        let (diagonal, near) = (self.diagonal_at(sample, direct), self.plans.near.fluxes(density));
        let flux = |(k, &i): (usize, &usize)| {
            self.across(i, fields[k]) + diagonal[k] * density[i] + gain(&near, i)
        };
        sample.iter().enumerate().map(flux).collect()
    }

    /// The entry (i, j) of A, and that of the soft S, from the formulas of the kernels.
    pub fn entries(&self) -> [Box<dyn Fn(usize, usize) -> f64 + Sync + '_>; 2] {
        let (points, diagonal, local) = (&self.points, self.diagonal(), self.local_term());
        let PointSet { order, delta, .. } = **points;
        let (field, soft) = (Smoothing::on_surface(order, Power::Three), Smoothing::soft(order));
        let offset =
            move |i: usize, j: usize| (points.positions()[i] - points.positions()[j]) / delta;
        let charge = move |j: usize| unit_charge(points.weights()[j]) / delta;
        let (near_flux, near_value) =
            (self.plans.near.flux_entries(), self.plans.near.soft_entries(self));
        let adjoint = move |i, j| {
            let field = charge(j) / delta * field.kernel(offset(i, j).norm()) * offset(i, j);
            self.across(i, field.into()) + if i == j { diagonal[j] } else { near_flux(i, j) }
        };
        let single = move |i, j| {
            charge(j) * soft.kernel(offset(i, j).norm())
                + f64::from(i == j) * local
                + near_value(i, j)
        };
        [Box::new(adjoint), Box::new(single)]
    }

    /// d, which is summed when it is first needed.
    pub fn diagonal(&self) -> &[f64] {
        self.plans.diagonal.get_or(|| {
            self.diagonal_at(&Vec::from_iter(0..self.points.len()), |dipoles| {
                let mut sums = vec![0.0; self.points.len()];
                self.plans.full.apply(Dipole, dipoles, |_, [sum]| sum, &mut sums);
                sums
            })
        })
    }

    /// d at a `sample` of the points, where `sum` gives the potential of some dipoles there.
    ///
    /// d makes the flux of A f out of each closed body zero. A distant body adds nothing to it, but one
    /// across a narrow gap would, so such bodies have sums of their own. A sheet has its exact d.
    fn diagonal_at(&self, sample: &[usize], sum: impl Fn(&Dipoles) -> Vec<f64>) -> Vec<f64> {
        let points = &*self.points;
        let colours = self.plans.near.colours(points.bodies().count());
        let colour_of = |own: Component| (!own.is_sheet).then(|| colours[own.body as usize]);
        let mut diagonal = vec![0.0; points.len()];
        self.plans.near.add_diagonal(&mut diagonal);
        let all = points.regions.components().iter().filter_map(|own| colour_of(*own));
        for colour in BTreeSet::from_iter(all) {
            let is_own = |j: usize| colour_of(points.regions.component(j)) == Some(colour);
            let dipole = |j: usize| {
                f64::from(is_own(j)) * unit_charge(points.weights()[j]) * points.normals()[j]
            };
            let sums = sample.iter().zip(sum(&|j| gradient(dipole(j)).into()));
            sums.filter(|(i, _)| is_own(**i)).for_each(|(&i, sum)| diagonal[i] += sum);
        }
        sample
            .iter()
            .map(|&i| if points.regions.component(i).is_sheet { -0.5 } else { diagonal[i] })
            .collect()
    }

    /// What the soft sum lacks of S f, over f.
    fn local_term(&self) -> f64 {
        -self.points.delta * Smoothing::soft(self.points.order).lack(0.0)
    }

    /// The tolerance of the cheapest product that meets the `wanted` one, if it is no full product.
    pub fn loose_tolerance(&self, wanted: f64) -> Option<f64> {
        Some(self.plan_for(wanted).tolerance_for(wanted)).filter(|&t| t > self.summation.tolerance)
    }

    /// The plan whose sums to this tolerance are the cheapest.
    fn plan_for(&self, wanted: f64) -> &Plan {
        let (points, Summation { options, tolerance, .. }) = (&self.points, self.summation);
        let is_dear = tolerance <= SECOND_PLAN_BELOW || options.method != SumMethod::DualTree;
        let pays = is_dear && points.total <= SECOND_PLAN_POINTS && !options.overrides_accuracy();
        if !pays || wanted < LOOSE_TOLERANCE {
            return &self.plans.full;
        }
        let plan =
            || self.summation.loosened(LOOSE_TOLERANCE).plan(points, points.order, None).ok();
        self.plans.loose.get_or(plan).as_ref().unwrap_or(&self.plans.full)
    }

    /// Frees the plan for loose products, and returns the bytes that it held.
    pub fn drop_loose(&mut self) -> usize {
        self.plans.loose.take().flatten().map_or(0, |plan| plan.bytes())
    }

    /// Groups of up to eight neighbouring points.
    pub fn blocks(&self) -> impl IndexedParallelIterator<Item = &[u32]> {
        self.plans.full.groups()
    }

    /// The bytes that it holds, counting the seven numbers of each quadrature point.
    pub fn bytes(&self) -> usize {
        self.plans.full.bytes()
            + (7 + 1) * size_of::<f64>() * self.points.len()
            + self.plans.near.bytes()
    }

    /// About the bytes that the near correction will take for one kind of row, on all ranks.
    pub fn near_bytes(&self) -> usize {
        self.plans.near.expected_bytes()
    }

    /// The bytes that this rank receives from the others in one product.
    pub fn bytes_received(&self) -> usize {
        self.plans.full.bytes_received()
    }
}
