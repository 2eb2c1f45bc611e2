"""The report on a timing study."""

from typing import Any

from matplotlib.figure import Figure

from .charts import add_legend, chart, style_of
from .page import Page

Row = dict[str, Any]

MOST_SERIES = 40


def machine_of(row: Row) -> str:
    if row["threads"] is None:
        return str(row["backend"]) + (" (on the CPU)" if row["processor"] == "cpu" else "")
    return f"{row['backend']}, {row['threads']} thread{'s' * (row['threads'] > 1)}"


def draw_curves(title: str, rows: list[Row], machines: list[str], key: str, name: str) -> Figure:
    figure, axes = chart(title, "batch size", name)
    lines: dict[tuple[str, str], list[Row]] = {}
    for row in rows:
        lines.setdefault((machine_of(row), row["precision"]), []).append(row)
    for (machine, precision), own in lines.items():
        axes.plot(
            [row["batch"] for row in own],
            [row[key] for row in own],
            marker="o",
            markersize=3,
            color=style_of(machines.index(machine))["color"],
            linestyle="-" if precision == "f64" else "--",
        )
    add_legend(axes, [f"{machine}, {precision}" for machine, precision in lines])
    axes.set(xscale="log", yscale="log")
    return figure


def report_study(page: Page, study: dict[str, Any]) -> None:
    system, rows = study["system"], study["rows"]
    on_gpu = any(row["processor"] == "gpu" for row in rows)
    page.introduction += (
        f" A timing study on {system['cpu']} with {system['cores']} cores, built by {system['compiler']}. "
    )
    page.introduction += f"GPU: {system['gpu']}." if on_gpu else "No GPU was timed."
    machines = list(dict.fromkeys(map(machine_of, rows)))
    series: dict[str, list[Row]] = {}
    for row in rows:
        series.setdefault(f"{row['task']}, {row['function']}, D = {row['dimension']}", []).append(row)
    drawn = list(series.items())[:MOST_SERIES]
    cut = f" Only the first {MOST_SERIES} series are drawn." if len(series) > MOST_SERIES else ""

    page.section("Throughput", f"From the median of {study['repeats']} samples.{cut}")
    page.figures(
        [
            (f"throughput {title}", draw_curves(title, own, machines, "points_per_second", "points a second"))
            for title, own in drawn
        ]
    )
    key, baseline = (
        ("speedup_over_scalar", "one scalar thread")
        if rows[0]["speedup_over_scalar"]
        else ("speedup_over_best_cpu", "the best CPU back end")
    )
    if rows[0][key]:
        page.section("Speed-up", f"Over {baseline}, in the same precision.")
        page.figures(
            [(f"speed-up {title}", draw_curves(title, own, machines, key, "speed-up")) for title, own in drawn]
        )
    if study["gpu_overtakes"]:
        page.section("Where the GPU overtakes", "The smallest batch from which it beats every CPU back end.")
        page.table(
            "gpu-overtakes", list(study["gpu_overtakes"][0]), [list(row.values()) for row in study["gpu_overtakes"]]
        )
    page.section("Times", "In seconds for one batch, or for one run.")
    page.table("times", list(rows[0]), [list(row.values()) for row in rows])
