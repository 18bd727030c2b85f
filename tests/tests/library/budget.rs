//! What a run gives when it cannot meet its tolerance.

use std::ops::ControlFlow::{self, Break, Continue};
use std::sync::{Arc, Mutex};

use crate::common::*;
use layerpot::krylov::{Gmres, Monitor, Report, Solver, Stop};
use layerpot::*;
use layerpot_exact as exact;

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

#[test]
fn the_memory_limits_a_run_as_the_budget_of_points_does() {
    let line = "solve --case ellipsoid --tol 1e-11 --memory 20M";
    let (status, stdout, stderr) = run(&format!("{line} --json"));
    let result: serde_json::Value = serde_json::from_str(&stdout).unwrap();
    assert!(status == Some(3) && stderr.contains("memory"), "{stderr}");
    let finer = number(&result["h"]) / 1.3;
    assert_eq!(run(&format!("solve --case ellipsoid --memory 20M --h {finer}")).0, Some(2));
}

#[test]
fn text_has_only_the_digits_that_are_believed() {
    let last_line = |line: &str| {
        let (status, stdout, stderr) = run(line);
        assert_eq!(status, Some(3));
        let mut lines = stdout.lines().skip_while(|line| !line.starts_with("capacitance"));
        (lines.next().unwrap().to_string(), lines.next().unwrap().trim().to_string(), stderr)
    };
    let (label, row, warnings) =
        last_line(&format!("capacitance --surface '{CUBE}' --tol 1e-7 --max-points 10000"));
    assert!(["8.3", "8.302", "8.303"].contains(&&*row), "{row}");
    assert!(!label.contains("no digit") && !warnings.contains("no digit"));

    let pair = "--surface x^2+y^2+z^2-1 --surface (x-2.001)^2+y^2+z^2-1";
    let (label, row, warnings) = last_line(&format!("capacitance {pair} --max-points 8000"));
    assert!(label.contains("no digit is believed") && warnings.contains("no digit"), "{label}");
    assert!(row.split_whitespace().all(|word| word.trim_matches(['-', '0']).len() == 1), "{row}");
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
