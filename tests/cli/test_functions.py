"""Every built-in against its textbook formula in 40-digit arithmetic."""

from itertools import pairwise

import numpy as np
import pytest
from mpmath import cos, e, exp, fprod, mp, mpf, pi, sin, sqrt

mp.dps = 40


def indexed(x):
    return enumerate(x, 1)


TEXTBOOK = {
    "sphere": lambda x: sum(v**2 for v in x),
    "rastrigin": lambda x: sum(v**2 - 10 * cos(2 * pi * v) + 10 for v in x),
    "rosenbrock": lambda x: sum(100 * (b - a**2) ** 2 + (1 - a) ** 2 for a, b in pairwise(x)),
    "ackley": lambda x: (
        20 + e - 20 * exp(-sqrt(sum(v**2 for v in x) / len(x)) / 5) - exp(sum(cos(2 * pi * v) for v in x) / len(x))
    ),
    "griewank": lambda x: sum(v**2 for v in x) / 4000 - fprod(cos(v / sqrt(i)) for i, v in indexed(x)) + 1,
    "schwefel": lambda x: -sum(v * sin(sqrt(abs(v))) for v in x),
    "himmelblau": lambda x: (x[0] ** 2 + x[1] - 11) ** 2 + (x[0] + x[1] ** 2 - 7) ** 2,
}


@pytest.fixture(scope="module")
def catalogue(cli):
    return {function["name"]: function for function in cli.json("list functions")}


def test_every_function_has_a_textbook_formula(catalogue):
    assert set(catalogue) == set(TEXTBOOK)


@pytest.mark.parametrize("name", TEXTBOOK)
@pytest.mark.parametrize(("precision", "tolerance"), [("f64", 1e-13), ("f32", 5e-5)])
def test_values_match(cli, catalogue, name, precision, tolerance):
    function = catalogue[name]
    lower, upper = np.array(function["bounds"]).T
    random = np.random.default_rng(1)
    for dimension in [function["dimension"]] if function["dimension"] else [2, 15, 16, 41, 1030]:
        points = random.uniform(lower, upper, (4 if dimension > 100 else 20, dimension)).astype("f4").astype("f8")
        expected = np.array([float(TEXTBOOK[name]([mpf(v) for v in point])) for point in points])
        values = cli.values(f"--function {name} --precision {precision}", points)
        np.testing.assert_allclose(values, expected, rtol=tolerance, atol=tolerance * np.median(abs(expected)))


@pytest.mark.parametrize("name", ["rastrigin", "ackley"])
def test_accuracy_is_kept_near_the_optimum(cli, name):
    point = [3e-12, -1e-11]
    expected = float(TEXTBOOK[name]([mpf(v) for v in point]))
    assert cli.values(f"--function {name}", [point])[0] == pytest.approx(expected, rel=1e-14, abs=0)
