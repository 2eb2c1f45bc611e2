"""The report on a sweep."""

import sys
from collections import Counter
from itertools import combinations

import numpy as np
from matplotlib.figure import Figure

from .charts import add_legend, chart, style_of
from .landscape import draw_landscape
from .page import Cell, Page
from .statistics import errors_at, evaluations_to, finals, friedman, holm, rank_sum_test
from .sweep_data import Problem, Sweep

MOST_FIGURES = 48
MOST_LANDSCAPES = 12
MOST_COMPARED = 12


def draw_convergence(problem: Problem, algorithms: list[str], accuracy: float) -> Figure:
    figure, axes = chart(problem.title, "evaluations", "error")
    last = max(run.evaluations for runs in problem.runs.values() for run in runs.values())
    grid = np.geomspace(1, max(last, 2), 90).round()
    for label, runs in problem.runs.items():
        errors = np.maximum(errors_at(runs.values(), grid), accuracy / 10)
        low, middle, high = np.quantile(np.minimum(errors, 1e300), [0.25, 0.5, 0.75], axis=0)
        style = style_of(algorithms.index(label))
        axes.plot(grid, np.where(middle < 1e200, middle, np.nan), linewidth=1.5, **style)
        axes.fill_between(
            grid, low, np.where(high < 1e200, high, np.nan), color=style["color"], alpha=0.18, linewidth=0
        )
    add_legend(axes, list(problem.runs))
    axes.axhline(accuracy, color="#9aa3af", linewidth=0.8, linestyle=":")
    axes.set_xlim(1, grid[-1])  # There may be no finite error to draw.
    axes.set(xscale="log", yscale="log")
    return figure


def draw_ecdf(title: str, problems: list[Problem], algorithms: list[str], accuracy: float) -> Figure:
    figure, axes = chart(title, "evaluations / dimension", "share of targets reached")
    targets = np.geomspace(max(100, 100 * accuracy), accuracy, 51)
    last = max(
        run.evaluations / p.facts["dimension"] for p in problems for runs in p.runs.values() for run in runs.values()
    )
    grid = np.geomspace(1, max(last, 2), 200)
    present = [label for label in algorithms if any(label in problem.runs for problem in problems)]
    for label in present:
        times = np.sort(
            [
                evaluations_to(run, targets) / p.facts["dimension"]
                for p in problems
                for run in p.runs.get(label, {}).values()
            ],
            axis=None,
        )
        axes.plot(
            grid,
            np.searchsorted(times, grid * (1 + 1e-12), "right") / len(times),
            linewidth=1.5,
            **style_of(algorithms.index(label)),
        )
    add_legend(axes, present)
    axes.set(xscale="log", ylim=(0, 1.02))
    return figure


def add_results(page: Page, sweep: Sweep, accuracy: float) -> None:
    page.section(
        "Results",
        f"A run succeeds with an error of at most {accuracy:g}. The expected evaluations to success count those of "
        "failed runs too.",
    )
    rows: list[list[Cell]] = []
    peaks: list[list[Cell]] = []
    for problem in sweep.problems:
        for label, runs in problem.runs.items():
            errors = np.array([run.final() for run in runs.values()])
            spent = sum(min(evaluations_to(run, np.array([accuracy]))[0], run.evaluations) for run in runs.values())
            successes = int((errors <= accuracy).sum())
            rows.append(
                [
                    problem.title,
                    label,
                    len(runs),
                    100 * successes / len(runs),
                    float(spent / successes) if successes else None,
                    float(errors.min()),
                    float(np.median(errors)),
                    float(errors.max()),
                    float(np.mean([run.seconds for run in runs.values()])),
                ]
            )
            if scores := [run.peak_scores for run in runs.values() if run.peak_scores]:
                peaks.append([problem.title, label, *np.mean(scores, axis=0).tolist()])
    page.table(
        "results",
        [
            "problem",
            "algorithm",
            "runs",
            "success %",
            "evaluations to success",
            "best error",
            "median error",
            "worst error",
            "seconds",
        ],
        rows,
    )
    if peaks:
        page.section(
            "Peaks",
            "The share of the global optima found within 1e-5, and its harmonic mean with the share of reported "
            "points that are such.",
        )
        for label in sweep.algorithms:
            if own := [row[2:] for row in peaks if row[1] == label]:
                peaks.append(["mean", label, *np.mean(np.array(own, float), axis=0).tolist()])
        page.table("peaks", ["problem", "algorithm", "peak ratio", "F1"], peaks)


def add_ranks(page: Page, sweep: Sweep, labels: list[str], accuracy: float) -> list[str]:
    """Returns the algorithms, best first."""
    whole = [problem for problem in sweep.problems if all(label in problem.runs for label in labels)]
    if not whole:
        return labels
    ranks, p_value = friedman(
        np.array([[np.median(finals(p.runs[label].values(), accuracy)) for label in labels] for p in whole])
    )
    test = (
        "Friedman's test needs three algorithms, two problems and some difference."
        if p_value is None
        else f"Friedman's test gives p = {p_value:.3g}."
    )
    page.section(
        "Ranks",
        f"By median error on each of {len(whole)} problems; 1 is best, and errors within the accuracy tie. {test}",
    )
    order = np.argsort(ranks, kind="stable")
    page.table("ranks", ["algorithm", "mean rank"], [[labels[k], float(ranks[k])] for k in order])
    return [labels[k] for k in order]


