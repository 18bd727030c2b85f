//! The linear solvers.

use std::fmt::{Debug, Display};
use std::num::NonZeroUsize;
use std::ops::ControlFlow;

use layerpot::krylov::*;

use super::Own;

functions! {
    solve:
        fn(&dyn Solver, &dyn Operator, &[f64], &mut [f64], Limits, &mut dyn FnMut(Iteration) -> ControlFlow<()>) -> Report;
    eigenvalues: fn(&dyn Operator) -> Option<Vec<(f64, f64)>>;
    ritz_values: fn(&dyn Operator, usize) -> Option<Vec<RitzValue>>;
    vector::dot: fn(&[f64], &[f64]) -> f64;
    vector::max_norm: fn(&[f64]) -> f64;
    vector::update: fn(&mut [f64], &[f64], fn(f64, f64) -> f64);
    vector::add_scaled: fn(&mut [f64], f64, &[f64]);
    vector::scale: fn(&mut [f64], f64);
}

required! { Operator;
    fn dimension() -> usize;
    fn apply(&[f64], &mut [f64]);
}
provided! { Operator;
    approximate_inverse: fn(&Own, &mut [f64]);
    approximation: fn(&Own) -> Option<&dyn Operator>;
    columns: fn(&Own) -> Vec<f64>;
    dot: fn(&Own, &[f64], &[f64]) -> f64;
    dots: fn(&Own, &[&[f64]], &[f64]) -> Vec<f64>;
    max_norm: fn(&Own, &[f64]) -> f64;
    norm: fn(&Own, &[f64]) -> f64;
}

traits!(&dyn Solver; Debug, Send, Sync);
required! { Solver;
    fn improve(&mut Monitor, &mut [f64], Vec<f64>) -> ControlFlow<Stop>;
    fn vectors(usize, Option<&Report>) -> usize;
}
provided! { Solver;
    uses_columns: fn(&Own) -> bool;
    uses_approximation: fn(&Own) -> bool;
}

traits!(Limits; Clone, Copy, Debug, PartialEq, Default, Send, Sync);
literal!(Limits; tolerance: f64, max_iterations: usize);

members! { Monitor<'static>;
    operator: fn(&Monitor<'static>) -> &'static dyn Operator;
    unit: fn(&Monitor<'static>) -> f64;
    apply: fn(&mut Monitor<'static>, &[f64], &mut [f64]);
    residual: fn(&mut Monitor<'static>, &[f64], &mut [f64]) -> f64;
    is_small: fn(&Monitor<'static>, f64) -> bool;
    record: fn(&mut Monitor<'static>, f64) -> ControlFlow<Stop>;
    is_done: fn(&mut Monitor<'static>, f64) -> ControlFlow<Stop, bool>;
    check: fn(&mut Monitor<'static>, &[f64], &mut [f64]) -> ControlFlow<Stop>;
}

traits!(Iteration; Clone, Copy, Debug, PartialEq, Send, Sync);
fields!(Iteration; products: usize, residual: f64, cheap_products: usize);

traits!(Report; Clone, Debug, PartialEq, Send, Sync);
fields! { Report;
    stop: Stop, residual: f64, products: usize, cheap_products: usize, history: Vec<Iteration>
}
members! { Report;
    converged: fn(&Report) -> bool;
    iterations: fn(&Report) -> usize;
}

traits!(Stop; Clone, Copy, Debug, PartialEq, Eq, Display, Send, Sync);
variants! { Stop;
    Converged, SmallStep, IterationLimit, Stagnated, Diverged, Breakdown, NotFinite, Cancelled
}

traits!(RitzValue; Clone, Copy, Debug, PartialEq, Send, Sync);
fields!(RitzValue; real: f64, imaginary: f64, residual: f64);

traits!(Anderson; Clone, Copy, Debug, Default, Solver, Send, Sync);
members! { Anderson;
    new: fn(NonZeroUsize) -> Anderson;
    USUAL_DEPTH: NonZeroUsize;
}

traits!(BiCgStab; Clone, Copy, Debug, Default, Solver, Send, Sync);
members! { BiCgStab;
    new: fn() -> BiCgStab;
}

traits!(DefectCorrection; Clone, Copy, Debug, Default, Solver, Send, Sync);
members! { DefectCorrection;
    new: fn() -> DefectCorrection;
}

traits!(DenseLu; Clone, Copy, Debug, Default, Solver, Send, Sync);
members! { DenseLu;
    new: fn() -> DenseLu;
}

traits!(Gmres; Clone, Copy, Debug, Default, Solver, Send, Sync);
members! { Gmres;
    new: fn(NonZeroUsize) -> Gmres;
    USUAL_RESTART: NonZeroUsize;
}

traits!(Idrs; Clone, Copy, Debug, Default, Solver, Send, Sync);
members! { Idrs;
    new: fn(NonZeroUsize) -> Idrs;
    USUAL_SHADOWS: NonZeroUsize;
}

traits!(Successive; Clone, Copy, Debug, Default, Solver, Send, Sync);
members! { Successive;
    paper: fn() -> Successive;
    with_beta: fn(Successive, f64) -> Option<Successive>;
    USUAL_BETA: f64;
}
