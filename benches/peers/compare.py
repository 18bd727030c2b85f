"""One sum on the sphere's quadrature points, by fmm3dpy and by layerpot in turn, on one thread.

layerpot's product includes its smoothed near field. fmm3dpy sums the plain kernel, and its time
includes its set-up. So the speed-up is given both without layerpot's set-up and with it.
"""

import argparse
import json
import multiprocessing
import os
import resource
import subprocess
import sys
import time
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
ANGLE = np.radians(70.0)
CHECKED_POINTS = 500


@dataclass
class Run:
    points: int
    seconds: float
    error: float
    peak_bytes: int


def sphere(inverse_h: int) -> tuple[Array, Array]:
    """The points and weights of the paper's quadrature on the unit sphere."""
    line = np.arange(-inverse_h, inverse_h + 1) / inverse_h
    a, b = (grid.ravel() for grid in np.meshgrid(line, line))
    kept = 1 - a * a - b * b >= np.cos(ANGLE) ** 2
    a, b = a[kept], b[kept]
    height = np.sqrt(1 - a * a - b * b)
    r = np.minimum(np.arccos(np.abs([height, a, b])) / ANGLE, 1 - 1e-12)
    bumps = np.exp(r * r / (r * r - 1))
    weights = bumps[0] / bumps.sum(axis=0) / height / inverse_h**2
    caps = [np.roll([sign * height, a, b], axis, axis=0) for axis in range(3) for sign in (-1, 1)]
    return np.hstack(caps), np.tile(weights, 6)


def run_fmm3dpy(inverse_h: int, tolerance: float) -> Run:
    import fmm3dpy

    points, weights = sphere(inverse_h)
    x, y, z = points
    charges = weights * (x - 2 * y) * (7.5 * z * z - 1.5)
    start = time.perf_counter()
    result = fmm3dpy.lfmm3d(eps=tolerance, sources=points, charges=charges, pg=2)
    seconds = time.perf_counter() - start
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss

    sample = np.linspace(0, len(charges) - 1, CHECKED_POINTS).astype(int)
    targets = points[:, sample]
    exact = fmm3dpy.l3ddir(sources=points, charges=charges, targets=targets, pgt=2).gradtarg
    normal_error = ((result.grad[:, sample] - exact) * targets).sum(axis=0)
    error = np.linalg.norm(normal_error) / np.linalg.norm((exact * targets).sum(axis=0))
    return Run(
        len(charges), seconds, float(error), peak * (1 if sys.platform == "darwin" else 1024)
    )


def run_layerpot(program: str, inverse_h: int, tolerance: float, method: str) -> tuple[Run, float]:
    """The product, and the seconds of set-up."""
    flags = f"--h 1/{inverse_h} --paper --delta 3h --sum {method} --sum-tol {tolerance}"
    command = [program, "apply", "--case", "sphere", "--threads", "1", "--json", *flags.split()]
    out = json.loads(subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout)
    run = Run(out["points"], out["seconds"]["product"], out["sum_error"], out["peak_memory_bytes"])
    return run, out["seconds"]["setup"]


def show(name: str, tolerance: float, run: Run, peer: Run, setup: float) -> None:
    per_sum, with_setup = peer.seconds / run.seconds, peer.seconds / (run.seconds + setup)
    print(
        f"{name:<22}{tolerance:<11.0e}{run.seconds:<8.2f}{setup:<11.2f}{per_sum:<9.1f}"
        f"{with_setup:<13.1f}{run.error:<9.1e}{run.peak_bytes / run.points:.0f}",
        flush=True,
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("layerpot", help="the layerpot executable")
    parser.add_argument("--inverse-h", type=int, default=128)
    parser.add_argument("--tolerances", type=float, nargs="+", default=[1e-6, 1e-9])
    args = parser.parse_args()
    os.environ["OMP_NUM_THREADS"] = "1"
    print(f"{'code':<22}tolerance  sum, s  set-up, s  per sum  with set-up  error    bytes/point")
    for tolerance in args.tolerances:
        # A process of its own, so that the peak memory is this run's.
        with multiprocessing.get_context("spawn").Pool(1) as pool:
            peer = pool.apply(run_fmm3dpy, (args.inverse_h, tolerance))
        show("fmm3dpy", tolerance, peer, peer, 0.0)
        for method in ("dual-tree", "barnes-hut"):
            run, setup = run_layerpot(args.layerpot, args.inverse_h, tolerance, method)
            if run.points != peer.points:
                sys.exit(f"layerpot has {run.points} points, but fmm3dpy had {peer.points}")
            show(f"layerpot {method}", tolerance, run, peer, setup)


if __name__ == "__main__":
    main()
