//! The flags that state a surface.

use std::path::{Path, PathBuf};

use clap::Args;
use layerpot::front::read_within;
use layerpot::paper::Case;
use layerpot::{Aabb, Error, MolecularSurface, Molecule, Settings, Surface, Vec3, parse_number};
use layerpot_formats::names_file;
use layerpot_memory::Allowance;

use crate::flags::one_of;
use crate::report::{Entry, Report};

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

    pub fn read(&self, settings: &Settings) -> Result<Input, Error> {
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
                let (body, molecule) =
                    read_within(path, within, self.kind()?, allowance(settings))?;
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

/// The memory that reading may take. All that this process holds counts as the job's.
pub fn allowance(settings: &Settings) -> Allowance {
    Allowance::new(settings.memory, settings.ranks.on_this_machine())
}

pub fn describe_mesh(surface: &Surface, report: &mut Report) {
    if surface.triangles() > 0 {
        report.summary.add("triangles", "triangles", Entry::plain(surface.triangles()));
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
