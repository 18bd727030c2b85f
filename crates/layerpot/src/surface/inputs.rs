//! The ways to make a surface: from shapes, formulas, atoms, samples, meshes and files.

use std::fmt;
use std::mem::take;
use std::path::Path;
use std::sync::Arc;

use layerpot_base::Argument;
use layerpot_formats::{Array, FileError, Format, Molecule, read_mesh, read_molecule, read_npy};
use layerpot_geometry::{Aabb, Mesh, Spline, Vec3};
use layerpot_memory::Allowance;

use super::bodies::Surface;
use super::recipe::{MolecularSurface, Recipe};
use crate::diagnostics::{Error, Refusal};

/// The bytes that making a surface fills for each atom. We measured them on proteins.
const GAUSSIAN_BYTES: usize = 140;
const EXCLUDED_BYTES: usize = 45_000;
/// A spline's filter holds two arrays, which have this many more nodes along each axis.
const SPLINE_MARGINS: usize = 4;

impl Surface {
    /// The usual decay of a molecule's Gaussians, in Å⁻².
    pub const USUAL_DECAY: f64 = 0.5;
    /// The usual radius of a probe, in Å. It is that of water.
    pub const USUAL_PROBE: f64 = 1.4;

    /// The sphere of this radius around the origin.
    pub fn sphere(radius: f64) -> Result<Self, Error> {
        Self::ellipsoid([radius; 3])
    }

    /// The ellipsoid with these semi-axes along x, y and z.
    pub fn ellipsoid(semi_axes: [f64; 3]) -> Result<Self, Error> {
        Self::from_recipe(Recipe::Ellipsoid { semi_axes })
    }

    /// The tube of radius `minor` around a circle of radius `major` in the plane z = 0.
    pub fn torus(major: f64, minor: f64) -> Result<Self, Error> {
        Self::from_recipe(Recipe::Torus { major, minor })
    }

    /// The surface of the body where a formula in x, y and z is negative. It is looked for
    /// everywhere, or only `within` a box. `min`, `max` and `abs` can give it edges.
    pub fn from_formula(formula: &str, within: Option<Aabb>) -> Result<Self, Error> {
        Self::from_recipe(Recipe::Formula { text: formula.into(), within })
    }

    /// The surface Σ exp(−`decay` (|x − centre|² − radius²)) = 1.
    pub fn from_atoms(
        atoms: impl IntoIterator<Item = (Vec3, f64)>,
        decay: f64,
    ) -> Result<Self, Error> {
        Self::from_atoms_with(atoms, MolecularSurface::Gaussian { decay })
    }

    /// The surface of either `kind` around these centres and radii.
    pub fn from_atoms_with(
        atoms: impl IntoIterator<Item = (Vec3, f64)>,
        kind: MolecularSurface,
    ) -> Result<Self, Error> {
        Self::from_recipe(Recipe::Atoms { atoms: atoms.into_iter().collect(), kind })
    }

    /// Like [`Surface::from_atoms`], for the atoms of a file.
    pub fn from_molecule(molecule: &Molecule, decay: f64) -> Result<Self, Error> {
        Self::from_molecule_with(molecule, MolecularSurface::Gaussian { decay })
    }

    /// Like [`Surface::from_atoms_with`], for the atoms of a file.
    pub fn from_molecule_with(molecule: &Molecule, kind: MolecularSurface) -> Result<Self, Error> {
        molecule_within(molecule, kind, Allowance::FREE)
    }

    /// The quintic spline through samples of a level set. They are indexed by x, y and z, with z
    /// running fastest, and the corners of `nodes` are the first and the last node.
    pub fn from_grid(values: &[f64], shape: [usize; 3], nodes: Aabb) -> Result<Self, Error> {
        Self::from_recipe(Recipe::Spline(Arc::new(Spline::new(values, shape, nodes)?)))
    }

