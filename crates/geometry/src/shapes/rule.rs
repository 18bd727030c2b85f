//! All that depends on how regular a surface is, in one table.
//!
//! Other code reads the entry that it needs, and never asks what kind of surface it has.

use std::f64::consts::PI;

use crate::quadrature::Partition;

// The scheme of a smooth surface depends on `cells`, the size of its features over h. These constants
// gave the least errors on two ellipsoids, a torus and three blobs; see docs/accuracy.md.

/// The degree of the partition is this times `cells` to the power 2/3.
const DEGREE_AT_ONE_CELL: f64 = 4.2;
/// δ/h is the lower of two straight lines in log₂(`cells`). Each is given by its value at one cell
/// and its slope. The steep line keeps δ from smearing the features of a coarse grid.
const DELTA_LINES: [(f64, f64); 2] = [(2.3, 0.17), (1.7, 0.5)];
/// The least and the greatest δ/h.
const DELTA_LIMITS: (f64, f64) = (1.7, 4.0);
/// The quadrature's error is seldom below this factor times `cells` to the minus this order.
const QUADRATURE_ERROR: (f64, i32) = (100.0, 7);

/// δ/h with the column rule, for order 3 and for the others. A smaller δ lets the quadrature's error
/// show.
const DELTA_OF_COLUMNS: (f64, f64) = (1.0, 1.7);

/// δ/h for order 3 on a thin surface with gaps. With δ = h, sums of a Gaussian over the points are off by
/// up to 3e-3, and so is the capacitance of a gap that is much narrower than δ. This leaves a tenth of that.
const DELTA_IN_GAPS: f64 = 1.25;

/// Where the normal turns by more than this, which is 123°, the near correction counts two faces as opposed.
const WEDGE_TURN: f64 = 2.153;

/// The quadrature, the default scheme and the expected order of one part, or of a whole surface.
#[derive(Clone, Copy, Debug)]
pub struct Rule {
    /// A surface takes the rule of its roughest part.
    roughness: u8,
    /// The partition of unity, where features have so many cells.
    pub partition: fn(cells: f64) -> Partition,
    /// How many cells a quadrature point may be from the surface.
    pub offset: f64,
    /// Whether a small body can lie unseen between the points.
    pub may_miss_bodies: bool,

    /// The order of the smoothing.
    pub smoothing: u32,
    /// δ/h for an order of smoothing, where features have so many cells.
    pub delta: fn(order: u32, cells: f64) -> f64,
    /// Whether sums have the near correction. A thick body with no wedge gains nothing from it, and would
    /// take up to 40% longer.
    pub corrects_near: bool,
    /// Whether the surface is largely thin. Its conductors then have rows in S, and a wall or a gap is
    /// resolved by one cell.
    pub is_thin: bool,
    /// The tolerance of a solve that is given neither a grid nor a tolerance.
    pub usual_tolerance: f64,
    /// The loosest tolerance that the solver has by default on a given grid.
    pub loosest_solver: f64,
    /// On a given grid, unresolved features bring a warning if they may cause this much error.
    pub notable_error: f64,
    /// A picture is painted from at least this many points, so that edges look sharp.
    pub picture_points: f64,

    /// The order of the error, if the surface fixes it. If not, it rises as the surface is resolved.
    pub known_order: Option<KnownOrder>,
    /// The least and the greatest order that u is trusted to show at one point, and the same for ∇u.
    pub local_orders: [(f64, f64); 2],

    /// Whether the points of any grid show its curvature. If not, only its pilot is searched for
    /// features, by tests of which side a point is on.
    pub(crate) shows_curvature: bool,
    /// Whether its normal may jump along a curve.
    pub(crate) normal_jumps: bool,
    /// A wall or a gap is as hard to resolve as a bend whose radius is this share of its width.
    pub(crate) share_of_width: f64,
    /// The most cubes that the search for bodies halves at one depth, within one cell of the pilot.
    /// A small body needs a few dozen. Along an edge the count doubles at each depth.
    pub(crate) crowd: usize,
}

/// The order in h at which the error of an energy falls.
#[derive(Clone, Copy, Debug)]
pub struct KnownOrder {
    /// That of the leading term.
    pub leading: f64,
    /// The least that any term may have.
    pub least: f64,
    /// An extrapolated number may be off by this share of its correction, after three grids and after
    /// more. They were fitted on ten meshes and formulas, three molecules, and `benches/tolerance`.
    pub scatter: (f64, f64),
}

impl Rule {
    /// For a smooth level set: the crossings of grid lines.
    pub const SMOOTH: Self = Self {
        roughness: 0,
        partition: polynomial,
        offset: 0.02,
        may_miss_bodies: true,
        smoothing: 9,
        delta: |_, cells| {
            let [gentle, steep] = DELTA_LINES.map(|(start, slope)| start + slope * cells.log2());
            gentle.min(steep).clamp(DELTA_LIMITS.0, DELTA_LIMITS.1)
        },
        corrects_near: false,
        is_thin: false,
        usual_tolerance: 1e-5,
        // It keeps a coarse grid's result fit to compare with others.
        loosest_solver: 1e-8,
        notable_error: 0.0,
        picture_points: 0.0,
        known_order: None,
        local_orders: [(1.0, 5.0), (0.5, 4.0)],
        shows_curvature: true,
        normal_jumps: false,
        share_of_width: 1.0 / 3.0,
        crowd: 512,
    };

