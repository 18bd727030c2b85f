"""A uniform stream past an ellipsoid, with its pressure coefficient. Writes flow.png."""

import matplotlib.pyplot as plt
import numpy as np

import layerpot as lp

# The potential is x + u, and no fluid crosses the surface.
body = lp.Surface("x^2 + 4*y^2 + 4*z^2 - 1")
flow = lp.solve(body, flux=lambda x, n: -n[:, 0], side="exterior", tol=1e-6)
stream = np.array([1.0, 0.0, 0.0])
on_surface = 1 - np.sum((stream + flow.gradient) ** 2, axis=1)
print(f"least pressure coefficient {on_surface.min():.5f}")

x, y = np.meshgrid(np.linspace(-2, 2, 300), np.linspace(-1.3, 1.3, 200))
_, gradient = flow.evaluate(np.column_stack([x.ravel(), y.ravel(), np.zeros(x.size)]))
velocity = (stream + gradient).reshape(*x.shape, 3)

figure, (plane, along) = plt.subplots(
    1, 2, figsize=(11, 3.8), width_ratios=[3, 2], layout="constrained"
)
colours = plane.pcolormesh(x, y, 1 - np.sum(velocity**2, axis=2), cmap="RdBu_r", vmin=-1, vmax=1)
plane.streamplot(x, y, velocity[..., 0], velocity[..., 1], color="k", linewidth=0.5, density=0.8)
plane.set_ylim(y.min(), y.max())
plane.set(aspect="equal", facecolor="0.7", xlabel="x", ylabel="y", title="In the plane z = 0")
figure.colorbar(colours, label="pressure coefficient")
along.plot(flow.points[:, 0], on_surface, ".", markersize=1)
along.set(xlabel="x", ylabel="pressure coefficient", title="On the surface")
figure.savefig("flow.png", dpi=110)
