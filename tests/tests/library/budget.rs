//! What a run gives when it cannot meet its tolerance.

use std::ops::ControlFlow::{self, Break, Continue};
use std::sync::{Arc, Mutex};

use layerpot::krylov::{Gmres, Monitor, Report, Solver, Stop};
use layerpot::*;
use layerpot_exact as exact;

use crate::helpers::*;

const CUBE: &str = "max(abs(x), abs(y), abs(z)) - 0.5";

fn close_spheres() -> Surface {
    Surface::union(&[formula("x^2+y^2+z^2-1"), formula("(x-2.05)^2+y^2+z^2-1")]).unwrap()
}

#[test]
fn a_hopeless_run_says_so_before_it_solves_and_then_uses_its_budget() {
    let (events, mut settings) = (Arc::new(Mutex::new(Vec::new())), Settings::default());
    let (stages, warnings) = (events.clone(), events.clone());
    let observer = Observer::new(move |progress| {
        if let Progress::Solving { .. } = progress {
            stages.lock().unwrap().push("solving".to_string());
        }
        Continue(())
    });
    settings.observer =
        observer.with_warnings(move |text| warnings.lock().unwrap().push(text.into()));
    let resolution = Resolution::tolerance(1e-4).max_points(40_000);
    let found = capacitance(&close_spheres(), resolution, &settings).unwrap();

    let events = events.lock().unwrap();
    assert!(events[0].contains("out of reach") && events[0].contains("narrow gap"), "{events:?}");
    assert!(events[1..].iter().all(|event| event == "solving"));
    assert!(!found.verdict.converged);
    assert!((38_000..=40_000).contains(&found.solutions[0].measures().points));
    assert_within(found.value[0][1], exact::two_spheres_capacitance([1.0; 2], 2.05)[(0, 1)], 3e-2);
}

#[test]
fn a_tighter_tolerance_never_gives_a_worse_answer() {
    let charges = [(Vec3::zeros(), 1.0), (0.93 * Vec3::y(), 0.05)];
    let solvation = Solvation::new(&Surface::sphere(1.0).unwrap(), charges, 2.0, 80.0).unwrap();
    let (cube, settings) = (formula(CUBE), Settings::default());
    let of_charges = |resolution| {
        let found = solvation.solve(resolution, &settings).unwrap();
        (found.value / exact::kirkwood_energy(1.0, &charges, 2.0, 80.0), found.verdict)
    };
    let of_cube = |resolution| {
        let found = capacitance(&cube, resolution, &settings).unwrap();
        (found.value[0][0] / exact::CUBE_CAPACITANCE, found.verdict)
    };
    for solve in [&of_charges as &dyn Fn(Resolution) -> (f64, Verdict), &of_cube] {
        let runs = [3e-2, 1e-6, 1e-10].map(|e| solve(Resolution::tolerance(e).max_points(25_000)));
        let [loose, tight, tightest] = runs.each_ref().map(|(ratio, _)| (ratio - 1.0).abs());
        assert!(runs[0].1.converged && !runs[2].1.converged);
        assert!(tight < loose && tightest < loose, "{loose} {tight} {tightest}");
        assert!(tightest < runs[2].1.estimate.unwrap());
        assert!(runs[1..].iter().all(|(_, verdict)| verdict.grids.last().unwrap().points > 23_000));
    }
}

/// GMRES, which breaks down on systems of certain sizes.
#[derive(Debug)]
struct Fussy(std::ops::Range<usize>);

impl Solver for Fussy {
    fn improve(&self, monitor: &mut Monitor, x: &mut [f64], r: Vec<f64>) -> ControlFlow<Stop> {
        if self.0.contains(&x.len()) {
            return Break(Stop::Breakdown);
        }
        Gmres::default().improve(monitor, x, r)
    }

    fn vectors(&self, dimension: usize, report: Option<&Report>) -> usize {
        Gmres::default().vectors(dimension, report)
    }
}

#[test]
fn a_failure_of_the_solver_ends_refinement_only_if_it_persists() {
    let solve = |sizes| {
        let mut settings = Settings::default();
        settings.solver = Some(Arc::new(Fussy(sizes)));
        capacitance(&formula(CUBE), Resolution::tolerance(1e-3), &settings).unwrap()
    };
    for sizes in [0..4000, 4000..8000] {
        let found = solve(sizes);
        assert!(
            found.verdict.converged && found.verdict.warnings.is_empty(),
            "{:?}",
            found.verdict
        );
        assert_within(found.value[0][0], exact::CUBE_CAPACITANCE, 1e-3);
    }
    let found = solve(7000..usize::MAX);
    assert!(!found.verdict.converged && found.verdict.warnings.concat().contains("solver fails"));
    assert!(found.verdict.grids.len() <= 5);
    assert_within(found.value[0][0], exact::CUBE_CAPACITANCE, 1e-2);
}
