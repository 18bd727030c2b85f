//! The flags that state a problem of solvation.

use std::path::Path;

use layerpot::front::molecule_within;
use layerpot::{Error, FileError, Settings, Solvation};
use layerpot_formats::read_molecule;

use crate::surface::{Input, SurfaceFlags, allowance};

/// The permittivities of a protein and of water.
const USUAL_EPS_IN: f64 = 2.0;
const USUAL_EPS_OUT: f64 = 80.0;

#[derive(clap::Args)]
pub struct SolventFlags {
    /// The relative permittivity of the molecule [default: 2]
    #[arg(long, value_name = "EPS", allow_hyphen_values = true)]
    eps_in: Option<f64>,
    /// The relative permittivity of the solvent [default: 80]
    #[arg(long, value_name = "EPS", allow_hyphen_values = true)]
    eps_out: Option<f64>,
}

impl SolventFlags {
    pub fn is_given(&self) -> bool {
        self.eps_in.or(self.eps_out).is_some()
    }

    /// Those inside and outside.
    pub fn permittivities(&self) -> [f64; 2] {
        [self.eps_in.unwrap_or(USUAL_EPS_IN), self.eps_out.unwrap_or(USUAL_EPS_OUT)]
    }

    /// The problem of the charges in a `file`. That gives the surface too, unless `flags` do.
    pub fn pose(
        &self,
        file: &Path,
        flags: &SurfaceFlags,
        settings: &Settings,
    ) -> Result<(Solvation, Input), Error> {
        let allowance = allowance(settings);
        let mut molecule = read_molecule(file, allowance)?;
        let (surface, kind) = if flags.is_given() {
            let Input { surface, molecules, kind, .. } = flags.read(settings)?;
            molecule.notes.extend(molecules.into_iter().flat_map(|other| other.notes));
            (surface, kind)
        } else {
            (molecule_within(&molecule, flags.kind()?, allowance)?, Some(flags.kind()?))
        };
        let [eps_in, eps_out] = self.permittivities();
        let problem = Solvation::of_molecule(&surface, &molecule, eps_in, eps_out)
            .map_err(|cause| FileError::new(file, cause))?;
        let files = [vec![file.into()], flags.files()].concat();
        Ok((problem, Input { surface, molecules: vec![molecule], kind, files }))
    }
}
