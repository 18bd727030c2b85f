//! Solutions that are saved, read back, and started from.

use std::fs;
use std::io::{Cursor, Read, Write};
use std::path::{Path, PathBuf};

use crate::common::*;
use layerpot::paper::Case;
use layerpot::*;
use serde_json::Value;

/// A file of each format version, with the flow past a unit sphere that `tests/saved/README.md` solves.
fn kept_files() -> Vec<PathBuf> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("saved");
    let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    paths.filter(|path| path.extension().is_some_and(|ending| ending == "npz")).collect()
}

fn members(path: &Path) -> Vec<(String, Vec<u8>)> {
    let mut archive = zip::ZipArchive::new(fs::File::open(path).unwrap()).unwrap();
    let names: Vec<String> = archive.file_names().map(|name| name.unwrap().to_string()).collect();
    let read = |name: String| {
        let mut bytes = Vec::new();
        archive.by_name(&name).unwrap().read_to_end(&mut bytes).unwrap();
        (name, bytes)
    };
    names.into_iter().map(read).collect()
}

fn archive(members: &[(String, Vec<u8>)]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in members {
        archive.start_file(name, zip::write::SimpleFileOptions::default()).unwrap();
        archive.write_all(bytes).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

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
    let feet =
        solution.quadrature().points().iter().zip(solution.quadrature().normals()).step_by(40);
    anywhere
        .chain(feet.flat_map(|(x, n)| [-0.01, 0.0, 0.01].map(|height| x + height * n)))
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
fn evaluate_writes_the_files_of_the_run_when_its_surface_is_gone() {
    let (folder, data) =
        (tempfile::tempdir().unwrap(), Path::new(env!("CARGO_MANIFEST_DIR")).join("../data"));
    let inside = |name: &str| folder.path().join(name);
    for name in ["water.pqr", "probes.csv"] {
        fs::copy(data.join(name), inside(name)).unwrap();
    }
    let names = ["v.csv", "s.png", "s.vti", "b.vti", "u.png", "u.vtu", "u.npz"];
    let run = |line: &str, prefix: &str| {
        let flags = ["--values", "--slice", "--slice", "--volume", "--out", "--out", "--out"];
        let outputs: String =
            flags.iter().zip(names).map(|(flag, name)| format!(" {flag} {prefix}{name}")).collect();
        let line = format!("{line} --targets probes.csv --samples 12 --json{outputs}");
        let (status, stdout, stderr) = outcome(command(&line).current_dir(&folder));
        assert_eq!(status, Some(0), "{stderr}");
        serde_json::from_str::<Value>(&stdout).unwrap()
    };
    let solved = run("solvation water.pqr --tol 1e-2", "1");
    fs::remove_file(inside("water.pqr")).unwrap();
    let evaluated = run("evaluate 1u.npz", "2");
    for name in names {
        let [first, second] =
            ["1", "2"].map(|prefix| fs::read(inside(&format!("{prefix}{name}"))).unwrap());
        assert!(first == second, "{name}");
    }
    for key in ["points", "h", "area", "residual"] {
        assert_eq!(number(&solved[key]), number(&evaluated[key]), "{key}");
    }
    for line in [
        "evaluate 1u.npz --out 1u.npz",
        "solve --case sphere --h 0.2 --start 1u.npz --out ./1u.npz",
    ] {
        let (status, _, stderr) = outcome(command(line).current_dir(&folder));
        assert!(status == Some(2) && stderr.contains("would replace the input"), "{stderr}");
    }
}

#[test]
fn a_solution_that_did_not_converge_still_says_so() {
    let folder = tempfile::tempdir().unwrap();
    let run = |line: &str| outcome(command(line).current_dir(&folder));
    let failures = [
        ("solve --case ellipsoid --h 0.1 --max-iterations 2", "did not converge"),
        ("capacitance --case ellipsoid --tol 1e-9 --max-points 1000", "was not reached"),
    ];
    for (index, (line, words)) in failures.into_iter().enumerate() {
        assert_eq!(run(&format!("{line} --out {index}.npz")).0, Some(3));
        let (status, _, stderr) = run(&format!("evaluate {index}.npz"));
        assert!(status == Some(3) && stderr.contains(words), "{stderr}");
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
fn a_cut_foreign_older_or_newer_file_gets_its_own_message() {
    let (folder, kept) = (tempfile::tempdir().unwrap(), &kept_files().into_iter().min().unwrap());
    let (whole, all) = (fs::read(kept).unwrap(), members(kept));
    let only = |names: &[&str]| {
        let is_named = |(name, _): &&(String, _)| names.contains(&name.trim_end_matches(".npy"));
        archive(&all.iter().filter(is_named).cloned().collect::<Vec<_>>())
    };
    let mut newer = all.clone();
    let version = &mut newer.iter_mut().find(|(name, _)| name == "format_version.npy").unwrap().1;
    *version.iter_mut().nth_back(3).unwrap() = 99;
    let mut flipped = whole.clone();
    flipped[300] ^= 1;
    let files = [
        (whole[..whole.len() / 2].to_vec(), "cut short"),
        (flipped, "damaged"),
        (Vec::new(), "not a .npz file"),
        (b"x,y,z\n1,2,3\n".to_vec(), "not a .npz file"),
        (only(&["u"]), "not a saved solution"),
        (only(&["points", "normals", "weights", "density", "u", "gradient"]), "older layerpot"),
        (only(&["format_version", "record", "points"]), "normals is missing"),
        (archive(&newer), "format version is 99"),
    ];
    for (bytes, words) in files {
        fs::write(folder.path().join("bad.npz"), bytes).unwrap();
        for line in ["evaluate bad.npz", "solve --case sphere --h 0.2 --start bad.npz"] {
            let (status, _, stderr) = outcome(command(line).current_dir(&folder));
            assert!(
                status == Some(2) && stderr.contains("bad.npz: ") && stderr.contains(words),
                "{words}: {stderr}"
            );
        }
    }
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

#[test]
fn a_start_saves_products_on_any_grid_and_never_changes_the_answer() {
    let folder = tempfile::tempdir().unwrap();
    let saved = |name: &str| folder.path().join(name).display().to_string();
    let solve = |flags: &str| {
        json(&format!("solve --case ellipsoid --solver gmres --solver-tol 1e-8 {flags}"))
    };
    solve(&format!("--h 1/32 --out '{}'", saved("near.npz")));
    json(&format!(
        "solve --surface 'x^2 + y^2 + z^2 - 1' --flux 1e30*nx --h 0.2 --out '{}'",
        saved("wild.npz")
    ));
    for h in ["1/24", "1/32", "1/40"] {
        let [near, wild] = ["near.npz", "wild.npz"]
            .map(|name| solve(&format!("--h {h} --start '{}'", saved(name))));
        let cold = solve(&format!("--h {h}"));
        assert!(number(&near["products"]) < number(&cold["products"]), "{near} {cold}");
        assert_eq!(number(&wild["iterations"]), number(&cold["iterations"]));
        for warm in [near, wild] {
            assert_near(&warm["error"]["rms"], number(&cold["error"]["rms"]), 1e-2);
        }
    }
}
