//! `layerpot added-mass`, `capacitance` and `solvation`.

use std::path::PathBuf;

use layerpot::front::row_scales;
use layerpot::{Error, Outcome, Resolution, Settings, Solvation, Surface};

use super::shared::{Failure, SolveFlags, trust};
use crate::charges::SolventFlags;
use crate::outputs::OutputFlags;
use crate::report::{Entry, Report, Trust};
use crate::surface::{Input, SurfaceFlags};

#[derive(clap::Args)]
pub struct OfSurface {
    #[command(flatten)]
    surface: SurfaceFlags,
    #[command(flatten)]
    outputs: OutputFlags,
    #[command(flatten)]
    how: SolveFlags,
}

impl OfSurface {
    pub fn added_mass(&self, settings: Settings) -> Result<Report, Failure> {
        let show = |found: &Outcome<[[f64; 6]; 6]>, trust| {
            ("added_mass", "added mass", Entry::matrix(&found.value, row_scales(found), trust))
        };
        self.compute(self.surface.read(&settings)?, settings, None, layerpot::added_mass, show)
    }

    pub fn capacitance(&self, settings: Settings) -> Result<Report, Failure> {
        let show = |found: &Outcome<Vec<Vec<f64>>>, trust| {
            (
                "capacitance",
                "capacitance over ε",
                Entry::matrix(&found.value, row_scales(found), trust),
            )
        };
        self.compute(self.surface.read(&settings)?, settings, None, layerpot::capacitance, show)
    }

    /// Solves and reports. Any output files are written from the first of the solutions.
    fn compute<T>(
        &self,
        mut input: Input,
        mut settings: Settings,
        usual_tolerance: Option<f64>,
        solve: impl FnOnce(&Surface, Resolution, &Settings) -> Result<Outcome<T>, Error>,
        show: impl FnOnce(&Outcome<T>, Trust) -> (&'static str, &'static str, Entry),
    ) -> Result<Report, Failure> {
        let usual_tolerance = usual_tolerance.unwrap_or(input.surface.usual_tolerance());
        let (resolution, entrant) = self.how.configure(&mut settings, usual_tolerance)?;
        input.files.extend(self.how.start.clone());
        let outputs = self.outputs.prepare(&input.surface, &input.files, &settings)?;
        let outcome = solve(&input.surface, resolution, &settings)?;
        let mut report = self.how.report(&entrant, &outcome.solutions, &outcome.verdict);
        let (key, label, entry) = show(&outcome, trust(&outcome.solutions, &outcome.verdict));
        input.describe(&mut report);
        report.summary.add(key, label, entry);
        outputs.write(&outcome.solutions[0], &mut report);
        Ok(report)
    }
}

#[derive(clap::Args)]
pub struct OfCharges {
    /// A PQR file: the charges, and the surface too unless --surface is given
    file: PathBuf,
    #[command(flatten)]
    solvent: SolventFlags,
    #[command(flatten)]
    common: OfSurface,
}

impl OfCharges {
    pub fn solvation(&self, settings: Settings) -> Result<Report, Failure> {
        let (problem, input) = self.solvent.pose(&self.file, &self.common.surface, &settings)?;
        let solve =
            |_: &Surface, resolution, settings: &Settings| problem.solve(resolution, settings);
        let show = |found: &Outcome<f64>, trust| {
            ("energy", "energy, kJ/mol", Entry::result(found.value, trust))
        };
        self.common.compute(input, settings, Some(Solvation::USUAL_TOLERANCE), solve, show)
    }
}
