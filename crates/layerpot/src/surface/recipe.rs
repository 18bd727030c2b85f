//! What each part of a surface was made from, so that a file can hold it.

use std::sync::Arc;

use layerpot_geometry::{
    Aabb, Ellipsoid, ExcludedSurface, FourAtomMolecule, GaussianSurface, Implicit, Mesh, Part,
    Spline, Torus, Vec3,
};

use super::survey::Pieces;
use crate::diagnostics::Error;

/// The most atoms of a molecule whose separate bodies are searched for. The search costs a protein
/// as much as a solve, and finds little but specks.
const SEARCHED_ATOMS: usize = 64;

/// Which surface bounds a molecule.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum MolecularSurface {
    /// The smooth surface Σ exp(−`decay` (|x − centre|² − radius²)) = 1.
    Gaussian {
        /// In Å⁻². [`Surface::USUAL_DECAY`](crate::Surface::USUAL_DECAY) is the usual one.
        decay: f64,
    },
    /// The solvent-excluded surface, which a ball traces as it rolls over the atoms. Other programs
    /// use this one. Atoms of radius 0 add nothing to it.
    Excluded {
        /// The ball's radius, in Å. [`Surface::USUAL_PROBE`](crate::Surface::USUAL_PROBE) is the
        /// usual one.
        probe: f64,
    },
}

/// All that it takes to make one of the built-in parts.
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
    /// Centres and radii.
    Atoms {
        atoms: Arc<[(Vec3, f64)]>,
        kind: MolecularSurface,
    },
    Spline(Arc<Spline>),
    Mesh(Arc<Mesh>),
}

impl Recipe {
    pub(super) fn part(&self) -> Result<Part, Error> {
        Ok(match self {
            Self::Ellipsoid { semi_axes } => Part::Smooth(Arc::new(Ellipsoid::new(*semi_axes)?)),
            Self::Torus { major, minor } => Part::Smooth(Arc::new(Torus::new(*major, *minor)?)),
            Self::FourAtoms => Part::Smooth(Arc::new(FourAtomMolecule)),
            Self::Formula { text, within } => Implicit::new(text, *within)?.into_part(),
            Self::Atoms { atoms, kind: MolecularSurface::Gaussian { decay } } => {
                Part::Smooth(Arc::new(GaussianSurface::new(atoms.to_vec(), *decay)?))
            }
            Self::Atoms { atoms, kind: MolecularSurface::Excluded { probe } } => {
                Part::Creased(Arc::new(ExcludedSurface::new(atoms, *probe)?))
            }
            Self::Spline(spline) => Part::Smooth(spline.clone()),
            Self::Mesh(mesh) => Part::Mesh(mesh.clone()),
        })
    }

    pub(super) fn pieces(&self) -> Pieces {
        match self {
            Self::Ellipsoid { .. } | Self::Torus { .. } | Self::FourAtoms => Pieces::One,
            Self::Atoms { atoms, .. } if atoms.len() > SEARCHED_ATOMS => Pieces::Unsearched,
            Self::Mesh(mesh) if mesh.is_connected() => Pieces::One,
            _ => Pieces::Searched,
        }
    }
}
