//! The distributed solve against one process. Threads stand in for ranks, so this needs no MPI.

use std::fs;
use std::sync::Mutex;
use std::sync::mpsc::{self, Receiver, Sender};

use layerpot::files::Contents;
use layerpot::paper::Case;
use layerpot::*;
use layerpot_exact as exact;

use crate::helpers::*;

#[derive(Debug)]
struct Channels {
    rank: usize,
    to: Vec<Sender<Vec<f64>>>,
    from: Mutex<Vec<Receiver<Vec<f64>>>>,
}

impl Transport for Channels {
    fn rank(&self) -> usize {
        self.rank
    }

    fn size(&self) -> usize {
        self.to.len()
    }

    fn on_this_machine(&self) -> usize {
        self.size()
    }

    fn exchange(&self, outgoing: Vec<Vec<f64>>) -> Vec<Vec<f64>> {
        self.to.iter().zip(outgoing).for_each(|(rank, message)| rank.send(message).unwrap());
        self.from.lock().unwrap().iter().map(|rank| rank.recv().unwrap()).collect()
    }
}

fn on_ranks<T: Send>(
    size: usize,
    settings: &Settings,
    work: impl Fn(&Settings) -> T + Sync,
) -> Vec<T> {
    let mut inboxes: Vec<Vec<_>> = (0..size).map(|_| Vec::new()).collect();
    let mut connect = |to: usize| {
        let (sender, receiver) = mpsc::channel();
        inboxes[to].push(receiver);
        sender
    };
    let outboxes: Vec<Vec<_>> = (0..size).map(|_| (0..size).map(&mut connect).collect()).collect();
    std::thread::scope(|scope| {
        let start = |(rank, (to, from))| {
            let (mut settings, work) = (settings.clone(), &work);
            settings.ranks = Ranks::new(Channels { rank, to, from: Mutex::new(from) });
            scope.spawn(move || work(&settings))
        };
        let threads: Vec<_> = outboxes.into_iter().zip(inboxes).enumerate().map(start).collect();
        threads.into_iter().map(|thread| thread.join().unwrap()).collect()
    })
}

/// x, y, z, u and ∇u at every point, in an order that does not depend on the ranks.
fn sorted_rows(parts: &[Solution]) -> Vec<[f64; 7]> {
    let rows = parts.iter().flat_map(|part| {
        part.quadrature().points().iter().zip(part.potential()).zip(part.gradient().unwrap())
    });
    let mut rows: Vec<_> =
        rows.map(|((x, u), slope)| [x.x, x.y, x.z, *u, slope.x, slope.y, slope.z]).collect();
    rows.sort_by(|a, b| a.partial_cmp(b).unwrap());
    rows
}

/// Returns the number of points on each rank.
fn check(problem: &Neumann, h: f64, size: usize, mut settings: Settings) -> Vec<usize> {
    settings.solver_tolerance.get_or_insert(1e-9);
    let solve = |settings: &Settings| {
        let solution = problem.solve(Resolution::spacing(h), settings).unwrap();
        solution.gradient().unwrap();
        solution
    };
    let (whole, parts) = (solve(&settings), on_ranks(size, &settings, solve));
    let (expected, found) = (sorted_rows(std::slice::from_ref(&whole)), sorted_rows(&parts));
    assert_eq!((found.len(), parts[0].measures().points), (expected.len(), expected.len()));
    let difference = Norms::of_difference(found.as_flattened(), expected.concat()).max;
    assert!(difference < 5e-8, "{difference:e} on {size} ranks");
    assert!(
        parts
            .iter()
            .all(|part| (part.error().unwrap().rms - whole.error().unwrap().rms).abs() < 1e-8)
    );
    parts.iter().map(|part| part.density().len()).collect()
}

#[test]
fn any_number_of_ranks_gives_the_solution_of_one_in_even_shares() {
    for size in [2, 3, 4, 7] {
        let shares = check(&Case::Molecule.problem(), 1.0 / 40.0, size, Settings::default());
        assert!(
            *shares.iter().max().unwrap() as f64 <= 1.15 * *shares.iter().min().unwrap() as f64,
            "{shares:?}"
        );
    }
}

