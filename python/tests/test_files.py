"""The files that layerpot writes, read back by other programs."""

import subprocess
import sys

import matplotlib.image
import meshio
import numpy as np
import pytest
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkIOXML import (
    vtkXMLImageDataReader,
    vtkXMLPolyDataReader,
    vtkXMLUnstructuredGridReader,
)

import layerpot as lp
from layerpot._arrays import checked

BALL = "x^2 + y^2 + z^2 - 1"


@pytest.fixture(scope="module")
def solution():
    return lp.solve(lp.Surface(BALL), exact="x + 2*y", h=0.1)


def with_vtk(reader, path):
    reader.SetFileName(str(path))
    reader.Update()
    return reader.GetOutput()


def test_every_format_holds_every_digit(solution, tmp_path):
    for ending in "vtu", "npz", "csv":
        solution.save(tmp_path / f"u.{ending}")
    fields = {name: getattr(solution, name) for name in ("points", "normals", "weights", "density")}
    fields |= {"u": solution.potential, "gradient": solution.gradient}

    mesh, grid = (
        meshio.read(tmp_path / "u.vtu"),
        with_vtk(vtkXMLUnstructuredGridReader(), tmp_path / "u.vtu"),
    )
    for found in np.load(tmp_path / "u.npz"), {"points": mesh.points, **mesh.point_data}:
        assert all(np.array_equal(found[name], values) for name, values in fields.items())
    assert grid.GetNumberOfCells() == len(solution.points)
    assert np.array_equal(vtk_to_numpy(grid.GetPointData().GetArray("gradient")), solution.gradient)

    header, *rows = (tmp_path / "u.csv").read_text().splitlines()
    assert header == "x,y,z,nx,ny,nz,weight,density,u,ux,uy,uz"
    assert np.array_equal(np.loadtxt(rows, delimiter=","), np.column_stack(list(fields.values())))


def test_the_picture_is_blue_where_u_is_low_and_red_where_it_is_high(tmp_path):
    lp.solve(lp.Surface(BALL), exact="z", h=0.1).save(tmp_path / "u.png")
    column = matplotlib.image.imread(tmp_path / "u.png")[:, 350]
    (red, _, blue), (low_red, _, low_blue) = column[80], column[620]
    assert red > 2 * blue and low_blue > 1.2 * low_red and column[5].min() == 1


def test_volumes_slices_and_arrays_of_values(tmp_path):
    np.save(tmp_path / "t.npy", np.asfortranarray([[0.1, 0.2, 0.3], [3, 0, 0]]))
    flags = "--exact x+2*y --h 0.1 --volume v.vti --slice s.vti --plane y=0.25 --samples 12"
    flags += " --targets t.npy --values v.npy"
    subprocess.run(
        [sys.executable, "-m", "layerpot", "solve", "--surface", BALL, *flags.split()],
        cwd=tmp_path,
        check=True,
    )
    for name, shape in ("v.vti", (12, 12, 12)), ("s.vti", (12, 1, 12)):
        image = with_vtk(vtkXMLImageDataReader(), tmp_path / name)
        nodes = np.array([image.GetPoint(i) for i in range(image.GetNumberOfPoints())])
        u, inside = (
            vtk_to_numpy(image.GetPointData().GetArray(field)) for field in ("u", "inside")
        )
        assert image.GetDimensions() == shape and np.array_equal(
            inside, np.sum(nodes**2, axis=1) < 1
        )
        assert np.allclose(
            u, np.where(inside, nodes @ [1, 2, 0], np.nan), atol=2e-3, equal_nan=True
        )
    expected = [[0.1, 0.2, 0.3, 0.5, 1, 2, 0, 1], [3, 0, 0, *[np.nan] * 4, 0]]
    assert np.allclose(np.load(tmp_path / "v.npy"), expected, atol=1e-3, equal_nan=True)


def test_a_mesh_comes_back_as_its_own_triangles_with_the_result(tmp_path):
    vertices = np.array([[1.0, 0, 0], [0, 1, 0], [-1, 0, 0], [0, -1, 0], [0, 0, 1], [0, 0, -1]])
    upper = [[k, (k + 1) % 4, 4] for k in range(4)]
    sides = np.array(upper + [[b, a, 5] for a, b, _ in upper])
    # Each side of the octahedron is split at its middle.
    vertices = np.vstack([vertices, vertices[sides].mean(axis=1)])
    faces = np.array([[s[k - 1], s[k], 6 + n] for n, s in enumerate(sides) for k in range(3)])
    meshio.write_points_cells(tmp_path / "body.ply", vertices, [("triangle", faces.astype("i4"))])
    for body in lp.Surface.from_mesh(vertices, faces), lp.Surface.from_file(tmp_path / "body.ply"):
        lp.solve(body, exact="x + 2*y", h=0.02).save(tmp_path / "u.vtp")
        found = with_vtk(vtkXMLPolyDataReader(), tmp_path / "u.vtp")
        assert np.array_equal(vtk_to_numpy(found.GetPoints().GetData()), vertices)
        assert np.array_equal(vtk_to_numpy(found.GetPolys().GetConnectivityArray()), faces.ravel())
        u = vtk_to_numpy(found.GetPointData().GetArray("u"))
        errors = np.abs(u - vertices @ [1, 2, 0])
        assert errors[6:].max() < 0.01 and errors[:6].max() < 0.3
        gradient = vtk_to_numpy(found.GetCellData().GetArray("gradient"))
        assert gradient.shape == (24, 3) and np.abs(gradient - [1, 2, 0]).max() < 0.05


def test_only_a_mesh_has_triangles_to_write(solution, tmp_path):
    with pytest.raises(lp.FileError, match="use .vtu"):
        solution.save(tmp_path / "u.vtp")


def test_an_array_from_raw_bytes_is_aligned_before_it_is_used(solution: lp.Solution) -> None:
    points = np.array([[0.1, 0.2, 0.3], [0.3, -0.1, 0.0]])
    shifted = np.frombuffer(b"\0" + points.tobytes(), offset=1).reshape(-1, 3)
    assert not shifted.flags.aligned
    for given in shifted, shifted[:0]:
        assert checked("targets", given, None, 3).ctypes.data % 8 == 0
    assert np.array_equal(solution.evaluate(shifted)[0], solution.evaluate(points)[0])
