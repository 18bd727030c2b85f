"""Surfaces and molecules."""

from __future__ import annotations

import os
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._arrays import Array, checked
from ._errors import InputWarning, warn


def _corners(box: ArrayLike) -> list[float]:
    return [float(x) for x in checked("box", np.ravel(box), 6)]


class Surface:
    """The closed, smooth boundary of one or more bodies."""

    def __init__(self, formula: str, box: ArrayLike | None = None) -> None:
        """The body where a formula in x, y and z is negative.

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
    ) -> Surface:
        """A molecule, as `Molecule.from_file` reads it; or a .npy or .npz grid, with its box."""
        core, notes = _core.Surface.from_file(path, None if box is None else _corners(box), decay)
        warn(notes, InputWarning)
        return cls._wrap(core, f"from {os.fspath(path)!r}")

    @classmethod
    def from_atoms(
        cls, centres: ArrayLike, radii: ArrayLike, decay: float = _core.USUAL_DECAY
    ) -> Surface:
        """The surface Σ exp(−decay (|x − centre|² − radius²)) = 1, for centres of shape (M, 3)."""
        centres = checked("centres", centres, None, 3)
        radii = checked("radii", radii, len(centres))
        return cls._wrap(
            _core.Surface.from_atoms(centres.ravel(), radii, decay), f"of {len(radii)} atoms"
        )

    @classmethod
    def from_grid(cls, values: ArrayLike, box: ArrayLike) -> Surface:
        """The quintic spline through values[i, j, k], which are indexed by x, y and z.

        The box (x0, y0, z0, x1, y1, z1) has the first and the last node.
        """
        # The core knows NaN around a narrow band, and has advice for it.
        values = checked("values", values, None, None, None, finite=False)
        core = _core.Surface.from_grid(values.ravel(), values.shape, _corners(box))
        return cls._wrap(core, f"sampled at {values.shape} nodes")

    @classmethod
    def union(cls, *parts: Surface) -> Surface:
        """Several bodies, which must not touch."""
        core = _core.Surface.union([core_of(part) for part in parts])
        return cls._wrap(core, " and ".join(part._origin for part in parts))

    @property
    def bounds(self) -> Array:
        """The two corners of a box that holds the surface, with the shape (2, 3)."""
        return np.reshape(self._core.bounds(), (2, 3))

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