#[test]
fn every_sum_and_solver_works_with_a_rank_that_has_no_points() {
    let solvers = SolverName::ALL.into_iter().filter(|name| *name != SolverName::Lu);
    for (name, method) in solvers.zip(SumMethod::ALL.into_iter().cycle()) {
        let mut settings = Settings::default();
        (settings.solver, settings.sum.method) = (Some(name.build(None)), method);
        assert_eq!(check(&Case::Ellipsoid.problem(), 1.0 / 20.0, 4, settings)[3], 0);
    }
}

#[test]
fn regions_span_ranks() {
    let parts = ["(x^2 + y^2 + z^2 - 1)*(x^2 + y^2 + z^2 - 0.2)", "(x - 2)^2 + y^2 + z^2 - 0.3"];
    let surface =
        Surface::union(&parts.map(|part| Surface::from_formula(part, None).unwrap())).unwrap();
    let outside = Neumann::from_exact_formula(&surface, "1/sqrt((x - 0.7)^2 + y^2 + z^2)")
        .unwrap()
        .on(Side::Exterior);
    check(&outside, 0.036, 3, Settings::default());

    let both = |settings: &Settings| {
        let resolution = Resolution::spacing(0.08);
        [
            capacitance(&surface, resolution, settings).unwrap().value.concat(),
            added_mass(&surface, resolution, settings).unwrap().value.concat(),
        ]
        .concat()
    };
    assert!(
        Norms::of_difference(
            &on_ranks(3, &Settings::default(), both)[2],
            both(&Settings::default())
        )
        .max < 1e-6
    );
}

#[test]
fn what_cannot_be_distributed_says_so() {
    let attempt = |settings: &Settings| {
        let mut dense = settings.clone();
        dense.solver = Some(SolverName::Lu.build(None));
        Case::Sphere.problem().solve(Resolution::spacing(0.2), &dense).err()
    };
    let errors = on_ranks(2, &Settings::default(), attempt);
    assert!(errors.iter().all(|error| matches!(error, Some(Error::NotDistributed(_)))));
}

#[test]
fn a_fault_that_one_rank_meets_ends_all() {
    let problem = Neumann::from_flux_formula(&Case::Ellipsoid.surface(), "sqrt(0.9 - x)").unwrap();
    let problem = problem.on(Side::Exterior);
    let attempt =
        |settings: &Settings| problem.solve(Resolution::spacing(0.03), settings).unwrap_err();
    assert!(
        on_ranks(3, &Settings::default(), attempt).iter().all(|e| e.to_string().contains("finite"))
    );
}

#[test]
fn the_error_of_one_rank_reaches_the_others_with_its_variant_and_its_fields() {
    let errors = [
        Error::Memory { points: 3.0, needed: f64::INFINITY, available: 0.5 },
        Error::NotFinite { point: Vec3::new(1.0, -2.0, 0.1), value: f64::NAN },
        Error::Geometry(GeometryError::Overlap { bodies: [1, 2], point: Vec3::x() }),
        Error::NotDistributed("this"),
        Error::Invalid("δ".into()),
        FileError::new("a.stl".as_ref(), "cut short").into(),
    ];
    let sphere = Surface::sphere(1.0).unwrap();
    for error in errors {
        let solve = |settings: &Settings| {
            let fault = (settings.ranks.rank() == 1).then(|| error.clone());
            let data =
                move |x: &[Vec3], _: &[Vec3]| fault.clone().map_or(Ok(vec![0.0; x.len()]), Err);
            Neumann::from_arrays(&sphere, data).solve(Resolution::spacing(0.06), settings)
        };
        for outcome in on_ranks(3, &Settings::default(), solve) {
            assert_eq!(format!("{:?}", outcome.unwrap_err()), format!("{error:?}"));
        }
    }
}

fn union(formulas: &[&str]) -> Surface {
    Surface::union(&formulas.iter().copied().map(formula).collect::<Vec<_>>()).unwrap()
}