def add_pairs(page: Page, sweep: Sweep, ranked: list[str], accuracy: float) -> None:
    which = (
        f"each pair of the best {MOST_COMPARED} algorithms"
        if len(ranked) > MOST_COMPARED
        else "each pair of algorithms"
    )
    page.section(
        "Pairwise tests",
        f"Mann-Whitney tests of the final errors of {which}, with Holm's correction over each problem's pairs, at "
        "the 5% level.",
    )
    rows: list[list[Cell]] = []
    scores = {pair: [0, 0, 0] for pair in combinations(ranked[:MOST_COMPARED], 2)}
    for problem in sweep.problems:
        errors = {label: finals(runs.values(), accuracy) for label, runs in problem.runs.items()}
        tests = {(a, b): rank_sum_test(errors[a], errors[b]) for a, b in scores if a in errors and b in errors}
        for ((a, b), (p_value, chance)), adjusted in zip(
            tests.items(), holm([p for p, _ in tests.values()]), strict=True
        ):
            outcome = 1 if adjusted >= 0.05 else 0 if chance > 0.5 else 2
            scores[a, b][outcome] += 1
            rows.append([problem.title, a, b, p_value, float(adjusted), (a, "neither", b)[outcome]])
    page.table(
        "wins",
        ["first", "second", "first wins", "no difference", "second wins"],
        [[*pair, *score] for pair, score in scores.items()],
    )
    page.table("pairs", ["problem", "first", "second", "p", "p (Holm)", "better"], rows)


def add_figures(page: Page, sweep: Sweep, accuracy: float) -> None:
    page.section(
        "Targets reached",
        f"The empirical distribution of the evaluations to each of 51 targets, down to an error of {accuracy:g}, "
        "over all runs.",
    )
    groups = {"All problems": sweep.problems}
    for problem in sorted(sweep.problems, key=lambda p: p.facts["dimension"]):
        groups.setdefault(f"D = {problem.facts['dimension']}", []).append(problem)
    chosen = list(groups.items())[: 1 if len(groups) == 2 else 12]
    page.figures(
        [(f"ECDF {title}", draw_ecdf(title, problems, sweep.algorithms, accuracy)) for title, problems in chosen]
    )

    cut = f" Only the first {MOST_FIGURES} problems are drawn." if len(sweep.problems) > MOST_FIGURES else ""
    page.section(
        "Convergence",
        f"The median error, in a band from the first quartile to the third. The dotted line is the accuracy.{cut}",
    )
    page.figures([(p.title, draw_convergence(p, sweep.algorithms, accuracy)) for p in sweep.problems[:MOST_FIGURES]])

    landscapes = []
    for problem in [p for p in sweep.problems if p.facts["dimension"] == 2][:MOST_LANDSCAPES]:
        found = {
            label: np.array(next(iter(runs.values())).optima.split(), float).reshape(-1, 2)
            for label, runs in problem.runs.items()
        }
        landscapes.append((f"landscape {problem.title}", draw_landscape(problem.title, problem.facts, found)))
    if landscapes:
        page.section("Landscapes", "The optima that each algorithm's first run found. Darker is better.")
        page.figures(landscapes)


def add_revisions(page: Page, sweep: Sweep) -> None:
    """Says nothing if each algorithm has only one."""
    seen: dict[str, set[int]] = {label: set() for label in sweep.algorithms}
    rows: list[list[Cell]] = []
    for problem in sweep.problems:
        for label, runs in problem.runs.items():
            counts = Counter(run.revision for run in runs.values() if run.revision is not None)
            seen[label].update(counts)
            if len(counts) > 1:
                rows.append([problem.title, label, ", ".join(f"{counts[r]} of revision {r}" for r in sorted(counts))])
    if mixed := [label for label, revisions in seen.items() if len(revisions) > 1]:
        page.section(
            "Mixed revisions",
            f"The runs of {', '.join(mixed)} come from more than one revision of the algorithm, and the figures below "
            "pool them. 'blastopt sweep --redo-older' makes the older ones again.",
        )
    if rows:
        page.table("mixed-revisions", ["problem", "algorithm", "runs"], rows)


def report_sweep(page: Page, sweep: Sweep, accuracy: float) -> None:
    manifest = sweep.manifest
    finished = sum(len(runs) for problem in sweep.problems for runs in problem.runs.values())
    planned = len(manifest["cells"]) * manifest["runs"]
    page.introduction = (
        f"{finished:,} of {planned:,} runs, of {len(sweep.algorithms)} algorithms "
        f"on {len(sweep.problems)} problems. "
        "An error is the distance in value from the known optimum, or from the best value found where none is known."
    )
    if finished < planned:
        for warning in sweep.warnings:
            print(f"blastopt: {warning}", file=sys.stderr)
    add_revisions(page, sweep)
    inside = {cell["algorithm"] for cell in manifest["cells"] if cell.get("looks_inside")}
    if inside:
        page.section(
            "Algorithms that look inside",
            f"The runs of {', '.join(sorted(inside))} look inside the objective: an evaluation is a pass over all its "
            "terms, and tells each group of variables how it did. That is worth far more than one value, so they are "
            "left out of the ranks and the pairwise tests.",
        )
    add_figures(page, sweep, accuracy)
    add_results(page, sweep, accuracy)
    compared = [label for label in sweep.algorithms if label not in inside]
    if len(compared) > 1:
        add_pairs(page, sweep, add_ranks(page, sweep, compared, accuracy), accuracy)
    page.section(
        "Plan", "; ".join(f"blastopt {s['version']}, {s['compiler']}, {s['cpu']}" for s in manifest["systems"])
    )
    page.listing(manifest["plan"])
