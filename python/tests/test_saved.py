"""Solutions that are saved, read back, and started from."""

import json
import subprocess
import sys

import numpy as np
import pytest

import layerpot as lp

# Not an ellipsoid, whose flow the solver finds in one step from any start.
BODY = "x^4 + x^2 + 2*y^2 + 3*z^2 - 1"


@pytest.fixture(scope="module")
def flow():
    return lp.solve(lp.Surface(BODY), lambda x, n: -n[:, 0], side="exterior", tol=1e-3)


def test_a_loaded_solution_gives_the_same_values_and_pictures(flow, tmp_path):
    flow.save(tmp_path / "run.npz")
    loaded = lp.load(tmp_path / "run.npz", threads=1)
    targets = np.random.default_rng(3).uniform(-1.5, 1.5, (100, 3))
    np.testing.assert_equal(loaded.evaluate(targets), flow.evaluate(targets))
    assert (loaded.estimate, loaded.history) == (flow.estimate, flow.history)

    loaded.save_slice(tmp_path / "a.png", "y=0.1", samples=20)
    loaded.save_volume(tmp_path / "a.vti", samples=20)
    flags = "evaluate run.npz --slice b.png --plane y=0.1 --volume b.vti --samples 20"
    subprocess.run([sys.executable, "-m", "layerpot", *flags.split()], cwd=tmp_path, check=True)
    for ending in "png", "vti":
        assert (tmp_path / f"a.{ending}").read_bytes() == (tmp_path / f"b.{ending}").read_bytes()


def test_numpy_reads_and_rewrites_the_whole_file(flow, tmp_path):
    flow.save(tmp_path / "run.npz")
    arrays = dict(np.load(tmp_path / "run.npz"))
    assert json.loads(arrays["record"].tobytes())["surface"][0]["text"] == BODY
    np.savez_compressed(tmp_path / "copy.npz", **arrays)
    np.testing.assert_equal(lp.load(tmp_path / "copy.npz").density, flow.density)
    np.savez(tmp_path / "newer.npz", **arrays | {"format_version": arrays["format_version"] + 1})
    with pytest.raises(lp.FileError, match="newer"):
        lp.load(tmp_path / "newer.npz")


def test_a_start_is_a_solution_or_a_path(flow, tmp_path):
    flow.save(tmp_path / "run.npz")

    def products(start):
        return lp.solve(lp.Surface(BODY), "-nx", side="exterior", h=0.06, start=start).products

    assert products(flow) == products(tmp_path / "run.npz") < products(None)
    with pytest.raises(ValueError, match="a Solution or a path"):
        products(3)


def test_the_grids_of_a_tolerance_are_recorded(flow):
    assert flow.grids[0].change is None and flow.grids[-1].points == len(flow.points)
    result = lp.capacitance(lp.Surface(BODY), tol=1e-3)
    assert len(result.grids) >= 3 and result.grids[-1].h == result.solutions[0].h