/// A dielectric beside a shell that has a free constant in its cavity, and a conductor in that.
fn mixed_problem() -> Laplace {
    let shell = "(x^2 + y^2 + z^2 - 1)*(x^2 + y^2 + z^2 - 0.4)";
    let surface = union(&[
        shell,
        "x^2 + y^2 + z^2 - 0.04",
        "(x - 2)^2 + y^2 + 2*z^2 - 0.4",
        "x^2 + (y - 2)^2 + z^2 - 0.3",
    ]);
    let conditions = ["neumann=nz", "charge=0", "dielectric=3", "dirichlet=1 + x"];
    let problem = Laplace::new(&surface, conditions.map(|text| text.parse().unwrap()));
    problem.on(Side::Exterior).with_ambient("x*y").unwrap()
}

/// Random targets, some on and near the surface, and one that is very far away.
fn targets_around(solution: &Solution) -> Vec<Vec3> {
    let (mut random, rule) = (fastrand::Rng::with_seed(18), solution.quadrature());
    let bounds = rule.bounds().grown(0.5);
    let anywhere = (0..1000).map(|_| bounds.min + bounds.size().map(|side| side * random.f64()));
    let on_surface = rule.points().iter().zip(rule.normals()).step_by(37);
    let near =
        on_surface.flat_map(|(x, n)| [-0.1, -0.01, 0.0, 0.02, 0.2].map(|height| x + height * n));
    anywhere.chain(near).chain([Vec3::new(0.0, 1e15, 1.0)]).collect()
}

fn assert_same_values(found: &Values, expected: &Values, tolerance: f64) {
    assert_eq!(found.inside, expected.inside);
    for i in 0..expected.inside.len() {
        let (u, slope) = (expected.potential[i], expected.gradient[i]);
        let difference = (found.potential[i] - u).abs() + (found.gradient[i] - slope).norm() / 30.0;
        assert!(
            difference < tolerance || (u.is_nan() && found.potential[i].is_nan()),
            "{i}: {difference}"
        );
    }
}

#[test]
fn each_rank_gets_the_values_at_its_own_targets_in_order() {
    let (problem, mut settings) = (mixed_problem(), Settings::default());
    settings.solver_tolerance = Some(1e-9);
    let whole = problem.solve(Resolution::spacing(0.06), &settings).unwrap();
    let targets = targets_around(&whole);
    // One rank has none, and the last has them all.
    let own = |rank: usize| &targets[..[700, 0, targets.len()][rank]];
    let work = |settings: &Settings| {
        let solution = problem.solve(Resolution::spacing(0.06), settings).unwrap();
        (solution.evaluate(own(settings.ranks.rank())).unwrap(), solution.bodies().unwrap())
    };
    for (rank, (values, bodies)) in on_ranks(3, &settings, work).into_iter().enumerate() {
        assert_same_values(&values, &whole.evaluate(own(rank)).unwrap(), 1e-6);
        for (found, expected) in bodies.iter().zip(whole.bodies().unwrap()) {
            assert!((found.mean - expected.mean).abs() + (found.flux - expected.flux).abs() < 1e-6);
        }
    }
}

#[test]
fn every_problem_keeps_its_tolerance() {
    let (cube, axes) = (formula("max(abs(x), abs(y), abs(z)) - 0.5"), [1.0, 0.6, 0.4]);
    // The small atom is within the large one, so their excluded surface is a sphere.
    let atoms = [(Vec3::zeros(), 1.5), (Vec3::new(0.5, 0.3, 0.0), 0.6)];
    let charges = [(atoms[0].0, 1.0), (atoms[1].0, -0.5)];
    let molecule =
        Surface::from_atoms_with(atoms, MolecularSurface::Excluded { probe: 1.4 }).unwrap();
    let solvation = Solvation::new(&molecule, charges, 2.0, 80.0).unwrap();
    let robin = Case::Molecule.with(["robin=-0.3".parse().unwrap()]);
    let tolerances = [1e-4, 1e-4, 2e-3, 1e-4];
    let errors = |settings: &Settings| {
        let within = tolerances.map(Resolution::tolerance);
        let field = robin.solve(within[0], settings).unwrap();
        let mass = added_mass(&Surface::ellipsoid(axes).unwrap(), within[1], settings).unwrap();
        let charge = capacitance(&cube, within[2], settings).unwrap();
        let energy = solvation.solve(within[3], settings).unwrap();
        let verdicts = [field.verdict(), &mass.verdict, &charge.verdict, &energy.verdict];
        assert!(verdicts.iter().all(|verdict| verdict.converged && verdict.grids.len() >= 3));
        let squares = settings.ranks.sum(field.potential().iter().map(|u| u * u).sum());
        let errors = [
            field.error().unwrap().rms / (squares / field.measures().points as f64).sqrt(),
            mass.value[1][1] / exact::ellipsoid_added_mass(axes)[1] - 1.0,
            charge.value[0][0] / exact::CUBE_CAPACITANCE - 1.0,
            energy.value / exact::kirkwood_energy(1.5, &charges, 2.0, 80.0) - 1.0,
        ];
        (errors, verdicts.map(|verdict| verdict.estimate.unwrap()))
    };
    let (whole, _) = errors(&Settings::default());
    let shared = on_ranks(3, &Settings::default(), errors);
    assert!(shared.iter().all(|rank| *rank == shared[0]), "{shared:?}");
    let (errors, estimates) = shared[0];
    for k in 0..4 {
        assert!(
            errors[k].abs() <= estimates[k] && estimates[k] <= tolerances[k],
            "{k}: {shared:?}"
        );
        assert!((errors[k] - whole[k]).abs() < tolerances[k] / 20.0, "{k}: {errors:?} {whole:?}");
    }
}

