"""Drives pycma on three instances of bbob's rotated ellipsoid, a generation in each call. It needs the package cma."""

import blastopt
import cma
import numpy as np

for instance in (1, 2, 3):
    f = blastopt.Function("bbob/f10", dim=10, instance=instance)
    assert f.optimum is not None  # Only a formula has none.
    options = {"ftarget": f.optimum.fun + 1e-8, "seed": instance, "verbose": -9}
    strategy = cma.CMAEvolutionStrategy(np.zeros(f.dim), 2, options)
    while not strategy.stop():
        points = strategy.ask()
        strategy.tell(points, f(points))
    outcome = "reached the target" if "ftarget" in strategy.stop() else "stopped short"
    print(f"instance {instance}: {outcome} after {f.evaluations} evaluations")
