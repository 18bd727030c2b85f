"""Added masses beside Capytaine, and a solvation energy beside APBS, in turn on one thread.

Capytaine is timed on one mesh, from when that mesh is made. layerpot is timed for
its whole command: reading, checking, every grid, and the estimate.
"""

import argparse
import json
import logging
import os
import re
import subprocess
import tempfile
import time
from pathlib import Path
from typing import Any

os.environ["OMP_NUM_THREADS"] = os.environ["OPENBLAS_NUM_THREADS"] = "1"

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Mesh = tuple[Array, NDArray[np.int_]]

CUBE_ADDED_MASS = 0.638415713
TOLERANCE = 1e-3
# Along each edge of the cube. With fewer, neither method of Capytaine comes near the tolerance.
CUBE_PANELS = 30
APBS_SPACING = 0.25
# The solvent around the molecule, in Å. APBS has the field of the charges on its boundary.
APBS_MARGIN = 8.0


def cube(panels: int) -> Mesh:
    """The unit cube, with panels that shrink towards its edges."""
    line = -np.cos(np.linspace(0, np.pi, panels + 1)) / 2
    a, b = np.meshgrid(line, line, indexing="ij")
    top = np.stack([a, b, np.full_like(a, 0.5)], axis=-1).reshape(-1, 3)
    first = np.arange(len(top)).reshape(a.shape)[:-1, :-1].reshape(-1, 1)
    quads = first + np.array([0, panels + 1, panels + 2, 1])
    sides = [np.roll(top * [s, 1, s], axis, axis=1) for axis in range(3) for s in (1, -1)]
    return np.vstack(sides), np.vstack([quads + k * len(top) for k in range(6)])


def lumpy_body(triangles: int) -> Mesh:
    """A curved body with no symmetry, of about so many triangles."""
    rings = round((triangles / 4) ** 0.5)
    down, around = np.meshgrid(
        np.pi * np.arange(rings + 1) / rings, np.pi * np.arange(2 * rings) / rings, indexing="ij"
    )
    width = np.sin(down) * (down < np.pi - 1e-9)
    x, y, z = width * np.cos(around), width * np.sin(around), np.cos(down)
    radius = 1 + 0.25 * np.sin(3 * x + 1) * np.cos(2 * y) + 0.2 * np.sin(4 * z)
    vertices = np.stack([1.4 * x * radius, y * radius, 0.8 * z * radius], axis=-1)
    own = np.arange(down.size).reshape(down.shape)
    east = np.roll(own, -1, axis=1)
    lower = np.stack([own[:-2], own[1:-1], east[1:-1]], axis=-1)
    upper = np.stack([own[1:-1], east[2:], east[1:-1]], axis=-1)
    return vertices.reshape(-1, 3), np.vstack([lower, upper]).reshape(-1, 3)


def layerpot(program: str, *arguments: object) -> tuple[dict[str, Any], float]:
    command = [program, *map(str, arguments), "--threads", "1", "--json"]
    start = time.perf_counter()
    output = subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout
    return json.loads(output), time.perf_counter() - start


def added_mass(program: str, mesh: Mesh, tolerance: float) -> tuple[Array, float, float]:
    """The block of translations, the seconds, and the peak bytes."""
    with tempfile.TemporaryDirectory() as folder, open(Path(folder, "body.obj"), "w") as file:
        np.savetxt(file, mesh[0], "v %.17g %.17g %.17g")
        np.savetxt(file, mesh[1] + 1, "f" + " %d" * mesh[1].shape[1])
        file.flush()
        result, seconds = layerpot(
            program, "added-mass", "--surface", file.name, "--tol", tolerance
        )
    return np.array(result["added_mass"])[:3, :3], seconds, result["peak_memory_bytes"]


def capytaine(mesh: Mesh, method: str) -> tuple[Array, float]:
    """The block of translations, from all six motions with no free surface, and the seconds."""
    import capytaine as cpt

    logging.getLogger("capytaine").setLevel(logging.ERROR)
    body = cpt.FloatingBody(cpt.Mesh(*mesh), cpt.rigid_body_dofs(rotation_center=(0, 0, 0)))
    solver, start = cpt.BEMSolver(method=method), time.perf_counter()
    problems = [
        cpt.RadiationProblem(body=body, radiating_dof=dof, free_surface=np.inf, rho=1.0)
        for dof in body.dofs
    ]
    rows = [list(solver.solve(problem).added_mass.values()) for problem in problems]
    return np.array(rows)[:3, :3], time.perf_counter() - start


