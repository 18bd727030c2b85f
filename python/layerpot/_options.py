"""The keyword arguments that every solve takes."""

import os
import sys
from collections.abc import Callable, Mapping
from typing import Literal, TypedDict

from ._solution import Solution, start_of

Side = Literal["interior", "exterior"]


class Options(TypedDict, total=False):
    """The names and defaults are those of the command's flags.

    tol: the relative error wanted. With neither this nor h, 1e-5; or 1e-3 for solvation, and
        for a surface with edges.
    h: the grid spacing; with tol, that of the first grid.
    max_points: the most points that a grid may have, when tol chooses the grids.
    paper, order, delta, angle, bump: the scheme, which is the smoothing and the quadrature
        weights. delta is a number, or an expression in h such as "3h".
    sum, sum_tol: "dual-tree", "barnes-hut" or "direct", and the relative error allowed in one
        application of the operator.
    solver, solver_tol, max_iterations: the linear solver.
    start: a Solution on any grid, or the path of a saved one, to take the first guess from.
    memory: the bytes that a job may take, in place of what is free; math.inf turns the check off.
    threads: by default, one for each core.
    progress: True to print each stage on standard error, or a function that is given that text.
    """

    tol: float | None
    h: float | str | None
    max_points: int
    paper: bool
    order: int
    delta: float | str
    angle: float
    bump: float
    sum: str
    sum_tol: float
    solver: str
    solver_tol: float
    max_iterations: int
    start: Solution | str | os.PathLike[str] | None
    memory: float
    threads: int
    progress: bool | Callable[[str], object]


def for_core(options: Mapping[str, object]) -> dict[str, object]:
    options = {**options, "start": start_of(options.get("start"))}
    progress = options.get("progress")
    if progress is True:
        return {**options, "progress": lambda stage: print(stage, file=sys.stderr)}
    return {**options, "progress": progress or None}
