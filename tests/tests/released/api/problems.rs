//! The problems, and the operator.

use std::fmt::Debug;
use std::str::FromStr;

use layerpot::*;

functions! {
    added_mass: fn(&Surface, Resolution, &Settings) -> Result<Outcome<[[f64; 6]; 6]>, Error>;
    capacitance: fn(&Surface, Resolution, &Settings) -> Result<Outcome<Vec<Vec<f64>>>, Error>;
    coulomb_sum:
        fn(&[Vec3], &[f64], Option<&[Vec3]>, f64, &SumOptions) -> Result<(Vec<f64>, Vec<Vec3>), Error>;
}

traits!(Data; Clone, Debug, From<f64>, Send, Sync);
members! { Data;
    new: fn(fn(Vec3, Vec3) -> f64) -> Data;
    from_arrays: fn(fn(&[Vec3], &[Vec3]) -> Result<Vec<f64>, Error>) -> Data;
    from_formula: fn(&str) -> Result<Data, Error>;
    from_exact: fn() -> Data;
}

traits!(Condition; Clone, Debug, FromStr<Err = Error>, Send, Sync);
variants! { Condition;
    Neumann { 0: Data }, Dirichlet { 0: Data }, Robin { 0: Data, 1: Data }, Charge { 0: f64 },
    Dielectric { 0: f64 }
}
members! { Condition;
    needs_exact: fn(&Condition) -> bool;
}

traits!(Laplace; Clone, Debug, Send, Sync);
members! { Laplace;
    new: fn(&Surface, Vec<Condition>) -> Laplace;
    new: fn(&Surface, [Condition; 1]) -> Laplace;
    on: fn(Laplace, Side) -> Laplace;
    with_ambient: fn(Laplace, &str) -> Result<Laplace, Error>;
    with_exact: fn(Laplace, fn(Vec3) -> Sample) -> Laplace;
    with_exact_formula: fn(Laplace, &str) -> Result<Laplace, Error>;
    surface: fn(&Laplace) -> &Surface;
    solve: fn(&Laplace, Resolution, &Settings) -> Result<Solution, Error>;
}

traits!(Neumann; Clone, Debug, Send, Sync);
members! { Neumann;
    USUAL_TOLERANCE: f64;
    new: fn(&Surface, fn(Vec3, Vec3) -> f64) -> Neumann;
    from_arrays: fn(&Surface, fn(&[Vec3], &[Vec3]) -> Result<Vec<f64>, Error>) -> Neumann;
    from_exact: fn(&Surface, fn(Vec3) -> Sample) -> Neumann;
    from_flux_formula: fn(&Surface, &str) -> Result<Neumann, Error>;
    from_exact_formula: fn(&Surface, &str) -> Result<Neumann, Error>;
    on: fn(Neumann, Side) -> Neumann;
    surface: fn(&Neumann) -> &Surface;
    solve: fn(&Neumann, Resolution, &Settings) -> Result<Solution, Error>;
}

traits!(Solvation; Clone, Debug, Send, Sync);
members! { Solvation;
    USUAL_TOLERANCE: f64;
    new: fn(&Surface, Vec<(Vec3, f64)>, f64, f64) -> Result<Solvation, Error>;
    of_molecule: fn(&Surface, &Molecule, f64, f64) -> Result<Solvation, Error>;
    solve: fn(&Solvation, Resolution, &Settings) -> Result<Outcome<f64>, Error>;
}

traits!(AdjointDoubleLayer; Debug, Send, Sync);
members! { AdjointDoubleLayer;
    solve: fn(&AdjointDoubleLayer, Side, &[f64]) -> Result<Solution, Error>;
    new: fn(&Surface, f64, &Settings) -> Result<AdjointDoubleLayer, Error>;
    quadrature: fn(&AdjointDoubleLayer) -> &Quadrature;
    measures: fn(&AdjointDoubleLayer) -> Measures;
    exchanged_bytes: fn(&AdjointDoubleLayer) -> usize;
    sum_tolerance: fn(&AdjointDoubleLayer) -> f64;
    warnings: fn(&AdjointDoubleLayer) -> Vec<String>;
    smooth_density: fn(&AdjointDoubleLayer) -> Vec<f64>;
    apply: fn(&AdjointDoubleLayer, &[f64], &mut [f64]) -> Result<(), Error>;
    apply_transpose: fn(&AdjointDoubleLayer, &[f64], &mut [f64]) -> Result<(), Error>;
    single_layer: fn(&AdjointDoubleLayer, &[f64], &mut [f64]) -> Result<(), Error>;
    sum_error: fn(&AdjointDoubleLayer, &[f64], &[f64]) -> Result<f64, Error>;
}
