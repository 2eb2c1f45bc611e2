"""A sweep's folder, read as errors: distances from the optimum, so that lower is always better."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from .._functions import Floats

NEWEST_FORMAT = 1


class BadInput(Exception):
    pass


def check_version(path: Path, content: dict[str, Any]) -> dict[str, Any]:
    if content.get("format_version") != NEWEST_FORMAT:
        raise BadInput(
            f"'{path}' has format version {content.get('format_version')}; this blastopt reads up to {NEWEST_FORMAT}"
        )
    return content


@dataclass(slots=True)
class Run:
    evaluations: int
    seconds: float
    trace: Floats  # Rows of evaluations and value; the value becomes an error once the optimum is known.
    optima: str
    peak_scores: tuple[float, float] | None

    def final(self) -> float:
        return float(self.trace[-1, 1]) if len(self.trace) else np.inf


@dataclass
class Problem:
    facts: dict[str, Any]
    runs: dict[str, dict[int, Run]] = field(default_factory=dict)  # By algorithm, then by number.

    @property
    def title(self) -> str:
        moves = [
            f", {word} {self.facts[key]}"
            for word, key in (("shift", "shift_seed"), ("rotation", "rotate_seed"))
            if self.facts[key] is not None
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


def read_sweep(path: Path, manifest: dict[str, Any]) -> Sweep:
    problems = [Problem(facts) for facts in manifest["problems"]]
    cells = {cell["key"]: cell for cell in manifest["cells"]}
    with path.with_name("journal.csv").open(errors="replace") as journal:
        for line in journal:
            cells_of_line = line.split(",")
            if len(cells_of_line) != 13 or not line.endswith("\n") or cells_of_line[0] not in cells:
                continue  # The heading, or a line that a kill tore.
            key, number, _, evaluations, seconds, _, _, ratio, f1, trace, optima, _, _ = cells_of_line
            try:
                points = np.array(trace.split(), float).reshape(-1, 2)
                run = Run(
                    int(evaluations), float(seconds), points, optima, (float(ratio), float(f1)) if ratio else None
                )
                problems[cells[key]["problem"]].runs.setdefault(cells[key]["algorithm"], {})[int(number)] = run
            except ValueError:
                continue
    problems = [problem for problem in problems if problem.runs]
    if not problems:
        raise BadInput(f"the sweep in '{path.parent}' has no finished run")
    labels = dict.fromkeys(cell["algorithm"] for cell in manifest["cells"])
    algorithms = [label for label in labels if any(label in problem.runs for problem in problems)]
    for problem in problems:
        problem.runs = {
            label: dict(sorted(problem.runs[label].items())) for label in algorithms if label in problem.runs
        }
        problem.turn_values_into_errors()
    return Sweep(manifest, algorithms, problems, manifest["stop_within"])
