"""Objectives whose values vary: what is noticed, and what `noisy` finds."""

import sys

import blastopt
import numpy as np
import pytest

BOX = [(-5, 5)] * 4
CENTRE = np.array([1.0, -2.0, 3.0, 0.5])


def bowl(x):
    return ((x - CENTRE) ** 2).sum(axis=-1)


def with_noise(truth, deviation, seed):
    random = np.random.default_rng(seed)
    return lambda x: truth(x) + deviation * random.normal(size=np.shape(x)[:-1])


def search(objective, seed=1, budget=6000, **options):
    return blastopt.minimize(objective, BOX, vectorized=True, budget=budget, seed=seed, **options)


@pytest.mark.parametrize("noisy", [False, True])
def test_the_value_is_an_honest_estimate(noisy):
    """Its distance from the truth, in its own errors, is standard normal."""
    results = [search(with_noise(bowl, 2, seed), seed, budget=2000, noisy=noisy) for seed in range(60)]
    scores = [(result.fun - bowl(result.x)) / result.noise["error"] for result in results]
    assert abs(np.mean(scores)) < 0.5
    assert 0.7 < np.std(scores) < 1.4
    assert np.mean([result.noise["deviation"] for result in results]) == pytest.approx(2, rel=0.1)
    for result in results:
        assert result.nfev <= 2000
        assert [(list(optimum.x), optimum.fun) for optimum in result.optima] == [(list(result.x), result.fun)]
        assert "is noisy" in result.message
        assert ("'noisy'" in result.message) != noisy


@pytest.mark.parametrize("method", ["auto", "cmaes", "gem", "lshade"])
@pytest.mark.parametrize("deviation", [1, 1e-4])
def test_noisy_gets_far_below_the_noise(method, deviation):
    ends = [search(with_noise(bowl, deviation, seed), seed, 10_000, method=method, noisy=True).x for seed in range(5)]
    assert np.median(bowl(np.array(ends))) < 0.05 * deviation


def test_noisy_keeps_the_digits_where_noise_vanishes_or_is_absent():
    random = np.random.default_rng(1)
    assert bowl(search(lambda x: bowl(x) * random.lognormal(0, 0.2, len(x)), noisy=True).x) < 1e-8
    steady = search(bowl, noisy=True)
    assert (steady.noise, steady.fun) == (None, bowl(steady.x))
    assert steady.fun < 1e-15


def test_noisy_maximises_within_constraints_beside_failures():
    noisy = with_noise(lambda x: np.where(x[:, 1] > 0, np.nan, 7 - bowl(x)), 0.3, seed=1)
    result = search(noisy, noisy=True, maximize=True, constraints="x1 <= 0")
    assert result.x[0] <= 0
    assert bowl(result.x) == pytest.approx(1, abs=0.1)
    assert result.fun == pytest.approx(7 - bowl(result.x), abs=0.1)


def test_noise_that_starts_only_near_the_optimum_is_noticed():
    noisy = with_noise(bowl, 0.01, seed=1)
    assert search(lambda x: np.where(bowl(x) < 0.1, noisy(x), bowl(x))).noise["error"] < 0.002


def test_a_steady_objective_is_not_called_noisy():
    random = np.random.default_rng(1)
    assert search(lambda x: (bowl(x) + 1) * (1 + 2e-16 * random.normal(size=len(x)))).noise is None
    assert blastopt.minimize("rastrigin", BOX * 10, budget=20_000, seed=1).noise is None


def test_a_lucky_draw_does_not_reach_the_target():
    missed = search(with_noise(bowl, 1, seed=1), target=-1)
    assert (missed.success, missed.stop) == (False, "finished")
    assert missed.nfev < 6000
    assert search(with_noise(bowl, 1e-3, seed=1), target=1).stop == "target"


def test_a_value_that_is_only_a_draw_is_called_so():
    stopped = search(with_noise(bowl, 1, seed=1), maxiter=30)
    peaks = blastopt.find_peaks(with_noise(bowl, 1, seed=1), BOX, vectorized=True, budget=2000, seed=1)
    for result in (stopped, peaks):
        assert result.noise["error"] is None
        assert "luckiest draw" in result.message
    with pytest.raises(ValueError, match="only the best point"):
        blastopt.find_peaks(bowl, BOX, noisy=True)


def test_ask_and_tell_gives_the_same_estimate():
    objective = with_noise(bowl, 1, seed=1)
    optimizer = blastopt.Optimizer("auto", BOX, budget=6000, seed=1, noisy=True)
    while not optimizer.done:
        optimizer.tell(objective(optimizer.ask()))
    direct = search(with_noise(bowl, 1, seed=1), noisy=True)
    assert (optimizer.result.fun, optimizer.result.noise) == (direct.fun, direct.noise)


def test_the_command_reports_it(cli, tmp_path):
    program = tmp_path / "noisy.py"
    program.write_text(
        "import random, sys\nrandom.seed(1)\n"
        "for line in sys.stdin:\n    print((float(line) - 1) ** 2 + random.gauss(0, 0.5), flush=True)\n"
    )
    run = ("run --dim 1 --bounds=-5:5 --budget 3000 --seed 1 --command", f"{sys.executable} {program}")
    result = cli.json(*run, "--noisy")
    assert result["noisy"]
    assert result["best"]["x"] == pytest.approx([1], abs=0.2)
    assert result["noise"] == pytest.approx({"deviation": 0.5, "draws": 120, "error": 0.046}, rel=0.3)
    assert "The objective is noisy" in cli(*run).stdout
    assert cli.json("run --function sphere --dim 2 --budget 100")["noise"] is None
