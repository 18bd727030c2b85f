//! What each part of a surface was made from, so that a file can hold it.

use std::sync::Arc;

use layerpot_geometry::{
    Aabb, Ellipsoid, ExcludedSurface, FourAtomMolecule, GaussianSurface, Implicit, Mesh, Part,
    Spline, Torus, Vec3,
};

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

/// What is known of the connected pieces of one part of a surface.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Pieces {
    /// It is one component.
    One,
    /// The survey looks for its bodies.
    Searched,
    /// The survey takes it for one body, and only the grids of a solve look for more.
    Unsearched,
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

    /// Whether it has samples that are clipped so near the surface that they ripple it.
    pub fn is_clipped(&self) -> bool {
        matches!(self, Self::Spline(spline) if spline.is_clipped())
    }

    /// The centres of atoms of radius 0 that are within no other atom. A Gaussian surface all but
    /// touches them.
    pub fn bare_centres(&self) -> Vec<Vec3> {
        let Self::Atoms { atoms, kind: MolecularSurface::Gaussian { .. } } = self else {
            return Vec::new();
        };
        let is_bare = |&k: &usize| {
            // The atom that covers it is seldom far from it in the list.
            let nearby = (1..atoms.len()).flat_map(|step| [k.wrapping_sub(step), k + step]);
            let mut others = nearby.filter_map(|other| atoms.get(other));
            atoms[k].1 == 0.0
                && !others.any(|(centre, radius)| (centre - atoms[k].0).norm() < *radius)
        };
        (0..atoms.len()).filter(is_bare).map(|k| atoms[k].0).collect()
    }
}

impl Pieces {
    pub fn of(recipe: &Option<Recipe>) -> Self {
        match recipe {
            Some(Recipe::Ellipsoid { .. } | Recipe::Torus { .. } | Recipe::FourAtoms) => Self::One,
            Some(Recipe::Atoms { atoms, .. }) if atoms.len() > SEARCHED_ATOMS => Self::Unsearched,
            Some(Recipe::Mesh(mesh)) if mesh.is_connected() => Self::One,
            _ => Self::Searched,
        }
    }
}
