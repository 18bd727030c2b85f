//! Solutions that are saved, read back, and started from.

use std::fs;
use std::path::Path;

use layerpot::paper::Case;
use layerpot::*;

use crate::helpers::*;

fn sampled_ball() -> Surface {
    let node = |i: usize| 0.25 * i as f64 - 1.5;
    let value = |at: usize| {
        node(at / 169).powi(2) + node(at / 13 % 13).powi(2) + node(at % 13).powi(2) - 1.0
    };
    let values: Vec<f64> = (0..13 * 169).map(value).collect();
    Surface::from_grid(&values, [13; 3], Aabb::around(Vec3::zeros(), Vec3::repeat(1.5))).unwrap()
}

/// Random targets, and some that are on the surface or close to it.
fn targets(solution: &Solution) -> Vec<Vec3> {
    let (mut random, bounds) =
        (fastrand::Rng::with_seed(7), solution.quadrature().bounds().grown(0.5));
    let anywhere = (0..200).map(|_| bounds.min + bounds.size().map(|side| side * random.f64()));
    let on_surface =
        solution.quadrature().points().iter().zip(solution.quadrature().normals()).step_by(40);
    anywhere
        .chain(on_surface.flat_map(|(x, n)| [-0.01, 0.0, 0.01].map(|height| x + height * n)))
        .collect()
}

fn assert_same(saved: &Solution, loaded: &Solution) {
    let describe = |u: &Solution| {
        let Verdict { converged, estimate, warnings, .. } = u.verdict();
        let arrays = (u.quadrature(), u.density(), u.potential(), u.gradient().unwrap());
        let values = u.evaluate(&targets(saved)).unwrap();
        assert!(values.potential.iter().filter(|value| value.is_finite()).count() > 20);
        format!(
            "{:?}",
            (u.measures(), u.report(), u.error(), converged, estimate, warnings, arrays, values)
        )
    };
    assert!(describe(saved) == describe(loaded), "{saved:?}");
}

#[test]
fn every_kind_of_solution_comes_back_bit_for_bit() {
    let (folder, settings, h) =
        (tempfile::tempdir().unwrap(), Settings::default(), Resolution::spacing(0.15));
    let shell = formula("(x^2 + y^2 + z^2 - 1)*(x^2 + y^2 + z^2 - 0.3)");
    let within = Aabb::around(Vec3::new(4.0, 0.0, 0.0), Vec3::repeat(1.5));
    let picked = Surface::from_formula(
        "((x - 4)^2 + y^2 + z^2 - 1)*((x - 9)^2 + y^2 + z^2 - 1)",
        Some(within),
    );
    let pair = Surface::union(&[sampled_ball(), picked.unwrap()]).unwrap();
    let atoms = Surface::from_atoms([(Vec3::zeros(), 1.0), (Vec3::x(), 0.8)], 1.5).unwrap();
    let mut expert = Settings::paper();
    (expert.sum.method, expert.sum.degree) = (SumMethod::BarnesHut, Some(4));
    let harmonic = |surface| Neumann::from_exact_formula(surface, "3 + x*y + x").unwrap();
    let solutions = [
        Case::Molecule.problem().solve(h, &expert),
        Case::Sphere.problem().solve(Resolution::tolerance(1e-2), &settings),
        harmonic(&Surface::torus(1.0, 0.5).unwrap()).solve(h, &settings),
        harmonic(&pair).solve(h, &settings),
        Neumann::new(&shell, |_, n| n.x).on(Side::Exterior).solve(h, &settings),
        capacitance(&pair, h, &settings).map(|mut found| found.solutions.remove(1)),
        Solvation::new(&atoms, [(Vec3::zeros(), 1.0)], 2.0, 80.0)
            .and_then(|problem| problem.solve(h, &settings))
            .map(|mut found| found.solutions.remove(0)),
    ];
    for (index, solution) in solutions.into_iter().enumerate() {
        let (solution, path) = (solution.unwrap(), folder.path().join(format!("{index}.npz")));
        solution.save(&path).unwrap();
        assert_same(&solution, &Solution::load(&path).unwrap());
    }
}

