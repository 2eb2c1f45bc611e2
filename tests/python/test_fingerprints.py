"""Pins whole runs of every algorithm, so that nothing moves their results unnoticed.

A change that is meant to move them raises the algorithm's revision, and then records the new fingerprints with
`BLASTOPT_RECORD=1 .venv/bin/pytest tests/python/test_fingerprints.py`. That adds what is missing, and never replaces a
fingerprint within its revision.
"""

import hashlib
import json
import os
from pathlib import Path

import blastopt
import ioh
import numpy as np
import pytest

RECORDED = Path(__file__).with_name("fingerprints.json")
CEC2013 = Path(ioh.__file__).parent / "static" / "cec_transformations" / "2013"

FOR_THE_BEST = ["gem", "bbbc", "ces-bbbc", "rces-bbbc", "gsa", "kgsa", "cmaes", "auto", "split-gem"]
FOR_THE_BEST += ["de", "lshade", "pso", "random", "local"]
FOR_PEAKS = ["gem", "kgsa", "auto"]

BOX = [(-4, 6)]
PROBLEMS = {
    "plain": ("rastrigin", BOX * 4, {"budget": 30_000}),
    "many variables": ("rastrigin", BOX * 30, {"budget": 70_000}),
    "very many variables": ("ackley", BOX * 120, {"budget": 16_000}),
    "sum of terms": ("sum(i * (x - 1)^2) + sqrt(sum(abs(x[i+1] - x)))", BOX * 24, {"budget": 6000}),
    "f32": ("griewank", BOX * 3, {"budget": 5000, "precision": "f32"}),
    "start and fixed variable": ("levy", [(-4, 6), (2, 2), (-9, 3)], {"budget": 5000, "x0": [3, 2, -1]}),
    "maximum beside NaN": ("sqrt(x1) * sin(5 * x1) - abs(x2)", BOX * 2, {"budget": 5000, "maximize": True}),
    "inequalities": ("rastrigin", BOX * 3, {"budget": 4000, "constraints": ["x1^2 + x2^2 >= 3", "x2 + x3 <= -1"]}),
    "equalities": ("sphere", BOX * 4, {"budget": 3000, "constraints": ["x1 + x2 == 3", "x3 * x4 == 2", "x1 <= 1"]}),
    "integers": ("ackley", BOX * 3, {"budget": 4000, "integrality": [1, 0, 1], "constraints": "x1 + x2 >= 1.5"}),
    "nothing feasible": ("sphere", BOX * 2, {"budget": 600, "constraints": "x1 + x2 >= 13"}),
    "polished": ("himmelblau", BOX * 2, {"budget": 12_000, "polish": True}),
    "noisy": ("levy", BOX * 3, {"budget": 4000, "noisy": True}),
    "target": ("sphere", BOX * 25, {"budget": 20_000, "target": 1.0}),
    "composition": ("cec2013/f15", [(-5, 5)] * 3, {"budget": 3000, "data_dir": CEC2013, "maximize": True}),
}
COMMANDS = {
    "shifted and rotated": "--function rastrigin --dim 5 --shift-seed 1 --rotate-seed 2 --budget 20000",
    "a paper's constraint": "--function kgsa/f14 --budget 3000",
}
SPLIT_COMMANDS = {
    "built-in": "--function rastrigin --dim 700 --shift-seed 1 --budget 400",
    "several rounds": "--function schwefel --dim 5 --set passes=40 --budget 300 --maximize",
    "tied variables": "--expr sum(i*cos(3*x))+(x1-x2)^2+(x3-x5)^2 --dim 9 --bounds=-4:6 --budget 500",
}
OTHER_SETTINGS = {
    "gem": ["grenades=4 sampler=sparse", "grenades=3 sampler=dense scan=rces"],
    "bbbc": ["crunch=mass"],
    "gsa": ["scan=ces"],
    "de": ["strategy=best1bin repair=midpoint f=0.8 cr=0.3"],
    "lshade": ["repair=redraw archive=0 memory=2"],
    "kgsa": ["clusters=3 period=7 initialisation=uniform seeding=random injection=once schedule=period scan=ces"],
    "cmaes": ["covariance=diagonal scan=rces", "population=40 small_share=0.6"],
}


def digest_of(*arrays):
    return hashlib.sha256(b"".join(np.asarray(array, "<f8").tobytes() for array in arrays)).hexdigest()[:16]


def fingerprint_in_python(algorithm, goal, text, bounds, options):
    """Takes the best point after every batch of a native run, and every point of the same run on a callback."""
    seen = []

    def objective(rows):
        seen.append(rows)
        return blastopt.evaluate(text, rows, threads=1, data_dir=options.get("data_dir"))

    def watch(intermediate_result):
        seen.append([intermediate_result.nfev, intermediate_result.fun, *intermediate_result.x])

    search = blastopt.minimize if goal == "best" else blastopt.find_peaks
    common = {"method": algorithm, "seed": 1, "threads": 1, **options} | ({"local": True} if goal == "peaks" else {})
    for result in (
        search(text, bounds, callback=watch, **common),
        search(objective, bounds, vectorized=True, **common),
    ):
        seen.extend([result.nfev, result.fun, result.x, *([optimum.fun, *optimum.x] for optimum in result.optima)])
    return digest_of(*seen)


def fingerprint_of_command(cli, algorithm, goal, flags):
    result = cli.json(f"{'run' if goal == 'best' else 'peaks'} --algorithm {algorithm} --seed 1 {flags}")
    return digest_of(result["evaluations"], *([optimum["f"], *optimum["x"]] for optimum in result["optima"]))


def fingerprints_of(cli, algorithm):
    if algorithm == "split-gem":
        return {name: fingerprint_of_command(cli, algorithm, "best", flags) for name, flags in SPLIT_COMMANDS.items()}
    commands = COMMANDS | {
        settings: "--function rastrigin --dim 8 --shift-seed 1 --budget 8000 --set " + settings.replace(" ", " --set ")
        for settings in OTHER_SETTINGS.get(algorithm, [])
    }
    found = {}
    for goal in ["best", "peaks"] if algorithm in FOR_PEAKS else ["best"]:
        for name, problem in PROBLEMS.items():
            if goal == "best" or name != "noisy":
                found[f"{goal}: {name}"] = fingerprint_in_python(algorithm, goal, *problem)
        for name, flags in commands.items():
            found[f"{goal}: {name}"] = fingerprint_of_command(cli, algorithm, goal, flags)
    return found


def record(algorithm, revision, found):
    everything = json.loads(RECORDED.read_text())
    old = everything.get(algorithm, {"revision": 0})
    kept = {} if old["revision"] < revision else old["runs"]
    everything[algorithm] = {"revision": max(revision, old["revision"]), "runs": found | kept}
    RECORDED.write_text(json.dumps(everything, indent=1) + "\n")


@pytest.mark.parametrize("algorithm", FOR_THE_BEST)
def test_results_move_only_with_the_revision(cli, revisions, algorithm):
    revision = revisions[algorithm]
    found = fingerprints_of(cli, algorithm)
    if "BLASTOPT_RECORD" in os.environ:
        record(algorithm, revision, found)
    assert {"revision": revision, "runs": found} == json.loads(RECORDED.read_text())[algorithm]


def test_every_algorithm_and_goal_is_pinned(cli):
    assert [entry["name"] for entry in cli.json("list algorithms")] == FOR_THE_BEST
    for algorithm in set(FOR_THE_BEST) - set(FOR_PEAKS):
        assert "finds one optimum" in cli.refusal("peaks --function vincent --algorithm", algorithm)
