//! The flags that state a surface, and a problem on it.

use std::path::{Path, PathBuf};

use clap::Args;
use layerpot::paper::Case;
use layerpot::{Aabb, Error, Molecule, Neumann, Sample, Side, Surface, Vec3, parse_number};
use layerpot_formats::names_file;

use crate::flags::one_of;
use crate::report::{Entry, Report};

#[derive(Args)]
#[command(next_help_heading = "Surface")]
pub struct SurfaceFlags {
    /// A formula in x, y, z that is negative inside, an equation, or a .pqr, .pdb, .cif, .xyz,
    /// .xyzr, .npy or .npz file; repeat it for several bodies
    #[arg(long, value_name = "S", allow_hyphen_values = true)]
    surface: Vec<String>,
    /// One of the paper's surfaces, with its exact solution
    #[arg(long, value_parser = one_of(Case::ALL), conflicts_with = "surface")]
    pub case: Option<Case>,
    /// Where to look for a formula's surface, or the first and last node of a .npy grid; once, or
    /// once for each --surface
    #[arg(long = "box", value_name = "X0,Y0,Z0,X1,Y1,Z1", value_parser = parse_box)]
    #[arg(allow_hyphen_values = true, requires = "surface")]
    boxes: Vec<Aabb>,
    /// The decay of a molecule's Gaussians, in Å⁻²
    #[arg(long, value_name = "D", default_value_t = Surface::USUAL_DECAY, allow_hyphen_values = true)]
    pub decay: f64,
}

/// A surface, with any molecules that were read.
pub struct Input {
    pub surface: Surface,
    pub molecules: Vec<Molecule>,
    /// The files that were read, which no output may replace.
    pub files: Vec<PathBuf>,
}

impl SurfaceFlags {
    pub fn is_given(&self) -> bool {
        self.case.is_some() || !self.surface.is_empty()
    }

    pub fn files(&self) -> Vec<PathBuf> {
        self.surface.iter().filter(|text| names_file(text)).map(PathBuf::from).collect()
    }

    pub fn read(&self) -> Result<Input, Error> {
        if !self.is_given() {
            return Err(Error::Invalid("give a surface, with --surface or --case".into()));
        } else if self.boxes.len() > 1 && self.boxes.len() != self.surface.len() {
            return Err(Error::Invalid("give --box once, or once for each --surface".into()));
        }
        let (mut bodies, mut molecules) =
            (Vec::from_iter(self.case.map(Case::surface)), Vec::new());
        for (index, text) in self.surface.iter().enumerate() {
            let (path, within) =
                (Path::new(text), self.boxes.get(index).or(self.boxes.first()).copied());
            if names_file(text) {
                let (body, molecule) = Surface::from_file(path, within, self.decay)?;
                bodies.push(body);
                molecules.extend(molecule);
            } else {
                bodies.push(Surface::from_formula(text, within)?);
            }
        }
        Ok(Input { surface: Surface::union(&bodies)?, molecules, files: self.files() })
    }
}

impl Input {
    /// Adds the atoms read and their net charge, and what was left out.
    pub fn describe(&self, report: &mut Report) {
        report
            .warnings
            .splice(..0, self.molecules.iter().flat_map(|molecule| molecule.notes.clone()));
        if !self.molecules.is_empty() {
            let charge: Option<f64> = self.molecules.iter().map(Molecule::charge).sum();
            (report.summary)
                .add(
                    "atoms",
                    "atoms",
                    Entry::plain(self.molecules.iter().map(|m| m.atoms.len()).sum::<usize>()),
                )
                .add(
                    "charge",
                    "net charge",
                    Entry::optional(charge, |sum| Entry::number((sum * 1e9).round() / 1e9 + 0.0)),
                );
        }
    }
}

#[derive(Args)]
#[command(next_help_heading = "Problem")]
pub struct ProblemFlags {
    /// ∂u/∂n along the normal out of the body, as a formula in x, y, z, nx, ny, nz
    #[arg(long, value_name = "G", allow_hyphen_values = true)]
    flux: Option<String>,
    /// A harmonic formula in x, y, z: the flux comes from it, and the error is reported
    #[arg(long, value_name = "U", allow_hyphen_values = true, conflicts_with = "flux")]
    exact: Option<String>,
    /// The side to solve on
    #[arg(long, value_parser = one_of([Side::Interior, Side::Exterior]), default_value_t)]
    side: Side,
    #[command(flatten)]
    pub surface: SurfaceFlags,
}

impl ProblemFlags {
    pub fn build(&self) -> Result<(Neumann, Input), Error> {
        self.build_or(|_| {
            Err(Error::Invalid(
                "give the data, with --flux or --exact; a --case has its own only inside".into(),
            ))
        })
    }

    /// With no data, a study takes a harmonic function of the body's size, or the flux nx outside.
    pub fn build_or_make_up(&self) -> Result<(Neumann, Input), Error> {
        self.build_or(|surface| {
            let bounds = surface.level_set().bounds();
            let [a, b] = [Vec3::new(1.2, -0.9, 2.0), Vec3::new(1.5, 2.0, 0.0)]
                .map(|wave| wave / bounds.size().max());
            let wave = move |x: Vec3| {
                let (growth, (sin, cos)) =
                    (a.dot(&(x - bounds.centre())).exp(), b.dot(&(x - bounds.centre())).sin_cos());
                Sample { value: growth * cos, gradient: growth * (cos * a - sin * b) }
            };
            Ok(if self.side == Side::Interior {
                Neumann::from_exact(surface, wave)
            } else {
                Neumann::new(surface, |_, n| n.x)
            })
        })
    }

    fn build_or(
        &self,
        otherwise: impl FnOnce(&Surface) -> Result<Neumann, Error>,
    ) -> Result<(Neumann, Input), Error> {
        let (input, is_interior) = (self.surface.read()?, self.side == Side::Interior);
        let problem = match (&self.flux, &self.exact, self.surface.case) {
            (Some(flux), ..) => Neumann::from_flux_formula(&input.surface, flux)?,
            (_, Some(exact), _) => Neumann::from_exact_formula(&input.surface, exact)?,
            (.., Some(case)) if is_interior => case.problem(),
            _ => otherwise(&input.surface)?,
        };
        Ok((problem.on(self.side), input))
    }
}

fn parse_box(text: &str) -> Result<Aabb, &'static str> {
    match text.split(',').map(parse_number).collect::<Result<Vec<_>, _>>().as_deref() {
        Ok(&[x0, y0, z0, x1, y1, z1]) => {
            Ok(Aabb { min: Vec3::new(x0, y0, z0), max: Vec3::new(x1, y1, z1) })
        }
        _ => Err("expected six numbers with commas between"),
    }
}
