"""Includes point one way, down the floors of docs/architecture.md."""

import re
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]

# From the bottom up. Folders that share a floor do not include one another.
FLOORS = [
    ["functions"],
    ["kernels"],
    ["host/support"],
    ["host/files", "host/formula"],
    ["host/problem"],
    ["host/algorithms"],
    ["host/run"],
    ["host/experiments"],
    ["host/api", "host/include"],
    ["cli", "python", "bench", "tests", "examples"],
]
LEVELS = {folder: level for level, floor in enumerate(FLOORS) for folder in floor}
INCLUDE = re.compile(r'^\s*#\s*include\s*(?:"([^"]+)"|<(blastopt/[^>]+)>)', re.MULTILINE)


def folder_of(path):
    path = f"host/include/{path}" if path.startswith("blastopt/") else path
    return next((folder for folder in LEVELS if path.startswith(f"{folder}/") and ".." not in path), None)


def may_include(folder, other):
    if other in (None, folder):
        return other == folder
    if folder == "host/include":
        return False  # The public headers are installed alone.
    return LEVELS[other] < LEVELS[folder] or (folder, other) == ("host/api", "host/include")


def faults_in(root):
    faults = []
    for top in sorted({folder.split("/")[0] for folder in LEVELS}):
        for file in sorted(path for path in (root / top).rglob("*") if path.is_file()):
            name = file.relative_to(root).as_posix()
            if folder_of(name) is None:
                faults.append(f"{name} is on no floor")
            elif file.suffix in (".cpp", ".hpp", ".cu", ".cuh"):
                included = map("".join, INCLUDE.findall(file.read_text()))
                faults += [
                    f"{name} -> {path}" for path in included if not may_include(folder_of(name), folder_of(path))
                ]
    return faults


def test_no_include_points_upward_and_no_file_is_loose():
    assert faults_in(ROOT) == []


def test_planted_faults_are_found(tmp_path):
    planted = {
        "host/files/a.cpp": '#include "host/formula/graph.hpp"\n#include "host/support/text.hpp"',
        "host/include/blastopt/b.hpp": '#include "kernels/engine.hpp"',
        "host/loose.hpp": "",
        "host/run/c.cpp": '#include <blastopt/blastopt.hpp>\n#include "host/run/../api/tracer.hpp"',
        "kernels/cuda/d.cu": '#  include "host/run/run.hpp"\n#include "functions/maths.hpp"',
    }
    for name, text in planted.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    assert faults_in(tmp_path) == [
        "host/files/a.cpp -> host/formula/graph.hpp",
        "host/include/blastopt/b.hpp -> kernels/engine.hpp",
        "host/loose.hpp is on no floor",
        "host/run/c.cpp -> blastopt/blastopt.hpp",
        "host/run/c.cpp -> host/run/../api/tracer.hpp",
        "kernels/cuda/d.cu -> host/run/run.hpp",
    ]
