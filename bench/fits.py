"""Smooth fits on a small budget: the share of runs that end within 1% of the best fit in 50 evaluations a variable.

    scripts/python -m pip install nlopt  # scripts/test does this too
    scripts/python bench/fits.py [--solvers blastopt,bobyqa] [--runs 40] [--seed 1]

Each run has its own true parameters, anywhere in the middle 80% of the box, and its own noisy data. A solver gets the
box alone. The peers start at random, and start again if they stop early. The best fit is the one that least squares
reaches from the truth. It exits with 1 if blastopt succeeds in fewer than 85% of the runs.
"""

import argparse
import contextlib
import sys
from collections.abc import Callable
from dataclasses import dataclass

import blastopt
import numpy as np
from numpy.typing import NDArray
from scipy import optimize

Floats = NDArray[np.float64]
BUDGET_PER_VARIABLE = 50
T = np.linspace(0.01, 1, 120)
# Twelve features that are correlated with their neighbours.
FEATURES = np.cumsum(np.random.default_rng(0).normal(size=(len(T), 12)), axis=1) / np.sqrt(np.arange(1, 13))
SPLINES = np.exp(-(((T[:, None] - np.linspace(0, 1, 16)) * 15) ** 2))


def lines(shape: Callable[[Floats], Floats], p: Floats) -> Floats:
    """A spectrum, from the height, place and width of each line."""
    return np.asarray(shape((T[:, None] - p[1::3]) / p[2::3]) @ p[0::3])


def box_of_lines(count: int) -> list[tuple[float, float]]:
    return [
        b for k in range(count) for b in [(1, 10), ((k + 0.3) / count, (k + 0.7) / count), (0.1 / count, 0.4 / count)]
    ]


def gaussian(u: Floats) -> Floats:
    return np.exp(-(u**2) / 2)


@dataclass
class Model:
    curve: Callable[[Floats], Floats]
    box: list[tuple[float, float]]


MODELS = {
    "michaelis-menten": Model(lambda p: p[0] * T / (p[1] + T), [(1, 500), (0.01, 1)]),
    "logistic-growth": Model(lambda p: p[0] / (1 + np.exp(p[1] * (p[2] - T))), [(100, 1e4), (2, 30), (0, 1)]),
    "dose-response": Model(lambda p: p[0] + p[1] / (1 + (p[2] / T) ** p[3]), [(0, 20), (30, 200), (0.05, 0.8), (1, 5)]),
    "two-decays": Model(
        lambda p: p[0] * np.exp(-p[1] * T) + p[2] * np.exp(-p[3] * T), [(1, 100), (8, 40), (1, 50), (0.1, 4)]
    ),
    "line-on-a-slope": Model(
        lambda p: lines(gaussian, p[:3]) + p[3] + p[4] * T, [(1, 10), (0.2, 0.8), (0.03, 0.2), (-5, 5), (-5, 5)]
    ),
    "damped-spring": Model(
        lambda p: np.exp(-p[0] * T) * (p[1] * np.cos(p[2] * T) + p[3] * np.sin(p[2] * T)) + p[4],
        [(0.5, 5), (1, 10), (10, 20), (-10, 10), (-3, 3)],
    ),
    "three-lorentzians": Model(lambda p: lines(lambda u: 1 / (1 + u**2), p[1:]) + p[0], [(0, 3), *box_of_lines(3)]),
    "logistic-regression": Model(lambda p: 1 / (1 + np.exp(-FEATURES @ p)), [(-1, 1)] * 12),
    "log-spline": Model(lambda p: np.exp(SPLINES @ p), [(-1, 1)] * 16),
    "six-gaussians": Model(lambda p: lines(gaussian, p[2:]) + p[0] + p[1] * T, [(0, 3), (-2, 2), *box_of_lines(6)]),
}
# These had no part in tuning.
HELD_OUT = {
    "weibull": Model(lambda p: 1 - np.exp(-((T / p[0]) ** p[1])), [(0.1, 1), (0.5, 6)]),
    "arrhenius": Model(lambda p: p[0] * np.exp(-p[1] / (300 + 600 * T)) + p[2], [(10, 1e3), (500, 3e3), (0, 10)]),
    "cobb-douglas": Model(lambda p: p[0] * np.exp(FEATURES[:, :5] @ p[1:]), [(1, 50)] + [(0, 0.5)] * 5),
    "tides": Model(
        lambda p: p[0] + np.sin(2 * np.pi * T[:, None] * [1, 2, 3, 5] + p[1::2]) @ p[2::2],
        [(-5, 5)] + [(-2, 2), (0.2, 4)] * 4,
    ),
    "single-index": Model(lambda p: p[0] + p[1] * np.tanh(FEATURES @ p[2:]), [(-5, 5), (1, 10)] + [(-0.4, 0.4)] * 12),
}


