"""The package against exact values, direct sums and the command."""

import json
import os
import signal
import subprocess
import sys
import threading
from pathlib import Path

import numpy as np
import pytest
from scipy.sparse.linalg import aslinearoperator

import layerpot as lp

BALL = lp.Surface("x^2 + y^2 + z^2 - 1")
WATER = Path(__file__).parents[2] / "data" / "water.pqr"


def command(*args):
    line = [Path(sys.executable).with_name("layerpot"), *map(str, args), "--json"]
    return json.loads(subprocess.run(line, check=True, capture_output=True).stdout)


def test_flow_past_a_sphere():
    flow = lp.solve(BALL, flux=lambda x, n: n[:, 0], side="exterior", tol=1e-6)
    error = np.sqrt(np.mean((flow.potential + flow.points[:, 0] / 2) ** 2))
    assert flow.converged and error < flow.estimate < 1e-6 and "converged" in repr(flow)
    assert np.allclose(np.sum(flow.gradient * flow.normals, axis=1), flow.normals[:, 0], atol=1e-4)
    u, gradient = flow.evaluate([[2, 0, 0], [0, 0, 0]])
    assert np.allclose([u[0], *gradient[0]], [-1 / 8, 1 / 8, 0, 0], atol=1e-6) and np.isnan(u[1])
    assert [part.shape for part in flow.evaluate([])] == [(0,), (0, 3)]


def test_the_numbers_are_the_commands():
    formula = "x^2 + 2*y^2 + z^2 - 1"
    body, flags = lp.Surface(formula), ("--surface", formula, "--h", "1/12")
    assert (
        lp.solve(body, exact="x*y", h=1 / 12).error
        == command("solve", *flags, "--exact", "x*y")["error"]["rms"]
    )
    assert (
        lp.added_mass(body, h=1 / 12).value.tolist() == command("added-mass", *flags)["added_mass"]
    )
    assert (
        lp.capacitance(body, h="1/12").value.tolist()
        == command("capacitance", *flags)["capacitance"]
    )
    assert lp.solvation(WATER).value == command("solvation", WATER)["energy"]


@pytest.mark.parametrize("convert", [np.asarray, np.asfortranarray, np.float32])
def test_grids_and_atoms_give_the_same_body_as_a_formula(convert, tmp_path):
    x, y, z = np.meshgrid(*(np.linspace(-1.5, 1.5, n) for n in (21, 25, 31)), indexing="ij")
    values, box = (
        convert(np.exp(x * x + 1.5 * y * y + 2 * z * z) ** 0.1 - np.exp(0.1)),
        [-1.5] * 3 + [1.5] * 3,
    )
    np.save(tmp_path / "grid.npy", values)
    exact = lp.added_mass(lp.Surface("x^2 + 1.5*y^2 + 2*z^2 - 1"), h=0.09).value
    for body in lp.Surface.from_grid(values, box), lp.Surface.from_file(tmp_path / "grid.npy", box):
        assert np.allclose(lp.added_mass(body, h=0.09).value, exact, atol=1e-4)
    pair = lp.Surface.union(BALL, lp.Surface.from_atoms([[500, 0, 0]], [2]))
    assert np.allclose(
        lp.capacitance(pair, h=0.1).value, np.diag([4 * np.pi, 8 * np.pi]), atol=0.06
    )


def test_the_operator_is_a_scipy_operator():
    operator = lp.AdjointDoubleLayer(BALL, h=1 / 16)
    wrapped, x = aslinearoperator(operator), operator.points
    # Harmonics of degree 1 have the eigenvalue −1/3, for A and for S.
    assert np.allclose(wrapped @ x, -x / 3, atol=1e-4)
    assert np.allclose(
        operator.single_layer(x[:, 0] + 1j * x[:, 1]), -(x[:, 0] + 1j * x[:, 1]) / 3, atol=1e-4
    )
    a, b = np.random.default_rng(0).normal(size=(2, len(x)))
    assert a @ (wrapped @ b) == pytest.approx((wrapped.T @ a) @ b, abs=1e-5)
    whole = np.arange(2 * len(x))[::2] % 5
    for given in whole, whole.tolist(), whole.astype(np.float32):
        assert np.array_equal(operator @ given, operator @ whole.astype(float))


