"""G01 to G24 of CEC 2006, without G20 and G22: the constraint calls until a run has solved each, against SLSQP's.

    scripts/python -m pip install pygmo  # scripts/test does this too
    scripts/python bench/constrained.py [--runs 25] [--seed 1] [--problems 1,7]

The rules are the competition's: a solution is feasible and within 1e-4 of the best, an equality holds within 1e-4, and
a run has 500,000 calls. The constraints are one black box, and a call is a point at which it is evaluated. SLSQP starts
again at random until it succeeds. It may break an inequality by 1e-8, and for each problem it gets the better of two
forms of the equalities. This exits with 1 unless blastopt solves 21 problems in every run, with a median over the
problems of at most 10 times SLSQP's calls.
"""

import argparse
import contextlib
import sys
import warnings
from concurrent.futures import ProcessPoolExecutor

import blastopt
import numpy as np
import pygmo
from numpy.typing import NDArray
from scipy import optimize

Floats = NDArray[np.float64]
PROBLEMS = [number for number in range(1, 25) if number not in (20, 22)]
MOST_CALLS = 500_000
ACCURACY = 1e-4


class Over(Exception):
    pass


class Contest:
    """One run on one problem. It raises Over at a solution, or when the calls are spent."""

    def __init__(self, number: int, slack: float = 0) -> None:
        self.problem = pygmo.problem(pygmo.cec2006(number))
        self.best = self.problem.fitness(pygmo.cec2006(number).best_known())[0]
        self.box = np.transpose(self.problem.get_bounds())
        self.is_equality = np.arange(self.problem.get_nc()) < self.problem.get_nec()
        self.lower = np.where(self.is_equality, -ACCURACY, -np.inf)
        self.upper = np.where(self.is_equality, ACCURACY, 0)
        self.slack, self.calls, self.solved = slack, 0, False

    def objective(self, x: Floats) -> float:
        value, *constraints = self.problem.fitness(x)
        if value - self.best <= ACCURACY and np.all(
            np.abs(constraints - np.clip(constraints, self.lower, self.upper)) <= self.slack
        ):
            self.solved = True
            raise Over
        return float(value)

    def constraints(self, x: Floats) -> Floats:
        if self.calls == MOST_CALLS:
            raise Over
        self.calls += 1
        return np.asarray(self.problem.fitness(x)[1:])

    def score(self) -> float:
        return self.calls if self.solved else np.inf


def by_blastopt(number: int, seed: int) -> float:
    contest = Contest(number)
    limits = optimize.NonlinearConstraint(contest.constraints, contest.lower, contest.upper)
    with contextlib.suppress(Over):
        blastopt.minimize(contest.objective, contest.box, constraints=limits, budget=MOST_CALLS, seed=seed, threads=1)
    return contest.score()


def by_slsqp(number: int, seed: int, exact: bool) -> float:
    """It is given up after a tenth of the calls. By then it has lost in any case."""
    contest, random = Contest(number, slack=1e-8), np.random.default_rng(seed)
    known: dict[bytes, Floats] = {}

    def values(x: Floats) -> Floats:
        if x.tobytes() not in known:
            known[x.tobytes()] = contest.constraints(x)
        return known[x.tobytes()]

    equal = contest.is_equality
    limits = [{"type": "ineq", "fun": lambda x: -values(x)[~equal]}]
    if exact:
        limits.append({"type": "eq", "fun": lambda x: values(x)[equal]})
    else:
        limits.append({"type": "ineq", "fun": lambda x: ACCURACY + np.append(values(x)[equal], -values(x)[equal])})
    with contextlib.suppress(Over), warnings.catch_warnings(action="ignore"):
        while contest.calls < MOST_CALLS / 10:
            start, options = random.uniform(*contest.box.T), {"ftol": 1e-10, "maxiter": 200}
            optimize.minimize(
                contest.objective, start, method="SLSQP", bounds=contest.box, constraints=limits, options=options
            )
    return contest.score()


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--runs", type=int, default=25)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--problems", default=",".join(map(str, PROBLEMS)))
    arguments = parser.parse_args()
    seeds = range(arguments.seed, arguments.seed + arguments.runs)
    always, ratios = 0, []
    print("problem  solved  median calls  most calls  SLSQP's median  ratio")
    with ProcessPoolExecutor() as pool:
        for number in map(int, arguments.problems.split(",")):
            same = [number] * len(seeds)
            ours = np.array([*pool.map(by_blastopt, same, seeds)])
            forms = [False, True] if Contest(number).is_equality.any() else [False]
            theirs = min(np.median([*pool.map(by_slsqp, same, seeds, [exact] * len(seeds))]) for exact in forms)
            always += np.isfinite(ours).all()
            if np.isfinite(theirs):
                ratios.append(np.median(ours) / theirs)
            ratio = f"{ratios[-1]:.2f}" if np.isfinite(theirs) else "-"
            calls = f"{np.median(ours):13.0f} {ours.max():11.0f} {theirs:15.0f}"
            print(f"G{number:02} {np.isfinite(ours).sum():11} {calls} {ratio:>6}", flush=True)
    print(f"solved in every run: {always}; median ratio where SLSQP succeeds: {np.median(ratios):.2f}")
    return int(always < 21 or np.median(ratios) > 10)


if __name__ == "__main__":
    sys.exit(main())
