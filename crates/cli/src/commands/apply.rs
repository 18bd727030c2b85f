//! `layerpot apply`.

use std::num::NonZeroUsize;
use std::time::Instant;

use layerpot::{AdjointDoubleLayer, Settings};

use super::shared::{Failure, add_errors, describe_grid};
use crate::flags::{SchemeFlags, SumFlags};
use crate::report::{Entry, Report};
use crate::spacing::Spacing;
use crate::surface::SurfaceFlags;

#[derive(clap::Args)]
pub struct Apply {
    /// The grid spacing, such as 1/256 or 0.004
    #[arg(long, allow_hyphen_values = true)]
    h: Spacing,
    /// Compute the product this many times, and report the fastest
    #[arg(long, value_name = "N", default_value = "1")]
    repeat: NonZeroUsize,
    #[command(flatten)]
    surface: SurfaceFlags,
    #[command(flatten)]
    scheme: SchemeFlags,
    #[command(flatten)]
    sum: SumFlags,
}

impl Apply {
    pub fn run(&self, mut settings: Settings) -> Result<Report, Failure> {
        self.scheme.configure(&mut settings)?;
        self.sum.configure(&mut settings);
        let (case, input) = (self.surface.case, self.surface.read(&settings)?);
        let start = Instant::now();
        let operator = AdjointDoubleLayer::new(&input.surface, self.h.h, &settings)?;
        let setup = start.elapsed().as_secs_f64();

        let quadrature = operator.quadrature();
        let density =
            case.map_or_else(|| operator.smooth_density(), |case| case.sample_density(quadrature));
        let mut product = vec![0.0; density.len()];
        let mut fastest = f64::INFINITY;
        for _ in 0..self.repeat.get() {
            let start = Instant::now();
            operator.apply(&density, &mut product)?;
            fastest = fastest.min(settings.ranks.max(start.elapsed().as_secs_f64()));
        }

        let mut summary = describe_grid(operator.measures(), Some(&self.h));
        add_errors(
            &mut summary,
            "error",
            "A f",
            case.and_then(|case| case.product_error(&operator, &product)),
        );
        summary
            .add("sum_tolerance", "sum tolerance", Entry::error(operator.sum_tolerance()))
            .add("sum_error", "sum error", Entry::error(operator.sum_error(&density, &product)?))
            .add("seconds.setup", "set-up", Entry::seconds(setup))
            .add("seconds.product", "one product", Entry::seconds(fastest));
        if settings.ranks.size() > 1 {
            summary.add(
                "exchanged_bytes",
                "exchanged in a product",
                Entry::bytes(operator.exchanged_bytes() as u64),
            );
        }
        let mut report = Report::new(summary, operator.warnings());
        input.describe(&mut report);
        Ok(report)
    }
}
