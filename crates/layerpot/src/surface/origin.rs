//! What later steps need to know of the input that a surface was made from.

use std::path::PathBuf;

use layerpot_geometry::Vec3;

use super::recipe::{MolecularSurface, Recipe};

#[derive(Clone, Default)]
pub(super) struct Origin {
    /// The recipe of each part, or nothing for a level set of the user's own.
    pub recipes: Vec<Option<Recipe>>,
    /// The files that were read, which no result may replace.
    pub files: Vec<PathBuf>,
    /// The centres of atoms of radius 0 that are within no other atom. A Gaussian surface all but
    /// touches them.
    pub bare_centres: Vec<Vec3>,
    /// Whether a sampled level set is clipped close to the surface.
    pub is_clipped: bool,
}

impl Origin {
    pub fn of_one_part(recipe: Option<Recipe>) -> Self {
        let mut origin = Self::default();
        match &recipe {
            Some(Recipe::Atoms { atoms, kind: MolecularSurface::Gaussian { .. } }) => {
                origin.bare_centres = bare_centres(atoms);
            }
            Some(Recipe::Spline(spline)) => origin.is_clipped = spline.is_clipped(),
            _ => {}
        }
        Self { recipes: vec![recipe], ..origin }
    }

    /// The origin of a union, from those of its members.
    pub fn joined(mut self, other: &Self) -> Self {
        self.recipes.extend_from_slice(&other.recipes);
        self.files.extend_from_slice(&other.files);
        self.bare_centres.extend_from_slice(&other.bare_centres);
        self.is_clipped |= other.is_clipped;
        self
    }
}

fn bare_centres(atoms: &[(Vec3, f64)]) -> Vec<Vec3> {
    let is_bare = |&k: &usize| {
        // The atom that covers it is seldom far from it in the list.
        let nearby = (1..atoms.len()).flat_map(|step| [k.wrapping_sub(step), k + step]);
        let mut others = nearby.filter_map(|other| atoms.get(other));
        atoms[k].1 == 0.0 && !others.any(|(centre, radius)| (centre - atoms[k].0).norm() < *radius)
    };
    (0..atoms.len()).filter(is_bare).map(|k| atoms[k].0).collect()
}
