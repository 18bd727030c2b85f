//! All that a saved solution has besides its arrays. It is stored as JSON.

use layerpot_geometry::{Side, Vec3};
use layerpot_krylov::Stop;
use serde::{Deserialize, Serialize};

/// The format that is written. Each earlier one is the same, but lacks some fields: version 3 the sheets
/// and the near correction, version 2 the ambient field, the dielectrics and the error of the flux too,
/// and version 1 surfaces with edges as well.
pub(super) const VERSION: u32 = 4;

/// The name of each way in which a solve that has a solution can end.
pub(super) const STOPS: [(&str, Stop); 6] = [
    ("converged", Stop::Converged),
    ("small-step", Stop::SmallStep),
    ("iteration-limit", Stop::IterationLimit),
    ("stagnated", Stop::Stagnated),
    ("diverged", Stop::Diverged),
    ("breakdown", Stop::Breakdown),
];
pub(super) const SIDES: [(&str, Option<Side>); 3] =
    [("interior", Some(Side::Interior)), ("exterior", Some(Side::Exterior)), ("both", None)];

#[derive(Deserialize, Serialize)]
pub(super) struct Record {
    /// The release that wrote it.
    pub layerpot: String,
    pub surface: Vec<Part>,
    pub h: f64,
    pub delta: f64,
    pub order: u32,
    /// The area and the volume that the surface has beyond the sums over its points.
    #[serde(default)]
    pub shortfall: [f64; 2],
    pub side: String,
    /// The bodies within which an exterior u holds too.
    #[serde(default)]
    pub dielectrics: Vec<u32>,
    /// The formula that is added to u.
    pub ambient: Option<String>,
    /// For each component of surface, the number of its body, and of any cavity outside it.
    pub regions: Vec<(u32, Option<u32>)>,
    /// The bodies that are sheets.
    #[serde(default)]
    pub sheet_bodies: Vec<usize>,
    pub constants: Vec<f64>,
    /// The flux of each body whose condition gives it. Without it, the density gives them all.
    #[serde(default)]
    pub given_fluxes: Vec<Option<f64>>,
    pub sum: Sum,
    pub solve: Solve,
    pub converged: bool,
    pub estimate: Option<f64>,
    pub warnings: Vec<String>,
    /// The largest and the RMS error of u, of f and of ∂u/∂n.
    pub error: Option<[f64; 2]>,
    pub density_error: Option<[f64; 2]>,
    pub flux_error: Option<[f64; 2]>,
}

/// One part of the surface. The atoms, the coefficients or the vertices of part k are in the array
/// `surface_k`, and the triangles of a mesh are in `triangles_k`.
#[derive(Deserialize, Serialize)]
#[serde(tag = "kind", rename_all = "kebab-case")]
pub(super) enum Part {
    Ellipsoid {
        semi_axes: [f64; 3],
    },
    Torus {
        major: f64,
        minor: f64,
    },
    FourAtoms,
    Formula {
        text: String,
        within: Option<Corners>,
    },
    Atoms {
        decay: f64,
    },
    Excluded {
        probe: f64,
    },
    Mesh,
    Spline {
        first_node: Vec3,
        spacing: Vec3,
        bounds: Corners,
    },
    /// A level set that is the user's own code.
    Own,
}

/// The least and the greatest corner of a box.
pub(super) type Corners = [Vec3; 2];

#[derive(Deserialize, Serialize)]
pub(super) struct Sum {
    pub method: String,
    pub tolerance: f64,
    pub degree: Option<usize>,
    pub opening_angle: Option<f64>,
    pub leaf_size: Option<usize>,
    pub cutoff: Option<f64>,
    /// A density gives the right values only with the sums that it was solved with.
    #[serde(default)]
    pub near_correction: bool,
}

#[derive(Deserialize, Serialize)]
pub(super) struct Solve {
    pub tolerance: f64,
    pub stop: String,
    pub residual: f64,
    pub products: usize,
    pub cheap_products: usize,
    /// The products, the cheap products and the residual of each iteration. JSON has null for NaN.
    pub history: Vec<(usize, usize, Option<f64>)>,
}

pub(super) fn part_array(index: usize) -> String {
    format!("surface_{index}")
}

pub(super) fn triangles_array(index: usize) -> String {
    format!("triangles_{index}")
}
