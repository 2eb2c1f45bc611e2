"""Ask and tell."""

import threading
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._functions import Floats, PointByPoint, values_for
from ._result import Result, make_result
from ._specs import Machine, Problem, Search, make_machine, make_problem, make_search


class Optimizer:
    """A search whose points the caller evaluates. The options are those of `minimize`. It pickles at any time."""

    def __init__(
        self,
        method: str,
        bounds: Any,
        *,
        settings: Mapping[str, Any] | None = None,
        budget: float | None = None,
        target: float | None = None,
        time_limit: float | None = None,
        seed: int | np.random.Generator | np.random.RandomState | None = None,
        x0: ArrayLike | None = None,
        maximize: bool = False,
        constraints: Any = (),
        integrality: ArrayLike | None = None,
        polish: bool = False,
        backend: str = "auto",
        threads: int | None = None,
        precision: str = "f64",
    ) -> None:
        # The core never calls this problem's function.
        problem = make_problem("", PointByPoint(float), bounds, x0, maximize, constraints, integrality)
        search = make_search(method, settings, budget, target, time_limit, seed, x0, polish)
        self.__setstate__((problem, search, make_machine(backend, threads, precision), b""))

    def __getstate__(self) -> tuple[Problem, Search, Machine, bytes]:
        with self._lock:
            return (*self._specs, self._search.state())

    def __setstate__(self, state: tuple[Problem, Search, Machine, bytes]) -> None:
        self._specs = state[:3]
        self._search = _core.AskTell(*state)
        self._lock = threading.Lock()  # `tell` releases the GIL.

    def ask(self) -> Floats:
        """The points to evaluate, with shape (N, D): the same until `tell`, and none once the search is done."""
        with self._lock:
            return self._search.ask()

    def tell(self, values: ArrayLike) -> None:
        """Takes a value for each point that `ask` gave, in the same order."""
        with self._lock:
            if self._search.done():
                raise ValueError("tell was called, but the search is over")
            self._search.tell(np.ascontiguousarray(values_for(len(self._search.ask()), values, "values"), float))

    @property
    def done(self) -> bool:
        with self._lock:
            return self._search.done()

    @property
    def result(self) -> Result:
        """So far."""
        with self._lock:
            return make_result(self._search.result(), self._specs[1].target)
