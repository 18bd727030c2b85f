//! The paper's cases and tables.

use std::fmt::{Debug, Display};

use layerpot::paper::*;
use layerpot::*;
use serde::de::DeserializeOwned;

functions! {
    reproduce: fn(f64, &Settings) -> Result<Vec<Comparison>, Error>;
}

traits!(Case; Clone, Copy, Debug, PartialEq, Eq, DeserializeOwned, Display, Send, Sync);
variants!(Case; Sphere, Ellipsoid, Molecule);
const _: fn(Case) = |(Case::Sphere | Case::Ellipsoid | Case::Molecule)| ();
members! { Case;
    ALL: [Case; 3];
    surface: fn(Case) -> Surface;
    problem: fn(Case) -> Neumann;
    sample_density: fn(Case, &Quadrature) -> Vec<f64>;
    product_error: fn(Case, &AdjointDoubleLayer, &[f64]) -> Option<Norms>;
    with: fn(Case, Vec<Condition>) -> Laplace;
}

traits!(Comparison; Clone, Debug, Send, Sync);
fields! { Comparison;
    published: Published, points: usize, error: Norms, converged: bool, warnings: Vec<String>
}
members! { Comparison;
    deviation: fn(&Comparison) -> f64;
}

traits!(Published; Clone, Debug, DeserializeOwned, Send, Sync);
fields! { Published;
    table: usize, case: Case, quantity: Quantity, order: u32, delta: Option<String>, inverse_h: u32,
    points: usize, max: f64, rms: f64
}
members! { Published;
    h: fn(&Published) -> f64;
}

traits!(Quantity; Clone, Copy, Debug, PartialEq, Eq, DeserializeOwned, Display, Send, Sync);
variants!(Quantity; Operator, Density, Potential);
const _: fn(Quantity) = |(Quantity::Operator | Quantity::Density | Quantity::Potential)| ();
