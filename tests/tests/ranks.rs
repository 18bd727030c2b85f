//! The distributed solve against one process. Threads stand in for ranks, so this needs no MPI.

use std::sync::Mutex;
use std::sync::mpsc::{self, Receiver, Sender};

use layerpot::paper::Case;
use layerpot::*;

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
    let attempts = |settings: &Settings| {
        let (problem, mut dense) = (Case::Sphere.problem(), settings.clone());
        dense.solver = Some(SolverName::Lu.build(None));
        [
            problem.solve(Resolution::tolerance(1e-3), settings).err(),
            problem.solve(Resolution::spacing(0.2), &dense).err(),
            problem
                .solve(Resolution::spacing(0.2), settings)
                .unwrap()
                .evaluate(&[Vec3::zeros()])
                .err(),
        ]
    };
    assert!(
        on_ranks(2, &Settings::default(), attempts)
            .iter()
            .flatten()
            .all(|error| matches!(error, Some(Error::NotDistributed(_))))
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
