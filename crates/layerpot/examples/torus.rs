//! An interior Neumann problem on a torus, against its exact solution.

use layerpot::{Neumann, Norms, Resolution, Settings, Surface};

fn main() -> Result<(), layerpot::Error> {
    // The flux of u = x y, which is harmonic and has mean zero on a torus.
    let torus = Surface::torus(1.0, 0.4)?;
    let problem = Neumann::new(&torus, |x, n| x.y * n.x + x.x * n.y);
    let solution = problem.solve(Resolution::tolerance(1e-6), &Settings::default())?;

    let exact = solution.quadrature().points().iter().map(|x| x.x * x.y);
    let error = Norms::of_difference(solution.potential(), exact);
    println!("RMS error {:.1e}", error.rms);
    assert!(solution.verdict().converged && error.rms < 1e-6);
    Ok(())
}
