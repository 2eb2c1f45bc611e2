"""The default searches, polishing and data folders, as Python users meet them."""

import subprocess
import sys
from pathlib import Path

import blastopt
import ioh
import numpy as np
import pytest

ROOT = Path(__file__).resolve().parents[2]
DATA = Path(ioh.__file__).parent / "static" / "cec_transformations" / "2013"


def test_find_peaks_needs_only_a_function_and_a_box():
    result = blastopt.find_peaks(lambda x: np.sin(3 * x[0]) + (x[1] - 0.5) ** 2, [(0, 6), (0, 1)], budget=8000, seed=1)
    found = sorted(tuple(optimum.x) for optimum in result.optima)
    np.testing.assert_allclose(found, [((1.5 + 2 * k) * np.pi / 3, 0.5) for k in range(3)], atol=1e-6)
    assert result.method == "auto"


def test_polish_reaches_functions_and_ask_and_tell():
    options = {"budget": 3000, "seed": 1}
    box = [(-5, 5)] * 2
    assert blastopt.minimize("sum((x - 1)^2)", box, method="bbbc", **options).fun > 1e-9
    polished = blastopt.minimize("sum((x - 1)^2)", box, method="bbbc", polish=True, **options)
    assert polished.fun < 1e-15
    optimizer = blastopt.Optimizer("bbbc", box, polish=True, **options)
    while not optimizer.done:
        optimizer.tell(((optimizer.ask() - 1) ** 2).sum(axis=1))
    assert list(optimizer.result.x) == list(polished.x)


def test_a_data_folder_reaches_the_built_ins():
    centre = np.loadtxt(DATA / "optima.dat")[:1, :2]
    assert blastopt.evaluate("cec2013/f11", centre, data_dir=DATA) == [0]
    assert len(blastopt.find_peaks("cec2013/f11", data_dir=DATA, seed=1).optima) == 6
    with pytest.raises(ValueError, match="data_dir"):
        blastopt.minimize("cec2013/f11")


def test_the_bbob_benchmark_runs_every_solver():
    words = [sys.executable, ROOT / "bench/bbob.py", "--functions=1", "--dimensions=2", "--instances=1"]
    lines = subprocess.run(words, capture_output=True, text=True, check=True).stdout.splitlines()
    assert [line.split()[2] for line in lines[-7:]] == ["100.0"] * 7