#[test]
fn a_tolerance_out_of_reach_and_the_estimate_at_targets_are_those_of_one_process() {
    let cube = formula("max(abs(x), abs(y), abs(z)) - 0.5");
    let results = |settings: &Settings| {
        let problem = Neumann::from_exact_formula(&cube, "x*y + z").unwrap();
        let found =
            problem.solve(Resolution::tolerance(1e-6).max_points(30_000), settings).unwrap();
        // Only the last rank has targets.
        let is_last = settings.ranks.rank() + 1 == settings.ranks.size();
        let targets = &[Vec3::new(0.5, 0.44, 0.1), Vec3::repeat(0.1)][..2 * usize::from(is_last)];
        let values = found.evaluate(targets).unwrap();
        let estimate = found.targets_estimate(targets, &values).unwrap().unwrap();
        assert!(
            !found.verdict().converged && estimate.warnings.concat().contains("(0.5, 0.44, 0.1)")
        );
        [found.measures().points as f64, estimate.u, estimate.gradient]
    };
    let whole = results(&Settings::default());
    for shared in on_ranks(3, &Settings::default(), results) {
        (0..3).for_each(|k| assert_within(shared[k], whole[k], 1e-3));
    }
}

#[test]
fn a_speck_and_a_narrow_gap_divide_the_regions_as_in_one_process() {
    let bodies =
        "(x^2 + y^2 + z^2 - 1)*((x - 1.53)^2 + y^2 + z^2 - 0.25)*(x^2 + (y - 1.3)^2 + z^2 - 0.003)";
    let surface = formula(bodies);
    let matrix = |settings: &Settings| {
        capacitance(&surface, Resolution::spacing(0.02), settings).unwrap().value.concat()
    };
    let (whole, shared) = (matrix(&Settings::default()), on_ranks(4, &Settings::default(), matrix));
    assert!(whole.len() == 9 && Norms::of_difference(&shared[3], whole).max < 1e-5);
}

#[test]
fn a_solution_is_saved_as_one_file_and_opens_on_any_number_of_ranks() {
    let (problem, folder) = (mixed_problem(), tempfile::tempdir().unwrap());
    let path = |name: &str| folder.path().join(name);
    let save = |settings: &Settings| {
        let solution = problem.solve(Resolution::spacing(0.06), settings).unwrap();
        ["u.npz", "u.csv", "u.vtu", "u.png"]
            .iter()
            .for_each(|name| solution.save(path(name)).unwrap());
        let slice = solution.draft(Contents::Slice(Plane::default(), 40), &path("shared.vti"));
        slice.unwrap().commit().unwrap();
        solution.measures()
    };
    let measures = on_ranks(3, &Settings::default(), save)[1];
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 5);
    assert_eq!(fs::read_to_string(path("u.csv")).unwrap().lines().count(), 1 + measures.points);

    let (loaded, direct) = (
        Solution::load(path("u.npz")).unwrap(),
        problem.solve(Resolution::spacing(0.06), &Settings::default()).unwrap(),
    );
    let targets = targets_around(&direct);
    let expected = direct.evaluate(&targets).unwrap();
    assert_same_values(&loaded.evaluate(&targets).unwrap(), &expected, 1e-5);
    for size in [2, 5] {
        let open = |settings: &Settings| {
            let solution = Solution::load_with(path("u.npz"), None, settings).unwrap();
            let mut warm = settings.clone();
            (warm.start, warm.solver) =
                (Some(solution.as_start()), Some(SolverName::Gmres.build(None)));
            let again = problem.solve(Resolution::spacing(0.05), &warm).unwrap();
            assert!(again.report().history[0].residual < 1e-2);
            (solution.density().len(), solution.evaluate(&targets).unwrap())
        };
        let parts = on_ranks(size, &Settings::default(), open);
        assert!(parts.iter().all(|(len, _)| len * size < 2 * measures.points * 3 / 5));
        assert_same_values(&parts[size - 1].1, &expected, 1e-5);
    }
}

