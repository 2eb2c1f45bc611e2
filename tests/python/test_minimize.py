import os
import pickle
import random
import signal
import subprocess
import sys
import threading
import tracemalloc
from pathlib import Path

import blastopt
import numpy as np
import pandas as pd
import pytest
from scipy import optimize

BOX = [(-5, 5), (-5, 5)]


def bowl(x, centre=1):
    return (x[0] - centre) * (x[0] - centre) + (x[1] - centre) * (x[1] - centre)


def test_every_kind_of_objective_makes_the_same_run():
    common = {"budget": 2e3, "seed": 3}
    expected = blastopt.minimize(bowl, BOX, **common)
    assert (expected.success, expected.nfev, expected.fun < 1e-8, expected["seed"]) == (True, 2000, True, 3)
    for result in (
        blastopt.minimize(lambda rows: bowl(rows.T), BOX, vectorized=True, **common),
        blastopt.minimize(lambda x, c: np.array([bowl(x, c)]), bounds=np.array(BOX), args=(1,), **common),
        blastopt.minimize(bowl, optimize.Bounds([-5, -5], [5, 5]), workers=2, **common),
        blastopt.minimize(bowl, BOX, workers=lambda f, xs: [f(x) for x in xs], **common),
    ):
        assert result.x.tolist() == expected.x.tolist()
    assert blastopt.minimize("(x1 - 1)^2 + (x2 - 1)^2", BOX, **common).x == pytest.approx([1, 1], abs=1e-4)
    assert blastopt.minimize("himmelblau", **common).fun < 1e-6


def test_it_is_a_method_for_scipy():
    seen = []
    result = optimize.minimize(
        bowl,
        [4.0, 4.0],
        args=(2,),
        method=blastopt.minimize,
        bounds=BOX,
        callback=seen.append,
        constraints={"type": "ineq", "fun": lambda x: 1 - x[0]},
        options={"budget": 3000, "seed": 1},
    )
    assert result.x == pytest.approx([1, 2], abs=1e-4)
    assert seen[-1].tolist() == result.x.tolist()
    unbounded = optimize.minimize(bowl, [4.0, 4.0], args=(20,), method=blastopt.minimize, options={"seed": 1})
    assert unbounded.x == pytest.approx([20, 20])


@pytest.mark.parametrize(
    "constraints",
    [
        "x1 + x2 <= 0",
        optimize.LinearConstraint([[1, 1], [1, -1]], -np.inf, [0, 9]),
        optimize.NonlinearConstraint(lambda x: [x[0] + x[1], x[0]], [0, -3], [0, 3]),
        [optimize.Bounds(-np.inf, [0, 0])],
        ({"type": "eq", "fun": lambda x, total: x.sum() - total, "args": (0,)},),
    ],
)
def test_constraints_in_scipys_forms(constraints):
    result = blastopt.minimize(bowl, BOX, constraints=constraints, budget=2000, seed=1)
    assert (result.success, result.fun) == (True, pytest.approx(2, abs=1e-6))


@pytest.mark.parametrize(
    ("fun", "vectorized"),
    [
        (lambda x: np.ma.masked if x[0] < 2 else bowl(x), False),
        (lambda x: np.ma.array([bowl(x)], mask=x[0] < 2), False),
        (lambda x: [np.ma.array(bowl(x), mask=x[0] < 2)], False),
        (lambda x: pd.NA if x[0] < 2 else bowl(x), False),
        (lambda rows: np.ma.masked_where(rows[:, 0] < 2, bowl(rows.T)), True),
        (lambda rows: [np.ma.masked if x[0] < 2 else bowl(x) for x in rows], True),
        (lambda rows: pd.Series([pd.NA if x[0] < 2 else bowl(x) for x in rows], dtype=object), True),
    ],
)
def test_a_masked_or_missing_value_is_nan(fun, vectorized):
    assert blastopt.minimize(fun, BOX, vectorized=vectorized, budget=2000, seed=1).fun == pytest.approx(1, abs=1e-4)


def test_masks_count_in_constraints_points_bounds_and_told_values():
    right_half = {"type": "ineq", "fun": lambda x: np.ma.sqrt(np.array([x[0] - 2]))}
    assert blastopt.minimize(bowl, BOX, constraints=right_half, budget=500, seed=1).x[0] >= 2
    values = blastopt.evaluate("sphere", np.ma.masked_equal([[1, 2], [3, 4]], 3))
    np.testing.assert_equal(values, [5, np.nan])
    with pytest.raises(ValueError, match="variable 2"):
        blastopt.minimize(bowl, np.ma.masked_equal([[0, 1], [0, 7]], 7))
    optimizer = blastopt.Optimizer("cmaes", BOX, seed=1)
    optimizer.tell(np.ma.masked_less(np.arange(len(optimizer.ask())), 2))
    assert optimizer.result.fun == 2


