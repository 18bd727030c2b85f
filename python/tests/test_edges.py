"""Meshes and excluded surfaces."""

import numpy as np
import pytest

import layerpot as lp

CORNERS = [[x, y, z] for z in (0, 1) for y in (0, 1) for x in (0, 1)]
SIDES = [[0, 2, 3, 1], [4, 5, 7, 6], [0, 1, 5, 4], [1, 3, 7, 5], [3, 2, 6, 7], [2, 0, 4, 6]]


@pytest.mark.parametrize("faces", [np.array(SIDES), [[0, 2, 3], [0, 3, 1], *SIDES[1:]]])
def test_a_cube_has_its_capacitance_at_the_usual_tolerance(faces):
    cube = lp.Surface.from_mesh(CORNERS, faces)
    found = lp.capacitance(cube)
    assert cube.triangles == 12 and 1e-5 < found.estimate <= 1e-3
    assert found.value[0, 0] == pytest.approx(4 * np.pi * 0.660678154, rel=found.estimate)


def test_an_open_mesh_is_a_conducting_sheet_and_nothing_else():
    square = lp.Surface.from_mesh(CORNERS, SIDES[:1])
    found = lp.capacitance(square)
    assert found.value[0, 0] == pytest.approx(4 * np.pi * 0.3667874, rel=found.estimate)
    assert found.solutions[0].sheets == [0] and found.solutions[0].bodies[0].volume == 0
    with pytest.raises(ValueError, match="4 open edges.*thickness"):
        lp.added_mass(square)


def test_a_mesh_is_mended_with_a_warning_or_refused():
    with pytest.warns(lp.InputWarning, match="winding of 12 faces"):
        lp.Surface.from_mesh(CORNERS, np.array(SIDES)[:, ::-1])
    faults = [
        ([[0, 1, 8]], "names vertex 8"),
        ([[0, 1, -1]], "whole numbers"),
        ([[0, 1, 2.5]], "whole numbers"),
        ([0, 1, 2], "shape"),
        ([], "no faces"),
    ]
    for faces, words in faults:
        with pytest.raises(ValueError, match=words):
            lp.Surface.from_mesh(CORNERS, faces)


def test_an_atom_of_no_radius_adds_nothing_to_the_excluded_surface():
    ion = lp.Molecule(np.array([[0.0, 0, 0], [2.9, 0, 0]]), np.array([3.0, 0]), np.array([1.0, 0]))
    found = lp.solvation(ion, eps_in=1, eps_out=78.54, molecular_surface="excluded", probe=1.5)
    assert found.value == pytest.approx(-228.611, rel=1e-3)
    with pytest.raises(ValueError, match="only for"):
        lp.solvation(ion, probe=1.5)
