"""The CEC 2013 niching suite, against the ioh package, which also carries its data."""

import csv
import shutil
from pathlib import Path

import ioh
import numpy as np
import pytest

DATA = Path(ioh.__file__).parent / "static" / "cec_transformations" / "2013"
SHARED = Path(__file__).resolve().parents[3] / "shared" / "data"


def oracle(number):
    return ioh.get_problem(1100 + number, problem_class=ioh.ProblemClass.CEC2013)


def assert_values(cli, number, points, expected, data=DATA):
    values = cli.values(f"--function cec2013/f{number} --data-dir", points, data)
    tolerance = 1e-12 if number <= 10 else 1e-9
    np.testing.assert_allclose(values, expected, rtol=tolerance, atol=tolerance)


@pytest.mark.parametrize("number", range(1, 21))
def test_values_match_ioh_far_from_the_optima_and_near_them(cli, number):
    problem = oracle(number)
    random = np.random.default_rng(number)
    lower, upper = problem.bounds.lb, problem.bounds.ub
    centres = np.array([optimum.x for optimum in problem.optima[:8]])
    near = [np.clip(centres + random.normal(0, scale, centres.shape), lower, upper) for scale in (0, 1e-9, 1e-3, 0.3)]
    points = np.vstack([random.uniform(lower, upper, (30, len(lower))), *near])
    assert_values(cli, number, points, [problem(x) for x in points])


def test_values_match_the_reference_code(cli):
    if not (SHARED / "cec2013-values.csv").exists():
        pytest.skip("the reference values are not beside the checkout")
    rows = [line.split(",", 3) for line in (SHARED / "cec2013-values.csv").read_text().splitlines()[1:]]
    for number in range(1, 21):
        own = [row for row in rows if int(row[0]) == number]
        points = [row[3].replace(",", " ").split() for row in own]
        assert_values(cli, number, points, [float(row[2]) for row in own], SHARED / "cec2013")


def test_missing_or_bad_data_is_explained(cli, tmp_path):
    run = "peaks --function cec2013/f13 --budget 10"
    assert "github.com/mikeagn/CEC2013" in cli.refusal(run)
    shutil.copy(DATA / "optima.dat", tmp_path)
    assert "needs CF3_M_D2.dat, which is not in" in cli.refusal(run, "--data-dir", tmp_path)
    for text, words in [("1 0\n0 1\n", "needs 12 rows of 2"), ("1 nan\n" * 12, "finite"), ("1 0\n1 0\n0\n", "line 3")]:
        (tmp_path / "CF3_M_D2.dat").write_text(text)
        assert words in cli.refusal(run, "--data-dir", tmp_path)
    (tmp_path / "CF3_M_D2.dat").write_text((DATA / "CF3_M_D2.dat").read_text().split("\n", 1)[1])
    assert "matrix 1 is not a rotation" in cli.refusal(run, "--data-dir", tmp_path)
    assert "cannot be moved" in cli.refusal(run, "--data-dir", DATA, "--shift-seed", 1)


def test_the_default_budget_is_the_competitions(cli):
    result = cli.json("peaks --function cec2013/f4 --seed 1")
    assert (result["evaluations"], len(result["optima"])) == (50_000, 4)


def test_a_sweep_scores_peaks_as_the_competition_does(cli, tmp_path):
    plan = tmp_path / "plan.toml"
    plan.write_text(
        'algorithms = ["auto", "bbbc", { name = "kgsa", polish = true }]\n'
        'functions = ["cec2013/f7", "cec2013/f12", "himmelblau"]\nbudget = 9000\n'
    )
    assert "line 2" in cli.refusal("sweep", plan, "--out", tmp_path / "out")
    assert "peak ratio" in cli("sweep", plan, "--out", tmp_path / "out", "--data-dir", DATA).stdout
    with (tmp_path / "out" / "runs.csv").open() as file:
        rows = list(csv.DictReader(file))
    assert {row["peak_ratio"] for row in rows if row["function"] == "himmelblau"} == {""}
    for row in rows[:6]:
        assert row["replay"].startswith("blastopt run" if row["algorithm"] == "bbbc" else "blastopt peaks")
        problem = oracle(int(row["function"].removeprefix("cec2013/f")))
        reported = np.array([each["x"] for each in cli.json(row["replay"].removeprefix("blastopt "))["optima"]])
        accurate = [x for x in reported if problem(x) >= problem.optimum.y - 1e-5]
        centres = np.array([optimum.x for optimum in problem.optima])
        found = len({np.linalg.norm(centres - x, axis=1).argmin() for x in accurate})
        assert float(row["peak_ratio"]) == pytest.approx(found / len(centres))
        assert float(row["f1"]) == pytest.approx(2 * found / (len(centres) + len(reported)))
    assert 0 < float(rows[0]["peak_ratio"]) < 1

    moved = shutil.copytree(DATA, tmp_path / "data")
    plan.write_text(f"{plan.read_text()}data_dir = '{moved}'\n")
    assert cli.json("sweep", plan, "--out", tmp_path / "out")["new"] == 0
