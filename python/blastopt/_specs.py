"""SciPy's conventions, turned into the plain record of a problem that the core reads."""

import os
import sys
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._functions import (
    Batch,
    Floats,
    LinearValues,
    NanOnOverflow,
    NonlinearValues,
    Vectorized,
    WithArguments,
    floats,
    real_numbers,
    unpacked,
)
from ._legacy import Machine, Search  # noqa: F401 - old pickles look for them here
from ._variables import pairs, variables_of

# The core looks there for the packages that carry the CEC suites' data.
_core.set_package_folders([str(Path(folder).absolute()) for folder in sys.path])


@dataclass
class Problem:
    name: str  # A built-in's name or a formula, if there is no function.
    function: Batch | None
    dimension: int = 0  # 0 for the built-in's own.
    bounds: Floats = field(default_factory=lambda: np.empty((0, 2)))
    maximize: bool = False
    relations: list[str] = field(default_factory=list)
    constraints: list[tuple[Batch, Floats]] = field(default_factory=list)
    integers: list[int] = field(default_factory=list)
    data_dir: str = ""
    workers: int = 1
    shift: list[float] = field(default_factory=list)
    shift_seed: str | None = None  # Counts are text, so that the core's checks and messages apply.
    rotate_seed: str | None = None
    instance: str | None = None
    prepared: _core.Function | None = None  # If there is one, it is the objective.
    names: list[str] = field(default_factory=list)
    logarithmic: list[int] = field(default_factory=list)
    returns_constraints: int = 0


def path_or_empty(path: str | os.PathLike[str] | None) -> str:
    return "" if path is None else os.fspath(path)


def inner_point(problem: Problem, start: ArrayLike | None) -> Floats:
    """The start if it is in the box. Otherwise the middle, where an open end counts as near the other or near 0."""
    lower, upper = problem.bounds.T
    x = floats(() if start is None else start, "x0").ravel()
    if x.shape != lower.shape or not ((lower <= x) & (x <= upper) & np.isfinite(x)).all():
        anchor = np.clip(0, lower, upper)
        x = np.where(np.isfinite(lower), lower, anchor - 2) / 2 + np.where(np.isfinite(upper), upper, anchor + 2) / 2
    whole = problem.integers
    x[whole] = np.clip(np.rint(x[whole]), np.ceil(lower[whole]), np.floor(upper[whole]))
    return x


def nonlinear(
    function: Callable[[Floats], Any], lower: Any, upper: Any, problem: Problem, start: ArrayLike | None
) -> tuple[Batch, Floats]:
    """It calls the function once, to count its values."""
    low, high = problem.bounds.T
    if not problem.dimension or not ((low <= high) & (low < np.inf) & (high > -np.inf)).all():
        # The core is about to refuse these bounds, and nothing may be called before that.
        return NonlinearValues(function), np.zeros((1, 2))
    count = real_numbers(function(inner_point(problem, start)), "what a constraint returned", "real numbers").size
    return NonlinearValues(function), pairs(lower, upper, count, "a constraint's bounds")


def add_constraint(problem: Problem, constraint: Any, start: ArrayLike | None) -> None:
    if isinstance(constraint, str):
        problem.relations.append(constraint)
    elif isinstance(constraint, Mapping):
        kind = str(constraint.get("type")).lower()
        if kind not in ("eq", "ineq") or "fun" not in constraint:
            raise ValueError(f"a constraint is {constraint!r:.80}; expected a 'fun', and a 'type' of 'eq' or 'ineq'")
        function = WithArguments(constraint["fun"], unpacked(constraint.get("args")))
        problem.constraints.append(nonlinear(function, 0, 0 if kind == "eq" else np.inf, problem, start))
    elif hasattr(constraint, "fun") and hasattr(constraint, "lb"):
        problem.constraints.append(nonlinear(constraint.fun, constraint.lb, constraint.ub, problem, start))
    elif hasattr(constraint, "lb") and hasattr(constraint, "ub"):
        given: Any = constraint.A if hasattr(constraint, "A") else np.eye(problem.dimension)
        matrix = np.atleast_2d(floats(given.toarray() if hasattr(given, "toarray") else given, "a constraint's matrix"))
        if matrix.shape[1:] != (problem.dimension,):
            raise ValueError(f"a constraint's matrix has shape {matrix.shape}; expected {problem.dimension} columns")
        problem.constraints.append(
            (
                LinearValues(np.ascontiguousarray(matrix)),
                pairs(constraint.lb, constraint.ub, len(matrix), "a constraint's bounds"),
            )
        )
    else:
        raise TypeError(
            f"a constraint is {type(constraint).__name__}; expected a string, a dict or one of SciPy's classes"
        )


def constraints_in(given: Any) -> list[Any]:
    """One, or any collection of them."""
    several = isinstance(given, Iterable) and not isinstance(given, str | Mapping)
    return list(given) if several else [] if given is None else [given]


def forgive_overflows(problem: Problem) -> None:
    callers: list[Any] = [problem.function, *(values for values, _ in problem.constraints)]
    for caller in callers:
        if hasattr(caller, "function") and not isinstance(caller, Vectorized) and np.isinf(problem.bounds).any():
            caller.function = NanOnOverflow(caller.function)


def pose(problem: Problem, bounds: Any, x0: ArrayLike | None, constraints: Any, integrality: ArrayLike | None) -> None:
    """Completes a problem that has its objective."""
    if bounds is None and problem.function is not None and x0 is not None:
        bounds = (None, None)
    if bounds is not None or problem.function is not None:
        vars(problem).update(
            vars(variables_of(bounds, problem.dimension or (None if x0 is None else int(np.size(x0)))))
        )
        problem.dimension = len(problem.bounds)
    if integrality is not None:
        flags = floats(integrality, "integrality")
        if flags.ndim > 1 or flags.size not in (1, problem.dimension):
            raise ValueError(f"integrality has shape {flags.shape}; expected a flag for each pair of bounds")
        problem.integers = sorted(
            {*problem.integers, *np.flatnonzero(np.broadcast_to(flags, problem.dimension)).tolist()}
        )
    for constraint in constraints_in(constraints):
        add_constraint(problem, constraint, x0)
    forgive_overflows(problem)
