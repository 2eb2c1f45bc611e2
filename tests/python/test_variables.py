"""Names, log scales, open bounds and vast boxes."""

import csv
import math
import pickle
import shlex
from pathlib import Path

import blastopt
import numpy as np
import pytest
from scipy import optimize

NAMED = {"rate": (1e-9, 10, "log"), "n": (1, 9, "int"), "depth": (0, None)}


def misfit(x):
    return np.log(x[0] / 3e-7) ** 2 + (x[1] - 3.8) ** 2 + (x[2] - 250) ** 2 / 100


@pytest.mark.parametrize("fun", [misfit, "log(rate / 3e-7)^2 + (n - 3.8)^2 + (depth - 250)^2 / 100"])
def test_names_serve_in_formulas_constraints_and_results(fun):
    result = blastopt.minimize(fun, NAMED, constraints="100 <= depth <= 50 * n", budget=5000, seed=1)
    assert result.named == {"rate": pytest.approx(3e-7, rel=1e-4), "n": 5, "depth": pytest.approx(250)}
    assert (type(result.named["n"]), result.names, result.optima[0].named) == (int, list(NAMED), result.named)


def test_a_start_may_be_named_and_is_evaluated_exactly():
    start, seen = {"depth": 7.7, "n": 2, "rate": 0.123}, []
    blastopt.minimize(lambda x: seen.append(x.tolist()) or misfit(x), NAMED, x0=start, budget=50, seed=1)
    assert seen[0] == [0.123, 2, 7.7]


def test_a_function_and_a_pickled_optimizer_keep_their_variables():
    function = pickle.loads(pickle.dumps(blastopt.Function("(n - 3.8)^2 + log(rate)^2 + depth", bounds=NAMED)))
    assert function.bounds.tolist() == [[1e-9, 10], [1, 9], [0, np.inf]]
    assert blastopt.minimize(function, seed=1).named == {"rate": pytest.approx(1), "n": 4, "depth": 0}
    optimizer = blastopt.Optimizer("auto", NAMED, budget=300, seed=1)
    while not optimizer.done:
        optimizer = pickle.loads(pickle.dumps(optimizer))
        optimizer.tell([misfit(x) for x in optimizer.ask()])
    assert optimizer.result.named == blastopt.minimize(misfit, NAMED, budget=300, seed=1).named


@pytest.mark.parametrize(
    ("bounds", "options", "words"),
    [
        ({"k": (0, 1, "log")}, {}, "'k' are 0:1; on a log scale"),
        ({"k": (1, 2, "lg")}, {}, "one of: log, int"),
        ({"k": (1, 2, 3)}, {}, "expected a .lower, upper. pair"),
        ({"k": 1}, {}, "expected a .lower, upper. pair"),
        ({}, {}, "expected a .lower, upper. pair"),
        ({"k": (0.2, 0.8, "int")}, {}, "'k' are 0.2:0.8; they hold no integer"),
        ({"k": (0, 1)}, {"x0": {"j": 1}}, "x0 has the names"),
        ([(0, None)], {"method": "split-gem"}, "open bounds"),
    ],
)
def test_bad_variables_are_refused(bounds, options, words):
    with pytest.raises(ValueError, match=words):
        blastopt.minimize("x1", bounds, **options)


def test_a_log_scale_gives_each_decade_its_share_of_points():
    seen = []
    blastopt.minimize(lambda x: seen.append(x[0]) or 0.0, [(1e-4, 1e4, "log")], method="random", budget=8000, seed=1)
    assert np.histogram(np.log10(seen), np.arange(-4, 5))[0] == pytest.approx([1000] * 8, abs=150)


@pytest.mark.parametrize("seed", [1, 2, 3])
def test_auto_tries_a_log_scale_unasked_and_still_the_plain_one(seed):
    dose = np.geomspace(1e-10, 1e-5, 30)

    def response(p):
        return p[:, :1] / (1 + p[:, 1:2] / dose) + p[:, 2:3] / (1 + p[:, 3:] / dose)

    data = response(np.array([[1, 2e-9, 3, 4e-7]]))

    def misses(p):
        return ((response(p) - data) ** 2).sum(axis=1)

    assert blastopt.minimize(misses, [(0, 10), (1e-12, 1e3)] * 2, vectorized=True, seed=seed).fun < 1e-12
    ripples = "sum(((x - 61 * i) / 100)^2 - 10 * cos(2 * pi * (x - 61 * i) / 100) + 10)"
    assert blastopt.minimize(ripples, [(1e-6, 1000)] * 8, seed=seed).fun < 1e-9


