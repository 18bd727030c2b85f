//! The near correction at a layer's own points.

use std::collections::BTreeSet;

use layerpot_base::Collective;

use super::pair::{ALIKE, Pair};
use super::sparse::{Entries, Sparse};
use super::surroundings::{Surroundings, Wanted};
use crate::once::Once;
use crate::potential::layer::SingleLayer;

/// The entries are counted in one leaf of so many, to learn whether they will fit.
const SAMPLE_STRIDE: usize = 17;

/// The shares of a whole face add up to 1 within this, on a thin surface. No finer grid lowers that.
const ERROR_OF_SHARES: f64 = 7e-4;

/// What is added to the rows in A.
#[derive(Default)]
struct ForFluxes {
    entries: Sparse,
    /// Minus the sum of each point's entries for its own body, which makes the flux out of that body zero.
    diagonal: Vec<(u32, f64)>,
    /// Each two bodies that are within reach of each other, on any rank. The lower number is last.
    close_bodies: BTreeSet<(u32, u32)>,
}

/// What is added to the rows in S.
#[derive(Default)]
struct ForRows {
    entries: Sparse,
    /// For each point that is not on a plain face, its local term less that of a plain face, and how
    /// narrow its face is.
    diagonal: Vec<(u32, f64, Narrowness)>,
}

/// How far the face at a point is from a whole plane, within δ.
#[derive(Clone, Copy)]
pub(in crate::potential) struct Narrowness {
    /// −ln of the share of its tangent plane that the face covers.
    pub of_face: f32,
    /// That, and the error of the shares themselves, times exp(−λ²) of the gap to any other body.
    pub in_gap: f32,
}

impl Narrowness {
    fn new(pairs: &[Pair], body: u32) -> Self {
        let own_face = pairs.iter().filter(|pair| pair.is_on_one_side && pair.cosine > ALIKE);
        let covered: f64 = own_face.map(|pair| pair.share * pair.cosine).sum();
        let of_face = -covered.clamp(f64::MIN_POSITIVE, 1.0).ln();
        let others = pairs.iter().filter(|pair| pair.body != body && pair.is_facing);
        let gap = others.map(|pair| pair.height.abs()).fold(f64::INFINITY, f64::min);
        Self {
            of_face: of_face as f32,
            in_gap: ((of_face + ERROR_OF_SHARES) * (-gap * gap).exp()) as f32,
        }
    }
}

/// Each part is made when it is first needed, and all ranks must ask for it together.
pub(in crate::potential) struct Correction {
    /// There are none if every point has only its own side of a closed body within reach.
    surroundings: Option<Surroundings>,
    fluxes: Once<ForFluxes>,
    rows: Once<ForRows>,
}

/// L c, which is the entry of A for a source that faces the target.
fn flux_entry(near: &Surroundings, pair: &Pair) -> f64 {
    let field = pair.share * near.profiles().field.at(pair.height) * pair.height.signum();
    if pair.is_facing { field * pair.cosine } else { 0.0 }
}

fn entries(pairs: &[Pair], entry: impl Fn(&Pair) -> f64) -> Entries {
    let all = pairs.iter().map(|pair| (pair.source, entry(pair) as f32));
    Vec::from_iter(all.filter(|(_, entry)| *entry != 0.0)).as_slice().into()
}

impl Correction {
    pub fn new(layer: &SingleLayer) -> Self {
        let surroundings = Surroundings::of_points(layer).filter(Surroundings::has_others);
        Self { surroundings, fluxes: Once::default(), rows: Once::default() }
    }

    fn for_fluxes(&self) -> &ForFluxes {
        self.fluxes.get_or(|| {
            let Some(near) = &self.surroundings else { return ForFluxes::default() };
            let mut own = ForFluxes::default();
            let rows = near.rows(Wanted::Others, |i, pairs| {
                let body = near.points.body(i) as u32;
                let own_body = pairs.iter().filter(|pair| pair.body == body);
                let diagonal = -own_body.map(|pair| flux_entry(near, pair)).sum::<f64>();
                let lower: BTreeSet<u32> =
                    pairs.iter().map(|p| p.body).filter(|k| *k < body).collect();
                (entries(pairs, |pair| flux_entry(near, pair)), diagonal, Vec::from_iter(lower))
            });
            let entries = rows.into_iter().map(|(i, (entries, diagonal, lower))| {
                let body = near.points.body(i as usize) as u32;
                own.close_bodies.extend(lower.into_iter().map(|other| (body, other)));
                own.diagonal.push((i, diagonal));
                (i, entries)
            });
            own.entries = entries.collect();
            own.close_bodies = near.points.ranks.joined(own.close_bodies).into_iter().collect();
            own
        })
    }

    fn for_rows<P>(&self, layer: &SingleLayer<P>) -> &ForRows {
        self.rows.get_or(|| {
            let made =
                self.surroundings.is_none().then(|| Surroundings::of_points(layer)).flatten();
            let Some(near) = self.surroundings.as_ref().or(made.as_ref()) else {
                return ForRows::default();
            };
            let (delta, soft) = (near.points.delta, &near.profiles().soft);
            let local = |pair: &Pair| -delta * pair.share * soft.at(pair.height);
            let row = |i: usize, pairs: &[Pair]| {
                let is_level =
                    |pair: &Pair| pair.is_on_one_side && pair.height == 0.0 && pair.cosine > ALIKE;
                (near.points.regions.component(i).is_sheet || !pairs.iter().all(is_level)).then(
                    || {
                        let term =
                            pairs.iter().filter(|pair| pair.is_on_one_side).map(local).sum::<f64>()
                                + delta * soft.at(0.0);
                        let others =
                            entries(
                                pairs,
                                |pair| if pair.is_on_one_side { 0.0 } else { local(pair) },
                            );
                        (others, term, Narrowness::new(pairs, near.points.body(i) as u32))
                    },
                )
            };
            let rows =
                near.rows(Wanted::All, row).into_iter().filter_map(|(i, row)| Some((i, row?)));
            let (entries, diagonal): (Vec<_>, _) =
                rows.map(|(i, row)| ((i, row.0), (i, row.1, row.2))).unzip();
            ForRows { entries: entries.into_iter().collect(), diagonal }
        })
    }

