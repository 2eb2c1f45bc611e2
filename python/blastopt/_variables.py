"""Bounds in all their forms, with the names and kinds of the variables."""

import numbers
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from . import _core
from ._functions import Floats, floats, is_masked_array

KINDS = ["log", "int"]


@dataclass
class Variables:
    bounds: Floats
    names: list[str] = field(default_factory=list)
    logarithmic: list[int] = field(default_factory=list)
    integers: list[int] = field(default_factory=list)


def pairs(lower: Any, upper: Any, count: int, name: str) -> Floats:
    ends = [floats(lower, name), floats(upper, name)]
    if any(end.ndim > 1 or end.size not in (1, count) for end in ends):
        raise ValueError(f"{name} have shapes {ends[0].shape} and {ends[1].shape}; expected ({count},)")
    return np.column_stack([np.broadcast_to(end, count) for end in ends])


def split_range(given: Any) -> tuple[tuple[Any, Any], list[str]]:
    """Its ends, where SciPy writes None for an open one, and the words after them."""
    lower, upper, *kinds = given
    if kinds and not all(isinstance(kind, str) for kind in kinds):
        raise ValueError
    return (-np.inf if lower is None else lower, np.inf if upper is None else upper), kinds


def variables_of(bounds: Any, start_size: int | None = None) -> Variables:
    """With a starting point, one unnamed pair may stand for all the variables."""
    if hasattr(bounds, "lb") and hasattr(bounds, "ub"):
        size = max(np.size(bounds.lb), np.size(bounds.ub), start_size or 1)
        return Variables(pairs(bounds.lb, bounds.ub, size, "the bounds"))
    expected = "a (lower, upper) pair for each variable"
    names = list(bounds) if isinstance(bounds, Mapping) else []
    if not all(isinstance(name, str) for name in names):
        raise TypeError(f"bounds has the keys {names!r:.80}; expected the names of the variables")
    if hasattr(bounds, "__array__") and not is_masked_array(bounds):
        bounds = np.asarray(bounds)  # Going through a table gives its headings.
    ranges = []
    if not isinstance(bounds, np.ndarray) or bounds.dtype.kind == "O" or bounds.ndim == 1:
        try:
            given = list(bounds.values() if names else bounds)
            ends_only = all(end is None or isinstance(end, numbers.Real) for end in given[:2])
            ranges = [*map(split_range, [given] if start_size is not None and ends_only and not names else given)]
        except (TypeError, ValueError):
            raise ValueError(f"bounds is {bounds!r:.80}; expected {expected}") from None
        bounds = [ends for ends, _ in ranges]
    box = np.ascontiguousarray(floats(bounds, "bounds"))
    if box.ndim != 2 or box.shape[1] != 2 or not len(box):
        raise ValueError(f"bounds has shape {box.shape}; expected {expected}")
    copies = start_size if len(box) == 1 and start_size and not names else 1
    variables = Variables(box if copies == 1 else box.repeat(copies, axis=0), names)
    for variable, (_, kinds) in enumerate(ranges * copies):
        for kind in kinds:
            if kind not in KINDS:
                raise ValueError(_core.suggestion_for("kind of variable", kind, KINDS))
            (variables.logarithmic if kind == "log" else variables.integers).append(variable)
    return variables


def in_order(point: Any, bounds: Any) -> Any:
    """A point that is given by name, as a list. Any other stays as it is."""
    if not isinstance(bounds, Mapping) or not hasattr(point, "keys"):
        return point
    labels = list(point.keys())
    if not isinstance(point, Mapping) and not any(isinstance(label, str) for label in labels):
        return point  # A series that is only numbered.
    if set(labels) != set(bounds):
        raise ValueError(f"x0 has the names {labels!r:.80}; expected {list(bounds)!r:.80}")
    return [point[name] for name in bounds]