@pytest.mark.parametrize("box", [(-1e7, 1e7), (-1e20, 1e20), (0, 1e20), (None, None), (-3, None)])
def test_a_vast_box_loses_no_digits(box):
    beale = "(1.5 - x1 + x1 * x2)^2 + (2.25 - x1 + x1 * x2^2)^2 + (2.625 - x1 + x1 * x2^3)^2"
    assert blastopt.minimize(beale, [box] * 2, seed=1).x == pytest.approx([3, 0.5], abs=1e-9)
    assert blastopt.minimize(beale, [box] * 2, method="local", x0=[2, 0]).x == pytest.approx([3, 0.5], abs=1e-9)
    disc = optimize.NonlinearConstraint(lambda x: x @ x, -np.inf, 2)
    on_it = blastopt.minimize(lambda x: -x.sum(), [box] * 2, constraints=disc, budget=2000, seed=1)
    assert on_it.fun == pytest.approx(-2, abs=1e-10)
    roots = blastopt.find_peaks("((x1 - 1) * (x1 - 1.5))^2 + ((x2 - 2) * (x2 - 7))^2", [box] * 2, seed=1).optima
    assert sorted(np.round(root.x, 9).tolist() for root in roots) == [[1, 2], [1, 7], [1.5, 2], [1.5, 7]]


def test_a_box_that_is_vast_in_earnest_keeps_its_peaks():
    found = blastopt.find_peaks("sin(x1 / 1e19 + 1) + sin(x2 / 1e19)", [(-1e20, 1e20)] * 2, seed=1).optima
    assert len(found) == 4 * 3


def test_an_answer_at_the_edge_says_so():
    result = blastopt.minimize(
        "(a - 1)^2 + 1 / b + log(1 - c)", {"a": (None, None), "b": (1, 1e9), "c": (None, 0)}, maximize=True, seed=1
    )
    assert (result.success, "edge of what was explored" in result.message, result.at_edge[0]) == (False, True, "a")
    inside = blastopt.minimize("(x1 / 6e23 - 1)^2", [(0, None)], seed=1)
    assert (inside.success, inside.at_edge, inside.x[0]) == (True, [], pytest.approx(6e23))


@pytest.mark.parametrize("workers", [1, 2])
def test_an_overflow_far_out_is_no_error_unless_the_user_chose_that_box(workers):
    def fun(x):
        return math.exp(x[0]) - 2 * x[0]

    options = {
        "budget": 500,
        "seed": 1,
        "workers": workers,
        "constraints": {"type": "ineq", "fun": lambda x: math.cosh(x[0] / 9)},
    }
    assert blastopt.minimize(fun, [(None, None)], **options).x[0] == pytest.approx(math.log(2))
    with pytest.raises(OverflowError):
        blastopt.minimize(fun, [(0, 5000)], **options)


def test_a_plan_replays_its_variables_and_reports_show_their_names(cli, tmp_path):
    entry = '{ expr = "log(k / 0.02)^2 + (m - 3.3)^2", variables = ["k=1e-6:inf:log", "m=0:inf"], integers = ["m"] }'
    (tmp_path / "plan.toml").write_text(f'algorithms = ["auto"]\nfunctions = [{entry}]\nbudget = 2000\n')
    cli("sweep", tmp_path / "plan.toml", "--out", tmp_path / "out")
    (row,) = csv.DictReader((tmp_path / "out/runs.csv").read_text().splitlines())
    again = cli("", *shlex.split(row["replay"])[1:], "--json").stdout
    assert f'"f":{row["best_f"]}' in again.replace(" ", "")
    assert float(row["best_f"]) == pytest.approx(0.09)
    (tmp_path / "result.json").write_text(again)
    for source in ("out", "result.json"):
        done = cli("report", tmp_path / source)
        assert done.stderr == ""
    assert ">k</th>" in Path(done.stdout.strip()).read_text()
