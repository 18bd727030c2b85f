//! Results as files. Each is first a [`Draft`], so that a run can replace all its files or none.

use std::path::{Path, PathBuf};

use layerpot_formats::{
    self as formats, Field, FileError, extension, is_same_file, write_csv, write_matrix,
};

pub use layerpot_formats::Draft;

use crate::lattice::Lattice;
use crate::{Aabb, Error, Plane, Ranks, Settings, Side, Solution, Surface, Values, Vec3};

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
        self.format(path, ranks)?;
        Ok(written_by(path, ranks).iter().try_for_each(|path| Draft::check(path))?)
    }

    /// Checks that a slice or a volume around a surface could fit in memory, before the solve.
    #[doc(hidden)]
    pub fn check_memory(self, surface: &Surface, settings: &Settings) -> Result<(), Error> {
        let samples = match self {
            Self::Slice(plane, samples) => (Some(plane), samples),
            Self::Volume(samples) => (None, samples),
            Self::Values | Self::Surface => return Ok(()),
        };
        let body = Aabb::enclosing(surface.survey()?.feet.iter().map(|foot| foot.point));
        Lattice::around(body, Some(Side::Interior), samples, settings).map(drop)
    }

    fn format(self, path: &Path, ranks: &Ranks) -> Result<String, Error> {
        let known: &[&str] = match self {
            Self::Values => &["csv", "txt", "npy"],
            Self::Surface => &["vtu", "csv", "npz", "png", "pvtu"],
            Self::Slice(_, samples) => Lattice::check(samples, true).map(|()| &["png", "vti"])?,
            Self::Volume(samples) => Lattice::check(samples, false).map(|()| &["vti"])?,
        };
        let found = extension(path);
        if ranks.size() > 1 && found != "pvtu" {
            return Err(Error::NotDistributed("output other than a .pvtu file"));
        } else if known.contains(&&*found) {
            return Ok(found);
        }
        Err(FileError::new(path, format_args!("its name must end in .{}", known.join(" or .")))
            .into())
    }
}

/// The files that this rank writes for an output with this name: itself, and its piece of a .pvtu.
#[doc(hidden)]
pub fn written_by(path: &Path, ranks: &Ranks) -> Vec<PathBuf> {
    let piece =
        (extension(path) == "pvtu").then(|| path.with_file_name(piece_name(path, ranks.rank())));
    [path.into()].into_iter().chain(piece).collect()
}

/// Refuses to write a file that was read, under whatever name.
#[doc(hidden)]
pub fn check_not_input(output: &Path, inputs: &[PathBuf]) -> Result<(), FileError> {
    inputs.iter().find(|input| is_same_file(output, input)).map_or(Ok(()), |input| {
        let cause = format_args!(
            "this output would replace the input {}: give it another name",
            input.display()
        );
        Err(FileError::new(output, cause))
    })
}

fn piece_name(list: &Path, rank: usize) -> String {
    format!("{}_{rank}.vtu", list.file_stem().unwrap_or_default().to_string_lossy())
}

/// Reads points from a NumPy array of shape (M, 3), or from columns x, y and z of a text file.
/// Returns them with notes on any lines that were not points.
pub fn read_targets(path: &Path) -> Result<(Vec<Vec3>, Vec<String>), Error> {
    let (points, notes) = layerpot_formats::read_targets(path)?;
    Ok((points.into_iter().map(Vec3::from).collect(), notes))
}

