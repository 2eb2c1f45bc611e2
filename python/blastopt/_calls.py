"""How users' functions and callbacks are called, as SciPy tells it from their arguments and parameters."""

import inspect
import numbers
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from dataclasses import replace
from typing import Any

import numpy as np

from . import _core
from ._functions import Map, PointByPoint, Vectorized, WithArguments
from ._result import Result
from ._specs import Problem
from ._warnings import warn

Objective = Callable[..., Any] | str


def signature_of(function: Callable[..., Any]) -> inspect.Signature:
    """Many built-in functions have none."""
    try:
        return inspect.signature(function)
    except (TypeError, ValueError):
        return inspect.signature(lambda *_: None)


def takes(function: Callable[..., Any], count: int) -> bool:
    try:
        signature_of(function).bind(*range(count))
    except TypeError:
        return False
    return True


def further_arguments(function: Objective, args: Any) -> tuple[Any, ...]:
    """SciPy's functions disagree on whether None and an array are one argument, so the function's parameters decide."""
    if isinstance(args, tuple | list):
        return tuple(args)
    if args is None and (not callable(function) or takes(function, 1)):
        return ()
    several = callable(function) and np.ndim(args) > 0 and not takes(function, 2)
    return tuple(args) if several else (args,)


def worker_count(workers: Any) -> int:
    if not isinstance(workers, numbers.Real) or (workers != -1 and (workers < 1 or workers % 1)):
        raise ValueError(f"workers is {workers!r}; expected a positive integer, -1, or a function like map")
    return _core.cores() if workers == -1 else int(float(workers))


def problem_of(fun: Objective, args: Any = (), vectorized: bool = False, mapper: Map = map) -> Problem:
    """A problem that has only its objective yet, which is called in this process or by the `mapper`."""
    args = further_arguments(fun, args)
    if isinstance(fun, str):
        if args:
            raise ValueError(f"args is {args!r:.80}; a built-in or a formula takes none")
        return Problem(fun, None)
    if not callable(fun):
        raise TypeError(f"fun is {type(fun).__name__}; expected a callable, a built-in's name or a formula")
    function = WithArguments(fun, args) if args else fun
    name = getattr(fun, "__qualname__", type(fun).__name__)
    return Problem(name, Vectorized(function) if vectorized else PointByPoint(function, mapper))


@contextmanager
def calling(fun: Objective, args: Any = (), vectorized: bool = False, workers: int | Map = 1) -> Iterator[Problem]:
    """The same with workers, which last as long as the context."""
    problem = problem_of(fun, args, vectorized, workers if callable(workers) else map)
    count = 1 if callable(workers) else worker_count(workers)
    if workers not in (1, map) and problem.function is None:
        warn("workers has no effect on a built-in or a formula, which runs on `threads`")
    elif workers not in (1, map) and vectorized:
        raise ValueError("there is both vectorized and workers; give one")
    if count == 1 or not isinstance(problem.function, PointByPoint):
        yield problem
        return
    from ._workers import Pool  # Few runs need all that it imports.

    with closing(Pool(problem.function.function, count)) as pool:
        yield replace(problem, function=pool, workers=count)


def wants_result(callback: Callable[..., Any]) -> bool:
    return list(signature_of(callback).parameters) == ["intermediate_result"]


def wants_share(callback: Callable[..., Any], as_method: bool) -> bool:
    """Whether it gets a second argument. One with a default may be its own, as in callback(xk, log=[])."""
    parameters = list(signature_of(callback).parameters.values())
    if len(parameters) < 2 or not takes(callback, 2):
        return False
    default = parameters[1].default
    could_be_a_number = default is inspect.Parameter.empty or default is None or isinstance(default, numbers.Real)
    return not takes(callback, 1) or (could_be_a_number and not as_method)


def stopper(callback: Callable[..., Any], as_method: bool) -> Callable[[Result, float], bool]:
    """Calls it with the result so far and the share of the budget spent, and says whether it has stopped the run.

    A method of scipy.optimize.minimize ignores what a callback returns, so then only True stops it.
    """
    whole, with_share = wants_result(callback), wants_share(callback, as_method)

    def stops(so_far: Result, share: float) -> bool:
        try:
            if whole:
                answer = callback(intermediate_result=so_far)
            else:
                answer = callback(so_far.x, share) if with_share else callback(so_far.x)
        except StopIteration:
            return True
        return (isinstance(answer, bool | np.bool_) or not as_method) and bool(answer)

    return stops
