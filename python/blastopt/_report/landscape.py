"""A problem in two dimensions, with the optima that were found."""

import sys
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from .._evaluator import Function
from .._functions import Floats
from .charts import add_legend, chart, style_of
from .page import Cell, Page

GRID = 240


def values_on(problem: dict[str, Any], points: Floats) -> Floats | None:
    """None if it cannot be evaluated. A file's own command is never run."""
    if problem["kind"] not in ("function", "expr"):
        return None
    keys = ("instance", "shift", "shift_seed", "rotate_seed", "data_dir")
    stated: dict[str, Any] = {key: problem.get(key) for key in keys}
    names, bounds = problem.get("names"), problem["bounds"]
    stated["bounds"] = dict(zip(names, bounds, strict=True)) if names else bounds
    try:
        values: Floats = Function(problem["text"], 2, **stated)(points)
    except (ValueError, OSError) as error:
        print(f"blastopt: a landscape is left blank: {error}", file=sys.stderr)
        return None
    return values


def shown_box(problem: dict[str, Any], found: dict[str, Floats]) -> Floats:
    """An open end, which is null, is drawn a little beyond the optima."""
    box = np.broadcast_to(np.array(problem["bounds"], float), (2, 2)).copy()
    for variable, ends in enumerate(box):
        known = np.concatenate([ends[np.isfinite(ends)], *(points[:, variable] for points in found.values())])
        least, most = (known.min(), known.max()) if len(known) else (0, 0)
        margin = (most - least) or abs(most) or 1
        beyond = (least / 10, most * 10) if is_logarithmic(problem, variable) else (least - margin, most + margin)
        ends[:] = np.where(np.isfinite(ends), ends, beyond)
    return box


def is_logarithmic(problem: dict[str, Any], variable: int) -> bool:
    return variable + 1 in problem.get("logarithmic", [])


def draw_landscape(title: str, problem: dict[str, Any], found: dict[str, Floats]) -> Figure:
    figure, axes = chart(title, *(problem.get("names") or ("x1", "x2")))
    axes.grid(False)
    box, logs = shown_box(problem, found), [is_logarithmic(problem, variable) for variable in range(2)]
    across, up = (
        (np.geomspace if log else np.linspace)(lower, upper, GRID)
        for (lower, upper), log in zip(box, logs, strict=True)
    )
    for set_scale, log in zip((axes.set_xscale, axes.set_yscale), logs, strict=True):
        if log:
            set_scale("log")
    values = (
        values_on(problem, np.stack(np.meshgrid(across, up), axis=-1).reshape(-1, 2))
        if np.ptp(box, axis=1).all()
        else None
    )
    if values is not None:
        # Shading by rank shows the basins whatever the scale of the values.
        costs = -values if problem["maximize"] else values
        shade = np.where(np.isnan(costs), np.nan, np.searchsorted(np.sort(costs), costs)).reshape(GRID, GRID)
        greys: dict[str, Any] = {"cmap": "gray", "vmin": -2 * GRID**2, "vmax": GRID**2}
        if any(logs):
            axes.pcolormesh(across, up, shade[:-1, :-1], rasterized=True, **greys)
        else:
            axes.imshow(shade, origin="lower", extent=(*box[0], *box[1]), aspect="auto", **greys)
        if np.unique(shade[np.isfinite(shade)]).size > 8:
            levels = np.array([0.01, 0.05, 0.15, 0.3, 0.5, 0.75]) * GRID**2
            axes.contour(across, up, shade, levels, colors="white", linewidths=0.5)
    for number, points in enumerate(found.values()):
        axes.plot(
            *points.T,
            "ox+s^vD1"[number % 8],
            color=style_of(number)["color"],
            markerfacecolor="none",
            markersize=7,
            markeredgewidth=1.6,
            clip_on=False,
        )
    if len(found) > 1:
        add_legend(axes, list(found), framed=True)
    return figure


def report_result(page: Page, result: dict[str, Any]) -> None:
    page.section(
        f"{result['function']}",
        f"{len(result['optima'])} optima, found by {result['algorithm']} in {result['evaluations']:,} evaluations "
        f"with seed {result['seed']}.",
    )
    if result["dimension"] == 2:
        points = np.array([optimum["x"] for optimum in result["optima"]], float).reshape(-1, 2)
        page.figures([(result["function"], draw_landscape(result["function"], result["problem"], {"optima": points}))])
    names = result.get("names") or [f"x{k + 1}" for k in range(min(result["dimension"], 10))]
    rows: list[list[Cell]] = [[optimum["f"], *optimum["x"][: len(names)]] for optimum in result["optima"]]
    page.table(f"optima-{len(page.sections)}", ["f", *names], rows, digits=9)
