"""dual_annealing."""

from collections.abc import Callable
from typing import Any

import numpy as np

from .._calls import calling
from .._functions import unpacked
from .._options import whole_number
from .._run import Progress
from .._specs import pose
from ._search import as_scipys, changed, free_variables, search, seed_of, until_stalled, warn_of_tuning

# For each variable. SciPy's iteration visits 2 points, and its local searches have no limit of their own. With this,
# the default `maxiter` gives the search its usual budget.
EVALUATIONS_IN_AN_ITERATION = 10
PATIENCE = 1000  # Iterations. SciPy's default is to make so many, whatever they find.


def dual_annealing(
    func: Callable[..., Any],
    bounds: Any,
    args: Any = (),
    maxiter: int = 1000,
    minimizer_kwargs: dict[str, Any] | None = None,
    initial_temp: float = 5230.0,
    restart_temp_ratio: float = 2.0e-5,
    visit: float = 2.62,
    accept: float = -5.0,
    maxfun: float = 1e7,
    rng: Any = None,
    no_local_search: bool = False,
    callback: Callable[..., Any] | None = None,
    x0: Any = None,
    *,
    seed: Any = None,
) -> Any:
    """scipy.optimize.dual_annealing, by blastopt's default search.

    It evaluates at most `maxfun` points, and 10 * maxiter for each free variable. Of `minimizer_kwargs` it takes the
    constraints. The rest, and the temperatures, `visit` and `accept`, are ignored, with a warning.
    """
    local = dict(minimizer_kwargs or {})
    constraints = local.pop("constraints", None)
    tuning = {"initial_temp": initial_temp, "restart_temp_ratio": restart_temp_ratio, "visit": visit, "accept": accept}
    warn_of_tuning(dual_annealing, changed(dual_annealing, **tuning, minimizer_kwargs=local or None))
    best = np.inf

    def report(now: Progress) -> str | None:
        nonlocal best
        if callback is None or not now.fun < best:
            return None
        best = now.fun
        return "callback" if callback(now.x, now.fun, 0) else None

    with calling(func, unpacked(args)) as problem:
        pose(problem, bounds, x0, constraints, None)
        iteration = EVALUATIONS_IN_AN_ITERATION * free_variables(problem)
        budget = min(maxfun, whole_number(maxiter, "maxiter", 1) * iteration)
        start = None if x0 is None else np.clip(x0, *problem.bounds.T)
        options = {"budget": budget, "seed": seed_of(rng, seed), "x0": start}
        result = search(problem, options, until_stalled(report, PATIENCE * iteration), not no_local_search)
    if callback is not None and result.fun < best:
        callback(result.x.copy(), result.fun, 1)  # The polish has found it.
    result["message"] = [result.message]
    return as_scipys(result, status=result.status, nit=-(-result.nfev // iteration), njev=0, nhev=0)