class Spent(Exception):
    pass


class Fit:
    """A sum of squares that keeps its least value, and stops a solver at the budget."""

    def __init__(self, model: Model, random: np.random.Generator) -> None:
        self.model = model
        self.lower, self.upper = np.array(model.box, dtype=float).T
        truth = self.lower + random.uniform(0.1, 0.9, len(model.box)) * (self.upper - self.lower)
        self.data = model.curve(truth) + 0.05 * model.curve(truth).std() * random.normal(size=len(T))
        self.best = 2 * optimize.least_squares(self.residuals, truth, bounds=(self.lower, self.upper)).cost
        self.left = BUDGET_PER_VARIABLE * len(model.box)
        self.least = np.inf

    def residuals(self, p: Floats) -> Floats:
        return self.model.curve(p) - self.data

    def __call__(self, p: Floats, *_: object) -> float:
        if self.left == 0:
            raise Spent
        self.left -= 1
        value = float(np.sum(self.residuals(p) ** 2))
        self.least = min(self.least, value)
        return value


def by_blastopt(fit: Fit, random: np.random.Generator) -> None:
    blastopt.minimize(fit, fit.model.box, budget=fit.left, seed=random)


def by_l_bfgs_b(fit: Fit, random: np.random.Generator) -> None:
    """In a box of unit width, where it does much better."""
    width = fit.upper - fit.lower
    optimize.minimize(lambda u: fit(fit.lower + u * width), random.random(len(width)), bounds=[(0, 1)] * len(width))


def by_bobyqa(fit: Fit, random: np.random.Generator) -> None:
    import nlopt

    solver = nlopt.opt(nlopt.LN_BOBYQA, len(fit.lower))
    solver.set_lower_bounds(fit.lower)
    solver.set_upper_bounds(fit.upper)
    solver.set_min_objective(fit)
    solver.set_initial_step(0.2 * (fit.upper - fit.lower))
    solver.set_maxeval(fit.left)
    solver.set_ftol_rel(1e-6)
    with contextlib.suppress(nlopt.RoundoffLimited):
        solver.optimize(random.uniform(fit.lower, fit.upper))


SOLVERS = {"blastopt": by_blastopt, "l-bfgs-b": by_l_bfgs_b, "bobyqa": by_bobyqa}


def succeeds(solver: str, model: Model, seed: list[int]) -> bool:
    random = np.random.default_rng(seed)
    fit = Fit(model, random)
    with contextlib.suppress(Spent):
        while fit.left > 0:
            SOLVERS[solver](fit, random)
    return bool(fit.least <= 1.01 * fit.best)


def print_shares(models: dict[str, Model], solvers: list[str], runs: int, seed: int) -> dict[str, float]:
    """Returns each solver's percentage over all the models."""
    print(f"\n{'':20}{'D':>4}" + "".join(f"{solver:>10}" for solver in solvers))
    rows = []
    for number, (name, model) in enumerate(models.items()):
        rows.append([100 * np.mean([succeeds(s, model, [seed, number, run]) for run in range(runs)]) for s in solvers])
        print(f"{name:20}{len(model.box):4}" + "".join(f"{share:10.0f}" for share in rows[-1]))
    overall = np.mean(rows, axis=0)
    print(f"{'all':24}" + "".join(f"{share:10.1f}" for share in overall))
    return dict(zip(solvers, overall, strict=True))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--solvers", type=lambda text: text.split(","), default=list(SOLVERS))
    parser.add_argument("--runs", type=int, default=40)
    parser.add_argument("--seed", type=int, default=1)
    given = parser.parse_args()
    shares = [print_shares(models, given.solvers, given.runs, given.seed) for models in (MODELS, HELD_OUT)]
    sys.exit(int(shares[0].get("blastopt", 100) < 85))


if __name__ == "__main__":
    main()
