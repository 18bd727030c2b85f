//! Solves that a user's own threads run side by side.

use std::sync::mpsc;
use std::time::Duration;

use layerpot::*;
use rayon::prelude::*;

use crate::helpers::*;

#[test]
fn solves_on_one_fresh_surface_can_run_in_parallel() {
    let (sender, finished) = mpsc::channel();
    std::thread::spawn(move || {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(8).build().unwrap();
        for _ in 0..4 {
            let ball = formula("x^2 + y^2 + z^2 - 1");
            let solve = |k: u8| {
                let problem = Neumann::from_arrays(&ball, move |_, normals| {
                    Ok(normals.iter().map(|n| f64::from(k) * n.x).collect())
                });
                problem.solve(Resolution::spacing(0.3), &Settings::default()).unwrap()
            };
            let all: Vec<Solution> = pool.install(|| (0..24).into_par_iter().map(solve).collect());
            sender.send(Norms::of(all[23].potential()).max).unwrap();
        }
    });
    for _ in 0..4 {
        // Only a deadlock takes this long.
        assert_within(finished.recv_timeout(Duration::from_secs(300)).unwrap(), 23.0, 0.05);
    }
}
