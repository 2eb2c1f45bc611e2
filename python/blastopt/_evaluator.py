"""Function: the batch evaluator, for any algorithm."""

import os
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._arrays import evaluate_on_gpu, host_points, is_on_gpu, shared_with_numpy
from ._functions import Floats, floats
from ._options import FOR_MINIMIZE, run_options, whole_number
from ._result import Optimum
from ._specs import Problem
from ._variables import Variables, variables_of

PICKLE_FORMAT_VERSION = 1


def read_only(array: Floats) -> Floats:
    array.flags.writeable = False
    return array


class Function:
    """A built-in, a function of a suite or a formula, prepared once and then called on a point or a batch.

    The arguments mean what the command's flags of those names mean. It pickles, threads may share it, and `minimize`
    and `find_peaks` take it with its box.
    """

    __module__ = "blastopt"

    def __init__(
        self,
        fun: str,
        dim: int | None = None,
        *,
        instance: int | None = None,
        bounds: Any = None,
        maximize: bool = False,
        shift: ArrayLike | None = None,
        shift_seed: int | None = None,
        rotate_seed: int | None = None,
        data_dir: str | os.PathLike[str] | None = None,
        backend: str = "auto",
        threads: int | None = None,
        precision: str = "f64",
    ) -> None:
        if not isinstance(fun, str):
            raise TypeError(f"fun is {type(fun).__name__}; expected a built-in's name or a formula")
        dimension = 0 if dim is None else whole_number(dim, "dim", 1)
        variables = Variables(np.empty((0, 2))) if bounds is None else variables_of(bounds, 1)
        if len(variables.bounds) == 1 and (variables.logarithmic or variables.integers):
            variables = variables_of(bounds, dimension or 1)
        counts = {"instance": instance, "shift_seed": shift_seed, "rotate_seed": rotate_seed}
        self._prepare(
            {
                "name": fun,
                "dimension": dimension,
                **vars(variables),
                "maximize": bool(maximize),
                "shift": [] if shift is None else floats(shift, "shift").ravel().tolist(),
                # A worker that unpickles it may have another working folder.
                "data_dir": str(Path(data_dir).resolve()) if data_dir else "",
                **{name: None if count is None else str(count) for name, count in counts.items()},
            },
            {"backend": backend, "threads": threads, "precision": precision},
        )

    def _prepare(self, stated: dict[str, Any], machine: dict[str, Any]) -> None:
        self._stated, self._machine = stated, machine
        self._prepared = _core.Function(Problem(function=None, **stated), run_options(machine, FOR_MINIMIZE))
        self._evaluate = self._prepared.evaluate

    def __getstate__(self) -> dict[str, Any]:
        return {
            "version": PICKLE_FORMAT_VERSION,
            "problem": self._stated,
            "machine": self._machine,
            "evaluations": self.evaluations,
            "attributes": {key: value for key, value in vars(self).items() if key not in OWN_ATTRIBUTES},
        }

    def __setstate__(self, state: dict[str, Any]) -> None:
        if state["version"] > PICKLE_FORMAT_VERSION:
            raise ValueError(
                f"the pickle has format version {state['version']}; this blastopt reads up to {PICKLE_FORMAT_VERSION}"
            )
        self._prepare(state["problem"], state["machine"])
        self.evaluations = state["evaluations"]
        vars(self).update(state["attributes"])

    def __call__(self, points: Any, out: Any = None) -> Any:
        """A float for a point, or an array for a batch of shape (N, dim), which goes into `out` if that is given.

        An array of float64 or float32 is not copied. The values of a CUDA array stay on its GPU.
        """
        values = self._evaluate(points, out) if type(points) is np.ndarray else None
        return self._evaluate_any(points, out) if values is None else values

    def _evaluate_any(self, points: Any, out: Any) -> Any:
        expected = f"real numbers of shape ({self.dim},) or (N, {self.dim})"
        on_gpu = is_on_gpu(points)
        if not on_gpu:
            points = np.atleast_1d(host_points(points, expected))
        shape = tuple(points.shape)
        if shape[-1:] != (self.dim,) or len(shape) > 2:
            hint = ". It takes a row for each point, so try points.T" if shape[:-1] == (self.dim,) else ""
            raise ValueError(f"points has shape {shape}; expected {expected}{hint}")
        if out is not None and is_on_gpu(out) != on_gpu:
            raise ValueError("only one of points and out is on a GPU; the values stay where the points are")
        if on_gpu:
            return evaluate_on_gpu(self._prepared, points, out, self._machine["precision"].replace("f", "float"))
        if out is None:
            return self._evaluate(points, None)
        room = shared_with_numpy(out)
        if not isinstance(room, np.ndarray) or room.dtype not in (np.float64, np.float32):
            raise TypeError(
                f"out is {getattr(room, 'dtype', type(room).__name__)}; expected an array of float64 or float32"
            )
        if room.shape != shape[:-1]:
            raise ValueError(f"out has shape {room.shape}; expected {shape[:-1]}")
        if self._evaluate(np.atleast_2d(points), np.atleast_1d(room)) is None:
            raise ValueError("out is read-only or not aligned; the values cannot be written there")
        return out

    @property
    def name(self) -> str:
        return str(self._stated["name"])

    @property
    def dim(self) -> int:
        return self._prepared.dimension

    @property
    def maximize(self) -> bool:
        """Whether its optimum is its highest value."""
        return self._prepared.maximize

    @cached_property
    def bounds(self) -> Floats | None:
        """A (lower, upper) row for each variable; None for a formula that was given none."""
        box = self._prepared.bounds()
        return None if box is None else read_only(box)

    def _ranges(self) -> Any:
        """Its bounds as `minimize` takes them, with the names and kinds of its variables."""
        kinds = {"log": self._stated.get("logarithmic"), "int": self._stated.get("integers")}
        names = self._stated.get("names")
        if self.bounds is None or not (names or any(kinds.values())):
            return self.bounds
        ranges = [
            (*ends, *(kind for kind, own in kinds.items() if own and variable in own))
            for variable, ends in enumerate(self.bounds.tolist())
        ]
        return dict(zip(names, ranges, strict=True)) if names else ranges

    @cached_property
    def optimum(self) -> Optimum | None:
        """One of the global optima; None if none is known in the box, as for a formula."""
        known = self._prepared.optimum()
        return None if known is None else Optimum(read_only(known[0]), known[1])

    @property
    def evaluations(self) -> int:
        """The points evaluated so far, by calls and by `minimize` and `find_peaks`. It may be set."""
        return self._prepared.evaluations

    @evaluations.setter
    def evaluations(self, count: int) -> None:
        self._prepared.evaluations = whole_number(count, "evaluations", 0)

    def __repr__(self) -> str:
        counts = [
            f", {key}={self._stated[key]}" for key in ("instance", "shift_seed", "rotate_seed") if self._stated[key]
        ]
        return f"Function({self.name!r}, dim={self.dim}{''.join(counts)})"


# Any others are a subclass's, and are pickled as they are.
OWN_ATTRIBUTES = ("_stated", "_machine", "_prepared", "_evaluate", "bounds", "optimum")