    /// For an excluded surface, whose curvature jumps every few cells: the column rule. It keeps
    /// order 9, since its charges are only a few cells deep.
    pub(super) const BUMPY: Self = Self {
        roughness: 1,
        partition: |_| polynomial(0.0),
        // A point is the mean of some pieces, which may lie on both sides of a step.
        offset: 2.0,
        may_miss_bodies: false,
        delta: |order, _| if order == 3 { DELTA_OF_COLUMNS.0 } else { DELTA_OF_COLUMNS.1 },
        usual_tolerance: 1e-3,
        // The tightest that single precision meets.
        loosest_solver: 1e-6,
        // Real parts are full of features that are too small to matter.
        notable_error: 1e-2,
        picture_points: 4e5,
        // It has no term of low order, but its numbers jump from grid to grid.
        known_order: Some(KnownOrder { leading: 2.0, least: 2.0, scatter: (0.5, 0.35) }),
        shows_curvature: false,
        // A wall is then resolved at 3δ. A plate's added mass is as accurate there as a cube's, and
        // at 2δ it is 7% too low.
        share_of_width: 0.5,
        crowd: 48,
        ..Self::SMOOTH
    };

    /// For a level set whose normal turns by this angle at its edges.
    pub(super) fn creased(turn: f64) -> Self {
        let leading = 2.0 * PI / (PI + turn);
        Self {
            roughness: 2,
            // A higher order overshoots across thin walls and wedges, and makes the system singular.
            smoothing: 3,
            known_order: Some(KnownOrder { leading, least: 1.0, scatter: (0.15, 0.04) }),
            local_orders: [(0.7, 1.5), (0.3, 1.5)],
            normal_jumps: true,
            corrects_near: turn > WEDGE_TURN,
            ..Self::BUMPY
        }
    }

    /// The same for a mesh. Its pieces have exact areas, so its partition need not be smooth. This one
    /// gives 40% fewer points.
    pub(super) fn faceted(turn: f64) -> Self {
        let partition = |_| Partition::new(60.0, 1.0).expect("θ and a are in range");
        Self { roughness: 3, partition, ..Self::creased(turn) }
    }

    /// The same for a surface that has sheets, or much of it in thin walls and narrow gaps. It `has_gaps`
    /// if any are between bodies, or if it has sheets. Only a surface with sharp edges has a rule for that.
    pub fn thinned(self, has_gaps: bool) -> Option<Self> {
        let wider = |order, _| if order == 3 { DELTA_IN_GAPS } else { DELTA_OF_COLUMNS.1 };
        let delta = if has_gaps { wider } else { self.delta };
        self.normal_jumps.then_some(Self { is_thin: true, corrects_near: true, delta, ..self })
    }

    /// The rule of a surface that has parts of both rules.
    pub(super) fn with(self, other: Self) -> Self {
        let mut rule = if self.roughness >= other.roughness { self } else { other };
        if self.roughness != other.roughness {
            // Only meshes can do with a partition that is not smooth.
            (rule.roughness, rule.partition) = (rule.roughness.min(2), Self::BUMPY.partition);
        }
        rule.corrects_near = self.corrects_near || other.corrects_near;
        let leading = |rule: Self| rule.known_order.map_or(f64::INFINITY, |known| known.leading);
        let leading = leading(self).min(leading(other));
        Self { known_order: rule.known_order.map(|known| KnownOrder { leading, ..known }), ..rule }
    }

    /// An error that a solution is seldom below. `h` and `delta` are over the surface's radius.
    pub fn least_error(&self, order: u32, [h, delta]: [f64; 2], cells: f64) -> f64 {
        let of_quadrature = QUADRATURE_ERROR.0 / cells.powi(QUADRATURE_ERROR.1);
        self.known_order.map_or(delta.powi(order as i32).max(of_quadrature), |_| h * h)
    }

    /// The orders in h of the largest and of the RMS error of u, and then that of an energy. The
    /// smoothing has this `order`, and δ goes as this `power` of h.
    pub fn expected_orders(&self, order: u32, power: f64) -> [f64; 3] {
        match self.known_order {
            // u is singular as r^(p/2) at an edge, and a strip of width h there has most of its error.
            Some(KnownOrder { leading: p, .. }) => {
                [p / 2.0, p.midpoint(1.0), p].map(|order| order * power.min(1.0))
            }
            None => [f64::from(order) * power; 3],
        }
    }
}

/// A higher degree is flatter where grid lines graze the surface, but steeper elsewhere. Weights of
/// degree 3k + 1 vanish faster there than those of the two degrees below.
fn polynomial(cells: f64) -> Partition {
    let thirds = (DEGREE_AT_ONE_CELL * cells.powf(2.0 / 3.0) / 3.0) as usize;
    Partition::polynomial(thirds.max(3).saturating_mul(3).saturating_add(1))
}