@pytest.mark.parametrize("tol", [1e-3, 1e-6, 1e-10])
@pytest.mark.parametrize("crowding", [1, 4])
def test_the_plain_sum_meets_its_tolerance(tol, crowding):
    rng = np.random.default_rng(1)
    points = rng.normal(size=(8000, 3)) * rng.random((8000, 1)) ** crowding
    charges, others = rng.normal(size=8000) + 0.5, 3 * rng.normal(size=(200, 3))
    for targets, given in (points[:200], None), (others, others):
        d = targets[:, None] - points
        r = np.linalg.norm(d, axis=2)
        r[r < 1e-14] = np.inf
        exact = (charges / r).sum(axis=1), -(d * (charges / r**3)[..., None]).sum(axis=1)
        for found, wanted in zip(
            lp.coulomb_sum(points, charges, given, tol=tol), exact, strict=True
        ):
            assert np.linalg.norm(found[:200] - wanted) <= tol * np.linalg.norm(wanted)


@pytest.mark.parametrize(
    "call, cause",
    [
        (lambda: lp.Surface("x^2 + y^^2"), "character 9"),
        (lambda: lp.Surface.from_atoms([[0, 0]], [1]), "shape"),
        (lambda: lp.Surface.from_grid(np.full((9, 9, 9), np.nan), [0, 0, 0, 1, 1, 1]), "finite"),
        (lambda: lp.Surface.from_file("missing.pqr"), "missing.pqr"),
        (lambda: lp.solve(BALL), "either flux"),
        (lambda: lp.solve(BALL, np.ones(3)), "either flux"),
        (lambda: lp.solve(BALL, lambda x, n: n), "shape"),
        (lambda: lp.solve(BALL, lambda x, n: n[:, 0] * np.nan), "finite"),
        (lambda: lp.solve(BALL, lambda x, n: 1), "integrate to zero"),
        (lambda: lp.solve(BALL, "nx", side="outside"), "exterior"),
        (lambda: lp.solve(BALL, "nx", h=-1), "positive"),
        (lambda: lp.solve(BALL, "nx", solver="cg"), "bicgstab"),
        (lambda: lp.solve(BALL, "nx", threads=-1), "threads"),
        (lambda: lp.solve(BALL, "nx", tolerance=1e-3), "no such option"),
        (lambda: lp.AdjointDoubleLayer(BALL), "spacing h"),
        (lambda: lp.AdjointDoubleLayer(BALL, h=0.2) @ [1, 2], "shape"),
        (lambda: lp.coulomb_sum([[0, 0, 0]], [1j]), "real"),
    ],
)
def test_bad_input_is_named(call, cause):
    with pytest.raises(ValueError, match=cause):
        call()


def test_an_exception_in_a_callback_arrives_unchanged():
    mine = KeyError("mine")

    def fail(*_):
        raise mine

    for arguments in {"flux": fail}, {"flux": "nx", "progress": fail}:
        with pytest.raises(KeyError) as caught:
            lp.solve(BALL, **arguments)
        assert caught.value is mine


def test_a_miss_is_a_warning_and_progress_is_told():
    stages = []
    with pytest.warns(lp.AccuracyWarning, match="budget"):
        assert not lp.solve(
            BALL, "nx*y", tol=1e-10, max_points=3000, progress=stages.append
        ).converged
    assert any("residual" in stage for stage in stages)


def test_other_threads_run_and_ctrl_c_interrupts():
    # The timer's thread can send the signal only if the solve has released the GIL.
    stages = []
    threading.Timer(0.3, os.kill, (os.getpid(), signal.SIGINT)).start()
    with pytest.raises(KeyboardInterrupt):
        lp.solve(BALL, "nx*exp(y)", h=1 / 100, threads=1, progress=stages.append)
    assert not any("potential" in stage for stage in stages)


def test_values_at_targets_have_an_estimate():
    cube = lp.Surface("max(abs(x), abs(y), abs(z)) - 0.5")
    solution = lp.solve(cube, exact="x*y + z", tol=3e-2)
    u, _ = solution.evaluate([[0.1, 0.1, 0.1]])
    assert abs(0.11 / u[0] - 1) < solution.targets_estimate([[0.1, 0.1, 0.1]]).u < 0.1
    with pytest.warns(lp.AccuracyWarning, match="at the targets is not settled"):
        assert solution.targets_estimate([[0.5, 0.495, 0.1]]).gradient > 0.3
    assert lp.solve(cube, exact="x", h=0.1).targets_estimate([[0, 0, 0]]) is None


def test_a_hopeless_tolerance_warns_before_the_solve():
    pair = lp.Surface.union(*(lp.Surface(f"(x - {x})^2 + y^2 + z^2 - 1") for x in (0, 2.001)))
    with pytest.warns(lp.AccuracyWarning) as caught:
        found = lp.capacitance(pair, tol=1e-3, max_points=10_000)
    assert "out of reach" in str(caught[0].message)
    assert not found.converged and found.grids[-1].points > 9000
