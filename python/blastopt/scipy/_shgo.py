"""shgo."""

from collections.abc import Callable
from typing import Any

import numpy as np

from .._calls import calling
from .._functions import Map, unpacked
from .._options import whole_number
from .._run import Progress
from .._specs import constraints_in, pose
from ._search import as_scipys, changed, free_variables, search, until_stalled, warn_of_tuning

# Evaluations for each sampling point and variable. With the default `n`, the first gives the usual budget for peaks.
EVALUATIONS_FOR_A_SAMPLE = 500
PATIENCE = 20
SEED = 0  # SciPy's shgo takes none, and gives the same answer each time.


def target_of(f_min: float | None, f_tol: float) -> float | None:
    return None if f_min is None else f_min + f_tol * (abs(f_min) or 1)


def shgo(
    func: Callable[..., Any],
    bounds: Any,
    args: Any = (),
    constraints: Any = None,
    n: int | None = 100,
    iters: int | None = 1,
    callback: Callable[..., Any] | None = None,
    minimizer_kwargs: dict[str, Any] | None = None,
    options: dict[str, Any] | None = None,
    sampling_method: Any = "simplicial",
    *,
    workers: int | Map = 1,
) -> Any:
    """scipy.optimize.shgo, by blastopt's search for every local minimum.

    It evaluates at most 500 * n * iters points for each free variable, with n taken as 100 at least. Of `options`
    it takes maxfev, maxev, maxiter, maxtime, f_min, f_tol and disp, and of `minimizer_kwargs` the constraints. The
    rest, and `sampling_method`, are ignored, with a warning.
    """
    rest, local = dict(options or {}), dict(minimizer_kwargs or {})
    limits = [limit for key in ("maxfev", "maxev") if (limit := rest.pop(key, None)) is not None]
    iterations = whole_number(rest.pop("maxiter", None) or iters or 1, "iters", 1)
    stops = {
        "time_limit": rest.pop("maxtime", None),
        "target": target_of(rest.pop("f_min", None), rest.pop("f_tol", 1e-4)),
    }
    disp = rest.pop("disp", False)
    constraints = constraints_in(constraints) + constraints_in(local.pop("constraints", None))
    with_gradient = rest.get("jac") is True or local.get("jac") is True
    tuning = changed(shgo, minimizer_kwargs=local or None, sampling_method=sampling_method)
    warn_of_tuning(shgo, tuning + [f"options[{key!r}]" for key in rest])

    def report(now: Progress) -> str | None:
        try:
            if callback is not None and len(now.x):
                callback(now.x)
        except StopIteration:
            return "callback"
        return None

    fun = (lambda x, *more: func(x, *more)[0]) if with_gradient else func
    with calling(fun, unpacked(args), workers=workers) as problem:
        pose(problem, bounds, None, constraints, None)
        samples = max(100, whole_number(n or 100, "n", 1)) * free_variables(problem)
        iteration = EVALUATIONS_FOR_A_SAMPLE * samples
        observer = until_stalled(report, PATIENCE * iterations * samples)
        budget = min([iterations * iteration, *limits])
        result = search(problem, {"budget": budget, "seed": SEED, "local": True, **stops}, observer, True, "peaks")
    if disp:
        print(result.message)
    others = result.optima[1:]
    minima = {
        "xl": np.array([result.x, *(minimum.x for minimum in others)])[: len(result.optima)],
        "funl": np.array([result.fun, *(minimum.fun for minimum in others)])[: len(result.optima)],
    }
    return as_scipys(result, **minima, nit=-(-result.nfev // iteration), nlfev=result["nlfev"], nljev=0, nlhev=0)