@pytest.mark.parametrize("size", [2, 3, 6])
def test_a_function_of_columns_is_refused_on_square_batches(size):
    options = {"method": "bbbc", "settings": {"population": size}, "budget": 5 * size, "seed": 1, "vectorized": True}
    with pytest.raises(ValueError, match="wants a column"):
        blastopt.minimize(lambda x: (x**2).sum(axis=0), [(-1, 1)] * size, **options)
    with pytest.raises(ValueError, match="wants a column"):
        blastopt.evaluate(lambda x: x[0], np.eye(size), vectorized=True)
    result = blastopt.minimize(lambda x: (x**2).sum(axis=1), [(-1, 1)] * size, **options)
    assert (result.nfev, result.fun) == (5 * size, (result.x**2).sum())


def test_failure_is_said():
    infeasible = blastopt.minimize(bowl, BOX, constraints="x1 >= 7", budget=200, seed=1)
    assert (infeasible.success, infeasible.constr_violation, "infeasible" in infeasible.message) == (False, 2, True)
    nothing = blastopt.minimize(lambda x: np.nan, BOX, budget=50, seed=1)
    assert (nothing.success, nothing.nfev, "No finite value" in nothing.message) == (False, 50, True)
    assert not blastopt.minimize(bowl, BOX, target=-1, budget=50, seed=1).success


def test_integers_and_maximising():
    result = blastopt.minimize(
        lambda x: -bowl(x, 1.4), BOX, integrality=[True, False], maximize=True, budget=3000, seed=1
    )
    assert (result.x[0], result.fun) == (1, pytest.approx(-0.16))


def test_callbacks_stop_in_each_of_scipys_ways():
    def modern(intermediate_result):
        if intermediate_result.fun > -1:
            raise StopIteration

    for callback in (modern, lambda x, convergence: bowl(x) < 1, lambda x: bowl(x) < 1):
        result = blastopt.minimize(lambda x: -bowl(x), BOX, maximize=True, callback=callback, budget=3e9, seed=1)
        assert (result.stop, result.success, result.fun > -1) == ("callback", False, True)


@pytest.mark.parametrize("vectorized", [False, True])
def test_a_function_may_keep_or_overwrite_its_argument(vectorized):
    kept = []

    def keeper(x):
        kept.append((x, x.copy()))
        return bowl(x.T)

    def vandal(x):
        value = bowl(x.T)
        x[...] = np.nan
        return value

    results = [blastopt.minimize(f, BOX, vectorized=vectorized, budget=500, seed=1) for f in (keeper, vandal)]
    assert results[0].x.tolist() == results[1].x.tolist()
    assert all(np.array_equal(x, copy) for x, copy in kept)


@pytest.mark.parametrize(
    ("fun", "options", "error", "words"),
    [
        (lambda x: x, {}, ValueError, r"shape \(2,\); expected one real number"),
        (lambda x: None, {}, TypeError, "is NoneType; expected one real number"),
        (lambda x: "1.5", {}, TypeError, "is str"),
        (lambda x: 1j, {}, TypeError, "is complex"),
        (lambda x: x, {"vectorized": True}, ValueError, r"has shape \(\d+, 2\); expected"),
        (lambda x: 1.0, {"vectorized": True}, ValueError, r"has shape \(\); expected real numbers of shape"),
        (bowl, {"budget": 0}, ValueError, "budget is '0'"),
        (bowl, {"budget": -1}, ValueError, "budget is '-1'"),
        (bowl, {"seed": -1}, ValueError, "seed"),
        (bowl, {"buget": 5}, TypeError, "did you mean 'budget'"),
        (bowl, {"max_evals": 5}, TypeError, "did you mean 'budget'"),
        (bowl, {"random_state": 5}, TypeError, "did you mean 'seed'"),
        (bowl, {"n_jobs": 2}, TypeError, "did you mean 'workers'"),
        (bowl, {"popsize": 5}, TypeError, "'population' among the settings"),
        (bowl, {"mutation": 0.5}, TypeError, "^unknown argument 'mutation'$"),
        (bowl, {"budget": 5, "maxfev": 6}, TypeError, "budget is given twice"),
        (bowl, {"maxiter": 0}, ValueError, "maxiter is 0"),
        (bowl, {"callback": 7}, TypeError, "callback is int"),
        (bowl, {"method": "kgas"}, ValueError, "did you mean"),
        (bowl, {"method": "gem", "settings": {"grenade": 2}}, ValueError, "did you mean 'grenades'"),
        (bowl, {"x0": [9, 0]}, ValueError, "variable 1 of the starting point"),
        (bowl, {"integrality": [1, 0, 0]}, ValueError, "integrality has shape"),
        (bowl, {"workers": 0}, ValueError, "workers"),
        (bowl, {"checkpoint": "/no/such/folder/x"}, OSError, "cannot write"),
        (7, {}, TypeError, "fun is int"),
        ("rastrign", {}, ValueError, "did you mean 'rastrigin'"),
        ("x1 +", {}, ValueError, "column 5"),
    ],
)
def test_bad_input(fun, options, error, words):
    with pytest.raises(error, match=words):
        blastopt.minimize(fun, BOX, **options)


