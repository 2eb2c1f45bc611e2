"""differential_evolution."""

import copy
from collections import deque
from collections.abc import Callable
from typing import Any

import numpy as np

from .._calls import calling, wants_result
from .._functions import Abandon, Batch, Floats, Map, unpacked
from .._options import whole_number
from .._result import Result
from .._run import Progress
from .._specs import Problem, constraints_in, pose
from .._warnings import warn
from ._search import (
    as_scipys,
    changed,
    free_variables,
    polish_with,
    search,
    seed_of,
    until_stalled,
    violations,
    warn_of_tuning,
)

PATIENCE = 5000  # Evaluations for each variable: several restarts of the search.


class Population:
    """Stands between a search and its objective, and keeps the points that were evaluated last."""

    def __init__(self, function: Batch, size: int) -> None:
        self.function, self.size = function, size
        self.latest: deque[tuple[Floats, float]] = deque(maxlen=size - 1)

    def __call__(self, rows: Floats, values: Floats, abandon: Abandon) -> None:
        points = rows.copy()  # The function may overwrite its own.
        self.function(rows, values, abandon)
        self.latest.extend(zip(points, values.tolist(), strict=True))

    def fields(self, x: Floats, fun: float) -> dict[str, Floats]:
        """The best point comes first. One with a lower value is infeasible, to which SciPy gives infinity."""
        members = [(x, fun), *((point, value if value >= fun else np.inf) for point, value in self.latest)]
        members += members[:1] * (self.size - len(members))
        return {
            "population": np.array([point for point, _ in members]),
            "population_energies": np.array([value for _, value in members]),
        }


class Generations:
    """Counts a generation for each population's worth of evaluations after the first, and reports it as SciPy does."""

    def __init__(self, population: Population, callback: Callable[..., Any] | None, disp: bool) -> None:
        self.population, self.callback, self.disp = population, callback, disp
        self.wants_result = callback is not None and wants_result(callback)
        self.count = 0

    def __call__(self, now: Progress) -> str | None:
        due = now.nfev >= (self.count + 2) * self.population.size or (now.share == 1 and self.count == 0)
        if not due or not len(now.x):
            return None
        self.count += 1
        if self.disp:
            print(f"differential_evolution step {self.count}: f(x)= {now.fun}")
        try:
            return "callback" if self.stops(now) else None
        except StopIteration:
            return "callback"

    def stops(self, now: Progress) -> bool:
        if self.callback is None or not self.wants_result:
            return self.callback is not None and bool(self.callback(now.x, now.share))
        so_far = Result(x=now.x, fun=now.fun, nfev=now.nfev, success=True, message="in progress")
        fields = self.population.fields(now.x, now.fun)
        return bool(
            self.callback(intermediate_result=as_scipys(so_far, nit=self.count, convergence=now.share, **fields))
        )


def given_one_column(constraint: Any) -> Any:
    """A vectorized constraint takes a column for each point."""
    if not hasattr(constraint, "fun"):
        return constraint
    by_point = copy.copy(constraint)
    by_point.fun = lambda x: constraint.fun(x[:, np.newaxis])
    return by_point


def constraint_fields(problem: Problem, result: Result) -> dict[str, Any]:
    if not problem.constraints:
        return {}
    excesses = violations(problem, result.x)
    # An equality that is met within the search's tolerance counts as met.
    largest = 0.0 if result.feasible else float(np.concatenate(excesses).max())
    return {"constr": excesses, "constr_violation": largest, "maxcv": largest}


def differential_evolution(
    func: Callable[..., Any],
    bounds: Any,
    args: Any = (),
    strategy: Any = "best1bin",
    maxiter: int | None = 1000,
    popsize: int = 15,
    tol: float = 0.01,
    mutation: Any = (0.5, 1),
    recombination: float = 0.7,
    rng: Any = None,
    callback: Callable[..., Any] | None = None,
    disp: bool = False,
    polish: Any = True,
    init: Any = "latinhypercube",
    atol: float = 0,
    updating: str = "immediate",
    workers: int | Map = 1,
    constraints: Any = (),
    x0: Any = None,
    *,
    integrality: Any = None,
    vectorized: bool = False,
    seed: Any = None,
) -> Any:
    """scipy.optimize.differential_evolution, by blastopt's default search.

    It evaluates at most (maxiter + 1) * popsize points for each free variable. `strategy`, `tol`, `atol`, `mutation`,
    `recombination` and `init` are ignored, with a warning. `updating` is always "deferred".
    """
    tuning = {"strategy": strategy, "tol": tol, "atol": atol, "mutation": mutation, "recombination": recombination}
    odd_updating = [] if updating in ("immediate", "deferred") else ["updating"]
    warn_of_tuning(differential_evolution, changed(differential_evolution, **tuning, init=init) + odd_updating)
    if vectorized and workers != 1:
        warn("workers overrides vectorized, as in SciPy")
        vectorized = False
    constraints = [given_one_column(each) if vectorized else each for each in constraints_in(constraints)]
    fun = (lambda rows, *more: func(rows.T, *more)) if vectorized else func
    with calling(fun, unpacked(args), vectorized, workers) as problem:
        pose(problem, bounds, x0, constraints, integrality)
        size = whole_number(popsize, "popsize", 1) * free_variables(problem) if isinstance(init, str) else len(init)
        assert problem.function is not None
        problem.function = population = Population(problem.function, max(5, size))
        generations = Generations(population, callback, disp)
        budget = (whole_number(1000 if maxiter is None else maxiter, "maxiter", 0) + 1) * population.size
        options = {"budget": budget, "seed": seed_of(rng, seed), "x0": x0}
        observer = until_stalled(generations, PATIENCE * free_variables(problem))
        result = search(problem, options, observer, bool(polish) and not callable(polish))
        if callable(polish) and result.feasible:
            polish_with(polish, problem, result, np.inf, constraints)
    fields = population.fields(result.x, result.fun) | constraint_fields(problem, result)
    return as_scipys(result, nit=generations.count, **fields, **({"jac": result["jac"]} if "jac" in result else {}))
