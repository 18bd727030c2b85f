//! Surfaces and molecules.

use std::path::PathBuf;

use layerpot::{Aabb, Error, MolecularSurface, Molecule};
use numpy::{PyArray1, PyReadonlyArray1};
use pyo3::prelude::*;

use crate::arrays::{self, In, Out};
use crate::worker::{Worker, exception};

type Corners = [f64; 6];
/// Whether a molecule's surface is the excluded one, and then its probe or else its decay.
type Kind = (bool, f64);

#[pyclass(frozen, module = "layerpot._core")]
pub struct Surface(pub layerpot::Surface);

fn corners([x0, y0, z0, x1, y1, z1]: Corners) -> Aabb {
    Aabb { min: [x0, y0, z0].into(), max: [x1, y1, z1].into() }
}

fn molecular((is_excluded, parameter): Kind) -> MolecularSurface {
    match is_excluded {
        true => MolecularSurface::Excluded { probe: parameter },
        false => MolecularSurface::Gaussian { decay: parameter },
    }
}

fn make(
    py: Python<'_>,
    work: impl FnOnce() -> Result<layerpot::Surface, Error> + Send + 'static,
) -> PyResult<Surface> {
    Worker::default().run(py, |_| work()).map(Surface)
}

#[pymethods]
impl Surface {
    #[staticmethod]
    fn from_formula(py: Python<'_>, formula: String, within: Option<Corners>) -> PyResult<Self> {
        make(py, move || layerpot::Surface::from_formula(&formula, within.map(corners)))
    }

    #[staticmethod]
    fn from_atoms(py: Python<'_>, centres: In<'_>, radii: In<'_>, kind: Kind) -> PyResult<Self> {
        let atoms = arrays::points(&centres).into_iter().zip(arrays::numbers(&radii));
        make(py, move || layerpot::Surface::from_atoms_with(atoms, molecular(kind)))
    }

    /// The `corners` of all faces follow each other, and each face has one of the `sizes`.
    #[staticmethod]
    fn from_mesh(
        py: Python<'_>,
        vertices: In<'_>,
        corners: PyReadonlyArray1<'_, usize>,
        sizes: PyReadonlyArray1<'_, usize>,
    ) -> PyResult<Self> {
        let vertices = arrays::points(&vertices);
        let [corners, sizes] = [corners, sizes].map(|array| array.as_array().to_vec());
        make(py, move || {
            let mut rest = &corners[..];
            layerpot::Surface::from_mesh(
                &vertices,
                sizes.iter().map_while(|&n| rest.split_off(..n)),
            )
        })
    }

    #[staticmethod]
    fn from_grid(
        py: Python<'_>,
        values: In<'_>,
        shape: [usize; 3],
        nodes: Corners,
    ) -> PyResult<Self> {
        let values = arrays::numbers(&values);
        make(py, move || layerpot::Surface::from_grid(&values, shape, corners(nodes)))
    }

    /// The surface, and notes on any atoms that were left out.
    #[staticmethod]
    fn from_file(
        py: Python<'_>,
        path: PathBuf,
        nodes: Option<Corners>,
        kind: Kind,
    ) -> PyResult<(Self, Vec<String>)> {
        let (surface, molecule) = Worker::default().run(py, move |_| {
            layerpot::Surface::from_file_with(&path, nodes.map(corners), molecular(kind))
        })?;
        Ok((Self(surface), molecule.map(|molecule| molecule.notes).unwrap_or_default()))
    }

    #[staticmethod]
    fn union(parts: Vec<PyRef<'_, Self>>) -> PyResult<Self> {
        layerpot::Surface::union(&parts.iter().map(|part| part.0.clone()).collect::<Vec<_>>())
            .map(Self)
            .map_err(exception)
    }

    fn notes(&self) -> Vec<String> {
        self.0.notes()
    }

    fn triangles(&self) -> usize {
        self.0.triangles()
    }

    fn bounds(&self) -> Corners {
        let Aabb { min, max } = self.0.level_set().bounds();
        [min.x, min.y, min.z, max.x, max.y, max.z]
    }
}

/// Rows of x, y, z, radius and charge, which is NaN if there is none; and the notes.
#[pyfunction]
pub fn read_molecule(py: Python<'_>, path: PathBuf) -> PyResult<(Out<'_>, Vec<String>)> {
    let molecule = Worker::default().run(py, move |_| Ok(Molecule::read(&path)?))?;
    let rows = molecule.atoms.iter().flat_map(|atom| {
        atom.centre.into_iter().chain([atom.radius, atom.charge.unwrap_or(f64::NAN)])
    });
    Ok((PyArray1::from_iter(py, rows), molecule.notes))
}
