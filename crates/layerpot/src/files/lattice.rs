//! Regular lattices of targets, for slices and volumes.

use std::str::FromStr;

use layerpot_geometry::{Aabb, Side, Vec3};

use crate::diagnostics::{Error, Refusal};
use crate::grid::memory;
use crate::settings::{Settings, parse_number};

/// The most nodes in a slice or a volume.
const MAX_NODES: usize = 50_000_000;
/// The bytes of a node: its place, u, ∇u, its side, and one more number while it is written.
const BYTES_PER_NODE: f64 = 65.0;

/// A lattice reaches past the body by this share of its size: just enough to frame an interior
/// solution, or enough to show the field around it.
const INTERIOR_MARGIN: f64 = 0.03;
const EXTERIOR_MARGIN: f64 = 0.4;

/// A plane across one axis. It parses from `z=0.5`, or from `z` for the one through the middle.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Plane {
    pub(crate) axis: usize,
    at: Option<f64>,
}

impl Default for Plane {
    fn default() -> Self {
        Self { axis: 2, at: None }
    }
}

impl FromStr for Plane {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let (name, at) = text.split_once('=').map_or((text, None), |(name, at)| (name, Some(at)));
        let axis = ["x", "y", "z"].iter().position(|axis| name.trim().eq_ignore_ascii_case(axis));
        match (axis, at.map(parse_number).transpose()) {
            (Some(axis), Ok(at)) if at.is_none_or(f64::is_finite) => Ok(Self { axis, at }),
            _ => Err(Error::Syntax {
                text: text.into(),
                expected: "a plane such as z=0.5, or x, y or z",
            }),
        }
    }
}

/// Evenly spaced nodes, in the order in which x runs fastest.
pub(crate) struct Lattice {
    pub origin: Vec3,
    pub spacing: f64,
    pub shape: [usize; 3],
    /// The plane of a slice, or nothing for a volume.
    pub plane: Option<Plane>,
}

impl Lattice {
    pub(super) fn check(samples: usize, is_slice: bool) -> Result<(), Error> {
        let most = (MAX_NODES as f64).powf(if is_slice { 0.5 } else { 1.0 / 3.0 }) as usize;
        (2..=most).contains(&samples).then_some(()).ok_or(Refusal::Samples { samples, most }.into())
    }

    /// Covers the box of a body, and some of its surroundings if they were solved for. It is
    /// refused if its values would not fit in memory.
    pub fn around(
        body: Aabb,
        side: Option<Side>,
        plane: Option<Plane>,
        samples: usize,
        settings: &Settings,
    ) -> Result<Self, Error> {
        Self::check(samples, plane.is_some())?;
        let covered = body.grown(
            body.size().max()
                * if side == Some(Side::Interior) { INTERIOR_MARGIN } else { EXTERIOR_MARGIN },
        );
        let mut size = covered.size();
        plane.iter().for_each(|plane| size[plane.axis] = 0.0);
        let spacing = size.max() / (samples - 1) as f64;
        let cells = (size / spacing).map(f64::round);
        let mut origin = covered.centre() - cells * spacing / 2.0;
        if let Some(Plane { axis, at: Some(at) }) = plane {
            origin[axis] = at;
        }
        let nodes = cells.add_scalar(1.0).product();
        let working = memory::WORKING_BYTES as f64 * (memory::BATCH as f64 / nodes).min(1.0);
        // The first rank holds them all.
        let held = BYTES_PER_NODE * settings.ranks.size() as f64;
        match memory::check_fits(nodes, held + working, settings) {
            Err(Error::Memory { needed, available, .. }) => {
                return Err(Refusal::SamplesMemory { samples, needed, available }.into());
            }
            other => other?,
        }
        Ok(Self { origin, spacing, plane, shape: cells.map(|count| count as usize + 1).into() })
    }

    pub fn nodes(&self) -> Vec<Vec3> {
        let [nx, ny, nz] = self.shape;
        let node = |at: usize| {
            self.origin
                + self.spacing
                    * Vec3::from([at % nx, at / nx % ny, at / (nx * ny)].map(|i| i as f64))
        };
        (0..nx * ny * nz).map(node).collect()
    }

    /// What a slice covers, in words.
    pub fn caption(&self, plane: Plane) -> String {
        let short = |x: f64| format!("{:?}", format!("{x:.3e}").parse().unwrap_or(x));
        let span = |axis: usize| {
            let (name, first) = (["x", "y", "z"][axis], self.origin[axis]);
            let last = first + self.spacing * (self.shape[axis] - 1) as f64;
            if axis == plane.axis {
                format!("{name} = {}", short(first))
            } else {
                format!("{name} from {} to {}", short(first), short(last))
            }
        };
        [0, 1, 2].map(span).join(",  ")
    }
}
