"""SciPy's solvers on the exterior problem (A + 1) f = g. Writes scipy_solvers.png."""

import matplotlib.pyplot as plt
import numpy as np
from numpy.typing import NDArray
from scipy.sparse import identity, linalg

import layerpot as lp

operator = lp.AdjointDoubleLayer(lp.Surface("(sqrt(x^2 + y^2) - 1)^2 + z^2 - 0.16"), h=1 / 20)
exterior = linalg.aslinearoperator(operator) + linalg.aslinearoperator(identity(operator.shape[0]))
flux = operator.normals[:, 0] + operator.normals[:, 2]
reference = operator.solve(flux, side="exterior").density


def residuals(name: str) -> list[float]:
    """The true residual after each iteration of one solver."""
    history = [1.0]

    def record(density: NDArray[np.float64]) -> None:
        history.append(float(np.linalg.norm(flux - exterior @ density) / np.linalg.norm(flux)))

    density, _ = getattr(linalg, name)(exterior, flux, rtol=1e-9, callback=record)
    print(f"{name}: differs from layerpot's density by {np.abs(density - reference).max():.1e}")
    return history


figure, axes = plt.subplots(figsize=(6, 4), layout="constrained")
for name in ["bicgstab", "cgs", "qmr", "tfqmr"]:
    axes.semilogy(residuals(name), "o-", label=name)
axes.set(xlabel="iteration", ylabel="relative residual", title="Flow past a torus")
axes.legend()
figure.savefig("scipy_solvers.png", dpi=110)
