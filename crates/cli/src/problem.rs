//! The flags that state a surface, and a problem on it.

use std::path::{Path, PathBuf};

use clap::Args;
use layerpot::paper::Case;
use layerpot::{
    Aabb, Error, MolecularSurface, Molecule, Neumann, Side, Surface, Vec3, parse_number,
};
use layerpot_formats::names_file;

use crate::flags::one_of;
use crate::report::{Entry, Report, digits};

const GAUSSIAN: &str = "gaussian";
const EXCLUDED: &str = "excluded";

#[derive(Args)]
#[command(next_help_heading = "Surface")]
pub struct SurfaceFlags {
    /// A formula in x, y, z that is negative inside, an equation, a mesh (.stl, .obj, .ply, .off),
    /// a molecule (.pqr, .pdb, .cif, .xyz, .xyzr) or samples (.npy, .npz); repeat it for several bodies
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
    /// The surface of a molecule; other programs use the solvent-excluded one
    #[arg(long, value_name = "KIND", value_parser = [GAUSSIAN, EXCLUDED], default_value = GAUSSIAN)]
    molecular_surface: String,
    /// The decay of the Gaussian surface, in Å⁻² [default: 0.5]
    #[arg(long, value_name = "D", allow_hyphen_values = true)]
    decay: Option<f64>,
    /// The radius of the solvent for the excluded surface, in Å [default: 1.4]
    #[arg(long, value_name = "P", allow_hyphen_values = true)]
    probe: Option<f64>,
}

/// A surface, with any molecules that were read.
pub struct Input {
    pub surface: Surface,
    pub molecules: Vec<Molecule>,
    /// The kind of surface, if any of it is around a molecule.
    pub kind: Option<MolecularSurface>,
    /// The files that were read, which no output may replace.
    pub files: Vec<PathBuf>,
}

impl SurfaceFlags {
    pub fn is_given(&self) -> bool {
        self.case.is_some() || !self.surface.is_empty()
    }

    /// The surface, as the user named it.
    pub fn name(&self) -> String {
        self.case.map_or_else(|| self.surface.join(" and "), |case| format!("the paper's {case}"))
    }

    pub fn files(&self) -> Vec<PathBuf> {
        self.surface.iter().filter(|text| names_file(text)).map(PathBuf::from).collect()
    }

    pub fn kind(&self) -> Result<MolecularSurface, Error> {
        let refuse = |flag: &str, kind: &str| {
            Err(Error::Invalid(format!("{flag} is only for --molecular-surface {kind}")))
        };
        match (&*self.molecular_surface, self.decay, self.probe) {
            (EXCLUDED, Some(_), _) => refuse("--decay", GAUSSIAN),
            (EXCLUDED, _, probe) => {
                Ok(MolecularSurface::Excluded { probe: probe.unwrap_or(Surface::USUAL_PROBE) })
            }
            (_, _, Some(_)) => refuse("--probe", EXCLUDED),
            (_, decay, _) => {
                Ok(MolecularSurface::Gaussian { decay: decay.unwrap_or(Surface::USUAL_DECAY) })
            }
        }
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
                let (body, molecule) = Surface::from_file_with(path, within, self.kind()?)?;
                bodies.push(body);
                molecules.extend(molecule);
            } else {
                bodies.push(Surface::from_formula(text, within)?);
            }
        }
        let kind = Some(self.kind()?).filter(|_| !molecules.is_empty());
        if kind.is_none() && self.molecular_surface == EXCLUDED {
            let cause = "--molecular-surface excluded needs a molecule, and no --surface is one";
            return Err(Error::Invalid(cause.into()));
        }
        Ok(Input { surface: Surface::union(&bodies)?, molecules, kind, files: self.files() })
    }
}

impl Input {
    /// Adds the triangles or the atoms that were read, and what was left out.
    pub fn describe(&self, report: &mut Report) {
        describe_mesh(&self.surface, report);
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
        let (name, key, value, unit) = match self.kind {
            Some(MolecularSurface::Gaussian { decay }) => (GAUSSIAN, "decay", decay, "Å⁻²"),
            Some(MolecularSurface::Excluded { probe }) => (EXCLUDED, "probe", probe, "Å"),
            _ => return,
        };
        let entry = Entry::new(name, format!("{name}, with a {key} of {value} {unit}"));
        report.summary.add("molecular_surface", "molecular surface", entry).keep(key, value);
    }
}