#[test]
fn a_file_of_every_format_version_opens_whole() {
    let (folder, files) = (tempfile::tempdir().unwrap(), kept_files());
    let mut versions = Vec::new();
    for path in &files {
        let flow = Solution::load(path).unwrap();
        let values = flow.evaluate(&[Vec3::new(2.0, 0.0, 0.0), Vec3::zeros()]).unwrap();
        // u = x/(2r³), plus any constant ambient field.
        let ambient = flow.evaluate(&[Vec3::new(0.0, 1e9, 0.0)]).unwrap().potential[0];
        assert_eq!(ambient.round() == 1.0, path.ends_with("version-3.npz"));
        let tolerance = if flow.surface().triangles() > 0 { 3e-2 } else { 5e-3 };
        assert_within(values.potential[0] - ambient, 0.125, tolerance);
        assert!(values.inside[1] && values.potential[1].is_nan() && flow.verdict().converged);
        let again = folder.path().join("again.npz");
        flow.save(&again).unwrap();
        let version =
            |path: &Path| members(path).into_iter().find(|(name, _)| name == "format_version.npy");
        versions.push([version(path), version(&again)].map(Option::unwrap));
    }
    let is_kept = |[_, written]: &[_; 2]| versions.iter().any(|[kept, _]| kept == written);
    assert!(versions.len() >= 3 && versions.iter().all(is_kept), "keep a file of the new version");
}

#[test]
fn no_change_to_a_file_makes_it_panic_or_give_nan() {
    let (folder, mut random) = (tempfile::tempdir().unwrap(), fastrand::Rng::with_seed(14));
    let path = folder.path().join("u.npz");
    let atom = Surface::from_atoms([(Vec3::new(3.0, 0.0, 0.0), 1.0)], 0.5).unwrap();
    let problem = Neumann::new(&Surface::union(&[sampled_ball(), atom]).unwrap(), |_, n| n.x);
    problem.solve(Resolution::spacing(0.4), &Settings::default()).unwrap().save(&path).unwrap();
    let (all, mut opened) = (members(&path), 0);
    let record = all.iter().position(|(name, _)| name == "record.npy").unwrap();
    for _ in 0..300 {
        let mut changed = all.clone();
        let bytes = &mut changed[if random.bool() { record } else { random.usize(..all.len()) }].1;
        let at = random.usize(..bytes.len());
        bytes[at] = if bytes[at].is_ascii_digit() { random.u8(b'0'..=b'9') } else { random.u8(..) };
        fs::write(&path, archive(&changed)).unwrap();
        let values =
            Solution::load(&path).and_then(|u| u.evaluate(&[Vec3::x() * 0.9, Vec3::x() * 3.0]));
        if let Ok(Values { potential, inside, .. }) = values {
            assert!(potential.iter().zip(inside).all(|(u, inside)| u.is_finite() == inside));
            opened += 1;
        }
    }
    assert!((30..270).contains(&opened), "{opened}");
}

struct Ball(f64);

impl LevelSet for Ball {
    fn sample(&self, point: Vec3) -> Sample {
        Sample { value: point.norm_squared() - self.0 * self.0, gradient: 2.0 * point }
    }

    fn bounds(&self) -> Aabb {
        Aabb::around(Vec3::zeros(), Vec3::repeat(self.0))
    }

    fn range(&self, cell: &Aabb) -> (f64, f64) {
        let (middle, reach) = (cell.centre().norm(), cell.size().norm() / 2.0);
        (
            (middle - reach).max(0.0).powi(2) - self.0 * self.0,
            (middle + reach).powi(2) - self.0 * self.0,
        )
    }
}

#[test]
fn a_level_set_of_ones_own_is_loaded_with_that_level_set() {
    let (folder, settings) = (tempfile::tempdir().unwrap(), Settings::default());
    let path = folder.path().join("u.npz");
    let problem = Neumann::new(&Surface::new(Ball(1.0)), |_, n| n.z);
    let solution = problem.solve(Resolution::spacing(0.2), &settings).unwrap();
    solution.save(&path).unwrap();
    let on = |radius| Solution::load_with(&path, Some(&Surface::new(Ball(radius))), &settings);
    assert_same(&solution, &on(1.0).unwrap());
    assert!(on(1.1).unwrap_err().to_string().contains("not on the surface"));
    assert!(Solution::load(&path).unwrap_err().to_string().contains("load_with"));
}
