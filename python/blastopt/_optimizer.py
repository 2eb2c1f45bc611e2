"""Ask and tell."""

import threading
import warnings
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._functions import Batch, Floats, LinearValues, NonlinearValues, PointByPoint, WithArguments, values_for
from ._legacy import upgraded
from ._options import FOR_ASK_AND_TELL, RunOptions, listing, run_options
from ._result import Result, make_result
from ._specs import Problem, make_problem

# A pickle holds only plain data and the user's own functions, so that no private name is part of its format.
PICKLE_FORMAT_VERSION = 2
PICKLED_FIELDS = ("bounds", "maximize", "relations", "integers")

NEVER_CALLED = PointByPoint(float)


def pickled_constraint(values: Batch, bounds: Floats) -> dict[str, Any]:
    if isinstance(values, LinearValues):
        return {"matrix": values.matrix, "bounds": bounds}
    assert isinstance(values, NonlinearValues)
    call = values.function if isinstance(values.function, WithArguments) else WithArguments(values.function, ())
    return {"function": call.function, "args": call.args, "bounds": bounds}


def unpickled_constraint(fields: dict[str, Any]) -> tuple[Batch, Floats]:
    if "matrix" in fields:
        return LinearValues(fields["matrix"]), fields["bounds"]
    return NonlinearValues(WithArguments(fields["function"], fields["args"])), fields["bounds"]


@listing(FOR_ASK_AND_TELL)
class Optimizer:
    """A search whose points the caller evaluates. It pickles at any time.

    The arguments are those of `minimize`. With `goal="peaks"` it seeks all the optima, as `find_peaks` does.
    """

    __module__ = "blastopt"

    def __init__(
        self,
        method: str,
        bounds: Any,
        *,
        maximize: bool = False,
        constraints: Any = (),
        integrality: ArrayLike | None = None,
        **options: Any,
    ) -> None:
        stated = run_options(
            {"method": method, **options}, FOR_ASK_AND_TELL, ("maximize", "constraints", "integrality")
        )
        for option in FOR_ASK_AND_TELL:
            if option.for_peaks and stated.get(option.name) and stated.get("goal") != "peaks":
                raise ValueError(f"{option.python_name} is given; it needs goal='peaks'")
        self._open(
            make_problem("", NEVER_CALLED, bounds, options.get("x0"), maximize, constraints, integrality), stated
        )

    def _open(self, problem: Problem, options: RunOptions, state: bytes = b"") -> None:
        self._problem, self._options = problem, options
        self._search = _core.AskTell(problem, options, state)
        self._lock = threading.Lock()  # `tell` releases the GIL.

    def __getstate__(self) -> dict[str, Any]:
        problem = {name: getattr(self._problem, name) for name in PICKLED_FIELDS}
        problem["constraints"] = [pickled_constraint(*constraint) for constraint in self._problem.constraints]
        with self._lock:
            state = self._search.state()
        return {"version": PICKLE_FORMAT_VERSION, "problem": problem, "options": self._options, "state": state}

    def __setstate__(self, state: Any) -> None:
        pickled = upgraded(state)
        if pickled["version"] > PICKLE_FORMAT_VERSION:
            raise ValueError(
                f"the pickle has format version {pickled['version']}; this blastopt reads up to {PICKLE_FORMAT_VERSION}"
            )
        fields = pickled["problem"] | {"constraints": [*map(unpickled_constraint, pickled["problem"]["constraints"])]}
        self._open(Problem("", NEVER_CALLED, len(fields["bounds"]), **fields), pickled["options"], pickled["state"])
        if notice := self._search.notice():
            warnings.warn(f"{notice}, so ask again before you tell", stacklevel=2)

    def ask(self) -> Floats:
        """The points to evaluate, with shape (N, D): the same until `tell`, and none once the search is done."""
        with self._lock:
            return self._search.ask()

    def tell(self, values: ArrayLike) -> None:
        """Takes a value for each point that `ask` gave, in the same order."""
        with self._lock:
            if self._search.done():
                raise ValueError("tell was called, but the search is over")
            self._search.tell(np.ascontiguousarray(values_for(self._search.points_asked(), values, "values"), float))

    @property
    def done(self) -> bool:
        with self._lock:
            return self._search.done()

    @property
    def result(self) -> Result:
        """So far."""
        with self._lock:
            return make_result(self._search.result())
