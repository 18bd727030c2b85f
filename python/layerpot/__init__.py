"""Laplace's equation inside and outside 3D bodies, from a formula, a molecule or a mesh.

A body is where its level set is negative, and normals point out of it. A solution is a single
layer potential u = S f, with the kernel −1/(4πr).

>>> import layerpot as lp
>>> ball = lp.Surface("x^2 + y^2 + z^2 - 1")
>>> round(float(lp.capacitance(ball, tol=1e-5).value[0, 0]), 3)
12.566
"""

from ._conditions import Charge, Dielectric, Dirichlet, Neumann, Robin
from ._core import VERSION as __version__
from ._errors import AccuracyWarning, FileError, InputWarning
from ._operator import AdjointDoubleLayer, coulomb_sum
from ._options import Options
from ._problems import Result, added_mass, capacitance, solvation, solve
from ._solution import Attempt, Body, Iteration, Solution, TargetsEstimate, load
from ._surface import Molecule, Surface

__all__ = [
    "AccuracyWarning",
    "AdjointDoubleLayer",
    "Attempt",
    "Body",
    "Charge",
    "Dielectric",
    "Dirichlet",
    "FileError",
    "InputWarning",
    "Iteration",
    "Molecule",
    "Neumann",
    "Options",
    "Result",
    "Robin",
    "Solution",
    "Surface",
    "TargetsEstimate",
    "__version__",
    "added_mass",
    "capacitance",
    "coulomb_sum",
    "load",
    "solvation",
    "solve",
]

# Tracebacks, help() and pickles then give the public names, and not those of the private modules.
for _name in __all__:
    if _name != "__version__":
        globals()[_name].__module__ = __name__
del _name
