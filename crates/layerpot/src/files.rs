//! Results as files. Each is first a [`Draft`], so that a run can replace all its files or none.

use std::path::Path;

use layerpot_formats::{Draft, Field, FileError, extension, write_csv, write_matrix};

use crate::{Error, Values, Vec3};

/// What a file is to hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Contents {
    /// Values at targets.
    Values,
}

impl Contents {
    /// Checks that `path` names a format for these contents, and that it can be written.
    pub fn check(self, path: &Path) -> Result<(), Error> {
        self.format(path)?;
        Ok(Draft::check(path)?)
    }

    fn format(self, path: &Path) -> Result<String, Error> {
        let known: &[&str] = match self {
            Self::Values => &["csv", "txt", "npy"],
        };
        let found = extension(path);
        if known.contains(&&*found) {
            return Ok(found);
        }
        Err(FileError::new(path, format_args!("its name must end in .{}", known.join(" or .")))
            .into())
    }
}

/// Reads points from a .npy array of shape (M, 3), or from columns x, y and z of a text file.
/// Returns them with notes on any lines that were not points.
pub fn read_targets(path: &Path) -> Result<(Vec<Vec3>, Vec<String>), Error> {
    let (points, notes) = layerpot_formats::read_targets(path)?;
    Ok((points.into_iter().map(Vec3::from).collect(), notes))
}

impl Values {
    /// The columns `x,y,z,u,ux,uy,uz,inside`, as text or as a .npy array.
    pub fn draft(&self, targets: &[Vec3], path: &Path) -> Result<Draft, Error> {
        if targets.len() != self.inside.len() {
            return Err(Error::Invalid("these are not the targets of these values".into()));
        }
        let inside: Vec<f64> = self.inside.iter().map(|&inside| inside.into()).collect();
        let [u, gradient] = potential_fields(&self.potential, &self.gradient);
        let fields = [
            points(targets),
            u,
            gradient,
            Field { name: "inside", columns: &["inside"], values: &inside },
        ];
        let is_array = Contents::Values.format(path)? == "npy";
        Ok(Draft::write(path, |out| {
            if is_array { write_matrix(out, &fields) } else { write_csv(out, &fields) }
        })?)
    }
}

fn points(points: &[Vec3]) -> Field<'_> {
    Field { name: "points", columns: &["x", "y", "z"], values: bytemuck::cast_slice(points) }
}

fn potential_fields<'a>(potential: &'a [f64], gradient: &'a [Vec3]) -> [Field<'a>; 2] {
    [
        Field { name: "u", columns: &["u"], values: potential },
        Field {
            name: "gradient",
            columns: &["ux", "uy", "uz"],
            values: bytemuck::cast_slice(gradient),
        },
    ]
}
