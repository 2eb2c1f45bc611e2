"""Integers, costly constraints, and constraints that come with the objective."""

import pickle
import re

import blastopt
import numpy as np
import pytest
from scipy import optimize


class Counted:
    def __init__(self, function):
        self.function, self.points = function, []

    def __call__(self, x):
        self.points.append(tuple(x))
        return self.function(x)


def in_form(form, costs, matrix, lower, upper):
    """The objective and the arguments of a linear programme."""
    if form == "returned":
        rows = np.vstack([costs, matrix, -matrix[np.isfinite(lower)]])
        limits = np.hstack([0, upper, -lower[np.isfinite(lower)]])
        return lambda x: rows @ x - limits, {"returns_constraints": len(rows) - 1}
    by_call = optimize.NonlinearConstraint(lambda x: matrix @ x, lower, upper)
    return lambda x: costs @ x, {
        "constraints": by_call if form == "callback" else optimize.LinearConstraint(matrix, lower, upper)
    }


@pytest.mark.parametrize("form", ["matrix", "callback", "returned"])
def test_binaries_reach_the_optimum_of_milp(form):
    random = np.random.default_rng(7)
    weights = random.integers(10, 90, (1, 26))
    knapsack = (-random.integers(10, 90, 26), weights, np.array([-np.inf]), np.array([500]))
    once = np.vstack([np.kron(np.eye(6), np.ones(6)), np.kron(np.ones(6), np.eye(6))])
    for costs, *limits in (knapsack, (random.integers(1, 50, 36), once, np.ones(12), np.ones(12))):
        best = optimize.milp(costs, constraints=limits, integrality=1, bounds=(0, 1)).fun
        fun, options = in_form(form, costs, *limits)
        result = blastopt.minimize(fun, [(0, 1, "int")] * len(costs), target=best + 0.5, seed=1, **options)
        assert result.fun == pytest.approx(best)


@pytest.mark.parametrize("method", ["auto", "local"])
def test_declared_integers_do_at_least_as_well_as_rounding_by_hand(method):
    random = np.random.default_rng(4)
    weights, values = (" + ".join(f"{random.integers(5, 60)} * X{d}" for d in range(1, 29)) for _ in range(2))
    penalised = (f"9 * max({weights} - 400, 0) - ({values})", [(0, 1)] * 28, "X(\\d+)", "x\\1")
    ellipsoid = ("sum((X - 7.3 * sin(i))^2 * 1.3^i)", [(-1000, 1000)] * 20, "X", "x")
    for text, bounds, pattern, variable in (penalised, ellipsoid):
        declared, by_hand = (
            [
                blastopt.minimize(
                    re.sub(pattern, form, text), bounds, integrality=whole, method=method, budget=20_000, seed=seed
                ).fun
                for seed in range(5)
            ]
            for form, whole in ((variable, True), (f"round({variable})", False))
        )
        assert np.median(declared) <= np.median(by_hand)


def test_a_small_grid_is_gone_through_and_no_callback_is_asked_twice():
    table = np.random.default_rng(3).normal(size=(7, 9, 11))
    fun, parity = Counted(lambda x: table[tuple(x.astype(int))]), Counted(lambda x: x.sum() % 2)
    bounds = [(0, size - 1, "int") for size in table.shape]
    result = blastopt.minimize(fun, bounds, constraints={"type": "eq", "fun": parity}, seed=1)
    even = table[np.indices(table.shape).sum(axis=0) % 2 == 0]
    assert (result.fun, result.stop, len(set(fun.points))) == (even.min(), "finished", even.size)
    assert result.nfev == len(fun.points) == even.size + 2  # Two checks for noise.
    assert result.constraint_evaluations == len(parity.points) == table.size + 1  # One call counts its values.


def test_noise_on_a_grid_is_still_averaged():
    random = np.random.default_rng(1)
    result = blastopt.minimize(
        lambda x: (x[0] - 2) ** 2 + random.normal(), [(0, 4, "int")], noisy=True, budget=900, seed=1
    )
    assert (result.x[0], result.nfev > 800, result.noise["deviation"]) == (2, True, pytest.approx(1, abs=0.4))


@pytest.mark.parametrize(("size", "budget"), [(4, 2000), (25, 1500), (250, 4000)])
def test_a_costly_constraint_is_called_a_few_times_the_budget_and_always_holds(size, budget):
    axes = np.linspace(1, 3, size)
    ellipsoid, fun = Counted(lambda x: ((x - 0.2) ** 2 * axes).sum()), Counted(np.sum)
    limit = optimize.NonlinearConstraint(ellipsoid, -np.inf, 1)
    result = blastopt.minimize(fun, [(-2, 2)] * size, constraints=limit, budget=budget, seed=1)
    assert result.fun == pytest.approx(0.2 * size - np.sqrt((1 / axes).sum()), abs=1e-4)
    assert result.constraint_evaluations == len(ellipsoid.points) < 5 * budget
    assert result.nfev == len(fun.points)
    assert max(ellipsoid.function(np.array(x)) for x in fun.points) <= 1


