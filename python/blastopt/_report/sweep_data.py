"""A sweep's folder, read as errors: distances from the optimum, so that lower is always better."""

import json
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from .. import _core
from .._functions import Floats


class BadInput(Exception):
    pass


@dataclass(slots=True)
class Run:
    evaluations: int
    seconds: float
    trace: Floats  # Rows of evaluations and value; the value becomes an error once the optimum is known.
    optima: str
    peak_scores: tuple[float, float] | None
    revision: int | None  # None if it threw, and so has no result.

    def final(self) -> float:
        return float(self.trace[-1, 1]) if len(self.trace) else np.inf


@dataclass
class Problem:
    facts: dict[str, Any]
    runs: dict[str, dict[int, Run]] = field(default_factory=dict)  # By algorithm, then by number.
    constrained: bool = False

    @property
    def title(self) -> str:
        moves = [
            f", {word} {self.facts[key]}"
            for word, key in (("instance", "instance"), ("shift", "shift_seed"), ("rotation", "rotate_seed"))
            if self.facts.get(key) is not None
        ]
        return f"{self.facts['label']}, D = {self.facts['dimension']}{''.join(moves)}"

    def turn_values_into_errors(self) -> None:
        sign = -1 if self.facts["maximize"] else 1
        traces = [run.trace for runs in self.runs.values() for run in runs.values() if len(run.trace)]
        ends = [sign * trace[-1, 1] for trace in traces if np.isfinite(trace[-1, 1])]
        best = min(ends, default=0) if self.facts["best"] is None else sign * self.facts["best"]
        for trace in traces:
            trace[:, 1] = np.maximum(sign * trace[:, 1] - best, 0)


@dataclass
class Sweep:
    manifest: dict[str, Any]
    algorithms: list[str]
    problems: list[Problem]  # Those with a run.
    stop_within: float | None
    warnings: list[str]


def read_sweep(folder: Path) -> Sweep:
    try:
        text, records, warnings = _core.read_sweep(str(folder))
    except ValueError as error:
        raise BadInput(str(error)) from None
    manifest = json.loads(text)
    if manifest is None:
        raise BadInput(f"'{folder}' has no sweep.json")
    problems = [Problem(facts) for facts in manifest["problems"]]
    cells = {cell["key"]: cell for cell in manifest["cells"]}
    for cell in cells.values():
        problems[cell["problem"]].constrained = "--constraint=" in cell["command"]
    for key, number, evaluations, seconds, ratio, f1, trace, optima, revision in records:
        if key in cells:
            points = np.array(trace.split(), float).reshape(-1, 2)
            run = Run(evaluations, seconds, points, optima, (float(ratio), float(f1)) if ratio else None, revision)
            problems[cells[key]["problem"]].runs.setdefault(cells[key]["algorithm"], {})[number] = run
    problems = [problem for problem in problems if problem.runs]
    if not problems:
        raise BadInput(f"the sweep in '{folder}' has no finished run")
    labels = dict.fromkeys(cell["algorithm"] for cell in manifest["cells"])
    algorithms = [label for label in labels if any(label in problem.runs for problem in problems)]
    for problem in problems:
        problem.runs = {
            label: dict(sorted(problem.runs[label].items())) for label in algorithms if label in problem.runs
        }
        problem.turn_values_into_errors()
    return Sweep(manifest, algorithms, problems, manifest["stop_within"], warnings)
