import pickle

import blastopt
import numpy as np
import pytest

BOX = [(-4, 5)] * 3


def bowl(x):
    return float(((x - 1) ** 2).sum())


@pytest.mark.parametrize(
    "options", [{}, {"method": "gsa"}, {"integrality": True}, {"constraints": "x1 + x2 <= 1", "maximize": True}]
)
def test_points_told_in_any_order_make_the_same_run(options):
    options = {"method": "auto", "budget": 400, "seed": 5} | options
    optimizer, random, out = blastopt.Optimizer(bounds=BOX, **options), np.random.default_rng(1), []
    while not optimizer.done:
        asked = optimizer.ask(most := random.integers(1, 5))
        assert len(asked) <= most
        out = list(random.permutation([*out, *asked]))
        optimizer = pickle.loads(pickle.dumps(optimizer))
        back, out = np.split(np.reshape(out, (-1, 3)), [random.integers(0, 4)])
        optimizer.tell([bowl(x) for x in back], back)
    expected = blastopt.minimize(bowl, BOX, **options)
    assert (optimizer.result.trace.tolist(), optimizer.result.nit) == (expected.trace.tolist(), expected.nit)


def test_what_is_out_can_be_had_again_and_told_without_its_points():
    optimizer = blastopt.Optimizer("cmaes", BOX, settings={"population": 6}, seed=1)
    first, second = optimizer.ask(2), optimizer.ask(2)
    optimizer.tell(5.0, first[1])
    optimizer.tell([4, 3, 6])
    assert (optimizer.result.nfev, optimizer.result.fun, optimizer.result.x.tolist()) == (4, 3, second[0].tolist())
    rest = optimizer.ask(9)
    assert (len(rest), len(optimizer.ask(9)), optimizer.ask().tolist()) == (2, 0, rest.tolist())


def test_a_bad_telling_changes_nothing():
    optimizer = blastopt.Optimizer("auto", BOX, seed=1)
    x = optimizer.ask(2)
    for arguments, words in [
        (([1, 2], [x[0], x[1] + 1e-9]), "point 2 of those told awaits no value"),
        (([1, 2], [x[0], x[0]]), "point 2"),
        (([1], [[np.nan] * 3]), "point 1"),
        ((x, [1, 2]), "after the values"),
        (([1], x), "values has shape"),
        (([1, 2, 3],), "values has shape"),
    ]:
        with pytest.raises(ValueError, match=words):
            optimizer.tell(*arguments)
    for most in (0, -1, 1.5):
        with pytest.raises(ValueError, match="whole number"):
            optimizer.ask(most)
    assert optimizer.result.nfev == 0
    optimizer.tell([1, 2], x)


@pytest.mark.parametrize(("goal", "least"), [("best", 0.9), ("peaks", 0.7)])
@pytest.mark.parametrize(("dimension", "workers"), [(2, 12), (25, 16), (4, 48)])
def test_batches_keep_so_many_workers_busy(goal, least, dimension, workers):
    options = {"goal": goal, "budget": 40_000, "seed": 1, "settings": {"batch": workers}}
    optimizer, rounds = blastopt.Optimizer("auto", [(-4, 6)] * dimension, **options), 0
    while not optimizer.done:
        rounds += -(-len(points := optimizer.ask()) // workers)
        optimizer.tell(blastopt.evaluate("rastrigin", points))
    assert 40_000 / (rounds * workers) > least
