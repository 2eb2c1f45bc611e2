"""Knapsacks and assignments of 25 to 40 binary variables: the runs that reach the optimum of scipy.optimize.milp.

    scripts/python bench/binaries.py [--runs 20] [--seed 1] [--form formula|matrix|callback|returned]

Each run has its own instance and the default budget. The constraints are text, a matrix, a function, or come with the
objective. This exits with 1 unless most runs of each kind succeed.
"""

import argparse
import sys
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from typing import Any, NamedTuple

import blastopt
import numpy as np
from numpy.random import Generator
from scipy import optimize


class Instance(NamedTuple):
    """Minimise costs @ x, with lower <= matrix @ x <= upper."""

    costs: Any
    matrix: Any
    lower: Any
    upper: Any


def knapsack(random: Generator, heaviest: int, bonus: int | None, sacks: int = 1) -> Instance:
    """With a bonus, an item is worth its weight and up to that much more, which makes the choice hard."""
    weights = random.integers(heaviest // 12, heaviest, (sacks, random.integers(25, 41)))
    extra = random.integers(0, bonus or heaviest, weights.shape[1])
    room = (weights.sum(axis=1) * random.uniform(0.25, 0.6)).round()
    return Instance(-extra - (weights.mean(axis=0).round() if bonus else 0), weights, np.full(sacks, -np.inf), room)


def with_a_fixed_count(random: Generator) -> Instance:
    costs, matrix, lower, upper = knapsack(random, 100, 30)
    count = round(upper[0] / matrix.mean())
    return Instance(costs, np.vstack([matrix, np.ones(len(costs))]), np.append(lower, count), np.append(upper, count))


def assignment(random: Generator) -> Instance:
    size = random.integers(5, 7)
    matrix = np.vstack([np.kron(np.eye(size), np.ones(size)), np.kron(np.ones(size), np.eye(size))])
    return Instance(random.integers(1, 100, size**2), matrix, np.ones(2 * size), np.ones(2 * size))


def jobs_to_machines(random: Generator) -> Instance:
    """Each job goes to one machine, and each machine has only so much time. Quick machines are dear."""
    machines, jobs = 4, random.integers(7, 11)
    times = random.integers(5, 26, (machines, jobs))
    loads = np.kron(np.eye(machines), np.ones(jobs)) * times.ravel()
    matrix = np.vstack([np.kron(np.ones(machines), np.eye(jobs)), loads])
    lower, upper = (
        np.append(np.ones(jobs), np.full(machines, -np.inf)),
        np.append(np.ones(jobs), times.sum(axis=1) // machines),
    )
    return Instance(40 - times.ravel() + random.integers(-5, 6, times.size), matrix, lower, upper)


KINDS: dict[str, Callable[[Generator], Instance]] = {
    "knapsack": lambda random: knapsack(random, 100, None),
    "correlated knapsack": lambda random: knapsack(random, 60, 20),
    "the same, weights to 1,000": lambda random: knapsack(random, 1000, 100),
    "five capacities": lambda random: knapsack(random, 100, 50, sacks=5),
    "a fixed count of items": with_a_fixed_count,
    "assignment": assignment,
    "jobs to machines": jobs_to_machines,
}


def text_of(row: Any) -> str:
    return " + ".join(f"{number} * x{d + 1}" for d, number in enumerate(row) if number)


def stated(instance: Instance, form: str) -> tuple[Any, dict[str, Any]]:
    costs, matrix, lower, upper = instance
    if form == "formula":
        signs = np.where(lower == upper, "=", "<=")
        return text_of(costs), {"constraints": [*map("{} {} {}".format, map(text_of, matrix), signs, upper)]}
    if form == "returned":
        rows, limits = (
            np.vstack([costs, matrix, -matrix[lower == upper]]),
            np.hstack([0, upper, -lower[lower == upper]]),
        )
        return lambda points: points @ rows.T - limits, {"returns_constraints": len(rows) - 1, "vectorized": True}
    limit = optimize.LinearConstraint(matrix, lower, upper)
    if form == "callback":
        limit = optimize.NonlinearConstraint(lambda x: matrix @ x, lower, upper)
    return lambda points: points @ costs, {"constraints": limit, "vectorized": True}


def evaluations_to_solve(kind: str, form: str, seed: int) -> float:
    instance = KINDS[kind](np.random.default_rng(seed))
    best = optimize.milp(
        instance.costs, constraints=instance[1:], integrality=1, bounds=(0, 1), options={"mip_rel_gap": 0}
    ).fun
    fun, options = stated(instance, form)
    result = blastopt.minimize(
        fun, [(0, 1, "int")] * len(instance.costs), target=best + 0.5, seed=seed, threads=1, **options
    )
    return result.nfev if result.success else np.inf


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--runs", type=int, default=20)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--form", choices=["formula", "matrix", "callback", "returned"], default="formula")
    arguments = parser.parse_args()
    seeds = range(arguments.seed, arguments.seed + arguments.runs)
    shares = []
    print("kind                        solved  median evaluations")
    with ProcessPoolExecutor() as pool:
        for kind in KINDS:
            spent = [*pool.map(evaluations_to_solve, [kind] * len(seeds), [arguments.form] * len(seeds), seeds)]
            shares.append(np.isfinite(spent).mean())
            print(f"{kind:27} {np.isfinite(spent).sum():6} {np.median(spent):19.0f}", flush=True)
    return int(min(shares) <= 0.5)


if __name__ == "__main__":
    sys.exit(main())
