//! The studies.

use std::fmt::Debug;
use std::sync::Arc;

use layerpot::krylov::{Report, RitzValue, Solver};
use layerpot::study::*;
use layerpot::*;

functions! {
    convergence: fn(&Neumann, &[f64], &Settings) -> Result<Vec<Refinement>, Error>;
    convergence_of: fn(&Laplace, &[f64], &Settings) -> Result<Vec<Refinement>, Error>;
    refine: fn(&Laplace, f64, &Settings, &mut Vec<Refinement>) -> Result<(), Error>;
    check_grids: fn(&Surface, &[f64], &Settings) -> Result<(), Error>;
}

traits!(Subject<'static>; Clone, Copy, Debug, Send, Sync);
type Lasting = Subject<'static>;
variants! { Lasting;
    Potential { 0: &Laplace }, Capacitance { 0: &Surface }, AddedMass { 0: &Surface },
    Energy { 0: &Solvation }
}
members! { Lasting;
    surface: fn(&Lasting) -> &Surface;
    expected_orders: fn(&Lasting, Scheme) -> [f64; 2];
    convergence: fn(&Lasting, &[f64], &Settings) -> Result<Vec<Refinement>, Error>;
    refine: fn(&Lasting, f64, &Settings, &mut Vec<Refinement>) -> Result<(), Error>;
}

traits!(Refinement; Clone, Debug, Send, Sync);
fields! { Refinement;
    solution: Solution, error: Option<Norms>, orders: Option<[f64; 2]>, seconds: f64,
    value: Vec<Vec<f64>>, verdict: Verdict, reports: Vec<Report>, estimated_error: Option<Norms>
}

traits!(PowerLaw; Clone, Copy, Debug, PartialEq, Send, Sync);
literal!(PowerLaw; factor: f64, exponent: f64);
members! { PowerLaw;
    fit: fn(&[(f64, f64)]) -> Option<PowerLaw>;
    at: fn(&PowerLaw, f64) -> f64;
    standard_error: fn(&PowerLaw, &[(f64, f64)]) -> Option<f64>;
}

traits!(Cost; Clone, Debug, Send, Sync);
fields! { Cost;
    method: SumMethod, h: f64, points: usize, tolerance: f64, error: f64, threads: usize,
    quadrature: f64, plan: f64, diagonal: f64, near: f64, far: f64, product: f64, bytes: usize
}

traits!(Curve<'static>; Clone, Copy, Debug, Send, Sync);
fields!(Curve<'static>; method: SumMethod, tolerance: f64, threads: usize, costs: &'static [Cost]);
members! { Curve<'static>;
    points: fn(&Curve<'static>, fn(&Cost) -> f64) -> Vec<(f64, f64)>;
    growth: fn(&Curve<'static>, fn(&Cost) -> f64) -> Option<(PowerLaw, Option<f64>)>;
    overtakes: fn(&Curve<'static>, &Curve<'static>) -> Crossover;
}

traits!(Crossover; Clone, Copy, Debug, PartialEq, Send, Sync);
variants!(Crossover; Always { 0: f64 }, From { 0: f64 }, Never);

traits!(Scaling; Clone, Debug, Default, Send, Sync);
fields!(Scaling; costs: Vec<Cost>, warnings: Vec<String>);
members! { Scaling;
    curve: fn(&Scaling, SumMethod, fn(&Cost) -> f64) -> Vec<(f64, f64)>;
    growth: fn(&Scaling, SumMethod, fn(&Cost) -> f64) -> Option<PowerLaw>;
    crossover: fn(&Scaling, SumMethod, SumMethod) -> Option<f64>;
}
const _: fn(&Scaling) -> Option<Curve<'_>> = |scaling| {
    let curves = scaling.curves();
    curves.clone().chain(curves).next()
};

traits!(Sweep; Clone, Debug, Send, Sync);
literal! { Sweep;
    spacings: Vec<f64>, methods: Vec<SumMethod>, tolerances: Vec<f64>, threads: Vec<usize>,
    longest_product: f64
}
members! { Sweep;
    run: fn(&Sweep, &Surface, &Settings) -> Result<Scaling, Error>;
    run_with: fn(&Sweep, &Surface, &Settings, fn(&Scaling)) -> Result<Scaling, Error>;
}

traits!(Contest<'static>; Debug, Send, Sync);
members! { Contest<'static>;
    new: fn(&'static Neumann, f64, &Settings) -> Result<Contest<'static>, Error>;
    operator: for<'a> fn(&'a Contest<'static>) -> &'a AdjointDoubleLayer;
    run: fn(&mut Contest<'static>, Arc<dyn Solver>) -> Result<Trial, Error>;
    eigenvalues: fn(&Contest<'static>) -> Result<Vec<(f64, f64)>, Error>;
    of: fn(&'static Laplace, f64, &Settings) -> Result<Contest<'static>, Error>;
    ritz_values: fn(&Contest<'static>, usize) -> Result<Vec<RitzValue>, Error>;
}

traits!(Trial; Clone, Debug, Send, Sync);
fields! { Trial;
    report: Report, seconds: f64, extra_bytes: usize, error: Option<Norms>, timeline: Vec<f64>
}
