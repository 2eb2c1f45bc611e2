"""One run of the core, from a problem to a result."""

from collections.abc import Callable
from concurrent.futures import BrokenExecutor
from typing import NamedTuple

from . import _core
from ._functions import Floats
from ._options import RunOptions
from ._result import Result, make_result
from ._specs import Problem
from ._warnings import warn


class Progress(NamedTuple):
    x: Floats  # Empty until a value is finite.
    fun: float
    nfev: int
    nit: int
    share: float  # Of the budget, that is spent.
    result: Callable[[], Result]  # So far, which takes a while to make.


# It is called after each batch, and returns the result's `stop` to end the run.
Observer = Callable[[Progress], str | None]


def run(problem: Problem, options: RunOptions, observer: Observer | None = None) -> Result:
    stop: dict[str, str] = {}

    def so_far() -> Result:
        return make_result(solver.result(), problem)

    def observe(x: Floats, fun: float, nfev: int, nit: int, share: float) -> bool:
        if reason := observer and observer(Progress(x, fun, nfev, nit, share, so_far)):
            stop["stop"] = reason
        return bool(stop)

    solver = _core.Solver(problem, options, observe if observer else None)
    if notice := solver.notice():
        warn(notice, UserWarning)
    try:
        unsaved = solver.solve()
    except (KeyboardInterrupt, BrokenExecutor) as error:
        reason = "interrupted" if isinstance(error, KeyboardInterrupt) else "failed"
        vars(error)["result"] = make_result(solver.result() | {"stop": reason}, problem)
        raise
    raw = solver.result()
    result = make_result(raw | stop if raw["stop"] == "callback" else raw, problem)
    if unsaved:
        failure = OSError(*unsaved)
        vars(failure)["result"] = result
        raise failure
    return result
