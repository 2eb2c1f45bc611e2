"""The page and its files. Users' text is escaped here, once for each kind of file."""

import base64
import csv
import html
import io
import re
from collections.abc import Sequence
from pathlib import Path

from matplotlib.figure import Figure

Cell = str | int | float | None

MOST_ROWS_SHOWN = 300

STYLE = """
body { font: 16px/1.5 system-ui, sans-serif; color: #1c2430; margin: 0 auto; max-width: 1180px; padding: 2rem; }
h1 { margin: 0 0 .3rem; font-size: 2rem; }
h2 { margin: 2.6rem 0 .3rem; padding-top: 1rem; border-top: 1px solid #d8dde4; font-size: 1.3rem; }
p, nav { color: #4a5565; margin: .4rem 0 1rem; max-width: 60rem; }
nav a { margin-right: 1.2rem; white-space: nowrap; }
a { color: #0b62a4; text-decoration: none; }
.figures { display: grid; grid-template-columns: repeat(auto-fill, minmax(340px, 1fr)); gap: .8rem; }
.figures img { width: 100%; }
.scroll { max-height: 34rem; overflow: auto; margin-bottom: 1rem; }
table { border-collapse: collapse; font-size: .9rem; font-variant-numeric: tabular-nums; }
th, td { padding: .3rem .8rem; text-align: left; border-bottom: 1px solid #e6e9ee; }
th { position: sticky; top: 0; background: #f1f4f8; }
.number { text-align: right; white-space: nowrap; }
pre { background: #f1f4f8; padding: 1rem; overflow: auto; }
"""

LATEX = {
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "[": "{[}",
    "*": "{*}",
} | {c: "\\" + c for c in "&%$#_{}"}


def file_name(text: str) -> str:
    return re.sub(r"[^A-Za-z0-9]+", "-", text).strip("-")[:60].lower() or "unnamed"


def shown(cell: Cell, digits: int) -> str:
    if isinstance(cell, float):
        return f"{cell:.0f}" if 10**digits <= abs(cell) < 1e7 else f"{cell:.{digits}g}"
    return "-" if cell is None else str(cell)


def for_spreadsheet(cell: Cell) -> Cell:
    return f"'{cell}" if isinstance(cell, str) and cell.startswith(("=", "+", "-", "@")) else cell


def for_latex(cells: Sequence[Cell], digits: int) -> str:
    return " & ".join("".join(LATEX.get(c, c) for c in shown(cell, digits)) for cell in cells) + r" \\"


class Page:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.parts: list[str] = []
        self.sections: list[str] = []
        self.introduction = ""
        self.figure_count = 0

    def is_empty(self) -> bool:
        return not self.parts

    def write(self, name: str, text: str) -> Path:
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text, encoding="utf-8")
        return path

    def section(self, title: str, explanation: str) -> None:
        self.parts.append(f'<h2 id="section-{len(self.sections)}">{html.escape(title)}</h2>')
        self.sections.append(title)
        self.paragraph(explanation)

    def paragraph(self, text: str) -> None:
        self.parts.append(f"<p>{html.escape(text)}</p>")

    def listing(self, text: str) -> None:
        self.parts.append(f"<pre>{html.escape(text)}</pre>")

    def figures(self, figures: Sequence[tuple[str, Figure]]) -> None:
        """Each is an image, so nothing in it can act on the page."""
        self.parts.append('<div class="figures">')
        for title, figure in figures:
            text = io.StringIO()
            figure.savefig(text, format="svg", metadata={"Date": None})
            self.figure_count += 1
            self.write(f"figures/{self.figure_count:02}-{file_name(title)}.svg", text.getvalue())
            data = base64.b64encode(text.getvalue().encode()).decode()
            self.parts.append(f'<img alt="{html.escape(title)}" src="data:image/svg+xml;base64,{data}">')
        self.parts.append("</div>")

    def table(self, name: str, headings: Sequence[str], rows: Sequence[Sequence[Cell]], digits: int = 3) -> None:
        text = io.StringIO()
        csv.writer(text, lineterminator="\n").writerows([map(for_spreadsheet, row) for row in [headings, *rows]])
        self.write(f"tables/{name}.csv", text.getvalue())

        numeric = [not any(isinstance(row[k], str) for row in rows) for k in range(len(headings))]
        columns = "".join("r" if right else "l" for right in numeric)
        top, *rest = (for_latex(row, digits) for row in [headings, *rows])
        lines = [rf"\begin{{tabular}}{{{columns}}}", r"\hline", top, r"\hline", *rest]
        self.write(f"tables/{name}.tex", "\n".join([*lines, r"\hline", "\\end{tabular}\n"]))

        def html_row(tag: str, cells: Sequence[Cell]) -> str:
            kinds = ["number" if right else "text" for right in numeric]
            return (
                "<tr>"
                + "".join(
                    f'<{tag} class="{kind}">{html.escape(shown(cell, digits))}</{tag}>'
                    for kind, cell in zip(kinds, cells, strict=True)
                )
                + "</tr>"
            )

        body = "\n".join(html_row("td", row) for row in rows[:MOST_ROWS_SHOWN])
        self.parts.append(f'<div class="scroll"><table>{html_row("th", headings)}\n{body}</table></div>')
        if len(rows) > MOST_ROWS_SHOWN:
            self.paragraph(
                f"These are the first {MOST_ROWS_SHOWN} of {len(rows)} rows; tables/{name}.csv has them all."
            )

    def save(self) -> Path:
        links = " ".join(f'<a href="#section-{k}">{html.escape(title)}</a>' for k, title in enumerate(self.sections))
        head = (
            '<!doctype html>\n<html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width">'
        )
        top = f"<title>blastopt report</title><style>{STYLE}</style><h1>blastopt report</h1>"
        return self.write(
            "index.html",
            "\n".join(
                [head, top, f"<p>{html.escape(self.introduction)}</p><nav>{links}</nav>", *self.parts, "</html>\n"]
            ),
        )