@pytest.mark.parametrize("form", ["matrix", "callback", "returned"])
def test_local_solves_a_linear_programme_in_a_few_gradients(form):
    random = np.random.default_rng(5)
    matrix, costs, upper = random.normal(size=(40, 20)), random.normal(size=20), random.uniform(1, 2, 40)
    fun, options = in_form(form, costs, matrix, np.full(40, -np.inf), upper)
    fun = Counted(fun)
    result = blastopt.minimize(fun, [(-1, 1)] * 20, method="local", seed=1, **options)
    assert result.fun == pytest.approx(optimize.linprog(costs, matrix, upper, bounds=(-1, 1)).fun, abs=1e-7)
    assert (result.stop, result.nfev < 20 * 21) == ("finished", True)
    assert form == "returned" or (np.array(fun.points) @ matrix.T <= upper).all()


def test_local_follows_curved_limits_and_an_equality():
    """Problem 71 of Hock and Schittkowski."""
    limits = [{"type": "ineq", "fun": lambda x: x.prod() - 25}, {"type": "eq", "fun": lambda x: x @ x - 40}]

    def fun(x):
        return x[0] * x[3] * x[:3].sum() + x[2]

    for constraints in (limits, ["prod(x) >= 25", "sum(x^2) = 40"]):
        result = blastopt.minimize(fun, [(1, 5)] * 4, constraints=constraints, method="local", x0=[1, 5, 5, 1])
        assert (result.fun, result.constraint_evaluations < 200) == (pytest.approx(17.0140173, abs=1e-6), True)


def test_the_objective_never_lies_far_from_an_equality():
    fun = Counted(lambda x: x.prod())
    knots = optimize.NonlinearConstraint(lambda x: np.sin(5 * x).sum() + x @ x, 4, 4)
    blastopt.minimize(fun, [(-1, 1)] * 3, constraints=knots, budget=3000, seed=1)
    assert max(abs(knots.fun(np.array(x)) - 4) for x in fun.points) < 0.01


def test_an_objective_without_a_value_on_its_bounds_is_still_solved():
    shares = np.arange(1, 13) / 78

    def divergence(x):
        return np.nan if (x == 0).any() else x @ np.log(x / shares)

    result = blastopt.minimize(divergence, [(0, 10)] * 12, constraints="sum(x) = 1", budget=1500, seed=1)
    assert result.x == pytest.approx(shares, abs=1e-5)


def test_with_nothing_feasible_the_objective_is_called_once():
    fun = Counted(np.sum)
    result = blastopt.minimize(fun, [(0, 1)] * 3, constraints="sum(x^2) >= 4", budget=300, seed=1)
    assert (fun.points, result.fun, result.constr_violation, result.success) == ([(1, 1, 1)], 3, 1, False)


def tin(x):
    """Its area, and the volume that it lacks and the height that it has too much."""
    radius, height = x.T
    return 2 * np.pi * radius * (radius + height), 330 - np.pi * radius**2 * height, height - 7


@pytest.mark.parametrize(
    ("fun", "options"),
    [
        (tin, {}),
        (tin, {"vectorized": True}),
        (tin, {"workers": 2}),
        (lambda x: (tin(x)[0], np.array(tin(x)[1:])), {}),
        (lambda x: np.transpose(tin(x)), {"vectorized": True}),
        (lambda x: np.nan if x[0] > 6 else tin(x), {}),
        (lambda x: [float(f"{number:.6g}") for number in tin(x)], {}),
    ],
)
def test_one_call_gives_the_value_and_the_constraints(fun, options):
    result = blastopt.minimize(fun, [(1, 10), (1, 20)], returns_constraints=2, budget=1000, seed=1, **options)
    assert result.x == pytest.approx([np.sqrt(330 / 7 / np.pi), 7], rel=2e-3)
    assert (result.feasible, result.nfev, result.constraint_evaluations) == (True, 1000, 1000)


def test_returned_constraints_go_with_others_and_with_ask_and_tell():
    options = {"returns_constraints": 2, "constraints": "x2 <= 6", "budget": 200, "seed": 1}
    optimizer = blastopt.Optimizer("auto", [(1, 10), (1, 20)], **options)
    while not optimizer.done:
        optimizer = pickle.loads(pickle.dumps(optimizer))
        points = optimizer.ask(2)
        optimizer.tell([tin(x) for x in points], points)
        assert not optimizer.result.feasible or max(tin(optimizer.result.x)[1:]) <= 0
    assert optimizer.result.x.tolist() == blastopt.minimize(tin, [(1, 10), (1, 20)], **options).x.tolist()
    assert optimizer.result.x[1] == pytest.approx(6)


@pytest.mark.parametrize(
    ("fun", "count", "words"),
    [
        (tin, 1, r"returns_constraints=1, has shape \(3,\)"),
        (np.sum, 2, r"has shape \(\)"),
        ("x1", 1, "a formula"),
        (tin, -1, "from 0 up"),
    ],
)
def test_a_wrong_number_of_returned_constraints_is_refused(fun, count, words):
    with pytest.raises(ValueError, match=words):
        blastopt.minimize(fun, [(1, 10)] * 2, returns_constraints=count)
