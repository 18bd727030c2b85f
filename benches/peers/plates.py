"""The capacitance of two thin plates beside FastCap, in turn on one thread.

FastCap is timed from when its graded panels are made. layerpot is timed for its whole command.
"""

import argparse
import itertools
import tempfile
import time
from pathlib import Path

import fastcap2
import numpy as np
from edges import Array, cube, layerpot, show

# The thickness, the gap, the charge over ε at ±½, and the tolerance that layerpot is given.
PLATES = [(0.02, 0.1, 13.5252, 1e-3), (0.001, 0.01, 104.53, 1e-2)]
# Along each side of a plate, and across its thickness.
PANELS = [(8, 2), (12, 3), (20, 4)]
# At its usual order of 2, FastCap is off by percents, however many panels it has.
EXPANSION_ORDER = 4
VACUUM_PERMITTIVITY = 8.854187818e-12


def graded(count: int) -> Array:
    """The ends of panels that shrink towards −½ and ½."""
    return -np.cos(np.linspace(0, np.pi, count + 1)) / 2


def panels(counts: tuple[int, int, int]) -> Array:
    """The corners of graded panels on the unit cube, with so many along each axis."""
    quads = []
    for axis, side in itertools.product(range(3), (-0.5, 0.5)):
        spans = [itertools.pairwise(graded(counts[(axis + turn) % 3])) for turn in (1, 2)]
        for (a, b), (c, d) in itertools.product(*spans):
            corners = [[side, a, c], [side, b, c], [side, b, d], [side, a, d]]
            quads.append(np.roll(corners, axis, axis=1))
    return np.array(quads)


def placed(on_cube: Array, thickness: float, gap: float) -> list[Array]:
    """Points of the unit cube, as those of each plate."""
    scale = np.array([1, 1, thickness])
    return [on_cube * scale + np.array([0, 0, z]) for z in (0, gap + thickness)]


def charge(matrix: Array) -> float:
    return float(matrix[0, 0] - matrix[0, 1]) / 2


def with_fastcap(plates: list[Array]) -> tuple[float, float]:
    """The charge, and the seconds."""
    problem = fastcap2.Problem()
    problem.expansion_order, problem.iter_tol = EXPANSION_ORDER, 1e-4
    for number, quads in enumerate(plates):
        surface = fastcap2.Surface(name=str(number))
        for quad in quads.tolist():
            surface.add_quad(*quad)
        problem.add(surface)
    start = time.perf_counter()
    farads = np.array(problem.solve())
    return charge(farads) / VACUUM_PERMITTIVITY, time.perf_counter() - start


def with_layerpot(program: str, plates: list[Array], tolerance: float) -> tuple[float, float]:
    """The same, for the corners of each plate."""
    with tempfile.TemporaryDirectory() as folder, open(Path(folder, "plates.obj"), "w") as file:
        np.savetxt(file, np.vstack(plates), "v %.17g %.17g %.17g")
        for first in (1, 1 + len(plates[0])):
            np.savetxt(file, cube(1)[1] + first, "f %d %d %d %d")
        file.flush()
        result, seconds = layerpot(
            program, "capacitance", "--surface", file.name, "--tol", tolerance
        )
    return charge(np.array(result["capacitance"])), seconds


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("layerpot", help="the layerpot executable")
    program = parser.parse_args().layerpot
    print("| plates | code | error | seconds |\n|---|---|---|---|")
    for thickness, gap, right, tolerance in PLATES:
        name = f"{thickness} thick, {gap} apart"
        for along, across in PANELS:
            quads = panels((along, along, across))
            found, seconds = with_fastcap(placed(quads, thickness, gap))
            show(name, f"FastCap, {2 * len(quads)} panels", abs(found / right - 1), seconds)
        found, seconds = with_layerpot(program, placed(cube(1)[0], thickness, gap), tolerance)
        show(name, f"layerpot, --tol {tolerance}", abs(found / right - 1), seconds)


if __name__ == "__main__":
    main()
