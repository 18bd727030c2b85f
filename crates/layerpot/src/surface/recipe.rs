//! What each part of a surface was made from, so that a file can hold it.

use std::sync::Arc;

use layerpot_geometry::{
    Aabb, Ellipsoid, FourAtomMolecule, GaussianSurface, Implicit, LevelSet, Spline, Torus, Vec3,
};

use super::survey::Pieces;
use crate::error::Error;

/// The most atoms of a molecule whose separate bodies are searched for. The search costs a protein
/// as much as a solve, and finds little but specks.
const SEARCHED_ATOMS: usize = 64;

/// All that it takes to make one of the built-in level sets.
#[derive(Clone)]
pub(crate) enum Recipe {
    Ellipsoid {
        semi_axes: [f64; 3],
    },
    Torus {
        major: f64,
        minor: f64,
    },
    /// The paper's molecule.
    FourAtoms,
    Formula {
        text: String,
        within: Option<Aabb>,
    },
    /// Centres and radii, and the decay of their Gaussians.
    Atoms {
        atoms: Arc<[(Vec3, f64)]>,
        decay: f64,
    },
    Spline(Arc<Spline>),
}

impl Recipe {
    pub(super) fn level_set(&self) -> Result<Arc<dyn LevelSet>, Error> {
        Ok(match self {
            Self::Ellipsoid { semi_axes } => Arc::new(Ellipsoid::new(*semi_axes)?),
            Self::Torus { major, minor } => Arc::new(Torus::new(*major, *minor)?),
            Self::FourAtoms => Arc::new(FourAtomMolecule),
            Self::Formula { text, within } => Arc::new(Implicit::new(text, *within)?),
            Self::Atoms { atoms, decay } => Arc::new(GaussianSurface::new(atoms.to_vec(), *decay)?),
            Self::Spline(spline) => spline.clone(),
        })
    }

    pub(super) fn pieces(&self) -> Pieces {
        match self {
            Self::Ellipsoid { .. } | Self::Torus { .. } | Self::FourAtoms => Pieces::One,
            Self::Atoms { atoms, .. } if atoms.len() > SEARCHED_ATOMS => Pieces::Unsearched,
            Self::Atoms { .. } | Self::Formula { .. } | Self::Spline(_) => Pieces::Searched,
        }
    }
}
