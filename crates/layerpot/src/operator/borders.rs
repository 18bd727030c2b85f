//! Which totals of the density are given, and which constants are free.
//!
//! A *border* is one more equation, for Σ w f over some components, and one more unknown. A conductor
//! has one for its charge. A bounded *domain* has one if its conditions do not fix the constant in
//! u. A domain is a region of the solved side, joined with those that a conductor or a dielectric
//! links it to.

use layerpot_geometry::{Component, Forest, Side};

use super::condition::ConditionKind;
use crate::points::{PointSet, Zones};

/// α keeps its sign in a domain if |∫α| is above this share of ∫|α|.
const ONE_SIGN: f64 = 0.5;

/// What a border is for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Border {
    /// The charge of this body.
    Charge { body: usize },
    /// A domain that has only given fluxes, so that its constant is free.
    Free,
    /// A domain whose constant only Robin's α fixes. A small α would make the system all but singular.
    Robin,
}

#[derive(Clone, Debug)]
pub(crate) struct Borders {
    /// Those of bodies come first, in their order.
    pub kinds: Vec<Border>,
    /// The components that each one covers.
    pub zones: Zones,
    /// For each bounded region of the solved side, the border that stands for its constant.
    pub of_region: Vec<Option<usize>>,
    /// The same for the domain that each conductor or dielectric is in.
    around_body: Vec<Option<usize>>,
}

impl Borders {
    /// The borders for a condition on each body. `alpha` has a value for each point, or none.
    pub fn new(points: &PointSet, side: Side, conditions: &[ConditionKind], alpha: &[f64]) -> Self {
        let (components, regions) = (points.regions.components(), points.regions.count(side));
        let condition = |component: &Component| conditions[component.body as usize];
        // The regions are followed by the unbounded one, and then by the bodies.
        let region = |component: &Component| component.region(side).unwrap_or(regions as u32);
        let mut forest = Forest::new(regions + 1 + conditions.len());
        for component in components.iter().filter(|component| condition(component).links_regions())
        {
            forest.join(region(component), regions as u32 + 1 + component.body);
        }
        let domains = forest.labels();
        let domain = |component: &Component| domains[region(component) as usize];

        let mut is_fixed = vec![false; domains.len()];
        is_fixed[domains[regions] as usize] = true;
        for component in components.iter().filter(|component| condition(component).gives_value()) {
            is_fixed[domain(component) as usize] = true;
        }
        let walls: Zones = components.iter().map(|component| Some(domain(component))).collect();
        let [net, whole] = [|a: f64| a, f64::abs]
            .map(|of| points.integral_by(&walls, |i| alpha.get(i).map_or(0.0, |a| of(*a))));

        let mut kinds = Vec::new();
        let mut add = |kind: Option<Border>| {
            kinds.push(kind?);
            Some(kinds.len() - 1)
        };
        let of_body: Vec<Option<usize>> = (conditions.iter().enumerate())
            .map(|(body, kind)| add(kind.gives_charge().then_some(Border::Charge { body })))
            .collect();
        let of_domain: Vec<Option<usize>> = (0..domains.len())
            .map(|k| match (k < walls.count() && !is_fixed[k]).then(|| (net[k], whole[k]))? {
                (_, 0.0) => add(Some(Border::Free)),
                (net, whole) => add((net.abs() > ONE_SIGN * whole).then_some(Border::Robin)),
            })
            .collect();
        let border = |component: &Component| match condition(component).links_regions() {
            true => of_body[component.body as usize],
            false => of_domain[domain(component) as usize],
        };
        let constants = |domains: &[u32]| domains.iter().map(|&k| of_domain[k as usize]).collect();
        Self {
            zones: components.iter().map(|component| border(component).map(|k| k as u32)).collect(),
            of_region: constants(&domains[..regions]),
            around_body: constants(&domains[regions + 1..]),
            kinds,
        }
    }

    /// The total Σ w f of each border, where the bodies have these `charges`.
    pub(super) fn totals(&self, charges: &[f64]) -> Vec<f64> {
        let total = |kind: &Border| match kind {
            Border::Charge { body } => -charges.get(*body).unwrap_or(&0.0),
            Border::Free | Border::Robin => 0.0,
        };
        self.kinds.iter().map(total).collect()
    }

    /// For each border of a domain, the sum of the `values` of the bodies in that domain.
    pub fn enclosed(&self, values: impl IntoIterator<Item = f64>) -> Vec<f64> {
        let mut sums = vec![0.0; self.kinds.len()];
        for (border, value) in self.around_body.iter().zip(values) {
            border.iter().for_each(|&k| sums[k] += value);
        }
        sums
    }
}
