"""Keyword arguments, turned into what the core's table of run options takes."""

import numbers
import os
from collections.abc import Callable, Iterable, Mapping
from typing import Any, NamedTuple, TypeVar

import numpy as np

from . import _core
from ._functions import floats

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

# SciPy's words for our options.
ALIASES = {"maxfev": "budget", "maxfun": "budget", "rng": "seed"}


def number_as_text(value: Any, name: str) -> str:
    array = floats(value, name)
    if array.size != 1:
        raise ValueError(f"{name} has shape {array.shape}; expected one real number")
    return repr(float(array.item()))


def count_as_text(value: Any, name: str) -> str:
    if name in ("seed", "rng") and not isinstance(value, numbers.Real | str) and getattr(value, "shape", None) != ():
        source = value if isinstance(value, np.random.RandomState) else np.random.default_rng(value)
        value = int.from_bytes(source.bytes(6), "little")
    return str(value)


def whole_number(value: Any, name: str, least: int) -> int:
    """For a count that the core does not see."""
    if not isinstance(value, numbers.Real) or value < least or value % 1 != 0:
        raise ValueError(f"{name} is {value!r}; it must be a whole number from {least} up")
    return int(float(value))


CONVERTERS: dict[str, Callable[[Any, str], Any]] = {
    "flag": lambda value, _: bool(value),
    "text": lambda value, _: str(value),
    "path": lambda value, _: os.fspath(value),
    "count": count_as_text,
    "number": number_as_text,
    "point": lambda value, name: floats(value, name).ravel().tolist(),
    "settings": lambda value, _: [(str(key), str(setting)) for key, setting in (value or {}).items()],
}


def unknown_arguments(given: Iterable[str], table: list[Option], other_names: Iterable[str]) -> dict[str, str]:
    """What to say of each. `other_names` are the caller's own arguments, for suggestions."""
    known = [option.python_name for option in table]
    return {
        key: _core.suggestion_for("argument", key, [*known, *other_names])
        for key in given
        if ALIASES.get(key, key) not in known
    }


def run_options(given: Mapping[str, Any], table: list[Option], other_names: Iterable[str] = ()) -> RunOptions:
    """None stands for the default, and so does infinity for one of SciPy's limits."""
    known = {option.python_name: option for option in table}
    options: RunOptions = {}
    for key, value in given.items():
        option = known.get(ALIASES.get(key, key))
        if option is None:
            raise TypeError(unknown_arguments([key], table, other_names)[key])
        if value is None or (key in ALIASES and isinstance(value, float) and value == np.inf):
            continue
        if option.name in options:
            raise TypeError(f"{option.python_name} is given twice, once under SciPy's name for it")
        options[option.name] = CONVERTERS[option.kind](value, key)
    return options


def listing(table: list[Option]) -> Callable[[Documented], Documented]:
    """Adds the options to a docstring."""

    def document(function: Documented) -> Documented:
        lines = "".join(f"\n    {option.python_name}: {option.help}" for option in table)
        function.__doc__ = f"{(function.__doc__ or '').rstrip()}\n{lines}\n"
        return function

    return document
