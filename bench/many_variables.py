"""`auto` against L-BFGS-B on differences, on coupled functions of 1,000 variables in 600,000 evaluations.

    scripts/python bench/many_variables.py [--runs 5] [--seed 1]

Each run has its own shift, and L-BFGS-B a random start. It exits with 1 if on some function the median of `auto` is
more than twice that of L-BFGS-B, and above 1e-8.
"""

import os

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # The runs have a core each.

import argparse
import contextlib
import itertools
import multiprocessing
import sys
from collections.abc import Callable

import blastopt
import numpy as np
from numpy.typing import NDArray
from scipy import optimize, stats

Floats = NDArray[np.float64]
DIMENSION = 1000
BUDGET = 600_000
BLOCK = 50
BOX = [(-5.0, 5.0)] * DIMENSION
FUNCTIONS = ["rosenbrock", "schwefel-1.2", "block-rotated ellipsoid"]


def objective_of(name: str, seed: int) -> Callable[[Floats], Floats]:
    """It takes a row for each point."""
    if name != FUNCTIONS[-1]:
        return blastopt.Function(name, bounds=BOX, shift_seed=seed, threads=1)
    random = np.random.default_rng([seed, 0])
    centre = random.uniform(-4, 4, DIMENSION)
    # Each block has its own rotation, and curvatures from 1 to 1e6.
    blocks = stats.ortho_group.rvs(BLOCK, DIMENSION // BLOCK, random) * np.geomspace(1, 1e3, BLOCK)

    def ellipsoid(rows: Floats) -> Floats:
        turned = (rows - centre).reshape(len(rows), -1, BLOCK).swapaxes(0, 1) @ blocks
        return np.asarray(np.einsum("bpk,bpk->p", turned, turned))

    return ellipsoid


def by_auto(name: str, seed: int) -> float:
    objective = objective_of(name, seed)
    is_ours = isinstance(objective, blastopt.Function)
    return float(blastopt.minimize(objective, BOX, vectorized=not is_ours, budget=BUDGET, seed=seed).fun)


def by_l_bfgs_b(name: str, seed: int) -> float:
    """SciPy's own forward differences, but as one batch, and with no tolerance to stop it early."""
    objective = objective_of(name, seed)
    steps = np.vstack([np.zeros(DIMENSION), 1e-8 * np.eye(DIMENSION)])
    values: list[float] = []

    def value_and_slopes(x: Floats) -> tuple[float, Floats]:
        if (len(values) + 1) * len(steps) > BUDGET:
            raise StopIteration
        found = objective(x + steps)
        values.append(found[0])
        return found[0], (found[1:] - found[0]) / 1e-8

    start = np.random.default_rng([seed, 1]).uniform(-5, 5, DIMENSION)
    with contextlib.suppress(StopIteration):
        optimize.minimize(value_and_slopes, start, jac=True, bounds=BOX, options={"ftol": 0, "gtol": 0})
    return min(values)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--runs", type=int, default=5)
    parser.add_argument("--seed", type=int, default=1)
    given = parser.parse_args()
    runs = list(itertools.product(FUNCTIONS, range(given.seed, given.seed + given.runs)))
    with multiprocessing.Pool() as pool:
        ends = [np.reshape(pool.starmap(solver, runs, 1), (-1, given.runs)) for solver in (by_auto, by_l_bfgs_b)]
    ours, theirs = np.median(ends, axis=2)
    print(f"{'':26}{'auto':>10}{'L-BFGS-B':>10}")
    for name, own, peer in zip(FUNCTIONS, ours, theirs, strict=True):
        print(f"{name:26}{own:10.3g}{peer:10.3g}")
    sys.exit(bool(np.any(ours > np.maximum(2 * theirs, 1e-8))))


if __name__ == "__main__":
    main()
