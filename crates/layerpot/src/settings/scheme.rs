//! The choices that define the discrete operator on a given grid.

use layerpot_geometry::Partition;
use layerpot_treecode::Order;

use super::delta::Delta;
use crate::error::Error;

/// The paper's partition has this θ, in degrees, and this a, where the user gives only the other.
const USUAL_ANGLE: f64 = 80.0;
const USUAL_BUMP: f64 = 4.0;

// The default scheme depends on `cells`, the size of the surface's features over h. Its constants
// gave the least errors on two ellipsoids, a torus and three blobs; see docs/accuracy.md.

/// The degree of the partition is this times `cells` to the power 2/3, up to a limit.
const DEGREE_AT_ONE_CELL: f64 = 4.2;
const HIGHEST_DEGREE: f64 = 84.0;
/// δ/h is the lower of two straight lines in log₂(`cells`). Each is given by its value at one cell
/// and its slope. The steep line keeps δ from smearing the features of a coarse grid.
const DELTA_LINES: [(f64, f64); 2] = [(2.3, 0.17), (1.7, 0.5)];
/// The least and the greatest default δ/h.
const DELTA_LIMITS: (f64, f64) = (1.7, 4.0);

/// With sharp edges, the order is 3 and δ/h is this. A higher order overshoots across thin walls and
/// sharp wedges, which makes the system singular, and a smaller δ lets the quadrature's error show.
const DELTA_AT_EDGES: f64 = 1.0;
/// δ/h for any other order on a surface that has the column rule. An excluded surface keeps order 9,
/// since its charges are only a few cells deep.
const WIDER_DELTA_AT_EDGES: f64 = 1.7;
/// The pieces of a mesh have exact areas, so its partition need not be smooth. This θ and this a give
/// 40% fewer points than the polynomial of the lowest degree, which level sets with edges get.
const PARTITION_OF_MESH: (f64, f64) = (60.0, 1.0);

/// A user's δ must be at least this many h, or it would smooth nothing that the grid can see.
const NARROWEST_DELTA: f64 = 0.1;
/// A δ of up to this many h is always allowed, so that the usual rules work on the coarsest grids.
pub(crate) const ORDINARY_DELTA: f64 = 5.0;

/// What the default scheme needs to know of a surface.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Texture {
    /// Its features have this many cells.
    Smooth { cells: f64 },
    /// It has an excluded surface, and no sharp edges.
    Bumpy,
    /// Some of it has sharp edges, and some of it is a level set.
    Edged,
    /// It is all meshes.
    Faceted,
}

/// How the kernels are smoothed, and how the quadrature shares the surface among the axes.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Scheme {
    /// The order in δ of the smoothing error. On a mesh or a formula with corners, order 9 is lowered
    /// to 3 unless `delta` is set.
    pub order: Order,
    /// The smoothing length δ. By default it is 2 to 4 times h, and the more cells the surface's
    /// features have, the larger that multiple is. With edges, it is h for order 3, and else 1.7h.
    pub delta: Option<Delta>,
    /// θ, in degrees, for the paper's partition of unity. If neither this nor `bump` is set, the
    /// partition is a polynomial whose degree suits the grid, or for a mesh has θ = 60° and a = 1. If
    /// only `bump` is, θ is 80°.
    pub angle: Option<f64>,
    /// The a of that partition's bump exp(a r²/(r² − 1)). If only `angle` is set, a is 4.
    pub bump: Option<f64>,
}

impl Default for Scheme {
    /// Order 9, with δ and the partition suited to the grid.
    fn default() -> Self {
        Self { order: Order::Nine, delta: None, angle: None, bump: None }
    }
}

impl Scheme {
    /// The paper's scheme, for bodies of size about 1: order 5, δ = 1.5h^(4/5), θ = 70°, a = 1.
    pub fn paper() -> Self {
        Self {
            order: Order::Five,
            delta: Some(Delta::new(1.5, 0.8)),
            angle: Some(70.0),
            bump: Some(1.0),
        }
    }

    /// This scheme, with the order that suits a surface with or without sharp edges.
    pub(crate) fn suited_to(self, is_sharp: bool) -> Self {
        let is_default = (self.order, self.delta) == (Order::Nine, None);
        Self { order: if is_default && is_sharp { Order::Three } else { self.order }, ..self }
    }

    /// The partition of unity on one grid.
    pub(crate) fn partition(&self, texture: Texture) -> Result<Partition, Error> {
        if self.angle.or(self.bump).is_some() {
            let (angle, bump) =
                (self.angle.unwrap_or(USUAL_ANGLE), self.bump.unwrap_or(USUAL_BUMP));
            return Ok(Partition::new(angle, bump)?);
        }
        let cells = match texture {
            Texture::Smooth { cells } => cells,
            Texture::Bumpy | Texture::Edged => 0.0,
            Texture::Faceted => {
                return Ok(Partition::new(PARTITION_OF_MESH.0, PARTITION_OF_MESH.1)?);
            }
        };
        // A higher degree is flatter where grid lines graze the surface, but steeper elsewhere.
        let degree = (DEGREE_AT_ONE_CELL * cells.powf(2.0 / 3.0)).min(HIGHEST_DEGREE);
        // Weights of degree 3k + 1 vanish faster there than those of the two degrees below.
        Ok(Partition::polynomial(3 * (degree as usize / 3).max(3) + 1))
    }

    pub(crate) fn check_smoothed(&self) -> Result<(), Error> {
        if self.order == Order::Zero { Err(Error::Unsmoothed) } else { Ok(()) }
    }

    /// δ on the grid of spacing `h`, or 0 with no smoothing. The longest side of the surface's
    /// box is `extent`.
    pub(crate) fn checked_delta(
        &self,
        h: f64,
        texture: Texture,
        extent: f64,
    ) -> Result<f64, Error> {
        if self.order == Order::Zero {
            return Ok(0.0);
        }
        let Some(rule) = self.delta else {
            let Texture::Smooth { cells } = texture else {
                return Ok(h * if self.order == Order::Three {
                    DELTA_AT_EDGES
                } else {
                    WIDER_DELTA_AT_EDGES
                });
            };
            let [gentle, steep] = DELTA_LINES.map(|(start, slope)| start + slope * cells.log2());
            return Ok(h * gentle.min(steep).clamp(DELTA_LIMITS.0, DELTA_LIMITS.1));
        };
        let (delta, min) = (rule.at(h), NARROWEST_DELTA * h);
        let max = (extent / 2.0).max(ORDINARY_DELTA * h);
        if (min..=max).contains(&delta) { Ok(delta) } else { Err(Error::Delta { delta, min, max }) }
    }
}