#[test]
fn a_step_of_gmres_makes_two_reductions() {
    use std::cell::Cell;
    struct Counting(Cell<usize>);
    impl krylov::Operator for Counting {
        fn dimension(&self) -> usize {
            100
        }
        fn apply(&self, x: &[f64], product: &mut [f64]) {
            (0..100).for_each(|i| product[i] = (i + 1) as f64 * x[i]);
        }
        fn dot(&self, x: &[f64], y: &[f64]) -> f64 {
            self.dots(&[x], y)[0]
        }
        fn dots(&self, all: &[&[f64]], y: &[f64]) -> Vec<f64> {
            self.0.set(self.0.get() + 1);
            all.iter().map(|x| krylov::vector::dot(x, y)).collect()
        }
    }
    let (operator, limits) =
        (Counting(Cell::new(0)), krylov::Limits { tolerance: 1e-4, max_iterations: 50 });
    let mut carry_on = |_| std::ops::ControlFlow::Continue(());
    let report = krylov::solve(
        &krylov::Gmres::default(),
        &operator,
        &[1.0; 100],
        &mut [0.0; 100],
        limits,
        &mut carry_on,
    );
    assert!(
        report.converged()
            && report.iterations() > 30
            && operator.0.get() <= 2 * report.iterations() + 4
    );
}

#[test]
fn ranks_share_a_mesh_and_a_formula_with_corners() {
    let corners =
        [Vec3::zeros(), Vec3::x(), Vec3::y(), Vec3::z()].map(|x| 2.0 * x + 2.0 * Vec3::x());
    let mesh = Surface::from_mesh(&corners, [[0, 2, 1], [0, 1, 3], [0, 3, 2], [1, 2, 3]]).unwrap();
    let can = Surface::from_formula("max(x^2 + y^2 - 1, abs(z) - 0.5)", None).unwrap();
    let problem = Neumann::from_exact_formula(&Surface::union(&[mesh, can]).unwrap(), "x*y + z");
    let mut settings = Settings::default();
    settings.solver_tolerance = Some(1e-11);
    assert!(!check(&problem.unwrap(), 0.08, 3, settings).contains(&0));
}

#[test]
fn the_near_correction_reaches_across_ranks() {
    let stack =
        Surface::union(&[plate(0.0, 0.0), plate(0.01, 0.05), plate(-0.012, 0.002)]).unwrap();
    let problem = around(&stack, &["dirichlet=1", "dielectric=4", "charge=0.5"]);
    let targets =
        Vec::from_iter((0..20).map(|k| Vec3::new(0.05 * f64::from(k) - 0.48, 0.01, -0.004)));
    let mut settings = Settings::default();
    settings.solver_tolerance = Some(1e-10);
    let solve = |settings: &Settings| {
        let solution = problem.solve(Resolution::spacing(0.04), settings).unwrap();
        let values = solution.evaluate(&targets).unwrap();
        let bodies = solution.bodies().unwrap().into_iter().flat_map(|body| [body.mean, body.flux]);
        Vec::from_iter(
            bodies.chain(values.potential).chain(values.gradient.iter().map(|slope| slope.z)),
        )
    };
    let whole = solve(&settings);
    for part in on_ranks(3, &settings, solve) {
        assert!(
            Norms::of_difference(&part, whole.iter().copied()).max < 1e-6 * Norms::of(&whole).max
        );
    }
}
