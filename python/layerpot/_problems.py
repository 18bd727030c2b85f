"""The problems. Each takes the keyword arguments of `Options`."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Generic, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._arrays import Array, checked
from ._conditions import Condition, Neumann, described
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

    grids lists the grids that were solved on the way to a tolerance.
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
    conditions: Condition | Iterable[Condition] | None = None,
    ambient: str | None = None,
    exact: str | None = None,
    side: Side = "interior",
    **options: Unpack[Options],
) -> Solution:
    """Solves Laplace's equation on one side of a surface.

    conditions are `Neumann`, `Dirichlet`, `Robin`, `Charge` or `Dielectric`: one for all bodies, or
    one for each part of a union, in order. flux alone stands for `Neumann(flux)`.

    Their data is a number, a formula in x, y, z, nx, ny and nz, or a function of the points and the
    normals, each of shape (N, 3). A function is called on several grids. Or give exact, a harmonic
    formula, to get the data from it and the error of the solution.

    ambient is a harmonic formula that u tends to far away, such as "-x".
    """
    if not all(isinstance(formula, str | None) for formula in (exact, ambient)):
        raise ValueError("give exact and ambient as formulas")
    if conditions is None:
        if (flux is None) == (exact is None) or not (
            callable(flux) or isinstance(flux, str | None)
        ):
            raise ValueError(
                "give either flux, as a formula or a function, or exact, as a formula, "
                "or conditions"
            )
        conditions = Neumann(flux)
    elif flux is not None:
        raise ValueError("give either flux or conditions")
    several = conditions if isinstance(conditions, Iterable) else [conditions]
    listed = [described(own) for own in ([several] if isinstance(several, str) else several)]
    core = _core.solve(core_of(surface), listed, exact, ambient, side, for_core(options))
    solution = Solution(core)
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
    """Maxwell's matrix C/ε, with a row for each body. It is [[4π]] for the unit sphere.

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
