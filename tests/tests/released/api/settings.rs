//! The choices of a solve: its scheme, sum, solver, resolution, observer and ranks.

use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::num::NonZeroUsize;
use std::ops::ControlFlow;
use std::str::FromStr;
use std::sync::Arc;

use layerpot::krylov::{Report, Solver};
use layerpot::*;

use super::Own;

functions! {
    parse_number: fn(&str) -> Result<f64, Error>;
}

traits!(Settings; Clone, Debug, Default, Send, Sync);
fields! { Settings;
    scheme: Scheme, sum: SumOptions, sum_tolerance: Option<f64>, solver: Option<Arc<dyn Solver>>,
    solver_tolerance: Option<f64>, max_iterations: usize, observer: Observer, ranks: Ranks,
    start: Option<Start>, memory: Option<f64>
}
members! { Settings;
    paper: fn() -> Settings;
}

traits!(Scheme; Clone, Copy, Debug, PartialEq, Default, Send, Sync);
fields!(Scheme; order: Order, delta: Option<Delta>, angle: Option<f64>, bump: Option<f64>);
members! { Scheme;
    paper: fn() -> Scheme;
}

traits!(Order; Clone, Copy, Debug, PartialEq, Eq, Hash, Send, Sync);
variants!(Order; Zero, Three, Five, Seven, Nine);
const _: () = {
    use Order::*;
    assert!(matches!(
        [Zero as u32, Three as u32, Five as u32, Seven as u32, Nine as u32],
        [0, 3, 5, 7, 9]
    ));
};
members! { Order;
    ALL: [Order; 5];
    from_number: fn(u32) -> Option<Order>;
}

traits!(Delta; Clone, Copy, Debug, PartialEq, FromStr<Err = Error>, Display, Send, Sync);
members! { Delta;
    new: fn(f64, f64) -> Delta;
    at: fn(&Delta, f64) -> f64;
    power: fn(&Delta) -> f64;
}
const _: Delta = Delta::new(3.0, 1.0);

traits!(SumMethod; Clone, Copy, Debug, Default, PartialEq, Eq, Display, Send, Sync);
variants!(SumMethod; Direct, BarnesHut, DualTree);
members! { SumMethod;
    ALL: [SumMethod; 3];
}

traits!(SumOptions; Clone, Copy, Debug, PartialEq, Default, Send, Sync);
fields! { SumOptions;
    method: SumMethod, simd: SimdLevel, degree: Option<usize>, opening_angle: Option<f64>,
    leaf_size: Option<usize>, cutoff: Option<f64>
}
members! { SumOptions;
    overrides_accuracy: fn(&SumOptions) -> bool;
    bytes_per_point: fn(&SumOptions, f64, f64) -> f64;
    validate: fn(&SumOptions, f64) -> Result<(), SumError>;
}

traits!(SimdLevel; Clone, Copy, Debug, PartialEq, Eq, Display, Send, Sync);
variants!(SimdLevel; Avx512, Avx2, Neon, Scalar);
const _: fn() -> Option<SimdLevel> = || SimdLevel::available().next();
members! { SimdLevel;
    best: fn() -> SimdLevel;
}

traits!(SolverName; Clone, Copy, Debug, Default, PartialEq, Eq, Display, Send, Sync);
variants!(SolverName; DefectCorrection, Gmres, BiCgStab, Idrs, Anderson, Successive, Lu);
members! { SolverName;
    ALL: [SolverName; 7];
    build: fn(SolverName, Option<NonZeroUsize>) -> Arc<dyn Solver>;
    ran_as: fn(SolverName, &Report) -> SolverName;
}

traits!(Start; Clone, Debug, Send, Sync);

traits!(Resolution; Clone, Copy, Debug, PartialEq, Send, Sync);
members! { Resolution;
    DEFAULT_MAX_POINTS: usize;
    spacing: fn(f64) -> Resolution;
    tolerance: fn(f64) -> Resolution;
    either: fn(Option<f64>, Option<f64>, f64) -> Resolution;
    max_points: fn(Resolution, usize) -> Resolution;
}

traits!(Observer; Clone, Default, Debug, Send, Sync);
members! { Observer;
    new: fn(fn(Progress) -> ControlFlow<()>) -> Observer;
    with_warnings: fn(Observer, fn(&str)) -> Observer;
}

traits!(Progress; Clone, Copy, Debug, PartialEq, Display, Send, Sync);
variants! { Progress;
    Quadrature { h: f64 }, Operator, Solving { residual: f64, tolerance: f64 }, Potential
}

traits!(&dyn Transport; Debug, Send, Sync);
required! { Transport;
    fn rank() -> usize;
    fn size() -> usize;
    fn on_this_machine() -> usize;
    fn exchange(Vec<Vec<f64>>) -> Vec<Vec<f64>>;
}
provided! { Transport;
    sums: fn(&Own, &[f64]) -> Vec<f64>;
}

traits!(Ranks; Clone, Debug, Default, Send, Sync);
members! { Ranks;
    new: fn(Own) -> Ranks;
    rank: fn(&Ranks) -> usize;
    size: fn(&Ranks) -> usize;
    on_this_machine: fn(&Ranks) -> usize;
    exchange: fn(&Ranks, Vec<Vec<f64>>) -> Vec<Vec<f64>>;
    gather: fn(&Ranks, &[f64]) -> Vec<Vec<f64>>;
    sums: fn(&Ranks, &[f64]) -> Vec<f64>;
    sum: fn(&Ranks, f64) -> f64;
    max: fn(&Ranks, f64) -> f64;
}