def error(found: Array, right: Array) -> float:
    scales = np.sqrt(np.diag(right))
    return float(np.abs((found - right) / np.outer(scales, scales)).max())


def show(problem: str, code: str, miss: float, seconds: float) -> None:
    print(f"| {problem} | {code} | {miss:.1e} | {seconds:.2f} |", flush=True)


def compare_cube(program: str) -> None:
    right = CUBE_ADDED_MASS * np.eye(3)
    for method in ("direct", "indirect"):
        found, seconds = capytaine(cube(CUBE_PANELS), method)
        name = f"Capytaine, {method}, {6 * CUBE_PANELS**2} graded panels"
        show("cube", name, error(found, right), seconds)
    found, seconds, _ = added_mass(program, cube(1), TOLERANCE)
    show("cube", "layerpot", error(found, right), seconds)


def compare_curved(program: str) -> None:
    mesh = lumpy_body(6000)
    name, right = f"{len(mesh[1])} triangles", added_mass(program, mesh, TOLERANCE / 20)[0]
    found, seconds = capytaine(mesh, "direct")
    show(name, "Capytaine", error(found, right), seconds)
    found, seconds, _ = added_mass(program, mesh, TOLERANCE)
    show(name, "layerpot", error(found, right), seconds)


def apbs(program: str, molecule: Path) -> tuple[float, float]:
    """The energy with permittivities of 2 and 80, and the seconds."""
    records = [line.split() for line in molecule.read_text().splitlines()]
    centres = np.array([row[-5:-2] for row in records if row[:1] in (["ATOM"], ["HETATM"])], float)
    cells = (np.ptp(centres, axis=0) + 2 * APBS_MARGIN) / APBS_SPACING
    # Multigrid halves each side several times.
    nodes = " ".join(str(32 * int(np.ceil(count / 32)) + 1) for count in cells)
    solves = [
        f"elec mg-manual dime {nodes} grid {f'{APBS_SPACING} ' * 3} gcent mol 1 mol 1 lpbe "
        f"bcfl sdh pdie 2 sdie {outside} chgm spl2 srfm smol srad 1.4 swin 0.3 sdens 10 "
        "temp 298.15 calcenergy total calcforce no end"
        for outside in (80, 2)
    ]
    script = f"read mol pqr {molecule.resolve()} end {' '.join(solves)} print elecEnergy 1 - 2 end"
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "apbs.in").write_text(script + " quit\n")
        start = time.perf_counter()
        run = subprocess.run([program, "apbs.in"], cwd=folder, check=True, capture_output=True)
    energies = re.findall(r"Global net ELEC energy = (\S+)", run.stdout.decode())
    return float(energies[-1]), time.perf_counter() - start


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("layerpot", help="the layerpot executable")
    parser.add_argument("--molecule", type=Path, help="a PQR file, to compare with APBS too")
    parser.add_argument("--apbs", default="apbs", help="the APBS executable")
    args = parser.parse_args()
    print("| problem | code | error | seconds |\n|---|---|---|---|")
    compare_cube(args.layerpot)
    compare_curved(args.layerpot)
    for triangles in (100_000, 1_000_000):
        _, seconds, peak = added_mass(args.layerpot, lumpy_body(triangles), TOLERANCE)
        print(f"{triangles} triangles: {seconds:.2f} s and {peak / 1e6:.0f} MB", flush=True)
    if args.molecule:
        print("APBS: {:.1f} kJ/mol in {:.2f} s".format(*apbs(args.apbs, args.molecule)))
        flags = "--molecular-surface", "excluded", "--tol", 3e-3
        result, seconds = layerpot(args.layerpot, "solvation", args.molecule, *flags)
        print(f"layerpot: {result['energy']:.1f} kJ/mol in {seconds:.2f} s")


if __name__ == "__main__":
    main()
