"""minimize against pycma and SciPy on COCO's bbob suite: the share of targets reached, and the time that each adds.

    scripts/python -m pip install coco-experiment cma  # scripts/test does this too
    scripts/python bench/bbob.py [--solvers blastopt,pycma-ipop] [--dimensions 2,5] [--instances 1-3] [--seed 1]

Each problem has 51 targets, from 1e2 to 1e-8 above its optimum. A run ends at the last, or after 10,000 evaluations for
each variable; a solver that stops sooner is started again. Its own time is the run's CPU time less the objective's.
"""

import os

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # Before NumPy starts threads, which only slow pycma here.

import argparse
import itertools
import multiprocessing
import time
import warnings
from collections.abc import Callable
from dataclasses import dataclass

import blastopt
import cma
import cocoex
import numpy as np
from numpy.typing import NDArray
from scipy import optimize

TARGETS = np.geomspace(1e2, 1e-8, 51)
BUDGET_PER_VARIABLE = 10_000


class Finished(Exception):
    pass


class Objective:
    def __init__(self, function: int, dimension: int, instance: int) -> None:
        self.problem = cocoex.BareProblem("bbob", function, dimension, instance)
        self.optimum = self.problem.best_value()
        self.dimension = dimension
        self.bounds = [(-5.0, 5.0)] * dimension
        self.budget = BUDGET_PER_VARIABLE * dimension
        self.evaluations = 0
        self.error = np.inf
        self.seconds = 0.0

    def __call__(self, x: NDArray[np.float64]) -> float:
        start = time.perf_counter()
        value = float(self.problem(x))
        self.evaluations += 1
        self.error = min(self.error, value - self.optimum)
        self.seconds += time.perf_counter() - start
        if self.error <= TARGETS[-1] or self.evaluations == self.budget:
            raise Finished
        return value


def pycma(objective: Objective, seed: int, bipop: bool) -> None:
    """As its authors run it on this suite: from the middle 80% of the box, with a step of 2 and no bounds."""
    random = np.random.default_rng(seed)
    options = {"seed": seed, "verbose": -9}
    cma.fmin2(objective, lambda: random.uniform(-4, 4, objective.dimension), 2, options, restarts=9, bipop=bipop)


SOLVERS: dict[str, Callable[[Objective, int], object]] = {
    "blastopt": lambda f, seed: blastopt.minimize(f, f.bounds, budget=f.budget, seed=seed),
    "blastopt-cmaes": lambda f, seed: blastopt.minimize(f, f.bounds, method="cmaes", budget=f.budget, seed=seed),
    "blastopt-gem": lambda f, seed: blastopt.minimize(f, f.bounds, method="gem", budget=f.budget, seed=seed),
    "pycma-ipop": lambda f, seed: pycma(f, seed, bipop=False),
    "pycma-bipop": lambda f, seed: pycma(f, seed, bipop=True),
    # Its default tolerance is relative to the value, and would stop it far from the last targets.
    "differential-evolution": lambda f, seed: optimize.differential_evolution(
        f, f.bounds, maxiter=f.budget, tol=0, atol=1e-10, seed=seed
    ),
    "dual-annealing": lambda f, seed: optimize.dual_annealing(f, f.bounds, maxiter=f.budget, seed=seed),
}


@dataclass
class Trial:
    solver: str
    function: int
    dimension: int
    instance: int
    seed: int
    share: float = 0
    evaluations: int = 0
    own_seconds: float = 0


def run(trial: Trial) -> Trial:
    warnings.simplefilter("ignore")
    objective = Objective(trial.function, trial.dimension, trial.instance)
    random = np.random.default_rng([trial.seed, trial.function, trial.dimension, trial.instance])
    start = time.process_time()
    try:
        while True:
            SOLVERS[trial.solver](objective, int(random.integers(1, 2**31)))
    except Finished:
        trial.own_seconds = time.process_time() - start - objective.seconds
    trial.share = float(np.mean(objective.error <= TARGETS))
    trial.evaluations = objective.evaluations
    return trial


def print_shares(trials: list[Trial], field: str) -> None:
    columns = sorted({getattr(trial, field) for trial in trials})
    print(f"\n{field:24}" + "".join(f"{column:6}" for column in columns) + "   all  own us/evaluation")
    for solver in dict.fromkeys(trial.solver for trial in trials):
        own = [trial for trial in trials if trial.solver == solver]
        groups = [[trial for trial in own if getattr(trial, field) == column] for column in columns]
        shares = "".join(f"{100 * np.mean([trial.share for trial in group]):6.1f}" for group in [*groups, own])
        cost = 1e6 * sum(trial.own_seconds for trial in own) / sum(trial.evaluations for trial in own)
        print(f"{solver:24}{shares}{cost:8.2f}")


def numbers(text: str) -> list[int]:
    ranges = [[int(end) for end in part.split("-")] for part in text.split(",")]
    return [number for ends in ranges for number in range(ends[0], ends[-1] + 1)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--solvers", type=lambda text: text.split(","), default=list(SOLVERS))
    parser.add_argument("--functions", type=numbers, default="1-24")
    parser.add_argument("--dimensions", type=numbers, default="2,5,10,20")
    parser.add_argument("--instances", type=numbers, default="1-3")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--processes", type=int, default=None)
    given = parser.parse_args()
    grid = itertools.product(given.solvers, given.functions, given.dimensions, given.instances, [given.seed])
    with multiprocessing.Pool(given.processes) as pool:
        trials = pool.map(run, [Trial(*cell) for cell in grid], chunksize=1)
    print_shares(trials, "function")
    print_shares(trials, "dimension")


if __name__ == "__main__":
    main()
