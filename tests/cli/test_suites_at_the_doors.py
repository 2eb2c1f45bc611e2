"""bbob and the CEC suites in run, eval, list, bench and sweeps."""

import csv
import json
import os
import sys
from pathlib import Path

import cocoex
import ioh
import minionpy
import numpy as np
import pytest


def with_python(path):
    return os.environ | {"BLASTOPT_PYTHON": str(path)}


def rows_of(folder):
    with (folder / "runs.csv").open() as file:
        return list(csv.DictReader(file))


def test_run_and_eval_take_an_instance(cli, tmp_path):
    coco = cocoex.BareProblem("bbob", 8, 5, 3)
    run = f"run --function bbob/f8 --dim 5 --seed 1 --checkpoint {tmp_path}/saved"
    result = cli.json(run, "--instance", 3)
    assert coco(result["best"]["x"]) == pytest.approx(coco.best_value(), abs=1e-8)
    assert result["problem"]["instance"] == 3
    assert cli.values("--function bbob/f8 --instance 3", [[1] * 5]) == pytest.approx([coco([1] * 5)])
    assert "instance" in cli.refusal(run, "--instance", 4)
    assert "no instances" in cli.refusal("run --function cec2017/f1 --dim 10 --instance 2")
    assert "cannot see the terms" in cli.refusal("run --function bbob/f3 --dim 10 --algorithm split-gem")


def test_the_command_asks_python_for_the_data(cli, tmp_path):
    def value_by(python, year, **options):
        command = f"eval --function cec{year}/f4 --points -"
        return cli(command, stdin="1," * 9 + "1", env=with_python(python), **options)

    assert float(value_by(sys.executable, 2017).stdout) == pytest.approx(
        minionpy.CEC2017Functions(4, 10)([[1] * 10])[0]
    )
    assert "install the Python package minionpy" in value_by(tmp_path / "absent", 2017, status=2).stderr

    (tmp_path / "ioh").symlink_to(Path(ioh.__file__).parent)
    only_ioh = tmp_path / "python"
    only_ioh.write_text(f"#!/bin/sh\necho '{tmp_path}'\n")
    only_ioh.chmod(0o755)
    assert float(value_by(only_ioh, 2022).stdout) == pytest.approx(minionpy.CEC2022Functions(4, 10)([[1] * 10])[0])
    assert "github.com/P-N-Suganthan/CEC2017" in value_by(only_ioh, 2017, status=2).stderr


def test_list_has_the_suites_whole(cli):
    functions = {entry["name"]: entry for entry in cli.json("list functions")}
    for suite, count in (("bbob", 24), ("cec2017", 30), ("cec2022", 12)):
        assert [name for name in functions if name.startswith(suite)] == [f"{suite}/f{k + 1}" for k in range(count)]
    facts = [
        [functions[name][key] for key in ("best", "needs_data", "has_instances")] for name in ("bbob/f3", "cec2022/f6")
    ]
    assert facts == [[None, False, True], [1800, True, False]]
    assert "Katsuura" in cli("list functions").stdout


def test_bench_times_them_at_their_own_dimensions(cli, tmp_path):
    flags = "--task evaluate,bang --batch 16 --repeats 1 --threads 1 --precision f64 --backend scalar"
    study = cli.json(
        f"bench --function bbob/f15,cec2022/f7 --instance 2 {flags} --out", tmp_path, env=with_python(sys.executable)
    )
    cases = {(row["function"], row["dimension"]) for row in study["rows"]}
    assert cases == {("bbob/f15", 2), ("bbob/f15", 10), ("bbob/f15", 40), ("cec2022/f7", 10), ("cec2022/f7", 20)}


def test_instances_are_an_axis_of_a_sweep(cli, tmp_path):
    plan, out = tmp_path / "plan.toml", tmp_path / "out"
    text = 'algorithms = ["cmaes"]\ndimensions = [2]\nstop_within = 1e-8\nbudget = 5000\n'
    plan.write_text(f'{text}functions = ["sphere"]\n')
    cli("sweep", plan, "--out", out)
    assert "instance" not in rows_of(out)[0]
    plan.write_text(f'{text}functions = ["sphere", "bbob/f2"]\n')
    assert cli.json("sweep", plan, "--out", out)["new"] == 1
    plan.write_text(f"{plan.read_text()}instances = [1, 5, 71]\n")
    assert "bbob/f2, instance 71" in cli("sweep", plan, "--out", out).stdout
    rows = rows_of(out)
    assert [(row["instance"], row["stop"]) for row in rows] == [(number, "target") for number in ("", "1", "5", "71")]
    bests = [cocoex.BareProblem("bbob", 2, 2, instance).best_value() for instance in (1, 5, 71)]
    np.testing.assert_allclose([float(row["best_f"]) for row in rows[1:]], bests, atol=1e-8, rtol=0)
    assert [entry["best"] for entry in json.loads((out / "sweep.json").read_text())["problems"][1:]] == bests
    assert cli.json(rows[2]["replay"].removeprefix("blastopt "))["best"]["f"] == float(rows[2]["best_f"])


@pytest.mark.parametrize(
    ("lines", "outcome"),
    [
        ('suites = ["bbob"]\ndimensions = [2, 5]\ninstances = [1, 2, 3]', 24 * 2 * 3),
        ('suites = ["cec2017", "cec2022"]\ndimensions = [10, 20]', 30 + 19 + 12 + 12),
        ('suites = ["cec2022"]\ndimensions = [30]', "defined only for 2, 10, 20"),
        ('functions = ["cec2017/f11"]\ndimensions = [2]', "defined only for 10"),
        ('suites = ["cec2022"]\ndimensions = [10]\ninstances = [1]', "only bbob's do"),
        ('suites = ["bbob"]\ndimensions = [2]\ninstances = [0]', "line 4"),
        ('suites = ["bbob"]\ndimensions = [2]\ninstances = [2, 2]', "twice"),
        ('suites = ["bbob"]', "no dimensions"),
    ],
)
def test_a_plan_takes_what_a_suite_defines(cli, tmp_path, lines, outcome):
    (tmp_path / "plan.toml").write_text(f'algorithms = ["gem"]\n{lines}\n')
    words = ["sweep --dry-run", tmp_path / "plan.toml", "--out", tmp_path / "out"]
    if isinstance(outcome, str):
        assert outcome in cli.refusal(*words, env=with_python(sys.executable))
    else:
        assert cli.json(*words, env=with_python(sys.executable))["planned"] == outcome
