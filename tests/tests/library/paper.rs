//! The figures of Beale, Storm and Tlupova.

use std::sync::Arc;

use layerpot::krylov::{Gmres, Successive};
use layerpot::paper::{Case, reproduce};
use layerpot::{Resolution, Settings};

#[test]
fn the_tables_are_reproduced() {
    let lines = reproduce(1.0 / 32.0, &Settings::default()).unwrap();
    assert_eq!(lines.len(), 20);
    for line in lines {
        assert_eq!(line.points, line.published.points);
        assert!((line.error.max / line.published.max - 1.0).abs() < 0.005, "{line:?}");
        assert!((line.error.rms / line.published.rms - 1.0).abs() < 0.005, "{line:?}");
        assert!(line.converged, "{line:?}");
    }
}

#[test]
fn successive_approximation_takes_the_published_iterations() {
    let mut settings = Settings::paper();
    settings.solver = Some(Arc::new(Successive::paper()));
    for (case, published) in Case::ALL.into_iter().zip([23, 70, 70]) {
        let solved = case.problem().solve(Resolution::spacing(1.0 / 32.0), &settings).unwrap();
        assert_eq!(solved.report().iterations(), published, "{case}");
    }
}

#[test]
fn gmres_takes_at_most_16_iterations() {
    let mut settings = Settings::paper();
    settings.solver = Some(Arc::new(Gmres::default()));
    settings.solver_tolerance = Some(1e-10);
    for case in Case::ALL {
        let solved = case.problem().solve(Resolution::spacing(1.0 / 32.0), &settings).unwrap();
        let report = solved.report();
        assert!(report.residual <= 1e-10 && report.iterations() <= 16, "{case}: {report:?}");
    }
}