    /// The mesh with these faces. Each is a polygon that lists its `vertices`, counting from 0.
    ///
    /// Cracks of rounding size, faces of no area and wrong winding are mended, and [`Surface::notes`]
    /// says so. A piece that has open edges is a sheet of no thickness, which can only be a conductor. A
    /// closed piece that is not a manifold, or overlaps itself, is refused.
    pub fn from_mesh(
        vertices: &[Vec3],
        faces: impl IntoIterator<Item = impl AsRef<[usize]>>,
    ) -> Result<Self, Error> {
        Self::from_recipe(Recipe::Mesh(Arc::new(Mesh::new(vertices.to_vec(), faces)?)))
    }

    /// The surface in a file: a mesh, a molecule, or the samples of a level set in a .npy or .npz file,
    /// which need their `nodes`. A molecule is returned too, with notes on what was left out.
    pub fn from_file(
        path: &Path,
        nodes: Option<Aabb>,
        decay: f64,
    ) -> Result<(Self, Option<Molecule>), Error> {
        Self::from_file_with(path, nodes, MolecularSurface::Gaussian { decay })
    }

    /// Like [`Surface::from_file`], with either `kind` of surface for a molecule.
    pub fn from_file_with(
        path: &Path,
        nodes: Option<Aabb>,
        kind: MolecularSurface,
    ) -> Result<(Self, Option<Molecule>), Error> {
        read_within(path, nodes, kind, Allowance::FREE)
    }
}

/// Like [`Surface::from_molecule_with`], unless that takes more memory than is allowed.
pub fn molecule_within(
    molecule: &Molecule,
    kind: MolecularSurface,
    allowance: Allowance,
) -> Result<Surface, Error> {
    let bytes = match kind {
        MolecularSurface::Gaussian { .. } => GAUSSIAN_BYTES,
        MolecularSurface::Excluded { .. } => EXCLUDED_BYTES,
    };
    allowance.check_growing(bytes * molecule.atoms.len()).map_err(Refusal::LargeMolecule)?;
    Surface::from_atoms_with(
        molecule.atoms.iter().map(|atom| (atom.centre.into(), atom.radius)),
        kind,
    )
}

/// Like [`Surface::from_file_with`], unless that takes more memory than is allowed.
pub fn read_within(
    path: &Path,
    nodes: Option<Aabb>,
    kind: MolecularSurface,
    allowance: Allowance,
) -> Result<(Surface, Option<Molecule>), Error> {
    let in_file = |cause: &dyn fmt::Display| Error::from(FileError::new(path, cause));
    let (surface, molecule) = match Format::of(path) {
        None => return Err(Format::refusal(path, "a surface", |_| true).into()),
        Some(Format::Array) => {
            let Array { shape, values } = read_npy(path, allowance)?;
            let nodes = nodes.ok_or_else(|| {
                in_file(&format!("a grid needs its first and last node: give {}", Argument::Nodes))
            })?;
            let axes: [usize; 3] = shape[..].try_into().map_err(|_| {
                in_file(&format!("a level set needs three axes, but the shape is {shape:?}"))
            })?;
            let coefficients: usize = axes.iter().map(|len| len + SPLINE_MARGINS).product();
            (allowance.check(2 * size_of::<f64>() * coefficients))
                .map_err(|shortage| in_file(&format!("the array is too large: {shortage}")))?;
            (Surface::from_grid(&values, axes, nodes), None)
        }
        Some(Format::Mesh(format)) => {
            let mut polygons = read_mesh(path, format, Mesh::MAX_TRIANGLES, allowance)?;
            let vertices = take(&mut polygons.vertices).into_iter().map(Vec3::from).collect();
            let mesh = Mesh::within(vertices, polygons.faces(), allowance).map_err(Error::from);
            (mesh.and_then(|mesh| Surface::from_recipe(Recipe::Mesh(Arc::new(mesh)))), None)
        }
        Some(_) => {
            let molecule = read_molecule(path, allowance)?;
            (molecule_within(&molecule, kind, allowance), Some(molecule))
        }
    };
    Ok((surface.map_err(|cause| in_file(&cause))?.read_from(path), molecule))
}
