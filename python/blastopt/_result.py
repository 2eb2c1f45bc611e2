"""What a search returns."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ._functions import Floats


@dataclass(frozen=True, eq=False)
class Optimum:
    x: Floats
    fun: float


class Result(dict[str, Any]):
    """A dictionary whose keys are also attributes, as SciPy's OptimizeResult is."""

    x: Floats  # NaN if no finite value was found.
    fun: float
    success: bool
    message: str
    nfev: int  # Points, not batches.
    optima: list[Optimum]  # Distinct and best first.
    feasible: bool
    incremental: bool  # Whether only the terms that changed were evaluated.
    constr_violation: float
    stop: str
    seconds: float
    seed: int
    method: str
    backend: str

    def __getattr__(self, name: str) -> Any:
        try:
            return self[name]
        except KeyError:
            raise AttributeError(name) from None

    def __setattr__(self, name: str, value: Any) -> None:
        self[name] = value

    def __dir__(self) -> list[str]:
        return list(self)

    def __repr__(self) -> str:
        shown = {**self, "optima": f"{len(self.optima)} found"} if "optima" in self else self
        return "\n".join(f"{key:>16}: {value}" for key, value in shown.items())


MESSAGES = {
    "budget": "The budget is spent.",
    "target": "The target was reached.",
    "time-limit": "The time limit was reached.",
    "finished": "The search ran to its end.",
    "unbounded": "A value was infinitely good.",
    "callback": "The callback stopped the search.",
    "interrupted": "The search was interrupted.",
    "failed": "The search was cut short by an exception.",
    "running": "The search has not ended.",
}


def make_result(raw: dict[str, Any], target: float | None) -> Result:
    dimension = raw.pop("dimension")
    success = raw["feasible"] and raw["stop"] in ("budget", "target", "time-limit", "finished")
    message = MESSAGES[raw["stop"]]
    if not len(raw["x"]):
        raw["x"] = np.full(dimension, np.nan)
        message += " No finite value was found."
    elif not raw["feasible"]:
        message += f" The best point is infeasible, by {raw['constr_violation']:.3g}."
    elif success and target is not None and raw["stop"] != "target":
        success = False
        message += " The target was not reached."
    raw["optima"] = [Optimum(x, fun) for x, fun in raw["optima"]]
    return Result(message=message, success=success, **raw)
