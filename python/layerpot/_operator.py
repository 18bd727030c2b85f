"""The operator and the plain sum, for those who bring their own method."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _core
from ._arrays import Array, checked
from ._errors import warn
from ._options import Options, Side, for_core
from ._solution import OnGrid, Solution
from ._surface import Surface, core_of

if TYPE_CHECKING:
    from typing_extensions import Unpack


class AdjointDoubleLayer(OnGrid):
    """The operator A = −½ + T* on one grid, with its `points`, `normals` and `weights`.

    A f is ∂u/∂n from inside for u = S f, and (A + 1) f is that from outside. SciPy's solvers and
    `scipy.sparse.linalg.aslinearoperator` take it as it is.
    """

    dtype = np.dtype(np.float64)

    def __init__(self, surface: Surface, **options: Unpack[Options]) -> None:
        """Plans the operator. The option h is required, and sum_tol sets its accuracy."""
        if options.get("tol") is not None:
            raise ValueError("an operator is on one grid: give h and sum_tol, and not tol")
        self._core, warnings = _core.Operator.build(core_of(surface), for_core(options))
        warn(warnings)
        super().__init__(self._core)
        self.shape = (len(self.weights), len(self.weights))

    def matvec(self, density: ArrayLike) -> NDArray[Any]:
        """A f, for f of shape (N,) or (N, K)."""
        return self._product(self._core.apply, density)

    def rmatvec(self, values: ArrayLike) -> NDArray[Any]:
        """The product with the transpose of A."""
        return self._product(self._core.apply_transpose, values)

    def single_layer(self, density: ArrayLike) -> NDArray[Any]:
        """u = S f at the points."""
        return self._product(self._core.single_layer, density)

    def solve(self, flux: ArrayLike, side: Side = "interior") -> Solution:
        """Solves the Neumann problem, given ∂u/∂n at the points."""
        solution = Solution(self._core.solve(checked("flux", flux, self.shape[0]), side))
        warn(solution.warnings)
        return solution

    def __matmul__(self, density: ArrayLike) -> NDArray[Any]:
        return self.matvec(density)

    def _product(self, apply: Callable[[Array], Array], given: ArrayLike) -> NDArray[Any]:
        values = np.asanyarray(given)
        if np.iscomplexobj(values):
            real, imaginary = (self._product(apply, part) for part in (values.real, values.imag))
            return np.asarray(real + 1j * imaginary)
        if values.ndim == 2 and len(values) == self.shape[0]:
            return np.column_stack([self._product(apply, column) for column in values.T])
        return apply(checked("the density", values, self.shape[0]))

    def __repr__(self) -> str:
        return f"<AdjointDoubleLayer on {self.shape[0]} points, h={self.h:.3g}>"


def coulomb_sum(
    points: ArrayLike,
    charges: ArrayLike,
    targets: ArrayLike | None = None,
    *,
    tol: float = 1e-6,
    threads: int | None = None,
) -> tuple[Array, Array]:
    """Σ q/|y − x| and its gradient in y, at the targets or else at the points themselves.

    Pairs that coincide are left out. tol bounds the RMS error divided by the RMS of the result,
    as long as the charges do not largely cancel.
    """
    points = checked("points", points, None, 3)
    charges = checked("charges", charges, len(points))
    flat = None if targets is None else checked("targets", targets, None, 3).ravel()
    potential, gradient = _core.coulomb_sum(
        points.ravel(), charges, flat, tol, {"threads": threads}
    )
    return potential, gradient.reshape(-1, 3)