impl Solution {
    /// Writes the surface result, as [`Solution::draft`] describes, and puts the file in its place.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        Ok(self.draft(Contents::Surface, path.as_ref())?.commit()?)
    }

    /// The surface, a slice or a volume, in the format that the extension names.
    ///
    /// A .vtu, .csv or .npz file has the points, normals, weights, density, u and ∇u. A .pvtu file
    /// `name.pvtu` lists such a file for each rank r, `name_r.vtu`, which that rank writes.
    pub fn draft(&self, contents: Contents, path: &Path) -> Result<Draft, Error> {
        let format = contents.format(path, &self.grid.settings.ranks)?;
        for output in written_by(path, &self.grid.settings.ranks) {
            check_not_input(&output, &self.surface().origin.files)?;
        }
        match contents {
            Contents::Surface => self.draft_surface(&format, path),
            Contents::Slice(plane, samples) => {
                self.draft_lattice(Some(plane), samples, &format, path)
            }
            Contents::Volume(samples) => self.draft_lattice(None, samples, &format, path),
            Contents::Values => {
                Err(Error::Invalid("values need their targets: use Values::draft".into()))
            }
        }
    }

    fn draft_surface(&self, format: &str, path: &Path) -> Result<Draft, Error> {
        let rule = self.quadrature();
        let [u, gradient] =
            potential_fields(&self.potential, if format == "png" { &[] } else { self.gradient()? });
        let normals = Field {
            name: "normals",
            columns: &["nx", "ny", "nz"],
            values: bytemuck::cast_slice(rule.normals()),
        };
        let weights = Field { name: "weights", columns: &["weight"], values: rule.weights() };
        let density = Field { name: "density", columns: &["density"], values: &self.density };
        let fields = [points(rule.points()), normals, weights, density, u, gradient];
        if format == "pvtu" {
            return draft_pieces(&fields, path, &self.grid.settings.ranks);
        }
        Ok(Draft::write(path, |out| match format {
            "png" => formats::write_surface_png(out, fields[0], normals, rule.h(), u),
            "vtu" => formats::write_vtu(out, fields[0], &fields[1..]),
            "npz" => formats::write_npz(out, &fields),
            _ => write_csv(out, &fields),
        })?)
    }

    fn draft_lattice(
        &self,
        plane: Option<Plane>,
        samples: usize,
        format: &str,
        path: &Path,
    ) -> Result<Draft, Error> {
        let lattice = Lattice::around(
            self.quadrature().bounds(),
            self.side,
            (plane, samples),
            &self.grid.settings,
        )?;
        let values = self.evaluate(&lattice.nodes())?;
        let [u, gradient] = potential_fields(&values.potential, &values.gradient);
        Ok(Draft::write(path, |out| match plane.filter(|_| format == "png") {
            Some(plane) => {
                let slopes: Vec<f64> = values.gradient.iter().map(Vec3::norm).collect();
                let shape = [[1, 2], [0, 2], [0, 1]][plane.axis].map(|axis| lattice.shape[axis]);
                let panels = [u, Field { name: "|grad u|", values: &slopes, ..u }];
                formats::write_slice_png(out, shape, &lattice.caption(plane), &panels)
            }
            None => formats::write_vti(
                out,
                lattice.origin.into(),
                lattice.spacing,
                lattice.shape,
                &[u, gradient, inside_field(&values.flags())],
            ),
        })?)
    }
}

impl Values {
    fn flags(&self) -> Vec<f64> {
        self.inside.iter().map(|&inside| inside.into()).collect()
    }

    /// The columns `x,y,z,u,ux,uy,uz,inside`, as text or as a .npy array.
    pub fn draft(&self, targets: &[Vec3], path: &Path) -> Result<Draft, Error> {
        if targets.len() != self.inside.len() {
            return Err(Error::Invalid("these are not the targets of these values".into()));
        }
        let (inside, [u, gradient]) =
            (self.flags(), potential_fields(&self.potential, &self.gradient));
        let fields = [points(targets), u, gradient, inside_field(&inside)];
        let is_array = Contents::Values.format(path, &Ranks::default())? == "npy";
        Ok(Draft::write(path, |out| {
            if is_array { write_matrix(out, &fields) } else { write_csv(out, &fields) }
        })?)
    }
}

fn draft_pieces(fields: &[Field], path: &Path, ranks: &Ranks) -> Result<Draft, Error> {
    let names: Vec<String> = (0..ranks.size()).map(|rank| piece_name(path, rank)).collect();
    let mut draft = Draft::write(&path.with_file_name(&names[ranks.rank()]), |out| {
        formats::write_vtu(out, fields[0], &fields[1..])
    });
    if ranks.rank() == 0 {
        let list =
            Draft::write(path, |out| formats::write_pvtu(out, fields[0], &fields[1..], &names));
        draft = draft.and_then(|piece| Ok(piece.and(list?)));
    }
    // No rank replaces its piece unless all have written theirs.
    let failures = ranks.gather(&[draft.is_err().into()]).concat();
    match failures.iter().position(|&failed| failed > 0.0).filter(|_| draft.is_ok()) {
        Some(rank) => {
            Err(FileError::new(path, format_args!("rank {rank} cannot write its piece")).into())
        }
        None => Ok(draft?),
    }
}

fn points(points: &[Vec3]) -> Field<'_> {
    Field { name: "points", columns: &["x", "y", "z"], values: bytemuck::cast_slice(points) }
}

fn inside_field(flags: &[f64]) -> Field<'_> {
    Field { name: "inside", columns: &["inside"], values: flags }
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
