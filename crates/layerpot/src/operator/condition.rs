//! All that the solver knows of each kind of boundary condition.

use layerpot_base::Vec3;
use layerpot_geometry::{Sample, Side};

/// A boundary condition, without its data.
///
/// The unknown is v = S f, which is u less any ambient field. Each variant gives the left-hand side of
/// the equation at a point. The right-hand side is the data, less what the ambient field puts there.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum ConditionKind {
    /// ∂v/∂n.
    Neumann,
    /// ∂v/∂n + α v.
    Robin,
    /// v.
    Dirichlet,
    /// ∂v/∂n from inside, since u is constant there. The total of f is given too.
    Conductor,
    /// v, plus an unknown constant: a conductor on a thin surface. The total of f is given too.
    ThinConductor,
    /// (A + 1/(1 − `ratio`)) f, for this ratio of the permittivities inside and outside. With no
    /// sources within it, the total of f is zero.
    Dielectric { ratio: f64, has_sources: bool },
}

/// The left-hand side `adjoint`·A f + `own`·f + `single`·S f.
///
/// Rows are scaled so that those of all conditions have eigenvalues of one size and one sign.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Row {
    pub adjoint: f64,
    pub own: f64,
    pub single: f64,
    /// A typical eigenvalue.
    pub typical: f64,
}

impl Row {
    /// What the right-hand side of its condition is multiplied by.
    pub fn scale(self) -> f64 {
        if self.adjoint == 0.0 { self.single } else { self.adjoint }
    }
}

/// On this side, ∂(S f)/∂n is A f plus this times f.
pub(crate) fn jump(side: Side) -> f64 {
    f64::from(side == Side::Exterior)
}

impl ConditionKind {
    /// The row at a point with this `alpha`, on a body of this `radius`.
    pub(super) fn row(self, side: Side, alpha: f64, radius: f64) -> Row {
        let (half, sign) = (jump(side) - 0.5, 2.0 * jump(side) - 1.0);
        let second_kind = |adjoint, own| Row { adjoint, own, single: 0.0, typical: half };
        match self {
            Self::Neumann => second_kind(1.0, jump(side)),
            Self::Robin => {
                let scale = (1.0 + alpha.abs() * radius).recip();
                let typical = scale * half + (1.0 - scale) * sign;
                Row { adjoint: scale, own: scale * jump(side), single: scale * alpha, typical }
            }
            Self::Dirichlet | Self::ThinConductor => {
                Row { single: -sign / radius, typical: sign, ..Row::default() }
            }
            Self::Conductor => second_kind(-1.0, 0.0),
            Self::Dielectric { ratio, .. } => {
                second_kind((1.0 - ratio) / (1.0 + ratio), (1.0 + ratio).recip())
            }
        }
    }

    /// Its left-hand side for a known function `u`, which is smooth across the surface.
    pub fn left_side(self, u: Sample, normal: Vec3, alpha: f64) -> f64 {
        match self {
            Self::Dirichlet | Self::ThinConductor => u.value,
            Self::Robin => u.gradient.dot(&normal) + alpha * u.value,
            Self::Neumann | Self::Conductor | Self::Dielectric { .. } => u.gradient.dot(&normal),
        }
    }

    /// Its data over this is like a flux, on a body of this `radius`.
    pub fn data_over_flux(self, alpha: f64, radius: f64) -> f64 {
        if self.is_first_kind() { radius } else { (radius * alpha).hypot(1.0) }
    }

    /// The relative error of a grid that misses a link, whose `width` is over the body's radius. A link
    /// decides the difference in u between its ends, unless u is given there or is outside it.
    pub fn error_of_link(self, side: Side, width: f64) -> f64 {
        match self {
            Self::Conductor | Self::ThinConductor => 1.0,
            Self::Neumann | Self::Robin => f64::from(side == Side::Interior),
            Self::Dielectric { ratio, .. } => (ratio * width).min(1.0),
            Self::Dirichlet => 0.0,
        }
    }

    /// Whether its row has no term in A.
    pub fn is_first_kind(self) -> bool {
        matches!(self, Self::Dirichlet | Self::ThinConductor)
    }

    /// Whether it gives u itself.
    pub fn gives_value(self) -> bool {
        self == Self::Dirichlet
    }

    /// Whether its body is a conductor, at a given voltage or with a given charge.
    pub fn is_conductor(self) -> bool {
        self.gives_value() || self.is_floating()
    }

    pub fn gives_flux(self) -> bool {
        self == Self::Neumann
    }

    /// Whether it gives the total of f on its body.
    pub fn gives_charge(self) -> bool {
        self.is_floating() || matches!(self, Self::Dielectric { has_sources: false, .. })
    }

    /// Whether its row has a term in S.
    pub fn involves_value(self) -> bool {
        self.is_first_kind() || self == Self::Robin
    }

    /// Whether u is one constant on its body.
    pub fn is_floating(self) -> bool {
        matches!(self, Self::Conductor | Self::ThinConductor)
    }

    /// Whether the solution holds within its body too.
    pub fn holds_within(self) -> bool {
        matches!(self, Self::Dielectric { .. })
    }

    /// Whether its body ties u in all the regions that it faces.
    pub(super) fn links_regions(self) -> bool {
        self.is_floating() || self.holds_within()
    }
}
