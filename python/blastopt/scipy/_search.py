"""What the three functions share: a search, and then a local minimiser's polish, within one count of evaluations."""

import inspect
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from typing import Any

import numpy as np
from scipy import optimize

from .._functions import Floats
from .._options import FOR_FIND_PEAKS, run_options
from .._result import Result
from .._run import Observer, Progress, run
from .._specs import Problem
from .._warnings import warn

# A polish keeps so many evaluations for each variable, but at most one part in so many of the budget.
EVALUATIONS_TO_POLISH = 200
ONE_POLISHING_IN = 3
LEAST_GAIN = 1e-12  # A smaller share of a value is rounding.
GROWTH_BETWEEN_COUNTS = 1.1  # Of the evaluations, as listing the minima takes a while.


class Spent(Exception):
    """Ends a local minimiser."""


def changed(function: Callable[..., Any], **given: Any) -> list[str]:
    """Those of the arguments that do not have their defaults."""
    defaults = {name: parameter.default for name, parameter in inspect.signature(function).parameters.items()}
    return [name for name, value in given.items() if not np.array_equal(value, defaults[name])]


def warn_of_tuning(function: Callable[..., Any], names: Iterable[str]) -> None:
    if listed := ", ".join(names):
        warn(f"ignoring {listed}: blastopt runs its own search, and these only tune SciPy's {function.__name__}")


def seed_of(rng: Any, seed: Any) -> Any:
    """Without either, SciPy draws from NumPy's global generator, and so np.random.seed makes a script repeatable."""
    if rng is not None and seed is not None:
        raise TypeError("there is both rng and seed; give one")
    given = seed if rng is None else rng
    return np.random.randint(2**48, dtype=np.int64) if given is None or given is np.random else given


def free_variables(problem: Problem) -> int:
    return max(1, int(np.count_nonzero(np.diff(problem.bounds))))


def violations(problem: Problem, x: Floats) -> list[Floats]:
    """By how much each value of each constraint lies outside its bounds."""
    excesses = []
    for function, bounds in problem.constraints:
        values = np.empty(len(bounds))
        function(x[np.newaxis].copy(), values, lambda: False)
        excesses.append(np.maximum(0, np.maximum(bounds[:, 0] - values, values - bounds[:, 1])))
    return excesses


def until_stalled(observer: Observer, patience: int) -> Observer:
    """SciPy's users set vast limits, and count on convergence to end the run.

    So a search ends when it has found nothing new for as many evaluations as it took to get there, and for `patience`.
    """
    best, minima, counted_at, news_at = np.inf, 0, 0, 0

    def observe(now: Progress) -> str | None:
        nonlocal best, minima, counted_at, news_at
        # An infeasible best value may rise, which is progress too.
        if len(now.x) and not abs(now.fun - best) <= LEAST_GAIN * abs(now.fun):
            best, news_at = now.fun, now.nfev
        if now.nfev > GROWTH_BETWEEN_COUNTS * counted_at:
            counted_at = now.nfev
            if (found := len(now.result().optima)) > minima:
                minima, news_at = found, now.nfev
        return observer(now) or ("finished" if now.nfev - news_at > max(news_at, patience) else None)

    return observe


def polish_with(
    minimiser: Callable[..., Any], problem: Problem, result: Result, limit: float, constraints: Any
) -> None:
    """Improves the result by the best feasible point that the minimiser evaluates, until the count reaches `limit`."""
    box = problem.bounds.copy()
    box[problem.integers] = result.x[problem.integers, np.newaxis]

    def value_at(x: Floats) -> float:
        if result.nfev >= limit or not np.isfinite(x).all():
            raise Spent
        x, value = np.clip(x, *box.T), np.empty(1)
        assert problem.function is not None
        problem.function(x[np.newaxis].copy(), value, lambda: False)
        result.nfev += 1
        if value[0] < result.fun and not any(excess.any() for excess in violations(problem, x)):
            result.x, result.fun = x, float(value[0])
        return float(value[0])

    with suppress(Spent):
        polished = minimiser(value_at, result.x.copy(), bounds=optimize.Bounds(*box.T), constraints=constraints)
        if "jac" in polished and np.array_equal(polished.x, result.x):
            result["jac"] = polished.jac


def l_bfgs_b(fun: Callable[[Floats], float], x0: Floats, **problem: Any) -> Any:
    with np.errstate(all="ignore"):  # Differences across the edge of where there are values.
        return optimize.minimize(fun, x0, method="L-BFGS-B", **problem)


def search(
    problem: Problem, options: Mapping[str, Any], observer: Observer, polish: bool, goal: str = "best"
) -> Result:
    """The budget among the `options` covers the polish, whose evaluations are the result's `nlfev`."""
    budget = min(int(options["budget"]), 10**15)
    polish = polish and not (problem.constraints or problem.relations) and len(problem.integers) < problem.dimension
    reserve = min(budget // ONE_POLISHING_IN, EVALUATIONS_TO_POLISH * free_variables(problem)) if polish else 0
    stated = run_options({**options, "budget": budget - reserve}, FOR_FIND_PEAKS) | {"goal": goal}
    result = run(problem, stated, observer)
    searched = result.nfev
    if reserve and result.stop in ("budget", "finished") and np.isfinite(result.fun):
        polish_with(l_bfgs_b, problem, result, budget, ())
    result["nlfev"] = result.nfev - searched
    return result


def as_scipys(result: Result, **more: Any) -> Any:
    return optimize.OptimizeResult({key: result[key] for key in ("x", "fun", "success", "message", "nfev")} | more)
