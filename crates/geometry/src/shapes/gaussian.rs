//! The Gaussian surface of a molecule.

use super::atoms::{GROUP, Group, Lanes, MulAdd, NEGLIGIBLE, SATURATION};
use super::balls::{Ball, check_atoms};
use crate::space::{Aabb, GeometryError, LevelSet, Sample, SearchBox, Vec3};

/// φ = −log Σ exp(−d (|x − x_k|² − R_k²)). One atom gives the sphere of radius R.
#[derive(Clone, Debug)]
pub struct GaussianSurface {
    decay: f64,
    count: usize,
    /// A k-d tree, in depth-first order, and the atoms of its leaves.
    nodes: Vec<Node>,
    groups: Vec<Group>,
}

#[derive(Clone, Debug)]
struct Node {
    centres: Aabb,
    /// The squared distance past which all its atoms are negligible.
    reach: f64,
    /// The index of its first group.
    group: usize,
    /// The node after its subtree.
    next: usize,
}

impl GaussianSurface {
    /// The surface of these centres and radii, with the decay d.
    pub fn new(mut balls: Vec<Ball>, decay: f64) -> Result<Self, GeometryError> {
        if !(decay > 0.0 && decay.is_finite()) {
            return Err(GeometryError::Shape(format!(
                "the decay of a Gaussian surface must be positive and finite, not {decay}"
            )));
        }
        check_atoms(&balls)?;
        let mut surface = Self { decay, count: balls.len(), nodes: vec![], groups: vec![] };
        surface.add_subtree(&mut balls);
        Ok(surface)
    }

    fn add_subtree(&mut self, balls: &mut [Ball]) {
        let (index, centres) = (self.nodes.len(), Aabb::enclosing(balls.iter().map(|ball| ball.0)));
        let largest = balls.iter().map(|ball| ball.1 * ball.1).fold(0.0, f64::max);
        let (reach, group) = (largest + NEGLIGIBLE / self.decay, self.groups.len());
        self.nodes.push(Node { centres, reach, group, next: 0 });
        if balls.len() <= GROUP {
            self.groups.push(Group::new(balls));
        } else {
            let (axis, half) = (centres.size().imax(), balls.len().div_ceil(GROUP) / 2 * GROUP);
            balls.select_nth_unstable_by(half, |a, b| a.0[axis].total_cmp(&b.0[axis]));
            self.add_subtree(&mut balls[..half]);
            self.add_subtree(&mut balls[half..]);
        }
        self.nodes[index].next = self.nodes.len();
    }

    /// Adds up `N` numbers over at least the atoms that matter somewhere in `cell`. `add` runs with
    /// the processor's widest instructions, if it is marked `#[inline(always)]`.
    #[inline(always)]
    fn sum_near<const N: usize>(
        &self,
        cell: &Aabb,
        add: impl Fn(&Group, MulAdd, &mut [Lanes; N]),
    ) -> [f64; N] {
        let sums = pulp::Arch::new().dispatch(Walk { surface: self, cell, add });
        sums.map(|lanes| lanes.iter().sum())
    }
}

/// The work of [`GaussianSurface::sum_near`], which is compiled for each instruction set.
struct Walk<'a, F, const N: usize> {
    surface: &'a GaussianSurface,
    cell: &'a Aabb,
    add: F,
}

impl<F: Fn(&Group, MulAdd, &mut [Lanes; N]), const N: usize> pulp::WithSimd for Walk<'_, F, N> {
    type Output = [Lanes; N];

    #[inline(always)]
    fn with_simd<S: pulp::Simd>(self, _: S) -> Self::Output {
        let (mut sums, mut index) = ([[0.0; GROUP]; N], 0);
        while let Some(node) = self.surface.nodes.get(index) {
            let matters = node.centres.squared_gap(self.cell) < node.reach;
            if matters && node.next == index + 1 {
                (self.add)(
                    &self.surface.groups[node.group],
                    MulAdd { is_fused: S::F64_LANES > 1 },
                    &mut sums,
                );
            }
            index = if matters { index + 1 } else { node.next };
        }
        sums
    }
}

impl LevelSet for GaussianSurface {
    fn sample(&self, point: Vec3) -> Sample {
        let [x, y, z, sum] = self.sum_near(
            &Aabb::around(point, Vec3::zeros()),
            #[inline(always)]
            |group, mul_add, sums| {
                let mut offsets = group.centres;
                for (axis, offsets) in offsets.iter_mut().enumerate() {
                    offsets.iter_mut().for_each(|x| *x = point[axis] - *x);
                }
                let terms = group.terms(self.decay, &offsets, mul_add);
                for (sums, factors) in sums.iter_mut().zip(offsets.iter().chain(&[[1.0; GROUP]])) {
                    (0..GROUP).for_each(|i| sums[i] = mul_add.of(terms[i], factors[i], sums[i]));
                }
            },
        );
        let sum = sum + (-SATURATION).exp();
        Sample { value: -sum.ln(), gradient: Vec3::new(x, y, z) * (2.0 * self.decay / sum) }
    }

    fn bounds(&self) -> Aabb {
        // On the surface, some atom gives at least its share of the sum.
        let Node { centres, reach, .. } = self.nodes[0];
        centres.grown(1.001 * (reach + ((self.count as f64).ln() - NEGLIGIBLE) / self.decay).sqrt())
    }

    fn range(&self, cell: &Aabb) -> (f64, f64) {
        let [most, least] = self.sum_near(
            cell,
            #[inline(always)]
            |group, mul_add, sums| {
                let [mut near, mut far] = [group.centres; 2];
                for axis in 0..3 {
                    for (i, x) in group.centres[axis].iter().enumerate() {
                        let (below, above) = (cell.min[axis] - x, x - cell.max[axis]);
                        (near[axis][i], far[axis][i]) =
                            (below.max(above).max(0.0), below.min(above));
                    }
                }
                for (sums, offsets) in sums.iter_mut().zip([near, far]) {
                    let terms = group.terms(self.decay, &offsets, mul_add);
                    (0..GROUP).for_each(|i| sums[i] += terms[i]);
                }
            },
        );
        (-f64::ln(most), -f64::ln(least))
    }
}
