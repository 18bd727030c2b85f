//! What an output is to hold, and the formats that can hold it.

use std::path::Path;

use layerpot_base::{Aabb, Ranks, Vec3};
use layerpot_formats::{Draft, FileError, extension};
use layerpot_geometry::Side;
use layerpot_memory::Allowance;

use super::lattice::{Lattice, Plane};
use super::names::written_by;
use crate::diagnostics::Error;
use crate::grid::memory::{BATCH, WORKING_BYTES};
use crate::settings::Settings;
use crate::surface::Surface;

/// The bytes of a target's u, ∇u and side, and of one more number while they are written.
const VALUE_BYTES: usize = 41;

/// What a file is to hold.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Contents {
    /// Values at targets.
    Values,
    /// A solution on its surface.
    Surface,
    /// u and ∇u on a plane, with so many samples along its longer side.
    Slice(Plane, usize),
    /// u and ∇u in a box, with so many samples along its longest side.
    Volume(usize),
}

impl Contents {
    /// Checks that `path` names a format for these contents, and that it can be written.
    pub fn check(self, path: &Path, ranks: &Ranks) -> Result<(), Error> {
        self.format(path)?;
        Ok(written_by(path, ranks).iter().try_for_each(|path| Draft::check(path))?)
    }

    /// The extension of `path`, if it names a format for these contents.
    pub(crate) fn format(self, path: &Path) -> Result<String, Error> {
        let known: &[&str] = match self {
            Self::Values => &["csv", "txt", "npy"],
            Self::Surface => &["vtu", "csv", "npz", "png", "pvtu", "vtp"],
            Self::Slice(_, samples) => Lattice::check(samples, true).map(|()| &["png", "vti"])?,
            Self::Volume(samples) => Lattice::check(samples, false).map(|()| &["vti"])?,
        };
        let found = extension(path);
        if known.contains(&&*found) {
            return Ok(found);
        }
        Err(FileError::new(path, format_args!("its name must end in .{}", known.join(" or .")))
            .into())
    }
}

/// Checks before the solve that `path` could be written for this surface: that a .vtp file has
/// triangles to hold, and that a slice or a volume could fit in memory.
pub fn check_output(
    contents: Contents,
    path: &Path,
    surface: &Surface,
    settings: &Settings,
) -> Result<(), Error> {
    let (plane, samples) = match contents {
        Contents::Slice(plane, samples) => (Some(plane), samples),
        Contents::Volume(samples) => (None, samples),
        Contents::Surface if extension(path) == "vtp" && surface.triangles() == 0 => {
            let cause =
                "a .vtp file holds the triangles of a mesh, and this surface has none: use .vtu";
            return Err(FileError::new(path, cause).into());
        }
        Contents::Values | Contents::Surface => return Ok(()),
    };
    let body = Aabb::enclosing(surface.survey()?.places.iter().map(|place| place.point));
    Lattice::around(body, Some(Side::Interior), plane, samples, settings).map(drop)
}

/// Reads points from a NumPy array of shape (M, 3), or from columns x, y and z of a text file.
/// Returns them with notes on any lines that were not points.
pub fn read_targets(path: &Path) -> Result<(Vec<Vec3>, Vec<String>), Error> {
    read_targets_within(path, Allowance::FREE)
}

/// The same, unless they and their values take more memory than is allowed.
pub fn read_targets_within(
    path: &Path,
    allowance: Allowance,
) -> Result<(Vec<Vec3>, Vec<String>), Error> {
    let (points, notes) = layerpot_formats::read_targets(path, allowance)?;
    let count = points.len();
    allowance.check(VALUE_BYTES * count + WORKING_BYTES * count.min(BATCH)).map_err(
        |shortage| FileError::new(path, format_args!("{count} targets are too many: {shortage}")),
    )?;
    Ok((points.into_iter().map(Vec3::from).collect(), notes))
}
