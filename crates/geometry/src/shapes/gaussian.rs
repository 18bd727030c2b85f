//! The Gaussian surface of a molecule.

use std::ops::Range;

use crate::space::{Aabb, GeometryError, LevelSet, Sample, Vec3};

/// Terms below exp(−this) are left out. On the surface they add up to 1.
const NEGLIGIBLE: f64 = 30.0;
/// Exponents are kept within ± this, so that nothing overflows deep inside an atom or far from all.
const SATURATION: f64 = 600.0;
/// The most atoms in a leaf of the tree.
const LEAF_SIZE: usize = 16;

/// A centre and a radius.
type Ball = (Vec3, f64);

/// φ = −log Σ exp(−d (|x − x_k|² − R_k²)). One atom gives the sphere of radius R.
#[derive(Clone, Debug)]
pub struct GaussianSurface {
    decay: f64,
    balls: Vec<Ball>,
    /// A k-d tree, in depth-first order.
    nodes: Vec<Node>,
}

#[derive(Clone, Debug)]
struct Node {
    centres: Aabb,
    /// The squared distance past which all its atoms are negligible.
    reach: f64,
    balls: Range<usize>,
    /// The node after its subtree.
    next: usize,
}

impl GaussianSurface {
    /// The surface of these centres and radii, with the decay d.
    pub fn new(mut balls: Vec<Ball>, decay: f64) -> Result<Self, GeometryError> {
        let is_bad = |(centre, radius): &Ball| {
            !((centre.norm() + radius * radius).is_finite() && *radius >= 0.0)
        };
        let cause = if !(decay > 0.0 && decay.is_finite()) {
            format!("the decay of a Gaussian surface must be positive and finite, not {decay}")
        } else if let Some(index) = balls.iter().position(is_bad) {
            format!(
                "atom {index} (counting from 0) needs a finite centre, and a finite radius of 0 or more"
            )
        } else if balls.iter().all(|(_, radius)| *radius == 0.0) {
            "a molecule needs an atom with a radius above 0".into()
        } else {
            let mut nodes = Vec::new();
            build(&mut balls, 0, decay, &mut nodes);
            return Ok(Self { decay, balls, nodes });
        };
        Err(GeometryError::Shape(cause))
    }

    /// Visits at least the atoms that matter somewhere in `cell`.
    #[inline]
    fn near(&self, cell: &Aabb, mut visit: impl FnMut(Vec3, f64)) {
        let mut index = 0;
        while let Some(node) = self.nodes.get(index) {
            let matters = node.centres.gap(cell).powi(2) < node.reach;
            if matters && node.next == index + 1 {
                self.balls[node.balls.clone()]
                    .iter()
                    .for_each(|(centre, radius)| visit(*centre, *radius));
            }
            index = if matters { index + 1 } else { node.next };
        }
    }

    #[inline]
    fn term(&self, offset: Vec3, radius: f64) -> f64 {
        let exponent = self.decay * (radius * radius - offset.norm_squared());
        if exponent < -NEGLIGIBLE { 0.0 } else { exponent.min(SATURATION).exp() }
    }
}

fn build(balls: &mut [Ball], first: usize, decay: f64, nodes: &mut Vec<Node>) {
    let (index, centres) = (nodes.len(), Aabb::enclosing(balls.iter().map(|ball| ball.0)));
    let reach = balls.iter().map(|ball| ball.1 * ball.1).fold(0.0, f64::max) + NEGLIGIBLE / decay;
    nodes.push(Node { centres, reach, balls: first..first + balls.len(), next: 0 });
    if balls.len() > LEAF_SIZE {
        let (axis, half) = (centres.size().imax(), balls.len() / 2);
        balls.select_nth_unstable_by(half, |a, b| a.0[axis].total_cmp(&b.0[axis]));
        build(&mut balls[..half], first, decay, nodes);
        build(&mut balls[half..], first + half, decay, nodes);
    }
    nodes[index].next = nodes.len();
}

impl LevelSet for GaussianSurface {
    fn sample(&self, point: Vec3) -> Sample {
        let (mut sum, mut moment) = ((-SATURATION).exp(), Vec3::zeros());
        self.near(&Aabb::around(point, Vec3::zeros()), |centre, radius| {
            let term = self.term(point - centre, radius);
            sum += term;
            moment += term * (point - centre);
        });
        Sample { value: -sum.ln(), gradient: moment * (2.0 * self.decay / sum) }
    }

    fn bounds(&self) -> Aabb {
        // On the surface, some atom gives at least its share of the sum.
        let Node { centres, reach, .. } = self.nodes[0];
        centres.grown(
            1.001 * (reach + ((self.balls.len() as f64).ln() - NEGLIGIBLE) / self.decay).sqrt(),
        )
    }

    fn range(&self, cell: &Aabb) -> (f64, f64) {
        let (mut most, mut least) = (0.0, 0.0);
        self.near(cell, |centre, radius| {
            let (near, far) = cell.reach_from(centre);
            most += self.term(near, radius);
            least += self.term(far, radius);
        });
        (-f64::ln(most), -f64::ln(least))
    }
}
