//! Which totals of the density are given, and which constants are free.
//!
//! A *border* is one more equation, for Σ w f over some sheets, and one more unknown. A conductor
//! has one for its charge. A bounded *space* has one if its conditions do not fix the constant in
//! u. A space is a region of the solved side, joined with those that a conductor or a dielectric
//! links it to.

use layerpot_geometry::{Forest, Side};

use super::rows::Law;
use crate::grid::{Grid, Zones};

/// α keeps its sign in a space if |∫α| is above this share of ∫|α|.
const ONE_SIGN: f64 = 0.5;

/// What a border is for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Border {
    /// The charge of this body.
    Charge { body: usize },
    /// A space that has only given fluxes, so that its constant is free.
    Free,
    /// A space whose constant only Robin's α fixes. A small α would make the system all but singular.
    Robin,
}

#[derive(Clone, Debug)]
pub(crate) struct Borders {
    /// Those of bodies come first, in their order.
    pub kinds: Vec<Border>,
    /// The sheets that each one covers.
    pub zones: Zones,
    /// For each bounded region of the solved side, the border that stands for its constant.
    pub of_region: Vec<Option<usize>>,
    /// The same for the space that each conductor or dielectric is in.
    around_body: Vec<Option<usize>>,
}

impl Borders {
    /// The borders for a law on each body. `alpha` has a value for each point, unless no law needs it.
    pub fn new(grid: &Grid, side: Side, laws: &[Law], alpha: &[f64]) -> Self {
        let (sheets, regions) = (grid.regions().tables().1, grid.regions().count(side));
        let is_linking = |law: Law| matches!(law, Law::Conductor | Law::Dielectric { .. });
        // The regions are followed by the unbounded one, and then by the bodies.
        let region = |&(body, cavity): &(u32, Option<u32>)| match side {
            Side::Interior => body,
            Side::Exterior => cavity.unwrap_or(regions as u32),
        };
        let mut forest = Forest::new(regions + 1 + laws.len());
        for sheet in sheets.iter().filter(|(body, _)| is_linking(laws[*body as usize])) {
            forest.join(region(sheet), regions as u32 + 1 + sheet.0);
        }
        let spaces = forest.labels();
        let space = |sheet| spaces[region(sheet) as usize];

        let mut is_fixed = vec![false; spaces.len()];
        is_fixed[spaces[regions] as usize] = true;
        for sheet in sheets.iter().filter(|(body, _)| laws[*body as usize] == Law::Value) {
            is_fixed[space(sheet) as usize] = true;
        }
        let walls: Zones = sheets.iter().map(|sheet| Some(space(sheet))).collect();
        let [net, whole] = [|a: f64| a, f64::abs].map(|of| match laws.contains(&Law::Robin) {
            true => grid.integral_by(&walls, |i| of(alpha[i])),
            false => vec![0.0; walls.count()],
        });

        let mut kinds = Vec::new();
        let mut add = |kind: Option<Border>| {
            kinds.push(kind?);
            Some(kinds.len() - 1)
        };
        let of_body: Vec<Option<usize>> = (laws.iter().enumerate())
            .map(|(body, law)| {
                let is_known =
                    matches!(law, Law::Conductor | Law::Dielectric { has_sources: false, .. });
                add(is_known.then_some(Border::Charge { body }))
            })
            .collect();
        let of_space: Vec<Option<usize>> = (0..spaces.len())
            .map(|k| match (k < walls.count() && !is_fixed[k]).then(|| (net[k], whole[k]))? {
                (_, 0.0) => add(Some(Border::Free)),
                (net, whole) => add((net.abs() > ONE_SIGN * whole).then_some(Border::Robin)),
            })
            .collect();
        let border = |sheet: &(u32, _)| match is_linking(laws[sheet.0 as usize]) {
            true => of_body[sheet.0 as usize],
            false => of_space[spaces[region(sheet) as usize] as usize],
        };
        let constants = |spaces: &[u32]| spaces.iter().map(|&k| of_space[k as usize]).collect();
        Self {
            zones: sheets.iter().map(|sheet| border(sheet).map(|k| k as u32)).collect(),
            of_region: constants(&spaces[..regions]),
            around_body: constants(&spaces[regions + 1..]),
            kinds,
        }
    }

    /// The total Σ w f of each border, where the bodies have these `charges`.
    pub fn totals(&self, charges: &[f64]) -> Vec<f64> {
        let total = |kind: &Border| match kind {
            Border::Charge { body } => -charges.get(*body).unwrap_or(&0.0),
            Border::Free | Border::Robin => 0.0,
        };
        self.kinds.iter().map(total).collect()
    }

    /// For each border of a space, the sum of the `values` of the bodies in that space.
    pub fn enclosed(&self, values: impl IntoIterator<Item = f64>) -> Vec<f64> {
        let mut sums = vec![0.0; self.kinds.len()];
        for (border, value) in self.around_body.iter().zip(values) {
            border.iter().for_each(|&k| sums[k] += value);
        }
        sums
    }
}