    /// `entries` times `x`, or nothing if that is zero. All ranks must call it together.
    fn product(&self, entries: &Sparse, x: &[f64]) -> Vec<f64> {
        let Some(all) = self.surroundings.as_ref().map(|near| near.spread(x)) else {
            return Vec::new();
        };
        let mut sums = vec![0.0; if entries.is_empty() { 0 } else { x.len() }];
        entries.add_product(&all, &mut sums);
        sums
    }

    /// What A `density` gains off its diagonal, or nothing if that is zero.
    pub fn fluxes(&self, density: &[f64]) -> Vec<f64> {
        self.product(&self.for_fluxes().entries, density)
    }

    /// Adds its share of the `diagonal` of A.
    pub fn add_diagonal(&self, diagonal: &mut [f64]) {
        self.for_fluxes().diagonal.iter().for_each(|&(i, term)| diagonal[i as usize] += term);
    }

    /// A colour for each of so many `bodies`, such that no two of one colour are within reach.
    pub fn colours(&self, bodies: usize) -> Vec<usize> {
        let (close, mut colours) = (&self.for_fluxes().close_bodies, Vec::with_capacity(bodies));
        for body in 0..bodies as u32 {
            let lower = close.range((body, 0)..(body + 1, 0));
            let taken: BTreeSet<usize> = lower.map(|&(_, other)| colours[other as usize]).collect();
            colours.extend((0..).find(|colour| !taken.contains(colour)));
        }
        colours
    }

    /// What the soft S `density` of a `layer` gains over its plain local term, or nothing if that is zero.
    pub fn soft_values<P>(&self, layer: &SingleLayer<P>, density: &[f64]) -> Vec<f64> {
        let ForRows { entries, diagonal } = self.for_rows(layer);
        let mut sums = self.product(entries, density);
        sums.resize(if diagonal.is_empty() { sums.len() } else { density.len() }, 0.0);
        diagonal.iter().for_each(|&(i, term, _)| sums[i as usize] += term * density[i as usize]);
        sums
    }

    /// The points whose faces are narrow beside δ, each with its narrowness.
    pub fn narrowness<P>(
        &self,
        layer: &SingleLayer<P>,
    ) -> impl Iterator<Item = (usize, Narrowness)> {
        self.for_rows(layer).diagonal.iter().map(|&(i, _, narrowness)| (i as usize, narrowness))
    }

    /// What the entry (i, j) of A gains off its diagonal.
    pub fn flux_entries(&self) -> impl Fn(usize, usize) -> f64 + Sync {
        let entries = &self.for_fluxes().entries;
        |i, j| entries.entry(i, j)
    }

    /// What that of the soft S gains.
    pub fn soft_entries<P>(
        &self,
        layer: &SingleLayer<P>,
    ) -> impl Fn(usize, usize) -> f64 + Sync + use<'_, P> {
        let ForRows { entries, diagonal } = self.for_rows(layer);
        |i, j| match diagonal.binary_search_by_key(&i, |(row, ..)| *row as usize) {
            Ok(k) if i == j => diagonal[k].1,
            _ => entries.entry(i, j),
        }
    }

    /// Adds what S `density` gains to its `values`. That is needed once in a solve, so it is not stored.
    pub fn add_values(&self, density: &[f64], values: &mut [f64]) {
        let Some(near) = &self.surroundings else { return };
        let all = near.spread(density);
        let rows = near.rows(Wanted::Others, |_, pairs| near.value(pairs, &all));
        rows.into_iter().for_each(|(i, gain)| values[i as usize] += gain);
    }

    /// Adds what Aᵀ `values` gains off its diagonal to the `product`.
    pub fn add_transposed(&self, values: &[f64], product: &mut [f64]) {
        let Some(near) = &self.surroundings else { return };
        let all = near.spread(values);
        // Seen from its other end, a pair has the other weight. Its height changes sign if c > 0.
        let term = |pair: &Pair| {
            let weight = near.source(pair.source as usize).1.max(f64::MIN_POSITIVE);
            -pair.cosine.signum() * flux_entry(near, pair) / weight * all[pair.source as usize]
        };
        for (j, sum) in near.rows(Wanted::Others, |_, pairs| pairs.iter().map(term).sum::<f64>()) {
            product[j as usize] += near.points.weights()[j as usize] * sum;
        }
    }

    /// About the bytes that the entries of one kind of row take, on all ranks together.
    pub fn expected_bytes(&self) -> usize {
        let count = |near: &Surroundings| near.points.ranks.total(near.count_others(SAMPLE_STRIDE));
        size_of::<(u32, f32)>() * self.surroundings.as_ref().map_or(0, count)
    }

    /// The bytes that its entries for A hold.
    pub fn bytes(&self) -> usize {
        self.for_fluxes().entries.bytes()
    }
}
