"""Surfaces and molecules."""

from __future__ import annotations

import os
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._arrays import Array, checked, polygons
from ._errors import InputWarning, warn

MolecularSurface = Literal["gaussian", "excluded"]


def _kind(name: MolecularSurface, decay: float, probe: float) -> tuple[bool, float]:
    if name not in ("gaussian", "excluded"):
        raise ValueError(f"molecular_surface must be 'gaussian' or 'excluded', not {name!r}")
    if name == "gaussian" and probe != _core.USUAL_PROBE:
        raise ValueError("probe is only for molecular_surface='excluded'")
    if name == "excluded" and decay != _core.USUAL_DECAY:
        raise ValueError("decay is only for molecular_surface='gaussian'")
    return (True, probe) if name == "excluded" else (False, decay)


def _corners(box: ArrayLike) -> list[float]:
    return [float(x) for x in checked("box", np.ravel(box), 6)]


class Surface:
    """The surface of one or more bodies, which are closed or else sheets of no thickness."""

    def __init__(self, formula: str, box: ArrayLike | None = None) -> None:
        """The body where a formula in x, y and z is negative. min, max and abs can give it edges.

        It is looked for everywhere, or only in the box (x0, y0, z0, x1, y1, z1).
        """
        self._core = _core.Surface.from_formula(formula, None if box is None else _corners(box))
        self._origin = repr(formula)

    @classmethod
    def _wrap(cls, core: _core.Surface, origin: str) -> Surface:
        surface = cls.__new__(cls)
        surface._core, surface._origin = core, origin
        return surface

    @classmethod
    def from_file(
        cls,
        path: str | os.PathLike[str],
        box: ArrayLike | None = None,
        decay: float = _core.USUAL_DECAY,
        *,
        molecular_surface: MolecularSurface = "gaussian",
        probe: float = _core.USUAL_PROBE,
    ) -> Surface:
        """A .stl, .obj, .ply or .off mesh, a molecule, or a .npy or .npz grid with its box.

        A molecule is read as by `Molecule.from_file`, and gets a surface as in `from_atoms`.
        """
        nodes, kind = None if box is None else _corners(box), _kind(molecular_surface, decay, probe)
        core, notes = _core.Surface.from_file(path, nodes, kind)
        warn(notes + core.notes(), InputWarning)
        return cls._wrap(core, f"from {os.fspath(path)!r}")

    @classmethod
    def from_mesh(cls, vertices: ArrayLike, faces: ArrayLike | Sequence[Sequence[int]]) -> Surface:
        """A closed mesh, with vertices of shape (M, 3). Each face lists its vertices, from 0.

        Faces may be any polygons. Cracks of rounding size, faces of no area and wrong winding are
        mended, with a warning.
        """
        vertices = checked("vertices", vertices, None, 3)
        core = _core.Surface.from_mesh(vertices.ravel(), *polygons(faces))
        warn(core.notes(), InputWarning)
        return cls._wrap(core, f"of {core.triangles()} triangles")

    @classmethod
    def from_atoms(
        cls,
        centres: ArrayLike,
        radii: ArrayLike,
        decay: float = _core.USUAL_DECAY,
        *,
        molecular_surface: MolecularSurface = "gaussian",
        probe: float = _core.USUAL_PROBE,
    ) -> Surface:
        """The surface of a molecule, for centres of shape (M, 3).

        The "gaussian" one is Σ exp(−decay (|x − centre|² − radius²)) = 1. The "excluded" one is
        traced by a ball of radius probe, as it rolls over the atoms.
        """
        centres = checked("centres", centres, None, 3)
        radii = checked("radii", radii, len(centres))
        kind = _kind(molecular_surface, decay, probe)
        core = _core.Surface.from_atoms(centres.ravel(), radii, kind)
        return cls._wrap(core, f"of {len(radii)} atoms")

    @classmethod
    def from_grid(cls, values: ArrayLike, box: ArrayLike) -> Surface:
        """The quintic spline through values[i, j, k], which are indexed by x, y and z.

        The box (x0, y0, z0, x1, y1, z1) gives the positions of the first and the last node.
        """
        # NaN is let through: the compiled module recognises a narrow-band level set by it, and its
        # message says how to mend one.
        values = checked("values", values, None, None, None, finite=False)
        core = _core.Surface.from_grid(values.ravel(), values.shape, _corners(box))
        return cls._wrap(core, f"sampled at {values.shape} nodes")

    @classmethod
    def union(cls, *parts: Surface) -> Surface:
        """One surface made of several parts, which must not touch."""
        core = _core.Surface.union([core_of(part) for part in parts])
        return cls._wrap(core, " and ".join(part._origin for part in parts))

    @property
    def bounds(self) -> Array:
        """The two corners of a box that holds the surface, with the shape (2, 3)."""
        return np.reshape(self._core.bounds(), (2, 3))

    @property
    def triangles(self) -> int:
        """The number of triangles in its meshes as given, after splitting each polygon."""
        return self._core.triangles()

    def __repr__(self) -> str:
        return f"<Surface {self._origin}>"


def core_of(surface: Surface) -> _core.Surface:
    if not isinstance(surface, Surface):
        raise TypeError(f"expected a layerpot.Surface, not {type(surface).__name__}")
    return surface._core


@dataclass(frozen=True, eq=False)
class Molecule:
    """Atoms, in Å and electron charges. Only a PQR file has charges."""

    centres: Array
    radii: Array
    charges: Array | None

    @classmethod
    def from_file(cls, path: str | os.PathLike[str]) -> Molecule:
        """Reads a .pqr, .pdb, .cif, .xyz or .xyzr file, and warns of what it leaves out."""
        flat, notes = _core.read_molecule(path)
        warn(notes, InputWarning)
        rows = flat.reshape(-1, 5)
        return cls(rows[:, :3], rows[:, 3], None if np.isnan(rows[0, 4]) else rows[:, 4])

    def __repr__(self) -> str:
        charge = "no charges" if self.charges is None else f"net charge {np.sum(self.charges):.4f}"
        return f"<Molecule of {len(self.radii)} atoms, {charge}>"
