//! The flags of the study, and its loop over schemes and grids.

use layerpot::front::suited_scheme;
use layerpot::{Scheme, Settings};

use super::progress::Progress;
use super::subject::SubjectFlags;
use super::{plots, tables};
use crate::commands::shared::Failure;
use crate::commands::study::journal::{Findings, Folder, Journal};
use crate::commands::study::{captions, grids};
use crate::flags::{SchemeFlags, SumFlags};
use crate::solvers::SolverFlags;
use crate::spacing::Spacing;

/// The default grids, as cells in the body's half-width.
const USUAL_CELLS: [f64; 6] = [16.0, 24.0, 32.0, 48.0, 64.0, 96.0];

#[derive(clap::Args)]
pub struct Convergence {
    #[command(flatten)]
    pub folder: Folder,
    /// The grid spacings, with commas between [default: 1/16 to 1/96 of the body's half-width]
    #[arg(long, value_delimiter = ',', allow_hyphen_values = true)]
    h: Vec<Spacing>,
    #[command(flatten)]
    pub subject: SubjectFlags,
    #[command(flatten)]
    scheme: SchemeFlags,
    #[command(flatten)]
    solver: SolverFlags,
    #[command(flatten)]
    sum: SumFlags,
}

impl Convergence {
    pub fn run(&self, mut settings: Settings, journal: &mut Journal) -> Result<Findings, Failure> {
        let entrant = self.solver.configure(&mut settings)?;
        self.sum.configure(&mut settings);
        let posed = self.subject.pose(&settings)?;
        let surface = posed.subject().surface().clone();
        let spacings = grids::spacings(&self.h, &surface, &USUAL_CELLS);
        let schemes = self.scheme.schemes().into_iter();
        let schemes: Vec<Scheme> = schemes.map(|scheme| suited_scheme(&surface, scheme)).collect();
        for &scheme in &schemes {
            settings.scheme = scheme;
            grids::check(&spacings, &surface, &settings)?;
        }

        let subtitle = subtitle(&posed.place, &schemes, &settings);
        let runs = schemes.iter().map(|&scheme| (scheme, Vec::new())).collect();
        let mut progress = Progress { posed, entrant, spacings, subtitle, runs };
        for (index, scheme) in schemes.into_iter().enumerate() {
            settings.scheme = scheme;
            for spacing in &progress.spacings {
                let steps = &mut progress.runs[index].1;
                progress.posed.subject().refine(spacing.h, &settings, steps)?;
                journal.record(findings(&progress));
            }
        }
        Ok(findings(&progress))
    }
}

fn findings(progress: &Progress) -> Findings {
    Findings {
        report: tables::report(progress),
        tables: vec![("-entries", tables::entries(progress))],
        plots: plots::all(progress),
    }
}

fn subtitle(place: &str, schemes: &[Scheme], settings: &Settings) -> String {
    let scheme = match schemes {
        [only] => captions::scheme(only),
        _ => format!("smoothing as in the legend{}", captions::partition(&schemes[0])),
    };
    let given = [("solver", settings.solver_tolerance), ("sum", settings.sum_tolerance)];
    let given =
        given.iter().filter_map(|(of, value)| Some(format!("{of} tolerance {:e}", (*value)?)));
    let tolerances =
        given.reduce(|a, b| format!("{a}, {b}")).unwrap_or("default tolerances".into());
    format!("{place}; {scheme}; {tolerances}")
}