@pytest.mark.parametrize("bounds", [[(0, 1), (1, 0)], [(0, 1), (np.inf, None)], [(0, 1), (np.nan, 1)]])
def test_bad_bounds_are_refused_before_any_call(bounds):
    with pytest.raises(ValueError, match="variable 2"):
        blastopt.minimize(pytest.fail, bounds, constraints={"type": "eq", "fun": pytest.fail})


def divide_by_zero(x):
    return 1 / 0


def test_the_same_exception_reaches_the_caller():
    mine = KeyError("mine")

    def fragile(x):
        raise mine

    with pytest.raises(KeyError) as caught:
        blastopt.minimize(fragile, BOX)
    assert caught.value is mine
    with pytest.raises(ZeroDivisionError):
        blastopt.minimize(divide_by_zero, BOX, workers=2)


def test_an_objective_that_raises_stop_iteration_is_not_taken_for_the_end():
    with pytest.raises(StopIteration):
        blastopt.minimize(lambda x: next(iter(())), BOX)


@pytest.fixture
def ctrl_c_raises():
    """A job that a shell starts in the background ignores SIGINT, and Python then leaves it ignored."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, before)


@pytest.mark.usefixtures("ctrl_c_raises")
@pytest.mark.parametrize("fun", ["sphere", bowl])
def test_ctrl_c_keeps_the_best_point(fun):
    # The timer's thread can run only if native work releases the GIL.
    threading.Timer(0.3, os.kill, (os.getpid(), signal.SIGINT)).start()
    with pytest.raises(KeyboardInterrupt) as caught:
        blastopt.minimize(fun, BOX, budget=1e14, seed=1)
    result = caught.value.result
    assert result.stop == "interrupted"
    assert blastopt.evaluate(fun, [result.x])[0] == result.fun


def test_no_global_generator_is_touched():
    before = (random.getstate(), np.random.get_state()[1].tolist())
    first = blastopt.minimize(bowl, BOX, budget=100)
    assert blastopt.minimize(bowl, BOX, budget=100, seed=first.seed).fun == first.fun
    assert before == (random.getstate(), np.random.get_state()[1].tolist())


def test_a_checkpoint_outlives_an_exception(tmp_path):
    calls = []

    def flaky(x):
        calls.append(x)
        return 1 / (len(calls) != 300) * bowl(x)

    options = {"budget": 600, "seed": 1, "checkpoint": tmp_path / "run.ckpt"}
    with pytest.raises(ZeroDivisionError):
        blastopt.minimize(flaky, BOX, **options)
    assert blastopt.minimize(flaky, BOX, **options).fun == blastopt.minimize(bowl, BOX, budget=600, seed=1).fun


def test_the_trace_holds_the_best_value_by_each_count(tmp_path):
    values = []

    def logged(x):
        values.append(-bowl(x) if x[0] >= 2 else -np.inf)
        return -bowl(x)

    result = blastopt.minimize(
        logged, BOX, maximize=True, constraints="x1 >= 2", budget=3000, seed=1, trace=tmp_path / "trace.csv"
    )
    counts = result.trace[:, 0].astype(int)
    assert result.trace[:, 1].tolist() == np.maximum.accumulate(values)[counts - 1].tolist()
    assert (counts[0] <= 10, counts[-1], len(counts) > 3) == (True, 3000, True)
    assert np.loadtxt(tmp_path / "trace.csv", delimiter=",", skiprows=1).tolist() == result.trace.tolist()
    assert blastopt.minimize(lambda x: np.nan, BOX, budget=50).trace.shape == (0, 2)


def test_a_result_that_cannot_be_saved_comes_with_the_error(tmp_path):
    (tmp_path / "gone").mkdir()

    def remove_folder(_):
        (tmp_path / "gone").rmdir()
        return True

    with pytest.raises(OSError, match="cannot write") as caught:
        blastopt.minimize(bowl, BOX, trace=tmp_path / "gone/trace.csv", callback=remove_folder, seed=1)
    assert caught.value.result.fun == bowl(caught.value.result.x)


@pytest.mark.parametrize(
    "options", [{}, {"preset": "paper", "polish": True}, {"x0": [1, 1], "local": True, "target": 0}]
)
def test_a_results_options_make_the_run_again(options):
    first = blastopt.find_peaks("gem/himmelblau", budget=3000, **options)
    assert blastopt.find_peaks("gem/himmelblau", **first.options).trace.tolist() == first.trace.tolist()


def test_ask_and_tell_seeks_peaks_as_find_peaks_does():
    options = {"budget": 4000, "seed": 1, "local": True}
    optimizer = blastopt.Optimizer("auto", [(-6, 6)] * 2, goal="peaks", **options)
    while not optimizer.done:
        optimizer.tell(blastopt.evaluate("himmelblau", optimizer.ask()))
    found = [optimum.x.tolist() for optimum in pickle.loads(pickle.dumps(optimizer)).result.optima]
    assert found == [optimum.x.tolist() for optimum in blastopt.find_peaks("himmelblau", **options).optima]
    assert len(found) == 4
    with pytest.raises(ValueError, match="needs goal='peaks'"):
        blastopt.Optimizer("auto", BOX, local=True)
    with pytest.raises(TypeError, match="unknown argument 'checkpoint'"):
        blastopt.Optimizer("auto", BOX, checkpoint="x")


def test_an_optimizer_pickles_at_every_step(cli):
    for method in [algorithm["name"] for algorithm in cli.json("list algorithms") if not algorithm["looks_inside"]]:
        options = {"budget": 333, "seed": 2, "constraints": optimize.LinearConstraint([1, 1], ub=1)}
        optimizer = blastopt.Optimizer(method, BOX, **options)
        while not optimizer.done:
            points = optimizer.ask()
            optimizer = pickle.loads(pickle.dumps(optimizer))
            with pytest.raises(ValueError, match="expected"):
                optimizer.tell([0] * (len(points) + 1))
            optimizer.tell([bowl(x) for x in points])
        result = pickle.loads(pickle.dumps(optimizer.result))
        direct = blastopt.minimize(bowl, BOX, method=method, **options)
        assert (result.nfev, result.x.tolist()) == (direct.nfev if method == "local" else 333, direct.x.tolist())
        assert result.optima[0].fun == result.fun
        assert optimizer.ask().shape == (0, 2)


def test_evaluate_takes_any_layout():
    points = np.arange(120.0).reshape(6, 20)
    frozen = points.copy()
    frozen.flags.writeable = False
    for given in (
        points,
        frozen,
        np.asfortranarray(points),
        points.astype("f4"),
        points.astype(">f8"),
        points.astype(int),
        points.tolist(),
        points[::-1, ::2],
    ):
        assert blastopt.evaluate("sphere", given).tolist() == (np.array(given, float) ** 2).sum(axis=1).tolist()
    assert blastopt.evaluate("sum(x)", np.empty((0, 3))).shape == (0,)
    with pytest.raises(ValueError, match=r"shape \(3,\); expected \(N, D\)"):
        blastopt.evaluate("sphere", [1, 2, 3])


@pytest.mark.parametrize("dtype", ["f8", "f4"])
def test_evaluate_does_not_copy(dtype):
    points = np.ones((100, 10_000), dtype)
    tracemalloc.start()
    blastopt.evaluate("rastrigin", points, threads=1)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < points.nbytes / 100


def test_the_model_fit_example_and_the_packaged_command():
    def output(*arguments):
        return subprocess.run([sys.executable, *arguments], capture_output=True, text=True, check=True).stdout

    lines = output(Path(__file__).resolve().parents[2] / "examples" / "fit_decay.py").splitlines()
    assert sorted(line.split(",")[0] for line in lines) == ["rates 0.4 and 2.5", "rates 2.5 and 0.4"]
    assert output("-m", "blastopt", "--version").split() == ["blastopt", blastopt.__version__]
