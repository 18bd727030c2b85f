"""Boundary conditions. The normal n points out of the body."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from numbers import Real
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from ._arrays import Array, checked

Data: TypeAlias = float | str | Callable[[Array, Array], ArrayLike]
"""A number, a formula in x, y, z, nx, ny and nz, or a function of the points and the normals."""


@dataclass(frozen=True)
class Neumann:
    """∂u/∂n = flux. Leave flux out to take it from the exact solution."""

    flux: Data | None = None


@dataclass(frozen=True)
class Dirichlet:
    """u = value. Leave value out to take it from the exact solution."""

    value: Data | None = None


@dataclass(frozen=True)
class Robin:
    """∂u/∂n + α u = value, where α is the argument `a`.

    Leave value out to take it from the exact solution. Use α ≥ 0 inside, or α ≤ 0 outside: the
    other sign can make the problem singular.
    """

    a: Data
    value: Data | None = None


@dataclass(frozen=True)
class Charge:
    """A conductor with −∫ ∂u/∂n = charge, at a potential to be found. Exterior problems only."""

    charge: float


@dataclass(frozen=True)
class Dielectric:
    """A body whose permittivity is `ratio` times that around it. Exterior problems only.

    u is then also defined within the body.
    """

    ratio: float


Condition: TypeAlias = Neumann | Dirichlet | Robin | Charge | Dielectric | str


def described(condition: Condition) -> tuple[str, list[object]]:
    """A condition in the form that the compiled module takes: its name, and its data."""
    match condition:
        case str():
            return condition, []
        case Neumann(flux):
            return "neumann", [_data("the flux", flux)]
        case Dirichlet(value):
            return "dirichlet", [_data("the value", value)]
        case Robin(a, value):
            return "robin", [_data("Robin's a", a), _data("the value", value)]
        case Charge(charge):
            return "charge", [float(checked("the charge", charge))]
        case Dielectric(ratio):
            return "dielectric", [float(checked("the ratio", ratio))]
    raise TypeError(f"expected a condition such as layerpot.Dirichlet(1.0), not {condition!r}")


def _data(name: str, data: Data | None) -> object:
    def on_grid(points: Array, normals: Array) -> Array:
        assert callable(data)
        values, count = data(points.reshape(-1, 3), normals.reshape(-1, 3)), len(points) // 3
        return checked(name, np.full(count, values) if isinstance(values, Real) else values, count)

    if callable(data):
        return on_grid
    if data is None or isinstance(data, str):
        return data
    if isinstance(data, Real):
        return float(data)
    raise ValueError(f"{name} must be a number, a formula or a function, not {type(data).__name__}")
