"""The charge that a solvent induces on a molecule: water, or the PQR file that is named.

Writes surface_charge.png.
"""

import sys
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np

import layerpot as lp

path = sys.argv[1] if len(sys.argv) > 1 else Path(__file__).parents[2] / "data" / "water.pqr"
result = lp.solvation(path, eps_in=2, eps_out=80, h=0.1)
print(f"solvation energy {result.value:.3f} kJ/mol")

# The reaction potential is ∫ σ/r dS, and also S f, whose kernel is −1/(4πr).
(reaction,) = result.solutions
charge = -reaction.density / (4 * np.pi)
limit = np.abs(charge).max()

figure, sides = plt.subplots(1, 2, figsize=(9, 4), layout="constrained")
for axes, (depth, across, title) in zip(sides, [(2, 0, "From +z"), (0, 2, "From +x")], strict=True):
    # The nearest points are drawn last.
    order = np.argsort(reaction.points[:, depth])
    x, y = reaction.points[order, across], reaction.points[order, 1]
    dots = axes.scatter(x, y, c=charge[order], s=45, cmap="RdBu", vmin=-limit, vmax=limit)
    axes.set(aspect="equal", xlabel=f"{'xyz'[across]}, Å", ylabel="y, Å", title=title)
figure.colorbar(dots, ax=sides, label="induced charge, e/Å²")
figure.savefig("surface_charge.png", dpi=110)
