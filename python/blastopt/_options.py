"""Keyword arguments, turned into what the core's table of run options takes."""

import difflib
import os
from collections.abc import Callable, Iterable, Mapping
from typing import Any, NamedTuple, TypeVar

import numpy as np

from . import _core
from ._specs import floats

RunOptions = dict[str, Any]  # By the table's names. Numbers are text, so that the core's checks and messages apply.
Documented = TypeVar("Documented", bound=Callable[..., Any])


class Option(NamedTuple):
    name: str
    python_name: str
    kind: str
    help: str
    for_peaks: bool


FOR_FIND_PEAKS = [Option(*row) for row in _core.describe_options(False)]
FOR_MINIMIZE = [option for option in FOR_FIND_PEAKS if not option.for_peaks]
FOR_ASK_AND_TELL = [Option(*row) for row in _core.describe_options(True)]


def number_as_text(value: Any, name: str) -> str:
    array = floats(value, name)
    if array.size != 1:
        raise ValueError(f"{name} has shape {array.shape}; expected one real number")
    return repr(float(array.item()))


def count_as_text(value: Any, name: str) -> str:
    if name == "seed" and isinstance(value, np.random.Generator | np.random.RandomState):
        value = int.from_bytes(value.bytes(6), "little")
    return str(value)


CONVERTERS: dict[str, Callable[[Any, str], Any]] = {
    "flag": lambda value, _: bool(value),
    "text": lambda value, _: str(value),
    "path": lambda value, _: os.fspath(value),
    "count": count_as_text,
    "number": number_as_text,
    "point": lambda value, name: floats(value, name).ravel().tolist(),
    "settings": lambda value, _: [(str(key), str(setting)) for key, setting in (value or {}).items()],
}


def run_options(given: Mapping[str, Any], table: list[Option], other_names: Iterable[str] = ()) -> RunOptions:
    """None stands for the default. `other_names` are the caller's own arguments, for suggestions."""
    known = {option.python_name: option for option in table}
    for key in given.keys() - known.keys():
        nearest = difflib.get_close_matches(key, [*known, *other_names], 1, 0)[0]
        raise TypeError(f"unknown argument {key!r}; did you mean {nearest!r}?")
    return {
        known[key].name: CONVERTERS[known[key].kind](value, key) for key, value in given.items() if value is not None
    }


def listing(table: list[Option]) -> Callable[[Documented], Documented]:
    """Adds the options to a docstring."""

    def document(function: Documented) -> Documented:
        lines = "".join(f"\n    {option.python_name}: {option.help}" for option in table)
        function.__doc__ = f"{(function.__doc__ or '').rstrip()}\n{lines}\n"
        return function

    return document
