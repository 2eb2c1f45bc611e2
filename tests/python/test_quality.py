"""Floors under the quality of the default searches, for changes that are meant to move their results.

Each lies well below what other seeds give, so it catches a broken search and not an unlucky one. docs/quality.md has
the real measurements.
"""

import csv
from pathlib import Path

import blastopt
import cocoex
import ioh
import numpy as np
import pytest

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
