//! A solver of your own, the minimal residual iteration, beside GMRES.

use std::ops::ControlFlow;
use std::sync::Arc;

use layerpot::krylov::{Gmres, Monitor, Report, Solver, Stop, vector};
use layerpot::paper::Case;
use layerpot::study::Contest;
use layerpot::{Error, Settings};

/// Steps along the residual, as far as leaves the least of it.
#[derive(Debug)]
struct MinimalResidual;

impl Solver for MinimalResidual {
    fn improve(&self, monitor: &mut Monitor, x: &mut [f64], mut r: Vec<f64>) -> ControlFlow<Stop> {
        let (operator, mut image) = (monitor.operator(), vec![0.0; x.len()]);
        loop {
            monitor.apply(&r, &mut image);
            let length = operator.dot(&image, &r) / operator.dot(&image, &image);
            vector::add_scaled(x, length, &r);
            vector::add_scaled(&mut r, -length, &image);
            if monitor.is_done(operator.norm(&r))? {
                return ControlFlow::Continue(());
            }
        }
    }

    fn vectors(&self, _dimension: usize, _report: Option<&Report>) -> usize {
        2
    }
}

fn main() -> Result<(), Error> {
    let problem = Case::Ellipsoid.problem();
    let mut contest = Contest::new(&problem, 1.0 / 24.0, &Settings::default())?;
    let solvers: [Arc<dyn Solver>; 2] = [Arc::new(MinimalResidual), Arc::new(Gmres::default())];
    for solver in solvers {
        let report = contest.run(solver.clone())?.report;
        println!("{solver:?}: {} after {} products", report.stop, report.products);
        assert!(report.converged());
    }
    Ok(())
}
