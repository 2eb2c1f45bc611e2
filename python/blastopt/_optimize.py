"""minimize, find_peaks and evaluate."""

import difflib
import inspect
import multiprocessing
import os
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any, TypedDict

import numpy as np
from numpy.typing import ArrayLike
from typing_extensions import Unpack

from . import _core
from ._functions import Batch, Floats, Map, PointByPoint, Vectorized, WithArguments, real_numbers
from ._result import Result, make_result
from ._specs import Problem, make_machine, make_problem, make_search, number_or_none, path_or_empty

Objective = Callable[..., Any] | str
Observer = Callable[[Floats, float, int, float], bool]


class Options(TypedDict, total=False):
    args: Any
    x0: ArrayLike | None
    method: str
    settings: Mapping[str, Any] | None
    budget: float | None
    target: float | None
    time_limit: float | None
    seed: int | np.random.Generator | np.random.RandomState | None
    maximize: bool
    constraints: Any
    integrality: ArrayLike | None
    callback: Callable[..., Any] | None
    vectorized: bool
    workers: int | Map
    polish: bool
    checkpoint: str | os.PathLike[str] | None
    data_dir: str | os.PathLike[str] | None
    backend: str
    threads: int | None
    precision: str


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


def solve(
    fun: Objective,
    bounds: Any,
    options: Options,
    peaks: bool = False,
    local: bool = False,
    tolerance: float | None = None,
) -> Result:
    for key in options.keys() - {*Options.__annotations__, *UNUSED}:
        nearest = difflib.get_close_matches(key, Options.__annotations__, 1, 0)[0]
        raise TypeError(f"unknown argument {key!r}; did you mean {nearest!r}?")
    search = make_search(
        options.get("method", "auto"),
        options.get("settings"),
        options.get("budget"),
        options.get("target"),
        options.get("time_limit"),
        options.get("seed"),
        options.get("x0"),
        options.get("polish", False),
        options.get("checkpoint"),
    )
    search.peaks, search.local, search.tolerance = peaks, bool(local), number_or_none(tolerance, "tolerance")
    machine = make_machine(options.get("backend", "auto"), options.get("threads"), options.get("precision", "f64"))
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
        solver = _core.Solver(problem, search, machine, observer)
        try:
            solver.solve()
        except KeyboardInterrupt as interruption:
            vars(interruption)["result"] = make_result(solver.result() | {"stop": "interrupted"}, search.target)
            raise
    return make_result(solver.result(), search.target)


def minimize(fun: Objective, bounds_or_x0: Any = ABSENT, *, bounds: Any = ABSENT, **options: Unpack[Options]) -> Result:
    """Finds the best point of `fun`: call it as minimize(fun, bounds, ...), or give it to SciPy as `method=`.

    `fun` is a callable of one point, a callable of an (N, D) array with `vectorized=True`, a built-in's name, or a
    formula. `bounds`, `args`, `x0`, `constraints`, `integrality`, `callback` and `workers` are as in SciPy's
    differential_evolution, and the other options as the command's flags. Ctrl-C raises KeyboardInterrupt, whose
    `result` holds the best point so far.
    """
    if bounds_or_x0 is not ABSENT and bounds is not ABSENT:
        options["x0"] = bounds_or_x0  # As SciPy calls a method.
    elif bounds is ABSENT:
        bounds = None if bounds_or_x0 is ABSENT else bounds_or_x0
    return solve(fun, bounds, options)


def find_peaks(
    fun: Objective,
    bounds: Any = None,
    *,
    local: bool = False,
    tolerance: float | None = None,
    **options: Unpack[Options],
) -> Result:
    """Finds all the minima of `fun`, or with `maximize=True` its maxima, as the result's `optima`.

    They are those within `tolerance` of the best value, or with `local=True` every local one found. The other options
    are those of `minimize`.
    """
    return solve(fun, bounds, options, True, local, tolerance)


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
    _core.evaluate(problem, make_machine(backend, threads, precision), rows, values)
    return values
