"""Every built-in against an independent source: its textbook formula in 40-digit arithmetic, or opfunu."""

from pathlib import Path

import numpy as np
import pytest
from mpmath import mp, mpf
from opfunu import name_based
from textbook import TEXTBOOK

mp.dps = 40

OPFUNU = {
    "ackley": "Ackley01",
    "alpine": "Alpine01",
    "beale": "Beale",
    "branin": "Branin01",
    "easom": "Easom",
    "goldstein-price": "GoldsteinPrice",
    "griewank": "Griewank",
    "hansen": "Hansen",
    "hartmann-3": "Hartmann3",
    "hartmann-6": "Hartmann6",
    "himmelblau": "Himmelblau",
    "kowalik": "Kowalik",
    "levy": "Levy13",
    "matyas": "Matyas",
    "six-hump-camel": "CamelSixHump",
    "zakharov": "Zacharov",
}


@pytest.fixture(scope="module")
def catalogue(cli):
    return {function["name"]: function for function in cli.json("list functions")}


def points_in(function, count, dimension):
    lower, upper = np.array(function["bounds"]).T
    return np.random.default_rng(1).uniform(lower, upper, (count, dimension)).astype("f4").astype("f8")


def test_every_formula_has_an_oracle(catalogue):
    assert {name for name in catalogue if "/" not in name} <= {*TEXTBOOK, *OPFUNU, "noisy-quartic"}


def test_the_suites_are_whole(catalogue):
    assert {f"bbbc/f{k}" for k in range(1, 35)} | {f"kgsa/f{k}" for k in range(1, 16)} <= set(catalogue)


@pytest.mark.parametrize("name", TEXTBOOK)
@pytest.mark.parametrize(("precision", "tolerance"), [("f64", 1e-12), ("f32", 5e-4)])
def test_values_match_the_textbook(cli, catalogue, name, precision, tolerance):
    function = catalogue[name]
    # The product in Schwefel 2.22 overflows at the largest.
    for dimension in (
        [function["dimension"]]
        if function["dimension"]
        else [2, 15, 16, 41, 1030][: 4 if name == "schwefel-2.22" else 5]
    ):
        points = points_in(function, 2 if dimension > 100 else 20, dimension)
        expected = np.array([float(TEXTBOOK[name]([mpf(v) for v in point])) for point in points])
        values = cli.values(f"--function {name} --precision {precision}", points)
        scale = max(np.median(abs(expected)), abs(function["best"]))
        np.testing.assert_allclose(values, expected, rtol=tolerance, atol=tolerance * scale)


@pytest.mark.parametrize("name", OPFUNU)
def test_values_match_opfunu(cli, catalogue, name):
    dimension = catalogue[name]["dimension"] or (2 if name == "levy" else 20)
    points = points_in(catalogue[name], 50, dimension) / (20 if name == "easom" else 1)
    source = getattr(name_based, OPFUNU[name])(ndim=dimension)
    np.testing.assert_allclose(
        cli.values(f"--function {name}", points), [source.evaluate(x) for x in points], rtol=1e-9
    )


@pytest.mark.parametrize("precision", ["f64", "f32"])
def test_the_quartics_noise_is_uniform_and_independent_of_it(cli, precision):
    points = np.linspace(0.1, 0.2, 5000).reshape(-1, 1)
    noise = cli.values(f"--function noisy-quartic --precision {precision}", points) - points[:, 0] ** 4
    assert abs(np.sort(noise) - np.linspace(0, 1, 5000)).max() < 0.035
    assert abs(np.corrcoef(noise[1:], noise[:-1])[0, 1]) < 0.07


def test_kgsa_peaks_match_the_reference_list(catalogue):
    reference = Path(__file__).resolve().parents[3] / "shared" / "data" / "kgsa-peaks.txt"
    if not reference.exists():
        pytest.skip("the reference peak list is not beside the checkout")
    rows = [line.split() for line in reference.read_text().splitlines() if not line.startswith("#")]
    for number in range(1, 16):
        function = catalogue[f"kgsa/f{number}"]
        ours = np.array(function["optima"] + function["local_optima"])
        theirs = np.array([row[1:] for row in rows if row[0] == f"F{number}"], dtype=float)
        gaps = abs(ours[:, None] - theirs[None, : len(ours), : function["dimension"]]).max(axis=2)
        assert gaps.min(axis=0).max() < 1e-3, number
        assert (abs(theirs[:, 2] - function["best"]) < 1e-6).sum() == len(function["optima"]), number


@pytest.mark.parametrize("name", ["rastrigin", "ackley"])
def test_accuracy_is_kept_near_the_optimum(cli, name):
    point = [3e-12, -1e-11]
    expected = float(TEXTBOOK[name]([mpf(v) for v in point]))
    assert cli.values(f"--function {name}", [point])[0] == pytest.approx(expected, rel=1e-14, abs=0)
