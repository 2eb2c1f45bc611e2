"""The numbers behind a sweep's report."""

from collections.abc import Collection, Sequence

import numpy as np
from scipy import stats

from .._functions import Floats
from .sweep_data import Run


def errors_at(runs: Collection[Run], evaluations: Floats) -> Floats:
    """A row for each run: its best error by then, or infinity."""
    rows = np.empty((len(runs), len(evaluations)))
    for row, run in zip(rows, runs, strict=True):
        row[:] = np.append(np.inf, run.trace[:, 1])[np.searchsorted(run.trace[:, 0], evaluations, "right")]
    return rows


def evaluations_to(run: Run, targets: Floats) -> Floats:
    """Infinity for a target that it never reached."""
    return np.append(run.trace[:, 0], np.inf)[np.searchsorted(-run.trace[:, 1], -targets)]


def finals(runs: Collection[Run], accuracy: float) -> Floats:
    """Errors within the accuracy are ties, and a failure is the worst of all."""
    return np.clip([run.final() for run in runs], accuracy, np.finfo(float).max / 4)


def holm(p_values: Sequence[float]) -> Floats:
    order = np.argsort(p_values)
    adjusted = np.empty(len(order))
    adjusted[order] = np.maximum.accumulate(np.array(p_values, float)[order] * np.arange(len(order), 0, -1))
    return np.minimum(adjusted, 1)


def friedman(scores: Floats) -> tuple[Floats, float | None]:
    """Takes a row for each problem. The test needs three algorithms, two problems and some difference."""
    ranks = stats.rankdata(scores, axis=1)
    testable = scores.shape[0] > 1 and scores.shape[1] > 2 and np.ptp(ranks) > 0
    return ranks.mean(axis=0), float(stats.friedmanchisquare(*scores.T).pvalue) if testable else None


def rank_sum_test(a: Floats, b: Floats) -> tuple[float, float]:
    """The two-sided p-value, and the chance that a run of `a` beats one of `b`."""
    if np.ptp(np.concatenate([a, b])) == 0:
        return 1.0, 0.5
    result = stats.mannwhitneyu(a, b)
    return float(result.pvalue), 1 - float(result.statistic) / (len(a) * len(b))
