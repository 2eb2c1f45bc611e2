"""Times Function beside COCO, ioh, minionpy and NumPy, on one core: scripts/python bench/evaluator.py

It needs coco-experiment, ioh and minionpy, and exits with 1 if a target is missed.
"""

import sys
import timeit
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import blastopt
import cocoex
import ioh
import minionpy
import numpy as np

BATCH = 1000
ROUNDS = 5
Ways = Mapping[str, Callable[[], object]]


def least_seconds(ways: Ways, calls: int = 1) -> dict[str, float]:
    """The ways take turns, so that a slow spell of the machine falls on them all. The first call of a turn is cold."""
    rounds = [
        {name: min(timeit.repeat(way, number=calls, repeat=3)) / calls for name, way in ways.items()}
        for _ in range(ROUNDS)
    ]
    return {name: min(times[name] for times in rounds) for name in ways}


def one_by_one(function: Callable[[Any], float], rows: list[Any]) -> list[float]:
    return [function(x) for x in rows]


def bbob_ways(number: int, dimension: int, points: Any) -> Ways:
    """Each peer gets the points in every form that it takes, made beforehand."""
    coco = cocoex.BareProblem("bbob", number, dimension, 1)
    problem = ioh.get_problem(number, 1, dimension)
    return {
        "COCO": partial(one_by_one, coco, list(points)),
        "COCO's batch": partial(coco, points),
        "ioh": partial(problem, points.tolist()),
        "ioh on an array": partial(problem, points),
    }


def cec_ways(peer: Any) -> Callable[[int, int, Any], Ways]:
    return lambda number, dimension, points: {"minionpy": partial(peer(number, dimension).cpp_func, points.tolist())}


def suite(name: str, count: int, dimension: int, peers: Callable[[int, int, Any], Ways], target: float) -> bool:
    print(f"{name}, D = {dimension}: nanoseconds for each point, ours and the fastest peer's")
    times = []
    for number in range(1, count + 1):
        function = blastopt.Function(f"{name}/f{number}", dimension, threads=1)
        assert function.bounds is not None
        points = np.random.default_rng(number).uniform(*function.bounds.T, (BATCH, dimension))
        seconds = least_seconds({"ours": partial(function, points), **peers(number, dimension, points)})
        ours = 1e9 * seconds.pop("ours") / BATCH
        peer = min(seconds, key=seconds.__getitem__)
        times.append((ours, 1e9 * seconds[peer] / BATCH))
        print(f"  f{number:<3}{ours:8.0f}{times[-1][1]:8.0f}{times[-1][1] / ours:7.1f} times  {peer}")
    ours, theirs = np.exp(np.log(times).mean(axis=0))
    least = min(peer / own for own, peer in times)
    print(f"  mean{ours:8.0f}{theirs:8.0f}{theirs / ours:7.1f} times (target {target:g}); at least {least:.1f}")
    return bool(theirs / ours >= target and least >= 1)


def small_calls() -> bool:
    function = blastopt.Function("rastrigin", 10, threads=1)
    x = np.random.default_rng(1).uniform(-5.12, 5.12, (16, 10))
    ways = {"ours": lambda: function(x), "NumPy": lambda: (x * x - 10 * np.cos(2 * np.pi * x)).sum(axis=1) + 100}
    seconds = least_seconds(ways, 5000)
    share = seconds["ours"] / seconds["NumPy"]
    print(f"16 points of Rastrigin at D = 10: {1e6 * seconds['ours']:.2f} us, {share:.2f} of NumPy's (target 0.33)")
    for dimension in (10, 40):
        point, times = np.random.default_rng(1).uniform(-5, 5, dimension), []
        for number in range(1, 25):
            ours = blastopt.Function(f"bbob/f{number}", dimension)
            coco = cocoex.BareProblem("bbob", number, dimension, 1)
            times.append(
                list(least_seconds({"ours": partial(ours, point), "COCO": partial(coco, point)}, 300).values())
            )
        own, peer = 1e6 * np.exp(np.log(times).mean(axis=0))
        print(f"One point of bbob at D = {dimension}: {own:.2f} us, and COCO {peer:.2f} us")
    return share <= 1 / 3


if __name__ == "__main__":
    met = [
        suite("bbob", 24, 10, bbob_ways, 8),
        suite("bbob", 24, 40, bbob_ways, 8),
        suite("cec2017", 30, 30, cec_ways(minionpy.CEC2017Functions), 6),
        suite("cec2022", 12, 20, cec_ways(minionpy.CEC2022Functions), 1),
        small_calls(),
    ]
    sys.exit(not all(met))
