"""The look that all figures share."""

import warnings
from typing import Any

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure

# Okabe and Ito's colours, which colour-blind readers can tell apart.
COLOURS = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000"]
DASHES = ["-", "--", ":", "-."]

matplotlib.rcParams.update(
    {
        "font.size": 9,
        "axes.titlesize": 10,
        "axes.spines.top": False,
        "axes.spines.right": False,
        "svg.hashsalt": "blastopt",
    }
)
warnings.filterwarnings("ignore", "Glyph .* missing from")


def plain(text: str) -> str:
    """Stops matplotlib from reading a label as mathematics."""
    return (text if len(text) <= 56 else f"{text[:28]}...{text[-25:]}").replace("$", r"\$")


def style_of(number: int) -> dict[str, Any]:
    return {"color": COLOURS[number % len(COLOURS)], "linestyle": DASHES[number // len(COLOURS) % len(DASHES)]}


def chart(title: str, across: str, up: str) -> tuple[Figure, Axes]:
    figure = Figure(figsize=(4.2, 3.4), layout="constrained")
    axes = figure.add_subplot(title=plain(title), xlabel=across, ylabel=up)
    axes.grid(color="#e6e9ee", linewidth=0.6)
    axes.set_axisbelow(True)
    return figure, axes


def add_legend(axes: Axes, labels: list[str], framed: bool = False) -> None:
    """Takes a label for each line. Given so, one that starts with an underscore is shown too."""
    legend = axes.legend(axes.get_lines()[:12], ["label"] * min(len(labels), 12), frameon=framed, fontsize=8)
    for text, label in zip(legend.get_texts(), labels, strict=False):
        text.set_text(plain(label))