pub fn describe_mesh(surface: &Surface, report: &mut Report) {
    if surface.triangles() > 0 {
        report.summary.add("triangles", "triangles", Entry::plain(surface.triangles()));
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

/// The boundary data of a problem.
pub enum Data {
    Flux(String),
    Exact(String),
    /// That of one of the paper's problems.
    Published(Case),
}

impl Data {
    pub fn describe(&self, report: &mut Report) {
        match self {
            Self::Flux(formula) => {
                report.summary.add("flux", "flux", Entry::plain(formula.as_str()))
            }
            Self::Exact(formula) => {
                report.summary.add("exact", "exact solution", Entry::plain(formula.as_str()))
            }
            Self::Published(_) => report.summary.show("exact solution", "the paper's"),
        };
    }
}

impl ProblemFlags {
    pub fn build(&self) -> Result<(Neumann, Input), Error> {
        let (input, cause) = (
            self.surface.read()?,
            "give the data, with --flux or --exact; a --case has its own only inside",
        );
        let data = self.data().ok_or_else(|| Error::Invalid(cause.into()))?;
        Ok((self.pose(&data, &input.surface)?, input))
    }

    /// With no data, a study takes a harmonic function of the body's size, or the flux nx outside.
    pub fn build_or_make_up(&self) -> Result<(Neumann, Input, Data), Error> {
        let input = self.surface.read()?;
        let data = self.data().unwrap_or_else(|| match self.side {
            Side::Interior => Data::Exact(wave_across(input.surface.level_set().bounds())),
            Side::Exterior => Data::Flux("nx".into()),
        });
        Ok((self.pose(&data, &input.surface)?, input, data))
    }

    /// The side and the surface, in words.
    pub fn name(&self) -> String {
        let side = if self.side == Side::Interior { "Inside" } else { "Outside" };
        format!("{side} {}", self.surface.name())
    }

    fn data(&self) -> Option<Data> {
        let published = self.surface.case.filter(|_| self.side == Side::Interior);
        (self.flux.clone().map(Data::Flux))
            .or(self.exact.clone().map(Data::Exact))
            .or(published.map(Data::Published))
    }

    fn pose(&self, data: &Data, surface: &Surface) -> Result<Neumann, Error> {
        let problem = match data {
            Data::Flux(formula) => Neumann::from_flux_formula(surface, formula)?,
            Data::Exact(formula) => Neumann::from_exact_formula(surface, formula)?,
            Data::Published(case) => case.problem(),
        };
        Ok(problem.on(self.side))
    }
}

/// The formula exp(a·x) cos(b·x), scaled and moved to suit a box. It is harmonic since a and b are
/// perpendicular and of one length. Their directions share no symmetry with the grid.
fn wave_across(bounds: Aabb) -> String {
    let size = bounds.size().max();
    // Round numbers keep the formula short.
    let [x, y, z] = [(0, "x"), (1, "y"), (2, "z")].map(|(axis, name)| {
        let centre = bounds.centre()[axis];
        let count = ((centre.abs() / size).log10().ceil() + 1.0).min(17.0);
        let sign = if centre > 0.0 { '-' } else { '+' };
        if count < 1.0 {
            name.into()
        } else {
            format!("({name} {sign} {})", digits(centre.abs(), count as i32))
        }
    });
    let size = digits(size, 2);
    format!("exp((1.2*{x} - 0.9*{y} + 2*{z})/{size})*cos((1.5*{x} + 2*{y})/{size})")
}

fn parse_box(text: &str) -> Result<Aabb, &'static str> {
    match text.split(',').map(parse_number).collect::<Result<Vec<_>, _>>().as_deref() {
        Ok(&[x0, y0, z0, x1, y1, z1]) => {
            Ok(Aabb { min: Vec3::new(x0, y0, z0), max: Vec3::new(x1, y1, z1) })
        }
        _ => Err("expected six numbers with commas between"),
    }
}
