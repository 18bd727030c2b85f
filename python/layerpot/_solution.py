"""A solution on its grid."""

import atexit
import os
from functools import cached_property

from numpy.typing import ArrayLike

from . import _core
from ._arrays import Array, checked, frozen

# A save that Ctrl-C interrupts goes on in the background, and may outlast the program.
atexit.register(_core.discard_drafts)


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
    estimate: of RMS(error)/RMS(u), if there was a tolerance.
    error: RMS(error), if the exact solution was given.
    warnings: reasons to doubt the result.
    iterations, products, residual: of the linear solve on the finest grid.
    """

    def __init__(self, core: _core.Solution) -> None:
        super().__init__(core)
        self._core = core
        self.density, self.potential = (frozen(values) for values in core.values())
        self.converged, self.estimate, self.warnings = core.verdict()
        self.iterations, self.products, self.residual = core.report()
        self.error = core.error()

    @cached_property
    def gradient(self) -> Array:
        """∇u at the points, from the side that was solved for. It is computed on first use."""
        return frozen(self._core.gradient(), 3)

    def evaluate(self, targets: ArrayLike) -> tuple[Array, Array]:
        """u and ∇u at targets of shape (M, 3), at any distance from the surface.

        On the side that was not solved for they are NaN.
        """
        u, gradient = self._core.evaluate(checked("targets", targets, None, 3).ravel())
        return u, gradient.reshape(-1, 3)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes the result on the surface as .vtu, .csv or .npz, or draws it as .png."""
        self._core.save(path)

    def __repr__(self) -> str:
        state = describe(self.converged, self.estimate)
        return f"<Solution on {len(self.points)} points, h={self.h:.3g}, {state}>"


def describe(converged: bool, estimate: float | None) -> str:
    state = "converged" if converged else "NOT converged"
    return state if estimate is None else f"{state}, estimate={estimate:.1e}"
