"""SciPy's conventions, turned into the plain record of a problem that the core reads."""

import numbers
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
    NonlinearValues,
    WithArguments,
    is_masked_array,
    real_numbers,
    unpacked,
)
from ._legacy import Machine, Search  # noqa: F401 - old pickles look for them here
from ._warnings import warn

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


def floats(value: Any, name: str) -> Floats:
    return real_numbers(value, name, "real numbers").astype(float)


def path_or_empty(path: str | os.PathLike[str] | None) -> str:
    return "" if path is None else os.fspath(path)


def pairs(lower: Any, upper: Any, count: int, name: str) -> Floats:
    ends = [floats(lower, name), floats(upper, name)]
    if any(end.ndim > 1 or end.size not in (1, count) for end in ends):
        raise ValueError(f"{name} have shapes {ends[0].shape} and {ends[1].shape}; expected ({count},)")
    return np.column_stack([np.broadcast_to(end, count) for end in ends])


def box_of(bounds: Any, start_size: int | None = None) -> Floats:
    """With a starting point, one pair may stand for all the variables."""
    if hasattr(bounds, "lb") and hasattr(bounds, "ub"):
        return pairs(bounds.lb, bounds.ub, max(np.size(bounds.lb), np.size(bounds.ub), start_size or 1), "the bounds")
    expected = "a (lower, upper) pair for each variable"
    if hasattr(bounds, "__array__") and not is_masked_array(bounds):
        bounds = np.asarray(bounds)  # Going through a table gives its headings.
    if not isinstance(bounds, np.ndarray) or bounds.dtype.kind == "O" or bounds.ndim == 1:
        try:
            given = list(bounds)
            one_pair = start_size is not None and all(end is None or isinstance(end, numbers.Real) for end in given)
            # SciPy writes None for no bound, which the core then refuses by the variable's number.
            bounds = [
                (-np.inf if lower is None else lower, np.inf if upper is None else upper)
                for lower, upper in ([given] if one_pair else given)
            ]
        except (TypeError, ValueError):
            raise ValueError(f"bounds is {bounds!r:.80}; expected {expected}") from None
    box = np.ascontiguousarray(floats(bounds, "bounds"))
    if box.ndim != 2 or box.shape[1] != 2 or not len(box):
        raise ValueError(f"bounds has shape {box.shape}; expected {expected}")
    return box.repeat(start_size, axis=0) if len(box) == 1 and start_size else box


def nonlinear(function: Callable[[Floats], Any], lower: Any, upper: Any, problem: Problem) -> tuple[Batch, Floats]:
    if not problem.dimension or not np.isfinite(problem.bounds).all() or (np.diff(problem.bounds) < 0).any():
        # The core is about to refuse these bounds, and nothing may be called before that.
        return NonlinearValues(function), np.zeros((1, 2))
    middle = problem.bounds.mean(axis=1)
    middle[problem.integers] = np.rint(middle[problem.integers])
    count = real_numbers(function(middle), "what a constraint returned", "real numbers").size
    return NonlinearValues(function), pairs(lower, upper, count, "a constraint's bounds")


def add_constraint(problem: Problem, constraint: Any) -> None:
    if np.any(getattr(constraint, "keep_feasible", False)):
        warn("ignoring a constraint's keep_feasible: fun may be called at a point that could not be made feasible")
    if isinstance(constraint, str):
        problem.relations.append(constraint)
    elif isinstance(constraint, Mapping):
        kind = str(constraint.get("type")).lower()
        if kind not in ("eq", "ineq") or "fun" not in constraint:
            raise ValueError(f"a constraint is {constraint!r:.80}; expected a 'fun', and a 'type' of 'eq' or 'ineq'")
        function = WithArguments(constraint["fun"], unpacked(constraint.get("args")))
        problem.constraints.append(nonlinear(function, 0, 0 if kind == "eq" else np.inf, problem))
    elif hasattr(constraint, "fun") and hasattr(constraint, "lb"):
        problem.constraints.append(nonlinear(constraint.fun, constraint.lb, constraint.ub, problem))
    elif hasattr(constraint, "lb") and hasattr(constraint, "ub"):
        given: Any = constraint.A if hasattr(constraint, "A") else np.eye(problem.dimension)
        matrix = np.atleast_2d(floats(given.toarray() if hasattr(given, "toarray") else given, "a constraint's matrix"))
        if matrix.shape[1:] != (problem.dimension,):
            raise ValueError(f"a constraint's matrix has shape {matrix.shape}; expected {problem.dimension} columns")
        problem.constraints.append(
            (LinearValues(matrix), pairs(constraint.lb, constraint.ub, len(matrix), "a constraint's bounds"))
        )
    else:
        raise TypeError(
            f"a constraint is {type(constraint).__name__}; expected a string, a dict or one of SciPy's classes"
        )


def constraints_in(given: Any) -> list[Any]:
    """One, or any collection of them."""
    several = isinstance(given, Iterable) and not isinstance(given, str | Mapping)
    return list(given) if several else [] if given is None else [given]


def pose(problem: Problem, bounds: Any, x0: ArrayLike | None, constraints: Any, integrality: ArrayLike | None) -> None:
    """Completes a problem that has its objective."""
    if bounds is not None or problem.function is not None:
        problem.bounds = box_of(bounds, None if x0 is None else int(np.size(x0)))
        problem.dimension = len(problem.bounds)
    if integrality is not None:
        flags = floats(integrality, "integrality")
        if flags.ndim > 1 or flags.size not in (1, problem.dimension):
            raise ValueError(f"integrality has shape {flags.shape}; expected a flag for each pair of bounds")
        problem.integers = np.flatnonzero(np.broadcast_to(flags, problem.dimension)).tolist()
    for constraint in constraints_in(constraints):
        add_constraint(problem, constraint)
