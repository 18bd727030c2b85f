"""The examples, the README's Python and the package's docstring, run as they are."""

import doctest
import importlib.metadata
import os
import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import layerpot as lp

ROOT = Path(__file__).parents[2]


def run(name, folder):
    script = [sys.executable, ROOT / "python" / "examples" / f"{name}.py"]
    done = subprocess.run(
        script, cwd=folder, env=os.environ | {"MPLBACKEND": "Agg"}, check=True, capture_output=True
    )
    assert (folder / f"{name}.png").stat().st_size > 10_000
    return [float(number) for number in re.findall(r"-?\d+\.\d+(?:e-\d+)?", done.stdout.decode())]


def test_flow_has_lambs_least_pressure(tmp_path):
    e = np.sqrt(0.75)
    alpha = 2 * (1 - e * e) / e**3 * (np.arctanh(e) - e)
    assert run("flow", tmp_path) == pytest.approx([1 - (2 / (2 - alpha)) ** 2], abs=1e-4)


def test_scipy_agrees_with_our_solver(tmp_path):
    differences = run("scipy_solvers", tmp_path)
    assert len(differences) == 4 and max(differences) < 1e-6


def test_surface_charge_gives_the_energy(tmp_path):
    assert run("surface_charge", tmp_path) == pytest.approx(
        [lp.solvation(ROOT / "data" / "water.pqr", tol=1e-4).value], abs=0.01
    )


@pytest.mark.parametrize("page", ["README.md", "python/README.md", "docs/python.md"])
def test_the_manuals_python_runs(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    blocks = re.findall(
        r"```python\n(.*?)```", (ROOT / page).read_text(encoding="utf-8"), re.DOTALL
    )
    names = {}
    exec("".join(blocks), names)
    assert names["flow"].converged


def test_the_docstring():
    assert doctest.testmod(lp) == (0, 3)


def test_public_names_belong_to_the_package():
    assert {getattr(lp, name).__module__ for name in lp.__all__ if name[0] != "_"} == {"layerpot"}


def test_the_packages_page_links_to_nothing_in_the_repository():
    metadata = importlib.metadata.metadata("layerpot")
    links = re.findall(r"\]\((.*?)\)", metadata["Description"])
    assert links and all(link.startswith("https://") for link in links)
    assert "Typing :: Typed" in metadata.get_all("Classifier")
