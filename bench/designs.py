"""Engineering designs whose constraints come with the objective: the runs that end within 1% of the best.

    scripts/python bench/designs.py [--runs 20] [--seed 1] [--budget 5000] [--digits 17]

They are the usual pressure vessel, welded beam and tension spring, with their best known costs. With `--digits`, each
number is rounded as a program that prints it would. This exits with 1 if any design succeeds in under 90% of the runs.
"""

import argparse
import sys
from collections.abc import Callable
from math import pi, sqrt
from typing import Any, NamedTuple

import blastopt
import numpy as np

PLATE = 0.0625  # Inches. Rolled steel comes in multiples of it.


def vessel(shell: float, head: float, radius: float, length: float) -> list[float]:
    cost = 0.6224 * shell * radius * length + 1.7781 * head * radius**2 + (3.1661 * length + 19.84 * radius) * shell**2
    volume = pi * radius**2 * (length + 4 / 3 * radius)
    return [cost, 0.0193 * radius - shell, 0.00954 * radius - head, 1_296_000 - volume, length - 240]


def beam(weld: float, seam: float, height: float, width: float) -> list[float]:
    load, span, young, shear = 6000, 14, 30e6, 12e6
    arm = sqrt(seam**2 + (weld + height) ** 2) / 2
    inertia = 2 * sqrt(2) * weld * seam * (seam**2 / 12 + (weld + height) ** 2 / 4)
    direct, twisting = load / (sqrt(2) * weld * seam), load * (span + seam / 2) * arm / inertia
    buckling = 4.013 * young * height * width**3 / 6 / span**2 * (1 - height / (2 * span) * sqrt(young / (4 * shear)))
    bar = 0.04811 * height * width * (span + seam)
    return [
        1.10471 * weld**2 * seam + bar,
        sqrt(direct**2 + direct * twisting * seam / arm + twisting**2) - 13_600,
        6 * load * span / (width * height**2) - 30_000,
        weld - width,
        0.10471 * weld**2 + bar - 5,
        0.125 - weld,
        4 * load * span**3 / (young * height**3 * width) - 0.25,
        load - buckling,
    ]


def spring(wire: float, coil: float, turns: float) -> list[float]:
    stress = (4 * coil**2 - wire * coil) / (12_566 * wire**3 * (coil - wire)) + 1 / (5108 * wire**2)
    return [
        (turns + 2) * coil * wire**2,
        1 - coil**3 * turns / (71_785 * wire**4),
        stress - 1,
        1 - 140.45 * wire / (coil**2 * turns),
        (wire + coil) / 1.5 - 1,
    ]


class Design(NamedTuple):
    simulate: Callable[..., list[float]]
    bounds: list[Any]
    constraints: int
    best: float


DESIGNS = {
    "pressure vessel": Design(
        lambda shell, head, *rest: vessel(PLATE * shell, PLATE * head, *rest),
        [(1, 99, "int")] * 2 + [(10, 200)] * 2,
        4,
        6059.714,
    ),
    "the same, of any thickness": Design(vessel, [(PLATE, 99 * PLATE)] * 2 + [(10, 200)] * 2, 4, 5885.333),
    "welded beam": Design(beam, [(0.1, 2), (0.1, 10), (0.1, 10), (0.1, 2)], 7, 1.724852),
    "spring": Design(spring, [(0.05, 2), (0.25, 1.3), (2, 15)], 4, 0.0126652),
}


def run(design: Design, budget: int, digits: int, seed: int) -> tuple[float, float]:
    """How far above the best it ends, as a share, and the calls until it was within 1%."""
    result = blastopt.minimize(
        lambda x: [float(f"{number:.{digits}g}") for number in design.simulate(*x)],
        design.bounds,
        returns_constraints=design.constraints,
        budget=budget,
        seed=seed,
    )
    near = [calls for calls, value in result.trace if value <= 1.01 * design.best]
    return result.fun / design.best - 1 if result.feasible else np.inf, min(near, default=np.inf)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    for name, default in {"runs": 20, "seed": 1, "budget": 5000, "digits": 17}.items():
        parser.add_argument(f"--{name}", type=int, default=default)
    arguments = parser.parse_args()
    shares = []
    print("design                      within 1%  median calls to that  median excess")
    for name, design in DESIGNS.items():
        seeds = range(arguments.seed, arguments.seed + arguments.runs)
        excess, calls = np.transpose([run(design, arguments.budget, arguments.digits, seed) for seed in seeds])
        shares.append(np.mean(excess <= 0.01))
        print(f"{name:27} {np.sum(excess <= 0.01):9} {np.median(calls):21.0f} {np.median(excess):14.1e}")
    return int(min(shares) < 0.9)


if __name__ == "__main__":
    sys.exit(main())
