"""Times the Python package beside NumPy and SciPy, on one core: scripts/python bench/python_peers.py"""

import timeit
from collections.abc import Callable
from functools import partial

import blastopt
import numpy as np
from scipy.optimize import differential_evolution


def least_seconds(work: Callable[[], object], calls: int = 20) -> float:
    return min(timeit.repeat(work, number=calls, repeat=7)) / calls


def formulas() -> None:
    points = np.random.default_rng(1).uniform(-5.12, 5.12, (256, 1000))
    ways = {
        "built-in": partial(blastopt.evaluate, "rastrigin", points, threads=1),
        "formula": partial(blastopt.evaluate, "sum(x^2 - 10*cos(2*pi*x) + 10)", points, threads=1),
        "NumPy": lambda: (points * points - 10 * np.cos(2 * np.pi * points) + 10).sum(axis=1),
    }
    for name, work in ways.items():
        print(f"Rastrigin, D = 1000, {name}: {1e9 * least_seconds(work) / points.size:.2f} ns a coordinate")


def searches(dimension: int) -> None:
    counted = 0

    def sphere(points: np.ndarray, axis: int) -> np.ndarray:
        nonlocal counted
        counted += points.size // dimension
        return ((points - 1.5) ** 2).sum(axis=axis)

    bounds = [(-5, 5)] * dimension
    ways = {
        "blastopt": lambda: blastopt.minimize(
            partial(sphere, axis=1), bounds, method="gem", vectorized=True, budget=1500 * dimension, seed=1, threads=1
        ),
        "SciPy": lambda: differential_evolution(
            partial(sphere, axis=0),
            bounds,
            vectorized=True,
            updating="deferred",
            maxiter=99,
            tol=0,
            polish=False,
            seed=1,
        ),
    }
    for name, work in ways.items():
        counted = 0
        work()
        points = counted
        print(f"vectorised sphere, D = {dimension}, {name}: {1e6 * least_seconds(work, 1) / points:.2f} us a point")


if __name__ == "__main__":
    formulas()
    for size in (2, 10, 30, 100):
        searches(size)
