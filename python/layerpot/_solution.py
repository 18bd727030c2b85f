"""A solution on its grid."""

import atexit
import os
from functools import cached_property
from typing import NamedTuple

from numpy.typing import ArrayLike

from . import _core
from ._arrays import Array, checked, frozen
from ._errors import warn

# A save that Ctrl-C interrupts goes on in the background, and may outlast the program.
atexit.register(_core.discard_drafts)


class Attempt(NamedTuple):
    """A grid that was solved on the way to a tolerance.

    change is the relative change of the result from the grid before, or None on the first.
    """

    h: float
    points: int
    seconds: float
    change: float | None


class Iteration(NamedTuple):
    """The state of the linear solver after one iteration.

    products counts all applications of the operator so far. cheap_products counts those of them
    that were made on a coarse grid, or at a loose tolerance.
    """

    products: int
    cheap_products: int
    residual: float


class Body(NamedTuple):
    """One connected body, with the mean of u and the flux ∫ ∂u/∂n over its surface.

    The flux is on the side that was solved for. A conductor's charge is −ε times its flux.
    """

    area: float
    volume: float
    mean: float
    flux: float


class TargetsEstimate(NamedTuple):
    """The estimated largest errors of u and ∇u at some targets, relative to the largest values."""

    u: float
    gradient: float


class OnGrid:
    """The quadrature of one grid. The arrays are read-only.

    points, normals: of shape (N, 3). weights: of shape (N,).
    h, delta: the grid spacing and the smoothing length.
    """

    def __init__(self, core: _core.Solution | _core.Operator) -> None:
        points, normals, weights = core.quadrature()
        self.points, self.normals, self.weights = (
            frozen(points, 3),
            frozen(normals, 3),
            frozen(weights),
        )
        self.h, self.delta = core.lengths()


class Solution(OnGrid):
    """A harmonic function u, with its values at `points` on the surface.

    density, potential: f and u, of shape (N,).
    converged: whether the solver, and any tolerance, were satisfied.
    estimate: the estimated RMS(error)/RMS(u − ambient), if there was a tolerance.
    error, flux_error: RMS(error) of u and of ∂u/∂n, if the exact solution was given.
    warnings: the text of each warning about the result.
    grids: the grids that were solved on the way to a tolerance.
    iterations, products, residual, history: of the linear solve on the finest grid.
    """

    def __init__(self, core: _core.Solution) -> None:
        super().__init__(core)
        self._core = core
        self.density, self.potential = (frozen(values) for values in core.values())
        self.converged, self.estimate, self.warnings, grids = core.verdict()
        self.grids = [Attempt(*grid) for grid in grids]
        self.iterations, self.products, self.residual = core.report()
        self.history = [Iteration(*step) for step in core.history()]
        self.error, self.flux_error = core.errors()

    @cached_property
    def bodies(self) -> list[Body]:
        """The bodies, in the order of the capacitance matrix."""
        return [Body(*totals) for totals in self._core.bodies()]

    @property
    def sheets(self) -> list[int]:
        """The places in `bodies` of the open meshes, which are conductors of no thickness."""
        return self._core.sheets()

    @cached_property
    def gradient(self) -> Array:
        """∇u at the points, from the side that was solved for. It is computed on first use."""
        return frozen(self._core.gradient(), 3)

    def evaluate(self, targets: ArrayLike) -> tuple[Array, Array]:
        """u and ∇u at targets of shape (M, 3), at any distance from the surface.

        On the side that was not solved for they are NaN, except within a dielectric.
        """
        u, gradient = self._core.evaluate(checked("targets", targets, None, 3).ravel())
        return u, gradient.reshape(-1, 3)

    def targets_estimate(self, targets: ArrayLike) -> TargetsEstimate | None:
        """Estimates the relative errors of u and ∇u at targets of shape (M, 3).

        It warns if they are far above the tolerance. It returns None for a solution that had no
        tolerance, or that was loaded from a file.
        """
        found = self._core.targets_estimate(checked("targets", targets, None, 3).ravel())
        if found is None:
            return None
        warn(found[2])
        return TargetsEstimate(found[0], found[1])

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes the result on the surface as .vtu, .csv or .npz, or draws it as .png.

        A .npz file holds the whole solution, and `load` reads it back. A .vtp file has the
        triangles of a mesh, with u at their vertices and its gradient at their centroids.
        """
        self._core.save(path)

    def save_slice(
        self, path: str | os.PathLike[str], plane: str = "z", samples: int = 400
    ) -> None:
        """Writes u and ∇u on a plane as .vti, or draws them as .png.

        plane is like "z=0.5", or "z" for the one through the middle. samples is the number of
        samples along its longer side.
        """
        self._core.save_slice(path, plane, _count("samples", samples))

    def save_volume(self, path: str | os.PathLike[str], samples: int = 64) -> None:
        """Writes u and ∇u in a box around the body as .vti, with samples along its longest side."""
        self._core.save_volume(path, _count("samples", samples))

    def __repr__(self) -> str:
        state = describe(self.converged, self.estimate)
        return f"<Solution on {len(self.points)} points, h={self.h:.3g}, {state}>"


def load(
    path: str | os.PathLike[str], *, threads: int | None = None, memory: float | None = None
) -> Solution:
    """Reads a solution that was saved as .npz. It needs no other file.

    threads and memory are as in `Options`. The warnings of the solve are given again.
    """
    if threads is not None and not 1 <= threads <= 1024:
        raise ValueError(f"threads={threads}: it must be from 1 to 1024")
    solution = Solution(_core.load(path, threads or 0, memory))
    warn(solution.warnings)
    return solution


def start_of(given: object) -> object:
    """The option start, in the form that the compiled module takes."""
    if isinstance(given, str | os.PathLike):
        return _core.load(given, 0, None)
    return given._core if isinstance(given, Solution) else given


def _count(name: str, value: int) -> int:
    if not 0 <= value < 2**32:
        raise ValueError(f"{name}={value} is out of range")
    return value


def describe(converged: bool, estimate: float | None) -> str:
    state = "converged" if converged else "NOT converged"
    return state if estimate is None else f"{state}, estimate={estimate:.1e}"
