"""`auto` against ARRDE and jSO, by mean rank on CEC 2011's real problems, CEC 2017 and CEC 2022.

    scripts/python -m pip install minionpy  # scripts/test does this too
    scripts/python bench/real_problems.py [--suites cec2011,cec2017-10] [--seeds 101-105] [--out FILE]

A run has 50,000 evaluations on CEC 2011, and otherwise 10,000 for each variable. On each problem the solvers are ranked
by their median, and values within 1e-8 tie. It takes about an hour of one core, most of it the peers', so `--out` keeps
the runs, and those that it holds are not made again. It exits with 1 if on some suite `auto` is not ahead of jSO, or is
more than 0.2 behind ARRDE.
"""

import argparse
import csv
import itertools
import multiprocessing
import os
import sys
from pathlib import Path
from typing import NamedTuple

import blastopt
import minionpy
import numpy as np

SOLVERS = ["auto", "ARRDE", "jSO"]
CEC2017 = [1, *range(3, 31)]  # Its organisers withdrew problem 2.
SUITES = {
    "cec2011": list(range(1, 23)),
    "cec2017-10": CEC2017,
    "cec2017-30": CEC2017,
    "cec2022-10": list(range(1, 13)),
    "cec2022-20": list(range(1, 13)),
}
# These had no part in tuning.
HELD_OUT = {
    "cec2011": [3, 4, 5, 6, 10, 12, 17, 20, 22],
    "cec2017-30": [1, 3, 6, 8, 9, 13, 15, 18, 22, 23, 25, 28],
    "cec2022-20": [1, 3, 5, 7, 9, 11],
}


class Run(NamedTuple):
    solver: str
    suite: str
    number: int
    seed: int


def best_value(run: Run) -> float:
    if run.suite == "cec2011":
        problem = minionpy.CEC2011Functions(run.number)
        bounds, budget = problem.bounds, 50_000
        if run.solver == "auto":
            return float(blastopt.minimize(problem.evaluate, bounds, vectorized=True, budget=budget, seed=run.seed).fun)
    else:
        name, dimension = run.suite[:7], int(run.suite[8:])
        bounds, budget = [(-100, 100)] * dimension, 10_000 * dimension
        if run.solver == "auto":  # Ours have the same values, as the tests show, and are faster.
            function = blastopt.Function(f"{name}/f{run.number}", dim=dimension, threads=1)
            return float(blastopt.minimize(function, budget=budget, seed=run.seed).fun)
        problem = getattr(minionpy, f"{name.upper()}Functions")(run.number, dimension)
    return float(minionpy.Minimizer(problem, bounds, algo=run.solver, maxevals=budget, seed=run.seed).optimize().fun)


def best_values(runs: list[Run], out: Path) -> dict[Run, float]:
    rows = csv.reader(out.read_text().splitlines() if out.exists() else [])
    values = {Run(solver, suite, int(number), int(seed)): float(value) for solver, suite, number, seed, value in rows}
    missing = [run for run in runs if run not in values]
    with multiprocessing.Pool() as pool, out.open("a", buffering=1) as file:
        for run, value in zip(missing, pool.imap(best_value, missing), strict=True):
            values[run] = value
            csv.writer(file).writerow([*run, value])
    return values


def ranks_of(medians: list[float]) -> list[float]:
    """Those that tie share their ranks."""
    ahead = np.subtract.outer(medians, medians) > 1e-8
    return list((len(medians) + 1 + ahead.sum(axis=1) - ahead.sum(axis=0)) / 2)


def print_row(label: str, numbers: list[float], style: str) -> None:
    print(f"{label:24}" + "".join(f"{number:16{style}}" for number in numbers))


def meets_targets(suite: str, seeds: list[int], values: dict[Run, float]) -> bool:
    print(f"\n{suite:24}" + "".join(f"{solver:>16}" for solver in SOLVERS))
    ranks = {}
    for number in SUITES[suite]:
        medians = [float(np.median([values[Run(solver, suite, number, seed)] for seed in seeds])) for solver in SOLVERS]
        ranks[number] = ranks_of(medians)
        print_row(f"f{number}", medians, ".10g")
    if suite in HELD_OUT:
        print_row("mean rank, held out", list(np.mean([ranks[number] for number in HELD_OUT[suite]], axis=0)), ".2f")
    auto, arrde, jso = np.mean(list(ranks.values()), axis=0)
    print_row("mean rank", [auto, arrde, jso], ".2f")
    return bool(auto < jso and auto <= arrde + 0.2)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--suites", type=lambda text: text.split(","), default=list(SUITES))
    parser.add_argument("--seeds", type=lambda text: [int(end) for end in text.split("-")], default="101-105")
    parser.add_argument("--out", type=Path, default=os.devnull)
    given = parser.parse_args()
    seeds = list(range(given.seeds[0], given.seeds[-1] + 1))
    grid = [itertools.product(SOLVERS, [suite], SUITES[suite], seeds) for suite in given.suites]
    values = best_values([Run(*cell) for cell in itertools.chain(*grid)], given.out)
    met = [meets_targets(suite, seeds, values) for suite in given.suites]
    sys.exit(not all(met))


if __name__ == "__main__":
    main()
