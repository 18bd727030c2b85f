"""Boundary conditions and ambient fields."""

import numpy as np
import pytest

import layerpot as lp

BALL = lp.Surface("x^2 + y^2 + z^2 - 1")
PAIR = lp.Surface.union(BALL, lp.Surface("(x - 3)^2 + y^2 + z^2 - 1"))


def test_a_floating_conductor_has_the_potential_that_the_capacitances_give():
    matrix = lp.capacitance(PAIR).value
    field = lp.solve(PAIR, conditions=[lp.Dirichlet(1.0), lp.Charge(0.0)], side="exterior")
    assert field.bodies[1].mean == pytest.approx(-matrix[1, 0] / matrix[1, 1], rel=2e-5)
    assert field.bodies[0].area == pytest.approx(4 * np.pi, rel=1e-5)


@pytest.mark.parametrize("condition", [lp.Dielectric(4), "dielectric=4", [lp.Dielectric(4.0)]])
def test_the_field_within_a_dielectric_sphere_is_uniform(condition):
    field = lp.solve(BALL, conditions=condition, ambient="-x", side="exterior")
    assert field.evaluate([[0.3, 0.2, 0]])[1][0] == pytest.approx([-0.5, 0, 0], abs=1e-5)


def test_each_function_gets_only_the_points_of_its_own_body():
    def value(x, n):
        assert np.all(x[:, 0] < 1.5)
        return x[:, 0] * x[:, 1]

    robin = lp.Robin(lambda x, n: 2, lambda x, n: n[:, 2] + 2 * x[:, 2])
    u = lp.solve(PAIR, conditions=[lp.Dirichlet(value), robin], tol=1e-4)
    assert u.evaluate([[0.5, 0.4, 0], [3, 0, 0.3]])[0] == pytest.approx([0.2, 0.3], abs=1e-4)


def test_an_exact_solution_gives_the_data_and_both_errors():
    u = lp.solve(BALL, conditions=lp.Robin("1 + z^2"), exact="exp(x)*cos(y)")
    assert 0 < u.error < 1e-5 and 0 < u.flux_error < 1e-4


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"conditions": []}, "count of conditions is 0"),
        ({"conditions": lp.Charge(1)}, "only for the exterior"),
        ({"conditions": lp.Dirichlet()}, "lacks its data"),
        ({"conditions": lp.Dirichlet([1, 2])}, "a number, a formula or a function"),
        ({"conditions": lp.Dirichlet(np.nan)}, "finite"),
        ({"conditions": lp.Dirichlet(lambda x, n: x)}, "shape"),
        ({"conditions": lp.Dirichlet(1), "flux": "nx"}, "either flux or conditions"),
        ({"conditions": lp.Dirichlet(1), "ambient": lambda x: x}, "as formulas"),
    ],
)
def test_bad_conditions_are_refused(arguments, words):
    with pytest.raises(ValueError, match=words):
        lp.solve(BALL, **arguments)


def test_a_refusal_names_the_keyword_to_change():
    with pytest.raises(ValueError, match='give side="exterior"'):
        lp.solve(BALL, conditions=[lp.Charge(1)])
    with pytest.raises(ValueError, match=r"closed part with box=\(x0"):
        lp.Surface("x^2 + y^2 - 1")
    with pytest.raises(MemoryError, match="with memory=$"):
        lp.capacitance(BALL, h=1e-3, memory=1e6)
