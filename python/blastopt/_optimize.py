"""minimize, find_peaks and evaluate."""

import inspect
import multiprocessing
import os
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._functions import Batch, Floats, Map, PointByPoint, Vectorized, WithArguments, real_numbers
from ._options import FOR_FIND_PEAKS, FOR_MINIMIZE, listing, run_options
from ._result import Result, make_result
from ._specs import Problem, make_problem, path_or_empty

Objective = Callable[..., Any] | str
Observer = Callable[[Floats, float, int, float], bool]

# The arguments that state the problem or how to call it. The rest are run options.
OWN = ("args", "maximize", "constraints", "integrality", "callback", "vectorized", "workers", "data_dir")
# scipy.optimize.minimize passes these to every method.
UNUSED = ("jac", "hess", "hessp", "tol", "disp")
ABSENT: Any = object()


@contextmanager
def mapping_with(workers: int | Map) -> Iterator[Map]:
    if callable(workers):
        yield workers
    elif workers == 1:
        yield map
    elif isinstance(workers, int | np.integer) and (workers > 1 or workers == -1):
        with multiprocessing.Pool(None if workers == -1 else workers) as pool:
            yield pool.imap
    else:
        raise ValueError(f"workers is {workers!r}; expected a positive integer, -1, or a function like map")


def objective_of(fun: Objective, args: Any, vectorized: bool, mapper: Map) -> tuple[str, Batch | None]:
    args = tuple(args) if isinstance(args, tuple | list) else (args,)
    if isinstance(fun, str):
        if args:
            raise ValueError(f"args is {args!r:.80}; a built-in or a formula takes none")
        return fun, None
    if not callable(fun):
        raise TypeError(f"fun is {type(fun).__name__}; expected a callable, a built-in's name or a formula")
    function = WithArguments(fun, args) if args else fun
    if vectorized and mapper is not map:
        raise ValueError("there is both vectorized and workers; give one")
    return getattr(fun, "__qualname__", type(fun).__name__), Vectorized(function) if vectorized else PointByPoint(
        function, mapper
    )


def observer_of(callback: Callable[..., Any]) -> Observer:
    """SciPy tells a callback's form by its parameters."""
    try:
        names = list(inspect.signature(callback).parameters)
    except ValueError:
        names = ["xk"]

    def observe(x: Floats, fun: float, nfev: int, spent: float) -> bool:
        try:
            if names == ["intermediate_result"]:
                return bool(callback(intermediate_result=Result(x=x, fun=fun, nfev=nfev)))
            return bool(callback(x, spent) if len(names) > 1 else callback(x))
        except StopIteration:
            return True

    return observe


def solve(fun: Objective, bounds: Any, options: dict[str, Any], goal: str) -> Result:
    given = {key: value for key, value in options.items() if key not in (*OWN, *UNUSED)}
    stated = run_options(given, FOR_MINIMIZE if goal == "best" else FOR_FIND_PEAKS, OWN) | {"goal": goal}
    callback = options.get("callback")
    observer = None if callback is None else observer_of(callback)
    with mapping_with(options.get("workers", 1)) as mapper:
        name, function = objective_of(fun, options.get("args", ()), options.get("vectorized", False), mapper)
        problem = make_problem(
            name,
            function,
            bounds,
            options.get("x0"),
            options.get("maximize", False),
            options.get("constraints"),
            options.get("integrality"),
        )
        problem.data_dir = path_or_empty(options.get("data_dir"))
        solver = _core.Solver(problem, stated, observer)
        if notice := solver.notice():
            warnings.warn(notice, stacklevel=3)
        try:
            unsaved = solver.solve()
        except KeyboardInterrupt as interruption:
            vars(interruption)["result"] = make_result(solver.result() | {"stop": "interrupted"})
            raise
    result = make_result(solver.result())
    if unsaved:
        error = OSError(*unsaved)
        vars(error)["result"] = result
        raise error
    return result


@listing(FOR_MINIMIZE)
def minimize(fun: Objective, bounds_or_x0: Any = ABSENT, *, bounds: Any = ABSENT, **options: Any) -> Result:
    """Finds the best point of `fun`: call it as minimize(fun, bounds, ...), or give it to SciPy as `method=`.

    `fun` is a callable of one point, a callable of an (N, D) array with `vectorized=True`, a built-in's name, or a
    formula. `bounds`, `args`, `x0`, `constraints`, `integrality`, `callback` and `workers` are as in SciPy's
    differential_evolution, and `maximize`, `data_dir` and the options below as the command's flags. Ctrl-C raises
    KeyboardInterrupt, and a file that cannot be written OSError; the `result` of either holds the best point so far.
    """
    if bounds_or_x0 is not ABSENT and bounds is not ABSENT:
        options["x0"] = bounds_or_x0  # As SciPy calls a method.
    elif bounds is ABSENT:
        bounds = None if bounds_or_x0 is ABSENT else bounds_or_x0
    return solve(fun, bounds, options, "best")


@listing(FOR_FIND_PEAKS)
def find_peaks(fun: Objective, bounds: Any = None, **options: Any) -> Result:
    """Finds all the minima of `fun`, or with `maximize=True` its maxima, as the result's `optima`.

    They are those within `tolerance` of the best value, or with `local=True` every local one found. The other options
    are those of `minimize`.
    """
    return solve(fun, bounds, options, "peaks")


def evaluate(
    fun: Objective,
    points: ArrayLike,
    *,
    vectorized: bool = False,
    data_dir: str | os.PathLike[str] | None = None,
    backend: str = "auto",
    threads: int | None = None,
    precision: str = "f64",
) -> Floats:
    """The value of each row of `points`. An array of float64 or float32 in C order is not copied."""
    rows = real_numbers(points, "points", "real numbers of shape (N, D)")
    if rows.ndim != 2 or rows.shape[1] == 0:
        raise ValueError(f"points has shape {rows.shape}; expected (N, D)")
    rows = np.require(rows, np.float32 if rows.dtype == np.float32 else np.float64, ["C", "A"])
    values = np.empty(len(rows))
    problem = Problem(*objective_of(fun, (), vectorized, map), rows.shape[1], data_dir=path_or_empty(data_dir))
    machine = run_options({"backend": backend, "threads": threads, "precision": precision}, FOR_MINIMIZE)
    _core.evaluate(problem, machine, rows, values)
    return values
