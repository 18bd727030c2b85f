//! The flags of the study, and its sweep.

use layerpot::front::suited_scheme;
use layerpot::study::{self, Sweep};
use layerpot::{Settings, SumMethod};

use super::{plots, tables};
use crate::commands::shared::Failure;
use crate::commands::study::journal::{Findings, Folder, Journal};
use crate::commands::study::{captions, grids};
use crate::flags::{ExpertFlags, SchemeFlags, distinct_or, one_of};
use crate::report::Report;
use crate::spacing::Spacing;
use crate::surface::SurfaceFlags;

/// The default grids, as cells in the body's half-width.
const USUAL_CELLS: [f64; 6] = [8.0, 16.0, 32.0, 64.0, 128.0, 256.0];

#[derive(clap::Args)]
pub struct Scaling {
    #[command(flatten)]
    pub folder: Folder,
    /// The grid spacings, with commas between [default: 1/8 to 1/256 of the body's half-width]
    #[arg(long, value_delimiter = ',', allow_hyphen_values = true)]
    h: Vec<Spacing>,
    /// The ways to sum
    #[arg(long, value_name = "METHOD", value_delimiter = ',')]
    #[arg(value_parser = one_of(SumMethod::ALL), default_values_t = SumMethod::ALL)]
    sum: Vec<SumMethod>,
    /// The tolerances of the sum; several give a plot of time against error
    #[arg(long, value_name = "E", value_delimiter = ',', default_value = "1e-6")]
    #[arg(allow_hyphen_values = true)]
    sum_tol: Vec<f64>,
    /// Numbers of threads to compare [default: only --threads]
    #[arg(long, value_name = "N", value_delimiter = ',')]
    #[arg(value_parser = clap::value_parser!(u16).range(1..=1024))]
    thread_counts: Vec<u16>,
    /// Start no product that is expected to take longer than this
    #[arg(long, value_name = "SECONDS", default_value_t = 20)]
    longest_product: u32,
    #[command(flatten)]
    pub surface: SurfaceFlags,
    #[command(flatten)]
    scheme: SchemeFlags,
    #[command(flatten)]
    expert: ExpertFlags,
}

impl Scaling {
    pub fn run(&self, mut settings: Settings, journal: &mut Journal) -> Result<Findings, Failure> {
        self.scheme.configure(&mut settings)?;
        self.expert.configure(&mut settings);
        let input = self.surface.read(&settings)?;
        let spacings = grids::spacings(&self.h, &input.surface, &USUAL_CELLS);
        let threads: Vec<usize> = self.thread_counts.iter().map(|&count| count.into()).collect();
        let sweep = Sweep {
            spacings: spacings.iter().map(|spacing| spacing.h).collect(),
            methods: distinct_or(&self.sum, SumMethod::default()),
            tolerances: distinct_or(&self.sum_tol, f64::NAN),
            threads: distinct_or(&threads, rayon::current_num_threads()),
            longest_product: self.longest_product.into(),
        };
        let scheme = captions::scheme(&suited_scheme(&input.surface, settings.scheme));
        let subject = format!("On {}; {scheme}", self.surface.name());
        let findings = |scaling: &study::Scaling| {
            let mut report =
                Report::new(tables::summary(&sweep, scaling), scaling.warnings.clone());
            report.rows = scaling.costs.iter().map(|cost| tables::row(cost, &spacings)).collect();
            report.tables = vec![
                ("fits", tables::fits(scaling)),
                ("comparisons", tables::comparisons(scaling)),
            ];
            report.warnings.extend(scaling.curves().filter_map(|curve| curve.warning()));
            input.describe(&mut report);
            let plots = plots::all(&sweep, scaling, &subject);
            Findings { report, tables: vec![("-fits", tables::fits(scaling))], plots }
        };
        let scaling =
            sweep.run_with(&input.surface, &settings, |so_far| journal.record(findings(so_far)))?;
        if scaling.costs.is_empty() {
            let causes = scaling.warnings.join("; ");
            return Err(format!("{causes}: use a larger h, or raise --longest-product").into());
        }
        Ok(findings(&scaling))
    }
}
