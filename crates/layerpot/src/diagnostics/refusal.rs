//! The causes of [`Error::Invalid`], with their wording.

use layerpot_base::{Argument, Vec3, show};
use layerpot_geometry::Places;
use layerpot_memory::{Shortage, gigabytes};

use super::error::Error;
use super::warning::{Obstacle, Warning, WrongSign};

#[derive(Debug, thiserror::Error)]
pub(crate) enum Refusal {
    // The surface.
    #[error("a union needs at least one surface")]
    EmptyUnion,
    #[error("the molecule is too large: {0}")]
    LargeMolecule(Shortage),
    #[error(
        "{} is not closed: it has {}, with a face on only one side; {used}",
        .part.map_or("the mesh".into(), |part| format!("the mesh of surface {part}")),
        .edges.named("open edge", "open edges")
    )]
    Open { part: Option<usize>, edges: Places, used: NeedsClosed },

    // The conditions.
    #[error(
        "give one condition for all bodies, or one for each surface: the count of conditions is \
         {conditions}, and that of surfaces is {parts}"
    )]
    ConditionCount { conditions: usize, parts: usize },
    #[error("{0} is only for the exterior side: give {side}", side = Argument::Exterior)]
    OnlyExterior(&'static str),
    #[error("a charge must be finite, not {0}")]
    ConductorCharge(f64),
    #[error(
        "a dielectric's permittivity must be positive and finite, not {0}; a conductor is charge=0"
    )]
    Permittivity(f64),
    #[error("Robin's α cannot come from the exact solution: give it")]
    AlphaFromExact,
    #[error(
        "a condition lacks its data: write it as in dirichlet=1, neumann=nx or robin=2,x*y, or give \
         an exact solution"
    )]
    NoData,
    #[error(
        "an exact solution gives the data, so leave that out of each condition: write dirichlet, \
         neumann or robin=ALPHA"
    )]
    DataAndExact,
    #[error("the problem is singular, or too near that to be solved: {0}")]
    Singular(WrongSign),
    #[error(
        "there is no solution in the cavity at {}: the flux ∫g through its walls must equal the sum \
         of the charges in it", show(.0)
    )]
    ChargeInCavity(Vec3),

    // The ambient field and the exact solution.
    #[error(
        "{function} is not harmonic: its Laplacian is {laplacian:.3e} at {}; {}",
        show(.point), .function.remedy()
    )]
    NotHarmonic { function: Harmonic, laplacian: f64, point: Vec3 },
    #[error("the ambient formula is not harmonic: abs, min or max gives it a kink")]
    AmbientKink,
    #[error("the ambient formula or its gradient is not finite at {}", show(.0))]
    AmbientNotFinite(Vec3),
    #[error(
        "the ambient formula has a source within the body at {}, but it must be harmonic all \
         through a conductor or a dielectric", show(.0)
    )]
    SourceInBody(Vec3),
    #[error(
        "outside a body the exact solution must decay, like 1/sqrt(x^2 + y^2 + z^2), but this one \
         does not"
    )]
    ExactGrows,
    #[error(
        "outside a body the exact solution must tend to the ambient formula, but this one does not"
    )]
    ExactLeavesAmbient,

    // Point charges.
    #[error("permittivities must be positive and finite, not {0} and {1}")]
    Permittivities(f64, f64),
    #[error("there are no charges: solvation needs a PQR file that has some, as PDB2PQR makes")]
    NoCharges,
    #[error("charge {number}, at {}, {fault}", show(.point))]
    Charge { number: usize, point: Vec3, fault: ChargeFault },
    #[error("charge {0} (counting from 0) is not finite")]
    SummedCharge(usize),

    // The grids.
    #[error("the tolerance must be above 0 and below 1, not {0:?}")]
    Tolerance(f64),
    #[error(
        "a tolerance needs a δ that shrinks with h, such as 3h: refining would not show its error"
    )]
    FixedDelta,
    #[error(
        "the first grid has {points} points, but the budget is {budget}: raise it, or use a larger h"
    )]
    FirstGrid { points: usize, budget: usize },
    #[error("no grid fits the budget: {0}")]
    NoGridFits(Obstacle),
    #[error("{}", Warning::ConductorsNotApart)]
    ConductorsNotApart,

    // Values and files.
    #[error(
        "target {index} (counting from 0) is {}: every coordinate must be finite", show(.point)
    )]
    Target { index: usize, point: Vec3 },
    #[error("these are not the targets of these values")]
    OtherTargets,
    #[error("values need their targets: use Values::draft")]
    NoTargets,
    #[error("the samples along an axis must be from 2 to {most}, not {samples}")]
    Samples { samples: usize, most: usize },
    #[error(
        "{samples} samples along an axis need about {} of memory, but {} is available: take fewer, \
         or state the memory with {}", gigabytes(*.needed), gigabytes(*.available), Argument::Memory
    )]
    SamplesMemory { samples: usize, needed: f64, available: f64 },

    // Studies.
    #[error("the eigenvalues did not converge")]
    Eigenvalues,
    #[error("cannot start threads: {0}")]
    Threads(rayon::ThreadPoolBuildError),
}

/// The released variant holds text, so the cause goes no further than this.
impl From<Refusal> for Error {
    fn from(cause: Refusal) -> Self {
        Self::Invalid(cause.to_string())
    }
}

/// What a sheet cannot be used for, with the remedy.
#[derive(Clone, Copy, Debug, thiserror::Error)]
pub(crate) enum NeedsClosed {
    #[error(
        "a sheet cannot stand in a flow or have a given flux: fill its holes, or give it a thickness"
    )]
    Flux,
    #[error("a dielectric needs a volume: fill its holes, or give it a thickness")]
    Dielectric,
    #[error(
        "a sheet has no interior: fill its holes, or give {} to solve around it as a conductor",
        Argument::Exterior
    )]
    Interior,
}

/// A function that the user says is harmonic.
#[derive(Clone, Copy, Debug, thiserror::Error)]
pub(crate) enum Harmonic {
    #[error("the exact solution")]
    Exact,
    #[error("the ambient formula")]
    Ambient,
}

impl Harmonic {
    fn remedy(self) -> &'static str {
        match self {
            Self::Exact => "correct it, or give a flux",
            Self::Ambient => "a uniform field is like -x",
        }
    }
}

/// What is wrong with a charge of a molecule.
#[derive(Clone, Copy, Debug, thiserror::Error)]
pub(crate) enum ChargeFault {
    #[error("is not finite")]
    NotFinite,
    #[error(
        "is on an atom of radius 0 that lies outside every other atom, so its energy has no bound: \
         give that atom a radius, or remove it"
    )]
    Bare,
    #[error("is outside the surface: move it, or enlarge the surface")]
    Outside,
}
