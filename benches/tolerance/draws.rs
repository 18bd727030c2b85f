//! The problem and the tolerance that each seed stands for.

use crate::problem::Problem;
use crate::random::{Frame, Random};
use crate::{conditions, edges, parts, smooth, thin};

/// A list of the kinds of problem, which seeds take in turn.
#[derive(Clone, Copy, clap::ValueEnum)]
pub enum Suite {
    Smooth,
    /// Cubes and cylinders, as meshes and as formulas
    Edges,
    /// Dirichlet, Robin, conductors and dielectrics
    Conditions,
    /// Other bodies with edges, pairs that nearly touch, and values at targets
    Parts,
    /// Sheets, thin plates and narrow gaps
    Thin,
}

pub struct Draw {
    pub family: &'static str,
    pub problem: Problem,
    pub tolerance: f64,
}

impl Suite {
    /// The most points of a run, unless the user gives another budget.
    pub fn budget(self) -> u32 {
        match self {
            Self::Smooth | Self::Conditions | Self::Parts | Self::Thin => 200_000,
            Self::Edges => 4_000_000,
        }
    }

    pub fn draw(self, seed: u64) -> Draw {
        let mut random = Random::new(seed);
        let families = match self {
            Self::Smooth => &smooth::FAMILIES[..],
            Self::Conditions => &conditions::FAMILIES[..],
            Self::Edges => &edges::FAMILIES[..],
            Self::Parts => &parts::FAMILIES[..],
            Self::Thin => &thin::FAMILIES[..],
        };
        let (family, build) = families[seed as usize % families.len()];
        let tolerance = match self {
            _ if family == conditions::CUBE => 1e-2,
            _ if family == parts::SMOOTH => random.scale(1e-7, 1e-2),
            // Half are loose, since coarse grids are where an estimate is most easily fooled.
            Self::Smooth | Self::Conditions if random.coin() => random.scale(1e-3, 1e-2),
            Self::Smooth | Self::Conditions => random.scale(1e-9, 1e-3),
            Self::Edges => [1e-2, 1e-3, 1e-4][seed as usize / families.len() % 3],
            Self::Parts => random.scale(3e-3, 3e-2),
            Self::Thin => random.scale(thin::least_tolerance(family), 3e-2),
        };
        // Tight tolerances get milder problems, or most of them would only meet the budget.
        random.hardness = (1.0 + (tolerance / 1e-3).log10() / 10.0).min(1.0);
        let frame = Frame::new(&mut random);
        Draw { family, problem: build(&mut random, frame), tolerance }
    }
}
