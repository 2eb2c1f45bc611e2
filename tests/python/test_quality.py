"""Floors under the quality of the default searches, for changes that are meant to move their results.

Each lies well below what other seeds give, so it catches a broken search and not an unlucky one. docs/quality.md has
the real measurements.
"""

import csv
import runpy
import subprocess
import sys
from pathlib import Path

import blastopt
import cocoex
import ioh
import minionpy
import numpy as np
import pytest

ROOT = Path(__file__).resolve().parents[2]
CEC2013 = Path(ioh.__file__).parent / "static" / "cec_transformations" / "2013"


def share_of_bbob_solved(method, seed):
    """By COCO's own functions and its final target, in 3 variables, with 3,000 evaluations for each."""
    solved = []
    for problem in cocoex.Suite("bbob", "instances: 1-2", "dimensions: 3"):
        bounds = np.column_stack([problem.lower_bounds, problem.upper_bounds])
        blastopt.minimize(problem, bounds, method=method, budget=9000, seed=seed + problem.index)
        solved.append(problem.final_target_hit)
    return np.mean(solved)


def mean_peak_ratio(cli, folder, seed):
    functions = [f"cec2013/f{number}" for number in (6, 7, 10, 11, 12, 13)]
    (folder / "plan.toml").write_text(f"algorithms = ['auto']\nfunctions = {functions}\nseed = {seed}\nbudget = 1e5\n")
    cli("sweep --threads 1", folder / "plan.toml", "--data-dir", CEC2013, "--out", folder)
    return np.mean([float(row["peak_ratio"]) for row in csv.DictReader((folder / "runs.csv").read_text().splitlines())])


@pytest.mark.parametrize(("method", "floor"), [("auto", 0.72), ("cmaes", 0.65)])
def test_bbob(method, floor):
    assert share_of_bbob_solved(method, seed=1) >= floor


def test_cec2013_niching(cli, tmp_path):
    assert mean_peak_ratio(cli, tmp_path, seed=1) >= 0.9


def test_real_problems():
    """Economic dispatch of 13 and 40 units. CMA-ES and GEM alone end near 18,500 and 140,000."""
    for number, floor in [(14, 18_400), (16, 131_000)]:
        problem = minionpy.CEC2011Functions(number)
        options = {"vectorized": True, "budget": 50_000}
        ends = [blastopt.minimize(problem.evaluate, problem.bounds, seed=seed, **options).fun for seed in range(5)]
        assert np.median(ends) < floor


def test_a_hybrid_function_needs_the_recombining_population():
    """CMA-ES alone ends 30 or more above the optimum."""
    function = blastopt.Function("cec2017/f17", dim=10)
    assert np.median([blastopt.minimize(function, seed=seed).fun for seed in range(5)]) < 1700 + 15


def test_smooth_fits_on_a_small_budget():
    words = [sys.executable, ROOT / "bench/fits.py", "--runs=2"]
    lines = subprocess.run(words, capture_output=True, text=True, check=True).stdout.splitlines()
    ours, *peers = map(float, lines[-1].split()[1:])
    assert ours >= 70
    assert min(peers) >= 30


def test_a_coupled_function_of_many_variables():
    """Without quasi-Newton steps it ends above 1."""
    chain = "sum((x[i+1] - sin(i + 1) - x + sin(i))^2) + (x1 - sin(1))^2"
    assert blastopt.minimize(chain, [(-5, 5)] * 300, budget=200_000, seed=1).fun < 1e-2


@pytest.mark.parametrize("norm", [2, 1])
def test_a_good_start_is_improved_on_at_once(norm):
    box = np.array([(-1e3, 1e3), (0, 1e-2), (5, 9), (0, 400), (-1, 0)])
    centre, width = np.array([250, 3e-3, 8, 40, -0.6]), np.ptp(box, axis=1)
    start = centre + 0.005 * width

    def distance(x):
        return np.linalg.norm((x - centre) / width, norm)

    ends = [blastopt.minimize(distance, box, x0=start, budget=120, seed=seed).fun for seed in range(10)]
    assert max(ends) < 0.5 * distance(start)


def test_the_roots_of_a_smooth_system():
    turn = np.linalg.qr(np.random.default_rng(3).normal(size=(5, 5)))[0]

    def residual(x):
        z = np.sinh(x @ turn)
        return (((z + 1.1) * (z - 0.7)) ** 2).sum(axis=1)

    result = blastopt.find_peaks(residual, [(-3, 3)] * 5, vectorized=True, budget=30_000, seed=1)
    assert 26 <= sum(optimum.fun < 1e-8 for optimum in result.optima) <= 32


@pytest.mark.parametrize(("dimension", "reach"), [(1, 1e4), (2, 500), (3, 500)])
def test_optima_that_are_close_together_in_a_wide_box(dimension, reach):
    text = "((x1 - 40) * (x1 - 41.5) * (x1 - 42.5))^2 + sum((x - x1)^2)"
    result = blastopt.find_peaks(text, [(-reach, reach)] * dimension, seed=1)
    found = sorted(tuple(optimum.x) for optimum in result.optima)
    np.testing.assert_allclose(found, [[root] * dimension for root in (40, 41.5, 42.5)], atol=1e-3)


def test_the_benchmark_of_real_problems_ranks_with_ties():
    ranks_of = runpy.run_path(ROOT / "bench/real_problems.py")["ranks_of"]
    assert (ranks_of([3, 1, 2]), ranks_of([5, 5 + 1e-9, 7])) == ([3, 1, 2], [1.5, 1.5, 3])
