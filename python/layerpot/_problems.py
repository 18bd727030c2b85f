"""The problems. Each takes the keyword arguments of `Options`."""

from __future__ import annotations

import os
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Generic, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._arrays import Array, checked
from ._errors import warn
from ._options import Options, Side, for_core
from ._solution import Attempt, Solution, describe
from ._surface import MolecularSurface, Molecule, Surface, core_of

if TYPE_CHECKING:
    from typing_extensions import Unpack

T = TypeVar("T")


@dataclass(frozen=True, eq=False)
class Result(Generic[T]):
    """A number or a matrix, with its estimated relative error and the solutions behind it.

    grids are those that a tolerance led to.
    """

    value: T
    converged: bool
    estimate: float | None
    warnings: list[str]
    solutions: list[Solution]
    grids: list[Attempt] = field(default_factory=list)

    def __repr__(self) -> str:
        return f"<Result {describe(self.converged, self.estimate)}, value={self.value!r}>"


def _result(value: T, verdict: _core._Verdict, solutions: list[_core.Solution]) -> Result[T]:
    converged, estimate, warnings, grids = verdict
    attempts = [Attempt(*grid) for grid in grids]
    return Result(value, converged, estimate, warnings, list(map(Solution, solutions)), attempts)


def solve(
    surface: Surface,
    flux: str | Callable[[Array, Array], ArrayLike] | None = None,
    *,
    exact: str | None = None,
    side: Side = "interior",
    **options: Unpack[Options],
) -> Solution:
    """Solves the Neumann problem on one side of a surface.

    flux is ∂u/∂n along the normal out of the body: a formula in x, y, z, nx, ny and nz, or a
    function of the points and the normals, each of shape (N, 3). It is called on several grids.
    Or give exact, a harmonic formula, to get the flux from it and the error of the solution.
    """

    def on_grid(points: Array, normals: Array) -> Array:
        assert callable(flux)
        values, count = flux(points.reshape(-1, 3), normals.reshape(-1, 3)), len(points) // 3
        is_constant = isinstance(values, int | float)
        return checked("the flux", np.full(count, values) if is_constant else values, count)

    data = on_grid if callable(flux) else exact if flux is None else flux
    if (flux is None) == (exact is None) or not (data is on_grid or isinstance(data, str)):
        raise ValueError("give either flux, as a formula or a function, or exact, as a formula")
    solution = Solution(_core.solve(core_of(surface), data, flux is None, side, for_core(options)))
    warn(solution.warnings)
    return solution


def added_mass(surface: Surface, **options: Unpack[Options]) -> Result[Array]:
    """The 6×6 added mass in a fluid of density 1: translation, then rotation about the centroid.

    The solutions are the velocity potentials of those six motions.
    """
    matrix, verdict, solutions = _core.added_mass(core_of(surface), for_core(options))
    warn(verdict[2])
    return _result(np.array(matrix), verdict, solutions)


def capacitance(surface: Surface, **options: Unpack[Options]) -> Result[Array]:
    """Maxwell's matrix C/ε, with a row for each connected body. It is [[4π]] for the unit sphere.

    Solution k is the potential with a charge of ε on body k, and none on the others.
    """
    matrix, verdict, solutions = _core.capacitance(core_of(surface), for_core(options))
    warn(verdict[2])
    return _result(np.array(matrix), verdict, solutions)


def solvation(
    molecule: Molecule | str | os.PathLike[str],
    *,
    eps_in: float = 2.0,
    eps_out: float = 80.0,
    surface: Surface | None = None,
    molecular_surface: MolecularSurface = "gaussian",
    probe: float = _core.USUAL_PROBE,
    **options: Unpack[Options],
) -> Result[float]:
    """The electrostatic solvation energy in kJ/mol, of a molecule or of a PQR file.

    The surface is by default the molecule's own, as in `Surface.from_atoms`. To compare with other
    programs, use molecular_surface="excluded". The solution is the reaction potential in e/Å.
    """
    if not isinstance(molecule, Molecule):
        molecule = Molecule.from_file(molecule)
    centres = checked("centres", molecule.centres, None, 3)
    given = np.zeros(len(centres)) if molecule.charges is None else molecule.charges
    charges = checked("charges", given, len(centres))
    if surface is None:
        surface = Surface.from_atoms(
            centres, molecule.radii, molecular_surface=molecular_surface, probe=probe
        )
    elif (molecular_surface, probe) != ("gaussian", _core.USUAL_PROBE):
        raise ValueError("give either a surface, or molecular_surface and probe")
    energy, verdict, solutions = _core.solvation(
        core_of(surface), centres.ravel(), charges, (eps_in, eps_out), for_core(options)
    )
    warn(verdict[2])
    return _result(energy, verdict, solutions)
